#' Check a fit run by run
#'
#' Leverages, standardised residuals and Cook's distances show which rows of the data influence a
#' fit most, and which it fits poorly. `plot(fit, type = "diagnostics")` draws them, and `summary()`
#' names any run that is an outlier.
#'
#' For least squares they equal those of [stats::lm()]. With `random` effects the residuals are what
#' is left after the predicted effects, and the leverages and distances equal those of lme4. With a
#' prior, as for a smooth model, they are approximate: the prior and the error variance are taken as
#' known.
#'
#' [stats::dffits()] and [stats::influence.measures()] read the inner parts of an `lm`, so they
#' refuse these fits. With `h <- hatvalues(fit)`, DFFITS is `rstudent(fit) * sqrt(h / (1 - h))`.
#'
#' For choices, the unit is the answered set, so its rows share one leverage and one distance.
#' Residuals are Pearson's. For pairs all this equals [stats::glm()], with `type = "pearson"` in its
#' `rstandard()`. There is no error variance to estimate, so `rstudent()` is the same as
#' `rstandard()`. These values are not available for rankings, best-worst answers or ties, or for a
#' fit in which people differ, but the diagnostic plot is.
#'
#' @section In the summary:
#' The summary of a measured response also has these elements:
#' * `press`: the sum of squared errors when each run is predicted from all the others;
#' * `pred.r.squared`: one minus the ratio of `press` to the sum of squares about the mean;
#' * `outlier`: the row with the most extreme `rstudent()`, if that is significant at 5% after
#'   Bonferroni's correction;
#' * `box_cox`: for least squares and a positive response, the power `lambda` from -3 to 3 that fits
#'   best, with its 95% interval. The printout suggests a transformation if that excludes 1.
#'
#' @param model The result of [fit_mixture()] or [fit_choices()].
#' @param ... Ignored, with a warning.
#' @return A number for each row of the data, which is `NA` where the row was not used.
#' @concept analysis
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
