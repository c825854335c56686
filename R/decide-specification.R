# What a decision reports about its limits on other responses: the probability that each is met,
# what each costs, and which ones conflict if no blend meets them all.

with_limits <- function(decision, kept) {
  limits <- decision$domain$subject_to[kept]
  decision$domain$subject_to <- if (length(limits) > 0) limits
  decision
}

# Some `points` (columns) that meet the limits, and the `nearest` one even if none does.
allowed_blends <- function(decision, call) {
  domain <- decision$domain
  args <- list(domain = domain_args(domain, call), threads = default_threads(call))
  lapply(run_engine("allowed", args, call), function(points) {
    if (length(points) > 0) {
      exact_on_candidates(exact_points(points, domain$region), domain$steps, domain$candidates)
    }
  })
}

# The names of a set of limits that no blend meets together, but that can be met if any one of them
# is dropped.
conflicting_limits <- function(decision, call) {
  kept <- names(decision$domain$subject_to)
  for (name in rev(kept)) {
    others <- setdiff(kept, name)
    if (length(others) > 0 && is.null(allowed_blends(with_limits(decision, others), call)$points)) {
      kept <- others
    }
  }
  kept
}

# Evaluates a `search`, and names the limits that conflict if no blend meets them all.
if_limits_met <- function(search, decision, call) {
  tryCatch(search, mixchoice_unmet = function(error) {
    conflict <- format_conflict(decision$domain$subject_to, conflicting_limits(decision, call))
    abort(c(as_literal(conflict), i = conflict_cure), call)
  })
}

# The same decision, with the blend that comes nearest to meeting the limits as its only candidate.
nearest_decision <- function(decision, call) {
  nearest <- allowed_blends(decision, call)$nearest
  decision$domain[c("steps", "subject_to")] <- NULL
  decision$domain$candidates <- nearest
  replace(decision, c("products", "minimise"), list(1, NULL))
}

# The nearest blend was not optimised, so it has no intervals, regret or costs to report.
as_nearest <- function(optimum, conflict) {
  optimum$intervals[c("lower", "upper")] <- NA_real_
  optimum$regret[] <- NA_real_
  unsaid <- c("limits", "unlimited", "cost", "cost_se", "shares", "shortfall", "suited", "segments")
  optimum[c(unsaid, "served", "current")] <- NULL
  replace(optimum, "conflict", list(conflict))
}

# A limit is active where a blend is within this many standard errors of its margin, or this share
# of the response's range.
active_slack <- c(se = 0.01, range = 1e-5)

# Adds what an optimum says of any limits on other responses. Limits that conflict have no costs.
with_specification <- function(optimum, decision, level, call) {
  limits <- decision$domain$subject_to
  if (is.null(limits)) {
    return(optimum)
  }
  best <- t(data.matrix(optimum$mixture))
  is_met <- is.null(optimum$conflict)
  region <- decision$surface$model$region
  predicted <- lapply(limits, function(limit) predict_response(limit$fit, best, region, call))
  active <- Map(function(limit, own) {
    range <- surface_range(fit_surface(limit$fit), call)
    near <- pmax(active_slack[["se"]] * own$se, active_slack[["range"]] * range, na.rm = TRUE)
    limit_slack(limit, own) < near
  }, limits, predicted)
  costs <- if (is_met) limit_costs(decision, best, vapply(active, any, NA), call) else NA_real_
  rows <- Map(function(limit, name, own, is_active, cost) {
    cbind(
      response_rows(name, own, level, fit_surface(limit$fit)),
      product = seq_len(ncol(best)), limit = format_ends(limit),
      chance = chance_between(limit_ends(limit), own),
      binds = is_active | isTRUE(cost > 0), cost = cost
    )
  }, limits, names(limits), predicted, active, costs)
  table <- do.call(rbind, unname(rows))
  table <- take_rows(table, order(table$product))
  table$product <- if (ncol(best) > 1) table$product
  more <- list(responses = table, chance = chance_of_all(limits, predicted), subject_to = limits)
  replace(optimum, names(more), more)
}

# What the decision would gain without each limit. One can cut off a higher peak far from the best
# blend, so those that are not `active` there are tried too. If dropping all of those together
# gains nothing, none of them has a cost.
limit_costs <- function(decision, best, active, call) {
  places <- seq_along(decision$domain$subject_to)
  kind <- decision_kind(decision)
  value <- function(kept) kind$value(decision, kind$best(with_limits(decision, kept), call), call)
  own <- kind$value(decision, best, call)
  free <- value(NULL)
  noise <- kind$noise(decision, call)
  if (free - own <= noise) {
    return(0 * places)
  }
  is_idle <- !active %in% c(TRUE, NA)
  are_harmless <- sum(is_idle) > 1 && !all(is_idle) && value(places[!is_idle]) - own <= noise
  tried <- places[!(is_idle & are_harmless)]
  without <- if (length(places) == 1) free else vapply(-tried, value, 1)
  gains <- replace(0 * places, tried, without - own)
  gains * (gains > max(noise, 1e-4 * (free - own)))
}

# The probability that each product meets all the limits. The errors of different fits are taken to
# be independent.
chance_of_all <- function(limits, predicted) {
  chances <- lapply(split(seq_along(limits), same_fits(limits)), function(same) {
    ends <- vapply(limits[same], limit_ends, numeric(2))
    chance_between(c(max(ends[1, ]), min(ends[2, ])), predicted[[same[[1]]]])
  })
  Reduce(`*`, chances)
}
