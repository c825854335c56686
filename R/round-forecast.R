# What a round is expected to gain, by simulating it on draws from the fit.

# The recommendation has changed if it moves by more than this share of some range.
noticeable_move <- 0.05

# The table has an attribute `forecast` for its first row. See the generic in R/design-regret.R.
#' @export
simulate_regret.mixchoice_round <- function(design, prior, n_respondents, sigma, call, # nolint
                                            n_blocks = 1, seed = 1, threads = NULL, warn = TRUE,
                                            truth = NULL) {
  if (!is.null(truth) || !identical(prior$draws, design$prior$draws)) {
    abort(c(
      "The regret of a later round is forecast from its own fit, and from no other prior.",
      i = "Leave {.arg prior} out."
    ), call)
  }
  decision <- round_decision(design$round, design$rules, call)
  outlook <- decision_outlook(decision, seed + judging_seed, call)
  truths <- take_draws(outlook$draws, -1)
  first <- seq_len(decision$products)
  today <- outlook$points[, rep(first, nrow(truths)), drop = FALSE]
  ideal <- decision_worth(decision, truths, outlook$points[, -first], call)
  fit <- design$round$fit
  fit$sigma <- if (!is_choice_fit(fit)) sigma else design_response(design)$repeats(1, sigma, call)
  rows <- lapply(n_respondents, function(n) {
    repeats <- class_repeats(fit, n, n_blocks)
    estimates <- later_estimates(design, decision, outlook$draws, repeats, seed, threads, call)
    later <- recommended_points(decision, estimates, call)[, -first, drop = FALSE]
    worth <- lapply(
      list(today, later), decision_worth, decision = decision, draws = truths, call = call
    )
    lost <- lapply(worth, function(own) pmax(ideal, worth[[1]], worth[[2]]) - own)
    errors <- vapply(lost, stats::sd, 1) / sqrt(nrow(truths))
    data.frame(
      n_respondents = n, now = mean(lost[[1]]), now_se = errors[[1]],
      # The expected regret cannot rise after a round, but simulation error could make it seem to.
      after = min(vapply(lost, mean, 1)), after_se = errors[[2]],
      change = mean(has_changed(decision, estimates, today, later, call)),
      prefer_best = mean(design_response(design)$prefers(lost[[2]], sigma))
    )
  })
  rows <- do.call(rbind, rows)
  structure(
    data.frame(n_respondents, regret = rows$after, se = rows$after_se, rows["prefer_best"]),
    forecast = rows[1, c("now", "now_se", "after", "after_se", "change")]
  )
}

# The present estimate, and then the estimate after the round with each other draw as the truth.
later_estimates <- function(design, decision, draws, repeats, seed, threads, call) {
  surface <- decision$surface
  args <- list(
    design = list(
      problem = problem_args(surface$model, surface$response, draws), sets = sets_args(design)
    ),
    root = surface$root, repeats = repeats, seed = seed,
    threads = threads %||% default_threads(call),
    blocks = if (design_response(design)$block_effects) set_blocks(design) - 1
  )
  later <- matrix(run_engine("later_estimates", args, call), ncol(draws))
  with_tastes(rbind(draws[1, ], t(later)), tastes_of(draws))
}

# Whether each later estimate changes the recommendation. A move of the best new blend does not
# count if the current product is to be kept both before and after.
has_changed <- function(decision, estimates, today, later, call) {
  model <- decision$surface$model
  moved <- colSums(abs(later - today) > noticeable_move * column_widths(model$region)) > 0
  moved <- colSums(matrix(moved, decision$products)) > 0
  if (is.null(model$current) || !current_within_limits(decision, call)) {
    return(moved)
  }
  points <- cbind(today[, seq_len(decision$products)], later)
  current <- matrix(engine_points(model$current$point, model), nrow(points), ncol(points))
  keep <- decision_worth(decision, estimates, points, call) <=
    decision_worth(decision, estimates, current, call)
  keep[-1] != keep[[1]] | (moved & !keep[[1]])
}

#' @export
print.mixchoice_round <- function(x, ...) {
  NextMethod()
  forecast <- x$forecast
  if (!is.null(forecast)) {
    round <- x$round
    noun <- paste0(if (!is.null(fit_population(round$fit))) "mean ", fit_words(round$fit)$noun)
    subject <- if (round$products == 1) "blend" else "range"
    print_paragraph(
      "If you stop now, the recommended ", subject, " is expected to miss the best one by ",
      format_number(forecast$now, 2), " in ", noun, ". After this round, that regret is expected ",
      "to be ", format_number(forecast$after, 2), ". The chance that the round changes the ",
      "recommendation is ", format_whole_chance(forecast$change), ".",
      if (!is_choice_fit(round$fit) && x$criterion$n_respondents > 1) {
        paste(" That is if each run is rated or measured", x$criterion$n_respondents, "times.")
      },
      if (!is_smooth(x$model)) paste(" This assumes that the", format_terms(x$model), "is right.")
    )
    limits <- names(Filter(length, round[c("region", "at", "subject_to")]))
    limits <- c(
      limits, if (length(decision_rules(x$rules)) > 0) "rules",
      if (round$products > 1) "products", if (round$goal != "highest") "goal"
    )
    if (length(limits) > 0) {
      print_paragraph("Give best_mixture() the same ", toString(paste0("`", limits, "`")), ".")
    }
  }
  invisible(x)
}

# A chance from a few hundred simulations is too imprecise to show decimals.
format_whole_chance <- function(chance) {
  percent <- round(100 * chance)
  if (percent < 1) "under 1%" else if (percent > 99) "over 99%" else paste0(percent, "%")
}
