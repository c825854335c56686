#' Find an optimal choice design
#'
#' Searches for the choice sets that minimise a criterion under the multinomial logit model.
#'
#' The same seed gives the same design on any number of threads, and in parallel workers. If you
#' interrupt a search, [last_design()] returns the best design that it had found.
#'
#' @inheritParams scheffe_model
#' @inheritParams sample_region
#' @param prior A [prior], a vector of coefficients or a matrix of draws.
#' @param n_sets The number of choice sets. Each gives `n_alts - 1` comparisons, and there must be
#'   at least as many of those as coefficients.
#' @param n_alts The number of alternatives in each set.
#' @param criterion `"I"`, `"D"`, `"A"`, or a [criterion_i()] and its like.
#' @param ... Must be empty, so that the arguments after it are named.
#' @param n_starts The number of independent starts, of which the best is kept. The default search
#'   takes 2 to 8, by the size of the problem. `"exchange"` takes 80, as in the paper, or one if a
#'   start is given.
#' @param control A [search_control()].
#' @return A [mixchoice_design].
#' @seealso [design_criteria()] to score a design, and [as_choice_design()] for one of your own.
#' @export
#' @examples
#' region <- mixture_region(c("mango", "blackcurrant", "lemon"), lower = c(0.3, 0.15, 0.1))
#' model <- scheffe_model(region, order = 3)
#' prior <- prior_normal(c(1.36, 1.57, 2.47, -0.43, 0.5, 1.09), sd = 2)
#' choice_design(model, prior, n_sets = 8, seed = 1)
choice_design <- function(model, prior, n_sets, n_alts = 2, criterion = "I", ...,
                          n_starts = NULL, seed = NULL, control = search_control()) {
  call <- current_env()
  check_dots_empty(..., hint = dots_hint)
  check_model(model)
  plan <- list(
    model = model, response = "choice", prior = align_prior(prior, model),
    n_sets = check_count(n_sets), n_alts = check_count(n_alts, 2, max_alts),
    criterion = as_criterion(criterion)
  )
  search_design(plan, n_starts, seed, control, call)
}

dots_hint <- "Settings of the search go in {.fn search_control}, and those of the criterion in
              {.fn criterion_i}."
