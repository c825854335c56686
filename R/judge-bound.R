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
#' Rules other than `max_ingredients` are ignored: the other designs need not obey them. For
#' [criterion_best()] the bound is on the search's surrogate for regret, taken at this design. There
#' is none for [people who differ][prior_mixed], for a model with a current product, or for a
#' design that was searched with block effects.
#'
#' For a [smooth_model()] the bound is loose unless there are several sets for each of its shapes.
#'
#' @inheritParams design_criteria
#' @param criterion As in [choice_design()]. The default is the one that the design was searched
#'   with, or else `"I"`.
#' @param seed The seed of the numerical search. It leaves R's own random numbers untouched.
#' @return A number between 0 and 1. A singular design gets 0, with a warning.
#' @family judging designs
#' @export
#' @examples
#' design <- mixture_design(scheffe_model(3, order = 2), n_runs = 12, seed = 1)
#' efficiency_bound(design)
efficiency_bound <- function(design, criterion = NULL, prior = NULL, seed = 1) {
  call <- current_env()
  if (is_later_round(check_design(design))) {
    abort("There is no bound for a later round. {.fn design_regret} shows what it gains.", call)
  }
  criterion <- as_criterion(criterion %||% design$criterion %||% "I")
  plan <- design_plan(design, design_goals(design), criterion)
  if (!is.null(prior) || (is.null(design$prior) && uses_prior(plan))) {
    if (!uses_prior(plan)) {
      design_draws(design, prior, call) # Refuses the prior.
    }
    goal <- list(model = design$model, prior = design_prior(design, prior, call), weight = 1)
    plan$goals <- list(goal)
  }
  if (any(vapply(plan$goals, function(goal) has_tastes(goal$prior), NA))) {
    abort(c(
      "There is no bound for people who differ: it needs information that is a sum over the sets.",
      i = "{.fn compare_designs} and {.fn plot_search} show what other designs and starts reach."
    ), call)
  }
  if (!is.null(design$model$current)) {
    abort("There is no bound with a current product: it needs every alternative to be free.", call)
  }
  if (isTRUE(design$block_effects)) {
    abort(c(
      "There is no bound with block effects: it needs information that is a sum over the runs.",
      i = "{.fn compare_designs} shows what the blocks cost against a design without them."
    ), call)
  }
  plan <- with_reference(plan, call)
  plan <- aim_near(plan, design, 256, 8192, call)
  plan$n_sets <- plan$n_sets + 5000 # The weighted design grows as sets are added.
  objective <- objective_args(plan, search_threads(plan, NULL, call), call)
  args <- list(objective = objective, sets = sets_args(design), seed = check_seed(seed))
  tryCatch(
    run_engine("bound", args, call, if (interactive()) "Bounding"),
    mixchoice_singular = function(error) {
      warn("The design is singular, or nearly so for some draws, so its bound is 0.")
      0
    }
  )
}
