#' How far a design can be from the best possible
#'
#' Gives a lower bound on the design's efficiency relative to the best possible design with as many
#' choice sets, for the same criterion and draws. A bound of 0.97 means that no design could reach
#' the same precision with over 3% fewer respondents.
#'
#' The bound comes from the general equivalence theorem, for a design whose sets have continuous
#' weights. It relies on a numerical search, so it is not a proof.
#'
#' It is also conservative. Few sets cannot match continuous weights, so even the best exact design
#' has a bound below 1. Beyond about 20 terms, the approximate design is not optimised to
#' convergence. For a [smooth_model()], the bound is loose unless there are several sets for each
#' term.
#'
#' The competing designs obey no rule but `max_ingredients`. For [criterion_best()], the bound is
#' for the search's approximation to the regret, taken at this design. There is none for a
#' [mixed or latent-class prior][prior_mixed], a current product, or a design that was optimised
#' with block effects.
#'
#' @inheritParams design_criteria
#' @param criterion As in [choice_design()]. The default is the one that the design was optimised
#'   for, or else `"I"`.
#' @param seed The [seed][mixchoice-package] of the search.
#' @return A number between 0 and 1. A singular design gets 0, with a warning.
#' @concept judging designs
#' @references
#' Kiefer, J. and Wolfowitz, J. (1960). The equivalence of two extremum problems. *Canadian Journal
#' of Mathematics*, 12, 363-366.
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
  job <- design_job(design, design_scenarios(design), criterion)
  if (!is.null(prior) || (is.null(design$prior) && uses_prior(job))) {
    if (!uses_prior(job)) {
      design_draws(design, prior, call) # Refuses the prior.
    }
    scenario <- list(model = design$model, prior = design_prior(design, prior, call), weight = 1)
    job$scenarios <- list(scenario)
  }
  if (any(vapply(job$scenarios, function(scenario) has_tastes(scenario$prior), NA))) {
    abort(c(
      "There is no bound when people differ, because the information is then not a sum over the
       sets.",
      i = "{.fn compare_designs} and {.fn plot_search} show what other designs and starts reach."
    ), call)
  }
  if (!is.null(design$model$current)) {
    abort(
      "There is no bound with a current product, because the bound assumes that every alternative
       can be chosen freely.",
      call
    )
  }
  if (isTRUE(design$block_effects)) {
    abort(c(
      "There is no bound with block effects, because the information is then not a sum over the
       runs.",
      i = "{.fn compare_designs} shows what the blocks cost against a design without them."
    ), call)
  }
  job <- with_reference(job, call)
  job <- job_near(job, design, 256, 8192, call)
  job$n_sets <- job$n_sets + 5000 # The weighted design grows as sets are added.
  objective <- objective_args(job, search_threads(job, NULL, call), call)
  args <- list(objective = objective, sets = sets_args(design), seed = check_seed(seed))
  tryCatch(
    run_engine("bound", args, call, "Bounding"),
    mixchoice_singular = function(error) {
      warn("The design is singular, or nearly so for some draws, so its bound is 0.")
      0
    }
  )
}
