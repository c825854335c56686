# What a round is expected to gain, by simulating it on draws from the fit.

# The round's design with its `forecast`, whose regret afterwards is its `value`.
with_forecast <- function(design, threads, call) {
  asked <- design$criterion
  n_blocks <- design$search$n_blocks %||% 1
  row <- forecast_round(design, asked$n_respondents, asked$sigma, n_blocks, 1, threads, call)
  design$value <- row$after
  design$forecast <- row[setdiff(names(row), c("n_respondents", "prefer_best"))]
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
  simulate <- round_aim(decision)$forecaster(decision, design, seed, threads, call)
  fit$sigma <- if (!is_choice_fit(fit)) sigma else design_response(design)$repeats(1, sigma, call)
  rows <- lapply(n_respondents, function(n) {
    lost <- simulate(round_args(design, fit, n, n_blocks))
    error <- function(x) stats::sd(x) / sqrt(length(x))
    prefer <- if (is.null(decision$minimise)) design_response(design)$prefers(lost$after, sigma)
    as.data.frame(c(list(
      n_respondents = n, now = mean(lost$now), now_se = error(lost$now),
      # The expected regret cannot rise after a round, but simulation error could make it seem to.
      after = min(mean(lost$now), mean(lost$after)), after_se = error(lost$after),
      change = mean(lost$change), prefer_best = mean(prefer %||% NA_real_)
    ), lost$more))
  })
  do.call(rbind, rows)
}
