# What all fits share, whatever they were fitted to.

check_fit <- function(fit, arg = caller_arg(fit), call = caller_env()) {
  check_object(fit, "fit", "the result of fit_choices() or fit_mixture()", arg, call)
}

fit_data <- function(fit, call) {
  check_fit(fit, "object", call)[["data"]] %||% abort(c(
    "This fit was saved without its data.",
    i = "Fit the answers again with {.fn fit_choices}."
  ), call)
}

check_data <- function(data, call) {
  if (missing(data) || !is.data.frame(data)) {
    abort_must(data, "a data frame of answers, or a list with one for each round", "data", call)
  }
  as.data.frame(data)
}

# Reads a fit's data again, without the messages that the fit has already given.
quietly_read <- function(code) {
  withCallingHandlers(
    suppressMessages(code),
    mixchoice_warning = function(warning) invokeRestart("muffleWarning")
  )
}

# The model with which a fit's data are read again.
rereading_model <- function(fit) {
  replace(fit$model, "region", list(accepting_region(fit$model$region)))
}

# A weighted sum that tells one data set from another, and is the same in every version of R.
data_checksum <- function(values) {
  sum(values * (1 + (seq_along(values) * 0.6180339887) %% 1))
}

# `root` is a root of the covariance of the `estimates`.
wald_statistic <- function(estimates, root, call) {
  run_engine("wald", list(estimates = estimates, root = root), call)
}

print_coefficients <- function(fit) {
  print(data.frame(estimate = fit$coefficients, se = sqrt(rowSums(fit$root^2))), digits = 4)
}

# The `coefficients` that are no part of a blend's utility, and their `root`. Even a smooth fit's
# can be interpreted.
shared_estimates <- function(fit) {
  names <- intersect(c("(first)", "(tie)"), names(fit$coefficients))
  list(coefficients = fit$coefficients[names], root = fit$root[names, , drop = FALSE])
}
