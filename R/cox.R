# Mixtures, one in each row, that differ from `x` in ingredient `k` while the others keep their
# ratios: both ends, and between them every whole number of steps from `x` but none. The step is
# that of `n_points` equally spaced points.
cox_points <- function(x, k, n_points) {
  steps <- seq(0, 1, length.out = n_points)[-1]
  inner <- x[[k]] + c(-rev(steps), steps)
  share <- c(0, inner[inner >= 0 & inner <= 1], 1)
  others <- replace(if (any(x[-k] > 0)) x else rep(1, length(x)), k, 0)
  outer(1 - share, others / sum(others)) + outer(share, seq_along(x) == k)
}
