# Leverages, standardised residuals and distances, for each kind of fit that has them.

# As in lm(), a run with leverage one has NaN for everything but its leverage. Cook's distances are
# divided by `n_fixed` parameters. The square of a residual may take all but the share `least` of
# the error variance.
run_influence <- function(fit, leverages, n_fixed = sum(leverages), least = 0) {
  leverages[leverages > 1 - 1e-10] <- 1
  used <- !is.na(fit$residuals)
  leverage <- replace(fit$residuals, used, leverages)
  residuals <- fit$residuals * sqrt(stats::weights(fit) %||% 1)
  standardised <- ifelse(leverage == 1, NaN, residuals / (fit$sigma * sqrt(1 - leverage)))
  df <- fit$df_residual
  left <- if (df > 1) pmax(df - standardised^2, least * df) / (df - 1) else NaN
  list(
    leverage = leverage, standardised = standardised, studentised = standardised / sqrt(left),
    distance = standardised^2 * leverage / ((1 - leverage) * n_fixed)
  )
}

measured_influence <- function(fit, call) {
  args <- c(runs_args(stored_runs(fit, call), fit$model, call), leverages = TRUE)
  run_influence(fit, run_engine("regression", args, call))
}

# With a prior the formulas are approximate, and could give a zero variance without some run.
posterior_influence <- function(fit, surface, call) {
  run_influence(fit, posterior_leverages(fit, surface, stored_runs(fit, call), call), least = 0.01)
}

# A run's leverage is the variance of its fitted value over that of the error. The effects' part is
# exact if there is one factor, or if they are balanced.
posterior_leverages <- function(fit, surface, runs, call) {
  at <- engine_points(t(runs$points), surface$model)
  errors <- surface_utilities(surface, at, NULL, call)$errors
  n <- length(runs$y)
  # A batch's estimated error takes up this share of what the surface leaves of its mean.
  readings <- tabulate(runs$batches)[runs$batches]
  taken <- 1 - 1 / (1 + readings * sum(fit[["batches"]]$sd^2) / fit$sigma^2)
  errors <- errors * (1 - taken)
  leverages <- 1 / n + taken * (1 / readings - 1 / n)
  for (factor in c(list(rep(1, n)), runs$factors)) {
    sizes <- tabulate(factor)
    errors <- errors - (rowsum(errors, factor) / sizes)[factor, , drop = FALSE]
    leverages <- leverages + 1 / sizes[factor] - 1 / n
  }
  pmin(unname(leverages + run_weights(runs) * rowSums(errors^2) / fit$sigma^2), 0.99)
}

refuse_influence <- function(fit, call) {
  abort(c(
    "Leverages and distances need one plain choice or tally for each set, from people who are
     alike.",
    i = "{.code plot(fit, type = \"diagnostics\")} compares each set's answers with the fit."
  ), call)
}

# `rows` has what was `observed` and `fitted` in each row of the data.
choice_influence <- function(fit, rows, call) {
  answers <- stored_answers(fit, call)
  if (!answers$kind$name %in% c("choice", "count") || answers$kind$ties) {
    refuse_influence(fit, call)
  }
  root <- if (fit$cluster) quietly_read(stats::update(fit, cluster = FALSE))$root else fit$root
  set <- answers$observation
  rows <- lapply(rows, `[`, answers$rows)
  terms <- cbind(t(row_terms(fitted_model(fit), answers, call)), known_effects(answers))
  means <- rowsum(rows$fitted * terms, set)
  # A none option that has no row has no terms.
  unlisted <- pmax(1 - rowsum(rows$fitted, set)[, 1], 0)
  centred <- rbind(terms - means[set, , drop = FALSE], -means)
  sets <- c(set, seq_along(unlisted))
  sizes <- rowsum(first_picks(answers) * row_weights(answers), set)[, 1]
  weights <- sizes[sets] * c(rows$fitted, unlisted)
  errors <- centred %*% root
  leverage <- pmin(rowsum(weights * rowSums(errors^2), sets)[, 1], 1)
  scores <- sizes * rowsum(rows$observed * errors[seq_along(set), , drop = FALSE], set)
  pearson <- (rows$observed - rows$fitted) * sqrt(sizes[set] / (rows$fitted * (1 - rows$fitted)))
  standardised <- pearson / sqrt(1 - leverage[set])
  distance <- rowSums(scores^2) / ((1 - leverage)^2 * count_coefficients(fit))
  values <- list(
    leverage = leverage[set], standardised = standardised, studentised = standardised,
    distance = distance[set]
  )
  lapply(values, function(x) replace(rep(NA_real_, nrow(fit$data)), answers$rows, x))
}
