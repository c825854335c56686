# Where a round should taste if it is to show parity, or that some blend meets the limits.
#
# The cheapest blend that is truly at parity cannot be shown to be so, since it has no room for
# error. A round gains more at the blends that a slightly better informed decision would choose.

# The share of today's standard errors that such a decision is taken to have left.
error_left <- 0.85
# If fewer draws than this lead to a saving, a round aims at the savings that come nearest to parity.
fewest_savers <- 8
# Such blends lie close together, so a round's batches may go this much further from them than usual.
focus_widening <- 3

# As boundary_outlook(), with the `points` that the round aims at, and the `widening` of its focus.
aimed_outlook <- function(decision, seed, call) {
  outlook <- boundary_outlook(decision, seed, call, share = 0)
  aimed <- if (is.null(decision$minimise)) outlook else aimed_at_savings(outlook, call)
  if (!outlook$is_met) {
    # No blend can be recommended yet, so half of the draws aim at the safest one.
    half <- seq(2, ncol(outlook$points), 2)
    aimed$points[, half] <- safest_blends(outlook, call)[, half - 1]
  }
  aimed
}

# For each random draw, the blend that is furthest inside the limits that the round can learn.
safest_blends <- function(outlook, call) {
  views <- outlook_views(outlook, call)
  is_limited <- lengths(lapply(outlook$responses, `[[`, "limits")) > 0
  slack <- Reduce(pmin, lapply(views[which(is_limited)], function(view) view$slack(0)))
  slack[1, ] <- -Inf
  slack[!views[[length(views)]]$known$allowed, ] <- -Inf
  outlook$pool[, max.col(t(slack), "first"), drop = FALSE]
}

aimed_at_savings <- function(outlook, call) {
  between <- outlook
  between$pool <- cbind(outlook$pool, outlook$decision$standard$liked, towards_standard(outlook))
  views <- outlook_views(between, call)
  slack <- views[[1]]$slack(error_left)
  others <- lapply(views[-1], `[[`, "known")
  savers <- function(views) Filter(function(k) isTRUE(k > 1), chosen_blends(views, between))
  chosen <- savers(c(list(list(allowed = slack >= 0)), others))
  if (length(chosen) < fewest_savers) {
    scores <- matrix(view_scores(others), nrow(slack), ncol(slack))
    saves <- scores > rep(scores[1, ], each = nrow(scores))
    slack[1, ] <- -Inf
    chosen <- savers(c(list(list(scores = slack, allowed = saves)), others))
  }
  if (length(chosen) > 0) {
    outlook$points[] <- between$pool[, rep_len(chosen, ncol(outlook$points))]
  }
  c(outlook, widening = focus_widening)
}

# Each draw's blend, moved by a different share of the way to the standard. Such blends are only
# aimed at, so they need not be on a grid or a list.
towards_standard <- function(outlook) {
  points <- outlook$points
  amounts <- seq_along(outlook$decision$surface$model$region$ingredients)
  shares <- rep(stats::ppoints(ncol(points)), each = length(amounts))
  standard <- outlook$decision$standard$liked[amounts]
  points[amounts, ] <- points[amounts, ] + shares * (standard - points[amounts, ])
  points
}
