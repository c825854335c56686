# The best that could be decided if a truth were known, and how far a study falls short of it. A
# truth may be any function in R, so it is searched here and not in the engine.

# What a decision may choose from: a `pool` of blends, and what tells whether another is allowed.
# `first` is a round of that decision.
decision_space <- function(first, call) {
  wanted <- replace(round_decision(first), "minimise", list(NULL))
  decision <- apply_decision(wanted, first$round$fit, call)
  domain <- searched_domain(decision)
  space <- list(
    region = domain$region, rules = wanted$rules, limits = domain$subject_to, steps = domain$steps,
    sign = decision$sign, is_listed = !is.null(domain$candidates),
    held = if (!is.null(domain$candidates)) which(!is.na(domain$candidates[, 1]))
  )
  space$rules$candidates <- NULL
  space$rules$step <- if (!is.null(domain$steps)) as.list(domain$steps[domain$steps > 0])
  peaks <- if_limits_met(decision_outlook(decision, 1, call)$points, decision, call)
  space$pool <- cbind(peaks, allowed_points(spread_blends(domain, call), space, call))
  current <- first$model$current$point
  space$current <- if (!is.null(current) && current_within_limits(decision, call)) current
  space
}

# Blends from all over a domain, of which not all need be allowed.
spread_blends <- function(domain, call) {
  region <- domain$region
  if (!is.null(domain$candidates)) {
    return(with_all_settings(domain$candidates, region, call))
  }
  points <- exact_points(sample_mixtures(region, 2000, 1, call), region)
  if (!is.null(domain$steps)) {
    mixture <- seq_along(region$ingredients)
    stepped <- which(domain$steps > 0)
    points[stepped, ] <- round(points[stepped, ] / domain$steps[stepped]) * domain$steps[stepped]
    largest <- cbind(max.col(t(points[mixture, ] * !is_fixed(region)), "first"), 1:2000)
    points[largest] <- points[largest] + region_total(region) - colSums(points[mixture, ])
  }
  points
}

allowed_points <- function(points, space, call) {
  if (length(points) == 0) {
    return(NULL)
  }
  rownames(points) <- region_columns(space$region)
  points <- points[, is_allowed(points, space$region, space$rules, call), drop = FALSE]
  is_met <- meets_limits(space$limits, points, space$region, call)
  points[, rep_len(is_met, ncol(points)), drop = FALSE]
}

# The allowed blend with the highest `value()`. The best few of the pool and of those `given` each
# try many random moves at once, and take the best.
highest_blend <- function(value, space, call, given = NULL) {
  points <- cbind(given, space$pool)
  values <- value(points)
  tops <- utils::head(order(-values), 4)
  points <- points[, tops, drop = FALSE]
  values <- values[tops]
  for (reach in 0.8^(0:29)) {
    from <- rep(seq_along(tops), each = 60)
    tried <- moved_points(points[, from, drop = FALSE], space, reach)
    colnames(tried) <- from
    tried <- allowed_points(tried, space, call)
    if (length(tried) > 0) {
      found <- c(values, value(unname(tried)))
      best <- vapply(split(seq_along(found), c(seq_along(tops), colnames(tried))), function(own) {
        own[[which.max(found[own])]]
      }, 1L)
      points <- unname(cbind(points, tried))[, best, drop = FALSE]
      values <- found[best]
    }
  }
  points[, which.max(values), drop = FALSE]
}

# Half of the points move towards blends of the pool, which keeps every constraint. The others shift
# an amount between two ingredients, which keeps to a face or a grid.
moved_points <- function(points, space, reach) {
  region <- space$region
  n <- ncol(points)
  aims <- space$pool[, sample.int(ncol(space$pool), n, replace = TRUE), drop = FALSE]
  shares <- rep(pmin(1, reach * exp(stats::rnorm(n))), each = nrow(points))
  moved <- points + shares * (aims - points)
  is_level <- !region_columns(region) %in% numeric_names(region)
  moved[is_level, ] <- ifelse(
    stats::runif(sum(is_level) * n) < 0.2, aims[is_level, ], points[is_level, ]
  )
  moved[space$held, ] <- points[space$held, ]
  if (!space$is_listed && sum(!is_fixed(region)) > 1) {
    mixture <- seq_along(region$ingredients)
    half <- seq(1, n, 2)
    moved[mixture, half] <- shifted_amounts(points[mixture, half], space, reach)
  }
  exact_points(moved, region)
}

shifted_amounts <- function(amounts, space, reach) {
  region <- space$region
  blends <- seq_len(ncol(amounts))
  pairs <- vapply(blends, function(k) sample(which(!is_fixed(region)), 2), integer(2))
  down <- cbind(pairs[1, ], blends)
  up <- cbind(pairs[2, ], blends)
  shifts <- reach * exp(stats::rnorm(length(blends))) * region_widths(region)[pairs[1, ]] / 2
  steps <- space$steps %||% (0 * region$lower)
  step <- pmax(steps[pairs[1, ]], steps[pairs[2, ]])
  shifts <- pmin(
    ifelse(step > 0, step * ceiling(shifts / step), shifts),
    amounts[down] - region$lower[pairs[1, ]], region$upper[pairs[2, ]] - amounts[up]
  )
  amounts[down] <- amounts[down] - shifts
  amounts[up] <- amounts[up] + shifts
  amounts
}

# The outcome of each of the `chosen` blends (columns), under a truth with this `utility()`.
judge_choices <- function(chosen, utility, stage, call) {
  space <- stage$space
  worth <- function(points) space$sign * utility(points)
  best <- cbind(
    space$current, highest_blend(worth, space, call, allowed_points(chosen, space, call))
  )
  if (is.null(stage$cost)) {
    return(data.frame(regret = pmax(max(worth(best)) - worth(chosen), 0)))
  }
  standard <- cbind(stage$model$current$point %||% best)
  least <- worth(standard) - stage$settings$margin
  cost <- function(points) predict_cost(stage$cost, points, stage$model$region, call)$estimate
  saved <- function(points) cost(standard) - cost(points)
  # A blend that is not at parity is worse than any that is, and better the nearer it comes.
  below <- min(saved(cbind(space$pool, best)))
  score <- function(points) {
    slack <- worth(points) - least
    ifelse(slack >= 0, saved(points), below - 1 - abs(below) + slack)
  }
  is_at_parity <- worth(chosen) >= least
  saving <- ifelse(is_at_parity, saved(chosen), pmin(saved(chosen), 0))
  cheapest <- highest_blend(score, space, call, allowed_points(cbind(best, chosen), space, call))
  possible <- max(
    if (worth(cheapest) >= least) saved(cheapest), saving, if (!is.null(space$current)) 0
  )
  data.frame(regret = possible - saving, saving = saving, parity = is_at_parity)
}
