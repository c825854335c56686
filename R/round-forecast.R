# What a round is expected to gain, by simulating it on draws from the fit.

# The recommendation has changed if it moves by more than this share of some range.
noticeable_move <- 0.05

# The round's design with its `forecast`, whose regret afterwards is its `value`.
with_forecast <- function(design, threads, call) {
  asked <- design$criterion
  n_blocks <- design$search$n_blocks %||% 1
  row <- forecast_round(design, asked$n_respondents, asked$sigma, n_blocks, 1, threads, call)
  design$value <- row$after
  design$forecast <- row[c("now", "now_se", "after", "after_se", "change")]
  design
}

# For design_regret() and compare_designs(). See the generic in R/design-regret.R.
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
  rows <- forecast_round(design, n_respondents, sigma, n_blocks, seed, threads, call)
  data.frame(n_respondents, regret = rows$after, se = rows$after_se, rows["prefer_best"])
}

# A row for each of `n_respondents`.
forecast_round <- function(design, n_respondents, sigma, n_blocks, seed, threads, call) {
  fit <- design$round$fit
  decision <- apply_decision(round_decision(design), fit, call)
  outlook <- decision_outlook(decision, seed + judging_seed, call)
  truths <- take_draws(outlook$draws, -1)
  first <- seq_len(decision$products)
  today <- outlook$points[, rep(first, nrow(truths)), drop = FALSE]
  ideal <- decision_worth(decision, truths, outlook$points[, -first], call)
  fit$sigma <- if (!is_choice_fit(fit)) sigma else design_response(design)$repeats(1, sigma, call)
  rows <- lapply(n_respondents, function(n) {
    round <- round_args(design, fit, n, n_blocks)
    estimates <- later_estimates(round, decision, outlook$draws, seed, threads, call)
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
  do.call(rbind, rows)
}

# The fields of LaterEstimates in the binding that describe the round, for `n` people.
round_args <- function(design, fit, n, n_blocks) {
  orders <- design$servings
  served <- NULL
  if (!is_choice_fit(fit)) {
    n_blocks <- if (is.null(orders)) 1 else raters_for_one(fit, design_sets(design), nrow(orders))
  } else if (!is.null(orders)) {
    served <- list(
      sets = design$batches - 1, set_size = design_alts(design), has_none = fit$model$no_choice,
      picks = answer_picks(design$answer, design_alts(design) + fit$model$no_choice)
    )
    design <- as_batch_runs(design)
  }
  share <- if (is.null(orders)) 1 / n_blocks else min(1, nrow(orders) / max(orders))
  list(
    sets = sets_args(design), repeats = class_repeats(fit, n, n_blocks), n_people = n * share,
    blocks = if (!is_choice_fit(fit)) set_blocks(design) - 1,
    batches = if (batch_variance(fit) > 0) mixture_numbers(design) - 1,
    batch_sd = sqrt(batch_variance(fit)), served = served
  )
}

# The present estimate, and then the estimate after the round with each other draw as the truth.
later_estimates <- function(round, decision, draws, seed, threads, call) {
  surface <- decision$surface
  problem <- problem_args(surface$model, surface$response, draws)
  args <- c(round[names(round) != "sets"], list(
    design = list(problem = problem, sets = round$sets), root = surface$root, seed = seed,
    threads = threads %||% default_threads(call)
  ))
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
