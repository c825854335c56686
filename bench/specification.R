# The best blend of eight ingredients under four limits, or for five desirabilities.

specification_calls <- list(
  `specification: polynomials` = function() list(smooth = FALSE, desirable = FALSE),
  `specification: smooth fits` = function() list(smooth = TRUE, desirable = FALSE),
  `specification: desirabilities, polynomials` = function() list(smooth = FALSE, desirable = TRUE),
  `specification: desirabilities, smooth fits` = function() list(smooth = TRUE, desirable = TRUE)
)

# Five simulated quadratic responses, each measured in the same 60 runs.
measure_specification <- function(p) {
  quadratic <- scheffe_model(8, 2)
  runs <- as.data.frame(mixture_design(quadratic, 60, n_starts = 1, seed = 1))
  blends <- as.matrix(runs[quadratic$region$ingredients])
  model <- if (p$smooth) smooth_model(8) else quadratic
  set.seed(1)
  fits <- lapply(1:5, function(k) {
    curvature <- matrix(rnorm(64, sd = 2), 8) * upper.tri(diag(8))
    y <- blends %*% rnorm(8) + rowSums((blends %*% curvature) * blends) + rnorm(60, sd = 0.05)
    fit_mixture(cbind(runs, y = drop(y)), model, "y")
  })
  middles <- vapply(fits, function(fit) median(fitted(fit)), 1)
  wishes <- Map(function(fit, y) desirability(fit, y - 1, y + 1, y + 0.5), fits, middles)
  limits <- Map(function(fit, y) response_limit(fit, y - 0.4, y + 0.4), fits[-1], middles[-1])
  decide <- function() {
    if (p$desirable) best_mixture(wishes) else best_mixture(fits[[1]], subject_to = limits)
  }
  times <- replicate(3, system.time(suppressWarnings(decide()))[["elapsed"]])
  list(s = median(times), binding = sum(suppressWarnings(decide())$responses$binds))
}
