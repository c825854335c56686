# Where a round should taste if it is to show parity, or that some blend meets the limits.
#
# The cheapest blend that is truly at parity cannot be shown to be so, since it has no room for
# error. A round gains more at the blends that a slightly better informed decision would choose.

# The share of today's standard errors that such a decision is taken to have left.
error_left <- 0.85
# If fewer draws than this lead to a saving, a round aims at the savings that come nearest to
# parity.
fewest_savers <- 8
# Such blends lie close together, so a round's batches may go this much further from them than
# usual.
focus_widening <- 3

# As boundary_outlook(), with the `points` that the round aims at, the `stakes` of its responses,
# and any `widening` of its focus.
aimed_outlook <- function(decision, seed, call) {
  outlook <- wide <- boundary_outlook(decision, seed, call, share = 0)
  if (!is.null(decision$minimise)) {
    wide$pool <- cbind(outlook$pool, outlook$decision$standard$liked, towards_liked(outlook))
  }
  # A round that can learn none of its limits, and has no cost, never needs these.
  delayedAssign("views", outlook_views(wide, call))
  outlook$stakes <- response_stakes(views, wide)
  if (!is.null(decision$minimise)) {
    chosen <- hopeful_savings(views, wide)
    if (length(chosen) > 0) {
      outlook$points[] <- wide$pool[, rep_len(chosen, ncol(outlook$points))]
    }
    outlook$widening <- focus_widening
  }
  if (!outlook$is_met) {
    # No blend can be recommended yet, so half of the draws aim at the safest one.
    half <- seq(2, ncol(outlook$points), 2)
    outlook$points[, half] <- wide$pool[, safest_blends(views, wide)[half - 1]]
  }
  outlook
}

# For each random draw, the place in the pool of the blend that is furthest inside the limits.
safest_blends <- function(views, outlook) {
  is_limited <- lengths(lapply(outlook$responses, `[[`, "limits")) > 0
  slack <- Reduce(pmin, lapply(views[which(is_limited)], function(view) view$slack(0)))
  slack[1, ] <- -Inf
  slack[!views[[length(views)]]$known$allowed, ] <- -Inf
  max.col(t(slack), "first")
}

# The same for the blend that the better informed decision chooses, under the draws where it saves.
hopeful_savings <- function(views, outlook) {
  slack <- views[[1]]$slack(error_left)
  others <- lapply(views[-1], `[[`, "known")
  savers <- function(view) {
    Filter(function(k) isTRUE(k > 1), chosen_blends(c(list(view), others), outlook))
  }
  chosen <- savers(list(allowed = slack >= 0))
  if (length(chosen) >= fewest_savers) {
    return(chosen)
  }
  scores <- matrix(view_scores(others), nrow(slack), ncol(slack))
  slack[1, ] <- -Inf
  savers(list(scores = slack, allowed = scores > rep(scores[1, ], each = nrow(scores))))
}

# Each draw's blend, moved by a different share of the way to the best liked one. Such blends are
# only aimed at, so they need not be on a grid or a list.
towards_liked <- function(outlook) {
  points <- outlook$points
  amounts <- seq_along(outlook$decision$surface$model$region$ingredients)
  shares <- rep(stats::ppoints(ncol(points)), each = length(amounts))
  liked <- outlook$decision$standard$liked[amounts]
  points[amounts, ] <- points[amounts, ] + shares * (liked - points[amounts, ])
  points
}
