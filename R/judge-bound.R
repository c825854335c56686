#' How far a design can be from the best possible
#'
#' A lower bound on the design's efficiency among all designs with as many choice sets, on the same
#' criterion and draws. At 0.97, no design could save more than 3% of the respondents.
#'
#' The bound comes from the general equivalence theorem. Sets are allowed fractional weights and
#' are optimised along with them. The largest directional derivative over all possible sets then
#' limits what any design could still gain.
#'
#' That largest derivative is found by a numerical search from many starting sets, so the bound
#' rests on that search and is not a proof. It is also cautious in two ways. A design with few sets
#' cannot realise fractional weights, so even the best one has a bound below 1. And for models with
#' more than about 20 terms, the weighted design is not optimised to the end.
#'
#' Rules are ignored: the comparison is with designs that need not obey them.
#'
#' @inheritParams design_criteria
#' @param criterion `"I"`, `"D"`, `"A"`, or a [criterion_i()] and its like. The default is the one
#'   that the design was searched with, or else `"I"`.
#' @param seed The seed of the numerical search. It leaves R's own random numbers untouched.
#' @return A number between 0 and 1. A singular design gets 0, with a warning.
#' @family judging designs
#' @export
#' @examples
#' design <- mixture_design(scheffe_model(3, order = 2), n_runs = 12, seed = 1)
#' efficiency_bound(design)
efficiency_bound <- function(design, criterion = NULL, prior = NULL, seed = 1) {
  call <- current_env()
  check_design(design)
  criterion <- as_criterion(criterion %||% design$criterion %||% "I")
  goals <- design_goals(design)
  if (!is.null(prior) || (is.null(design$prior) && design_response(design)$uses_draws)) {
    draws <- design_draws(design, prior, call)
    goals <- list(list(model = design$model, prior = list(draws = draws), weight = 1))
  }
  plan <- with_reference(design_plan(design, goals, criterion), call)
  plan$n_sets <- plan$n_sets + 5000 # The weighted design grows as sets are added.
  search_threads(plan, 1, call)
  args <- list(objective = objective_args(plan), sets = sets_args(design), seed = check_seed(seed))
  tryCatch(
    run_engine("bound", args, call, if (interactive()) "Bounding"),
    mixchoice_singular = function(error) {
      warn("The design is singular, or nearly so for some draws, so its bound is 0.")
      0
    }
  )
}
