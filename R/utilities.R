# Utilities under given coefficients, and under a fit.

# The utility of each alternative in `at` (a column) for each row of `betas` (a row).
model_utilities <- function(model, betas, at, reference, call) {
  check_memory(3 * nrow(betas) * length(at) / length(region_columns(model$region)), "newdata", call)
  reference <- resolve_reference(check_reference(reference, call), model, "choice", call)
  args <- c(problem_args(model, "choice", betas), list(reference = reference$point, at = at))
  matrix(run_engine("utilities", args, call), nrow(betas))
}

# `errors` has each utility's response to each of the independent errors in the estimates.
fitted_utilities <- function(fit, at, reference, call) {
  values <- t(model_utilities(fit$model, t(cbind(fit$coefficients, fit$root)), at, reference, call))
  list(utility = values[, 1], errors = values[, -1, drop = FALSE])
}
