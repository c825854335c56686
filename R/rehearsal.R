#' Rehearse a study, for each way to spend its budget
#'
#' Simulates whole studies, to show whether the money should go on more batches, people, cups or
#' rounds, or on another kind of answer. Each is run as a [mixture_study()] would be, and judged by
#' its [regret][mixchoice-package].
#'
#' Every combination of the values that you give is a row, and every row meets the same truths. The
#' default number of studies shows only large differences. Use a hundred or more to settle a close
#' call.
#'
#' @section People and batches:
#' By default they have the faults that [simulate_choices()] suggests for an ordinary panel, and
#' `panel` takes the same names. Ratings have `sigma = 1.5` and `generosity = 1`, and lie on
#' `scale = 1:9`, with an average blend in its middle. Each round has new people.
#'
#' @section A current product:
#' Under the default truths, today's product is as likely to be poor as any blend, so gains and
#' savings look easy. If you believe that it is near the best, give
#' `truth = prior_vague(model, best = today)`.
#'
#' @section Time:
#' The studies run on all the cores that `options(mixchoice.threads)` allows, except on Windows and
#' in the Mac's R.app. There, and for a cluster, set a `future::plan()` and give
#' `control = search_control(distribute = TRUE)`, which gives the same result.
#'
#' @param model The model of the study, such as a [smooth_model()].
#' @param n_batches,n_respondents,n_cups,answer One or more values of each, for one round, as in
#'   [next_round()]. By default each person tastes every batch.
#' @param ... Further settings, as in [mixture_study()]: the decision, such as `minimise`, `margin`,
#'   `region` and `rules`, and how to fit. A rehearsal has no lab, so a limit needs a fit and is
#'   taken as it stands. It looks for one product.
#' @param n_rounds One or more numbers of rounds.
#' @param costs The price of a `batch`, of a `respondent` for one round, of a `cup` and of holding a
#'   `round`. Those that you leave out are free. By default, the cost counts the cups.
#' @param truth The true liking: a [prior] to draw it from, a function as in [simulate_choices()],
#'   or a list of functions to take in turn. The default is any `prior` of the fit, or else
#'   [prior_vague()]. A current product is liked as its recipe is.
#' @param panel A list that changes the faults of the people and the batches.
#' @param target A regret to get down to. With `minimise`, it is a saving to reach.
#' @param n_studies The number of studies for each row. The default is 20, or 14 with `minimise`,
#'   whose rounds take longer. A longer list as `truth` gets one for each function.
#' @param seed The [seed][mixchoice-package] of the truths and the studies.
#' @param control A [search_control()] for the rounds.
#' @param object,x The result of `rehearse()`.
#' @return A data frame of class `mixchoice_rehearsal`. It has the five columns that define a row,
#'   and:
#'   * `cost`: of the whole study;
#'   * `regret` and `se`: the mean regret and its standard error;
#'   * with `minimise`, `saving` and `saving_se`. A blend that is not truly at parity counts as
#'     saving nothing, and `parity` is the share that are. The regret is then the saving that was
#'     missed;
#'   * `efficient`: whether no row does better for the same cost or less;
#'   * with a `target`, `cheapest`: whether this is the cheapest row that reaches it.
#'
#'   The attribute `studies` has each study's outcome. `summary()` gives the cheapest row that
#'   reaches a `target`, or without one the efficient rows. `plot()` draws the regret against the
#'   cost.
#' @order 1
#' @export
#' @examples
#' model <- smooth_model(c("mango", "blackcurrant", "lemon"))
#' # Four studies keep this example short. They are too few to decide anything.
#' plans <- rehearse(
#'   model, n_batches = c(6, 12), n_respondents = 40, n_cups = 6, n_rounds = 2,
#'   costs = c(batch = 80, respondent = 15), n_studies = 4, seed = 1
#' )
#' plans
#' plot(plans)
rehearse <- function(model, n_batches, n_respondents, ..., answer = "choice", n_cups = NULL,
                     n_rounds = 3, costs = NULL, truth = NULL, panel = list(), target = NULL,
                     n_studies = NULL, seed = NULL, control = search_control()) {
  call <- current_env()
  check_model(model)
  ways <- spending_ways(n_batches, n_respondents, answer, n_cups, n_rounds, call)
  costs <- check_costs(costs, call)
  panel <- check_panel_faults(panel, call)
  target <- if (!is.null(target)) check_end(target, "target", call, finite = TRUE)
  n_listed <- if (rlang::is_bare_list(truth)) length(truth) else 0
  settings <- rehearsal_settings(model, list(...), without_forecast(control, call), call)
  n_usual <- if (is.null(settings$minimise)) 20 else 14
  n_studies <- check_count(n_studies %||% max(n_usual, n_listed), 2, 1e5, "n_studies")
  seed <- check_seed(seed)
  truths <- rehearsal_truths(truth, settings, n_studies, seed, call)

  withr::local_options(mixchoice.progress = control$progress)
  clock <- progress_clock()
  stage <- rehearsal_stage(ways, settings, panel, seed, call)
  outcomes <- run_in_parallel(truths, rehearse_truth, stage, control, clock, call)
  studies <- do.call(rbind, Map(cbind, study = seq_along(outcomes), outcomes))
  warn_if_stopped_early(studies)
  ways$n_cups <- vapply(stage$firsts, function(first) nrow(first$servings), 1L)[stage$way_of]
  new_rehearsal(ways, studies, costs, target, stage$cost$name)
}

# A row for each way to spend the budget.
spending_ways <- function(n_batches, n_respondents, answer, n_cups, n_rounds, call) {
  counts <- function(x, arg, most = 1e6) {
    x <- unname(check_vector(x, arg, call))
    sort(unique(vapply(x, check_count, 1L, max = most, arg = arg, call = call)))
  }
  if (!is.character(answer) || length(answer) == 0) {
    check_choice(answer, round_answers, "answer", call)
  }
  values <- list(
    n_batches = counts(n_batches, "n_batches"),
    n_respondents = counts(n_respondents, "n_respondents"),
    n_cups = if (is.null(n_cups)) NA_integer_ else counts(n_cups, "n_cups"),
    n_rounds = counts(n_rounds, "n_rounds", 50),
    answer = unique(vapply(unname(answer), check_choice, "", round_answers, "answer", call))
  )
  if (prod(lengths(values)) > 1000) {
    abort("These values make {prod(lengths(values))} rows. Give at most 1,000.", call)
  }
  expand.grid(values, KEEP.OUT.ATTRS = FALSE, stringsAsFactors = FALSE)
}

check_costs <- function(costs, call) {
  kinds <- c("batch", "respondent", "cup", "round")
  costs <- check_vector(if (is.list(costs)) unlist(costs) else costs %||% c(cup = 1), "costs", call)
  if (is.null(names(costs)) || any(costs < 0) || all(costs == 0)) {
    abort(
      "{.arg costs} must be named prices of at least 0, as in {.code c(batch = 80, cup = 2)}.",
      call
    )
  }
  check_known(names(costs), kinds, "costs", "the things that have a price", call)
  replace(stats::setNames(numeric(4), kinds), names(costs), costs)
}

usual_panel <- list(
  batch_sd = 0.2, taste_sd = 1.5, position = 0.5, carry_over = -0.2, careless = 0.1, sigma = 1.5,
  generosity = 1, scale = 1:9
)

check_panel_faults <- function(panel, call) {
  if (!(is.list(panel) || is.numeric(panel)) || (length(panel) > 0 && !rlang::is_named(panel))) {
    abort_must(panel, "a named list, such as `list(batch_sd = 0.1)`", "panel", call)
  }
  names <- check_names(names(panel), "panel", call)
  check_known(names, names(usual_panel), "panel", "the faults of a panel", call)
  replace(usual_panel, names, as.list(panel))
}

rehearsal_settings <- function(model, given, control, call) {
  names <- setting_names()
  usable <- c(names$decision, names$fit_choices, names$fit_mixture, "n_alts")
  usable <- setdiff(usable, c("by", "weights", "effects", "same_respondents", "covariates"))
  for (name in intersect(names(given), setdiff(unlist(names), usable))) {
    abort("{.arg {name}} has no part in a rehearsal. Leave it out.", call)
  }
  settings <- Filter(Negate(is.null), check_changes(given, list(model = model), call))
  if (isTRUE(settings$products > 1)) {
    abort(c(
      "A rehearsal's people differ only at random, so it cannot judge a range of {.arg products}.",
      i = "Rehearse for one product, or use {.fn design_regret} with a {.fn prior_segments}."
    ), call)
  }
  named <- c(
    unlist(lapply(settings$subject_to, `[[`, "response")),
    Filter(is.character, settings["minimise"])
  )
  if (length(named) > 0) {
    abort(c(
      "A rehearsal has no lab, so it knows nothing of {.val {named[[1]]}}.",
      i = "Give a fit of it from earlier batches, or a formula, or a constraint of the region."
    ), call)
  }
  settings <- c(settings, list(model = model, control = control, explore = FALSE))
  replace(settings, "model", list(covering_model(settings, call)))
}

warn_if_stopped_early <- function(studies) {
  n <- sum(studies$is_stopped)
  if (n > 0) {
    warn(
      "In {n} of {nrow(studies)} studies, no further round could be planned on the fit. They count
       with the blend that they had found by then."
    )
  }
}
