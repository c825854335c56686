#' Find an optimal choice design
#'
#' Searches for the choice sets that minimise a criterion under the multinomial logit model, or
#' under a [mixed or latent-class logit model][prior_mixed].
#'
#' After an interrupt, use [last_design()].
#'
#' @section Save the design:
#' Use [saveRDS()] or [write_design()], and do not search again when the answers come back. A later
#' release may find another design or other blocks from the same seed, and silently match the
#' answers to the wrong recipes.
#'
#' @section Several models:
#' If you are unsure of the model, give a list of models on one region, with a list of their priors.
#' The search maximises the weighted mean of the log efficiencies, so `weights` mean the same
#' whatever the models' sizes. [model_efficiencies()] reports those efficiencies. Other functions
#' judge the design under the first model.
#'
#' @param model A [polynomial][scheffe_model] or [smooth][smooth_model] model, or a list of them.
#' @param prior A [prior], or a list with one for each model. Without one, [prior_vague()] is used,
#'   with a message.
#' @param n_sets The number of choice sets. Each gives `n_alts - 1` comparisons, or `n_alts` with a
#'   none option. A polynomial model needs at least as many comparisons as it has coefficients.
#' @param n_alts The number of alternatives in each set, not counting a none option. If the model
#'   has a none option, `n_alts` can be 1.
#' @param criterion `"best"` to find the blend that is liked best, `"I"` to predict every blend,
#'   `"D"` or `"A"` to estimate the coefficients, or a [criterion][criterion_i] with other settings.
#' @param ... Must be empty.
#' @param rules Practical restrictions on the design, from [design_rules()].
#' @param weights For several models, how much each matters. By default they matter equally.
#' @param n_starts The number of independent starts of the search, of which the best is kept. The
#'   default method uses 2 to 8 at its usual `effort`, depending on the size of the problem. The
#'   method `"exchange"` uses 80, as in Becerra and Goos (2021), or one if you give a starting
#'   design.
#' @param seed A [seed][mixchoice-package], or `NULL`. A later release may find another design from
#'   it.
#' @param control The settings of the search, from [search_control()].
#' @param n_blocks The number of blocks, of which each respondent answers one. With a mixed or
#'   latent-class prior, the search moves sets between blocks, and begins from those of a starting
#'   design if that has `n_blocks` of them. With any other prior, blocks do not affect the
#'   criterion, and the finished design is split as by [block_design()]. Fixed sets keep any blocks
#'   that they have, and the new sets are divided evenly among the blocks.
#' @return A [mixchoice_design].
#' @seealso `vignette("optimal")`
#' @references
#' Becerra, M. and Goos, P. (2021). Bayesian I-optimal designs for choice experiments with mixtures.
#' *Chemometrics and Intelligent Laboratory Systems*, 217, 104395.
#'
#' Meyer, R. K. and Nachtsheim, C. J. (1995). The coordinate-exchange algorithm for constructing
#' exact optimal experimental designs. *Technometrics*, 37, 60-69.
#' @export
#' @examples
#' model <- scheffe_model(c("mango", "blackcurrant", "lemon"), order = 3)
#' choice_design(model, n_sets = 8, criterion = "best", seed = 1)
choice_design <- function(model, prior = NULL, n_sets, n_alts = 2, criterion = "I", ...,
                          rules = NULL, weights = NULL, n_starts = NULL, seed = NULL,
                          control = search_control(), n_blocks = 1) {
  call <- current_env()
  check_dots_empty(..., hint = dots_hint)
  criterion <- as_criterion(criterion)
  scenarios <- check_scenarios(model, prior, weights, "choice", criterion, call)
  n_sets <- check_count(n_sets)
  n_alts <- check_count(n_alts, choice_response$least_alts(scenarios[[1]]$model), max_alts)
  n_blocks <- check_count(n_blocks, max = n_sets)
  job <- new_job(scenarios, "choice", n_sets, n_alts, criterion, rules, n_blocks)
  search_design(job, n_starts, seed, control, call)
}
