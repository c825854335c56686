# The blends along a trace.

# The mixtures met as ingredient `k` falls and as it rises from `start`. Each half is a straight
# line in Cox's direction, which ends at the first limit that it meets. If `start` already lies on a
# limit that this direction would cross, the line keeps to that limit, since it would have no
# length.
trace_path <- function(start, k, region) {
  q <- length(start)
  cuts <- region_cuts(region)
  limits <- rbind(-diag(q), cuts$coefficients)
  slacks <- pmax(c(start - region$lower, -excess_over(t(start), cuts)), 0)
  weights <- pmax(proportion_to_pseudo(start, region), 1e-6)
  walk <- function(sign) {
    held <- rbind(rep(1, q), region_holds(region)$coefficients)
    while (!is.null(direction <- least_change(held, k, sign, weights))) {
      rates <- drop(limits %*% direction)
      room <- ifelse(rates < 1e-9 * apply(abs(limits), 1, max), Inf, slacks / rates)
      if (min(room) > least_trace * region_widths(region)[[k]]) {
        return(start + outer(direction, min(room) * 1:100 / 100))
      }
      held <- rbind(held, limits[which.min(room), ])
    }
  }
  pmax(cbind(start, walk(-1), walk(1)), 0)
}

# A start that is nearer to a limit than this share of the ingredient's range counts as lying on it.
least_trace <- 1e-3

# The smallest change, for the `weights`, that moves ingredient `k` by `sign` and keeps the sums
# in the rows of `held`; NULL if there is none.
least_change <- function(held, k, sign, weights) {
  unit <- seq_along(weights) == k
  free <- qr.resid(qr(t(held) * sqrt(weights), tol = 1e-10), 1 * unit)
  if (free[[k]] > 1e-12) sign * sqrt(weights / weights[[k]]) * free / free[[k]]
}
