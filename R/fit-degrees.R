# Degrees of freedom, and the tests and intervals that need them. With random effects each
# comparison has its own, by Satterthwaite's approximation.

# The degrees of freedom of each comparison. Its row in `errors` has its loadings on the surface's
# independent errors. With `new_run`, the variance of one new measurement is added to the
# comparison's variance.
error_df <- function(surface, errors, new_run = FALSE) {
  parts <- surface$satterthwaite
  if (is.null(parts)) {
    return(rep(surface$df, nrow(errors)))
  }
  variance <- rowSums(errors^2) + new_run * surface$run_variance
  spread <- 0
  for (k in seq_along(parts$run)) {
    slope <- rowSums((errors %*% parts$slopes[, , k]) * errors) + new_run * parts$run[[k]]
    spread <- spread + slope^2
  }
  unname(ifelse(spread > 0, 2 * variance^2 / spread, Inf))
}

# The multiple of a standard error on each side of an interval.
student_multiple <- function(df, level) {
  stats::qt((1 + level) / 2, ifelse(df > 0, df, NA))
}

# That multiple for each row of `errors`. Without `errors`, one multiple for all comparisons.
critical_value <- function(surface, level, errors = NULL, new_run = FALSE) {
  student_multiple(if (is.null(errors)) surface$df else error_df(surface, errors, new_run), level)
}

# Tests that all the `estimates` are zero. The degrees of freedom of their independent combinations
# are pooled by Fai and Cornelius's method.
wald_test <- function(surface, estimates, errors, call) {
  n <- length(estimates)
  each <- error_df(surface, t(svd(errors, nu = 0)$v))
  df <- if (min(each) >= max(each) * (1 - 1e-8)) {
    each[[1]]
  } else if (any(each <= 2)) {
    2
  } else {
    2 + n / sum(1 / (each - 2))
  }
  ratio <- wald_statistic(estimates, errors, call) / n
  data.frame(
    Df = n, DenDF = df, `F value` = ratio, `Pr(>F)` = stats::pf(ratio, n, df, lower.tail = FALSE),
    check.names = FALSE
  )
}
