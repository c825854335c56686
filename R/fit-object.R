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

is_measured <- function(fit) {
  !is.null(fit$response)
}

fit_terms <- function(fit) {
  model_terms(fit$model, full = is_measured(fit))
}

# What a fit predicts, in a sentence.
fit_noun <- function(fit) {
  fit$response %||% "utility"
}

# The fit as one of utilities alone, for predictions and decisions. Its `coefficients` and `root`
# are for the parameters of its `tastes`, or for its terms. A measured response is absolute, as
# choices with a none option are. Without an estimate of the error, there is none.
utility_fit <- function(fit) {
  if (is_measured(fit)) {
    fit$model$no_choice <- TRUE
    fit$root[is.na(fit$root)] <- 0
  }
  if (!has_hidden_tastes(fit)) {
    kept <- seq_len(length(fit_terms(fit)) * max(1, length(fit$shares)))
    odds <- log(fit$shares[-1] / fit$shares[1])
    fit$coefficients <- c(fit$coefficients[kept], odds)
    fit$root <- rbind(fit$root[kept, , drop = FALSE], matrix(0, length(odds), ncol(fit$root)))
  }
  fit
}

# The estimates, and then the estimates plus the errors that each row of `deviates` makes.
fit_draws <- function(fit, deviates = matrix(0, 0, ncol(fit$root))) {
  fit <- utility_fit(fit)
  with_layout(t(fit$coefficients + tcrossprod(fit$root, rbind(0, deviates))), fit$tastes)
}

# The multiple of a standard error on each side of an interval.
critical_value <- function(fit, level) {
  df <- fit$df_residual %||% Inf
  if (df > 0) stats::qt((1 + level) / 2, df) else NA_real_
}

wald_statistic <- function(estimates, root) {
  sum(backsolve(qr.R(qr(t(root), tol = 0)), estimates, transpose = TRUE)^2)
}

check_data <- function(data, call) {
  if (missing(data) || !is.data.frame(data)) {
    abort_must(data, "a data frame of answers", "data", call)
  }
  as.data.frame(data)
}

# To add to a standard error: NA if the fit has no estimate of the error, and otherwise 0.
unknown_error <- function(fit) {
  0 * (fit$sigma %||% 0)
}

has_hidden_tastes <- function(fit) {
  !is.null(fit$tastes) && is.null(fit$groups)
}

# A number that tells one lot of data from another, on any version of anything.
data_checksum <- function(values) {
  sum(values * (1 + (seq_along(values) * 0.6180339887) %% 1))
}
