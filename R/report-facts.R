# The analyses behind a report. They compute, and the other files of this stage put them in words.

# A list of the `best` blend with its `fit`, and of whatever else applies to them.
report_facts <- function(x, given, call) {
  check_setting_names(given, if (!is_object(x, "optimum")) names(formals(best_mixture))[-1], call)
  facts <- if (is_object(x, "study")) {
    study_facts(x, given, call)
  } else if (is_object(x, "fit")) {
    repeat_fit_warnings(check_not_passes(check_fit(x, "x", call), "x", call))
    list(best = call_for("best_mixture", c(list(x), given), call), decision = given)
  } else {
    optimum_facts(x, call)
  }
  best <- facts$best
  fit <- facts$fit <- best$fit
  facts$title <- facts$title %||% "Recommended recipe"
  facts$seed <- if (!is_object(x, "optimum")) given$seed %||% 1
  facts$is_liking <- fit_answer(fit) != "rating"
  facts$is_kept <- isTRUE(best$parity$keep) || isTRUE(best[["current"]]$keep)
  facts$utility_unit <- utility_unit(fit, call)
  c(facts, further_analyses(facts, call))
}

further_analyses <- function(facts, call) {
  best <- facts$best
  fit <- facts$fit
  is_single <- nrow(best$mixture) == 1 && is.null(best$conflict) && is.null(best$wishes)
  is_new <- is_single && !facts$is_kept
  list(
    front = if (is_single && !is.null(best$minimise)) if_possible(report_front(facts, call)),
    tolerances = if (is_new) if_possible(report_tolerances(facts)),
    test = if (is_new && !is.null(fit$model$current)) {
      if_possible(confirmation_test(best, margin = best$parity$margin %||% 0))
    },
    tasters = if (!is.null(fit[["data"]])) if_possible(check_tasters(fit))
  )
}

# An analysis that does not apply to these data is left out.
if_possible <- function(code) {
  tryCatch(code, mixchoice_error = function(error) NULL)
}

study_facts <- function(study, given, call) {
  contents <- read_study(study, call, settings_for(given, "decision"))
  found <- study_optimum(contents, given, call)
  planning <- lapply(contents$rounds, function(round) {
    sprintf("When round %d was planned: %s", round$number, round$warnings)
  })
  waiting <- waiting_round(contents)
  another <- if (is.null(waiting)) {
    withr::local_options(mixchoice.progress = FALSE)
    if_possible(quietly_read(keeping_last_design(
      study_design(contents, round_seed(contents), FALSE, call)
    )))
  }
  c(found, list(
    contents = contents, title = basename(contents$folder), unit = contents$settings[["unit"]],
    waiting = waiting, forecast = another$forecast, planning_warnings = unlist(planning)
  ))
}

# A fit keeps its data but not its warnings, so it is made again for those.
repeat_fit_warnings <- function(fit) {
  if (is.null(fit[["data"]])) {
    return(invisible())
  }
  # It stores the effects that it found, and naming them would hush the warning of unused columns.
  again <- if (!is.null(fit$arguments[["effects"]])) {
    with_warnings(if_possible(suppressMessages(stats::update(fit, effects = NULL))), muffled = TRUE)
  }
  if (!is.null(again) && identical(again$value$arguments, fit$arguments)) {
    lapply(again$warnings, function(text) warn("{text}"))
  } else {
    if_possible(stats::update(fit))
  }
}

optimum_facts <- function(best, call) {
  fit <- check_object(best, "optimum", NULL, "x", call)$fit %||%
    abort("{.arg x} was saved without its fit. Call {.fn best_mixture} again.", call)
  repeat_fit_warnings(check_not_passes(fit, "x", call))
  wanted <- list(
    targets = best$wishes, subject_to = best$subject_to, minimise = list(cost = best$minimise)
  )
  tested <- tested_blends(fit, call)
  warn_about_variables(fit, c(wanted, list(at = stats::setNames(nm = best$held))), tested)
  warn_about_optimum(best, fit, wanted, tested, call)
  if (!is.null(best$conflict)) {
    warn("{format_conflict(best$subject_to, best$conflict)}")
  } else if (isFALSE(best$parity$qualifies)) {
    warn("{format_unqualified(best)}")
  }
  list(best = best, decision = recalled_decision(best))
}

# The arguments of best_mixture() that gave an optimum; NULL if it does not record them all.
recalled_decision <- function(best) {
  n_recorded <- length(best$subject_to) + !is.null(best[["region"]])
  if (length(best$limits) > n_recorded || !is.null(best$wishes)) {
    return(NULL)
  }
  cost <- best$minimise
  Filter(Negate(is.null), list(
    region = best[["region"]], subject_to = best$subject_to, goal = best$goal,
    products = nrow(best$mixture), margin = best$parity$margin, chance = best$parity$required,
    minimise = if (!is.null(cost)) cost$fit %||% structure(cost, class = "mixchoice_cost")
  ))
}

# What counts as a unit of utility in the fit's response. Ratings spread over about two such units.
utility_unit <- function(fit, call) {
  if (fit_answer(fit) != "rating") {
    return(1)
  }
  if (is.null(fit[["data"]])) {
    surface_range(fit_surface(fit), call) / 4
  } else {
    stats::sd(stored_runs(fit, call)$y) / 2
  }
}

# Whether no further knowledge would save more. Many recipes may then be equally cheap.
is_all_saved <- function(best) {
  !is.null(best$saving) && isTRUE(best$saving$more <= 1e-3 * abs(best$saving$saving))
}

report_front <- function(facts, call) {
  if (!is.null(facts$decision)) {
    shared <- facts$decision[intersect(names(facts$decision), setting_names()$decision)]
    decided_trade_off(facts$fit, shared, list(n_points = 11), call)
  }
}

# The loss that tolerances allow, in units of utility, unless a margin of parity sets it.
tolerated_loss <- 0.1

report_tolerances <- function(facts) {
  if (isTRUE(facts$best$parity$qualifies)) {
    return(blend_tolerances(facts$best))
  }
  blend_tolerances(facts$best, signif(tolerated_loss * facts$utility_unit, 1))
}

in_a_hundred <- function(utility) {
  round(100 * stats::plogis(utility))
}
