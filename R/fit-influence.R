#' Check a fit run by run
#'
#' Leverages, standardised residuals and Cook's distances show which rows of the data a fit rests
#' on, and which it misses. `plot(fit, type = "diagnostics")` draws them, and `summary()` names a
#' run that stands out.
#'
#' For least squares they equal those of [stats::lm()]. With `random` effects the residuals are what
#' is left after the predicted effects, and the leverages are those of that fit. With a prior, as
#' for a smooth model, they are approximate: the prior and the error's size are taken as known.
#'
#' For choices, the unit is the answered set, so its rows share one leverage and one distance.
#' Residuals are Pearson's. For pairs all this equals [stats::glm()], with `type = "pearson"` in its
#' `rstandard()`. There is no error variance to estimate, so `rstudent()` is the same as
#' `rstandard()`. Ranks, ties and people who differ have no such values, but they have the plot.
#'
#' @section In the summary:
#' The summary of a measured response also has these elements:
#' * `press`: the sum of squared errors when each run is predicted from all the others;
#' * `pred.r.squared`: one less `press` over the sum of squares about the mean;
#' * `outlier`: the row with the most extreme `rstudent()`, if that is significant at 5% after
#'   Bonferroni's correction;
#' * `box_cox`: for least squares and a positive response, the power `lambda` from -3 to 3 that fits
#'   best, with its 95% interval. The printout suggests a transformation if that excludes 1.
#'
#' @param model The result of [fit_mixture()] or [fit_choices()].
#' @param ... Ignored, with a warning.
#' @return A number for each row of the data, which is `NA` where the row was not used.
#' @family analysis
#' @importFrom stats hatvalues rstandard rstudent cooks.distance
#' @export
#' @examples
#' model <- scheffe_model(c("flour", "sugar", "butter"), order = 2)
#' runs <- as.data.frame(mixture_design(model, n_runs = 16, seed = 1))
#' runs$simulated <- with(runs, 5 + 2 * flour + 4 * flour * butter + rnorm(16, sd = 0.1))
#' fit <- fit_mixture(runs, model, "simulated")
#' cbind(leverage = hatvalues(fit), residual = rstudent(fit), distance = cooks.distance(fit))
#' plot(fit, type = "diagnostics")
hatvalues.mixchoice_fit <- function(model, ...) {
  warn_unused(...)
  fit_influence(model, current_env())$leverage
}

#' @rdname hatvalues.mixchoice_fit
#' @export
rstandard.mixchoice_fit <- function(model, ...) {
  warn_unused(...)
  fit_influence(model, current_env())$standardised
}

#' @rdname hatvalues.mixchoice_fit
#' @export
rstudent.mixchoice_fit <- function(model, ...) {
  warn_unused(...)
  fit_influence(model, current_env())$studentised
}

#' @rdname hatvalues.mixchoice_fit
#' @export
cooks.distance.mixchoice_fit <- function(model, ...) {
  warn_unused(...)
  fit_influence(model, current_env())$distance
}

fit_influence <- function(fit, call) {
  fit_data(fit, call)
  fit_kind(fit)$influence(fit, call)
}

# As in lm(), a run that decides its own fitted value has NaN for all but its leverage.
run_influence <- function(fit, leverages) {
  leverages[leverages > 1 - 1e-10] <- 1
  used <- !is.na(fit$residuals)
  leverage <- replace(fit$residuals, used, leverages)
  standardised <- ifelse(leverage == 1, NaN, fit$residuals / (fit$sigma * sqrt(1 - leverage)))
  df <- fit$df_residual
  left <- if (df > 1) pmax(df - standardised^2, 0) / (df - 1) else NaN
  list(
    leverage = leverage, standardised = standardised, studentised = standardised / sqrt(left),
    distance = standardised^2 * leverage / ((1 - leverage) * sum(leverages))
  )
}

measured_influence <- function(fit, call) {
  runs <- stored_runs(fit, call)
  run_influence(fit, if (is.null(fit$posterior)) {
    run_engine("regression", c(runs_args(runs, fit$model, call), leverages = TRUE), call)
  } else {
    posterior_leverages(fit, runs, call)
  })
}

# A run's leverage is the variance of its fitted value over that of the error. The effects' part is
# exact if there is one factor, or if they are balanced.
posterior_leverages <- function(fit, runs, call) {
  surface <- fit_surface(fit)
  at <- engine_points(t(runs$points), surface$model)
  errors <- surface_utilities(surface, at, NULL, call)$errors
  n <- length(runs$y)
  leverages <- 1 / n
  for (factor in c(list(rep(1, n)), runs$factors)) {
    sizes <- tabulate(factor)
    errors <- errors - (rowsum(errors, factor) / sizes)[factor, , drop = FALSE]
    leverages <- leverages + 1 / sizes[factor] - 1 / n
  }
  pmin(unname(leverages + rowSums(errors^2) / fit$sigma^2), 0.99)
}

choice_influence <- function(fit, call) {
  answers <- stored_answers(fit, call)
  if (!answers$kind$name %in% c("choice", "count") || answers$kind$ties || !is.null(
    fit_population(fit)
  )) {
    abort(c(
      "Leverages and distances need one plain choice or tally for each set, from people who are
       alike.",
      i = "{.code plot(fit, type = \"diagnostics\")} sets each set's answers against the fit."
    ), call)
  }
  if (fit$cluster) {
    return(choice_influence(quietly_read(stats::update(fit, cluster = FALSE)), call))
  }
  set <- answers$observation
  rows <- lapply(fit_rows(fit, call), `[`, answers$rows)
  terms <- cbind(t(row_terms(fitted_model(fit), answers, call)), answers$first)
  means <- rowsum(rows$fitted * terms, set)
  # A none option that has no row has no terms.
  unlisted <- pmax(1 - rowsum(rows$fitted, set)[, 1], 0)
  centred <- rbind(terms - means[set, , drop = FALSE], -means)
  sets <- c(set, seq_along(unlisted))
  sizes <- rowsum(first_picks(answers) * row_weights(answers), set)[, 1]
  weights <- sizes[sets] * c(rows$fitted, unlisted)
  errors <- centred %*% fit$root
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
