# The truths of a rehearsal, and the best that could be decided if one were known. A truth may be
# any function in R, so that is searched for here and not in the engine.

# A list with the `liking` and the `seed` of each study. A study is the same however many there are.
rehearsal_truths <- function(truth, settings, n, seed, call) {
  likings <- if (rlang::is_bare_list(truth)) unname(truth) else list(truth)
  if (length(likings) == 0 || !all(vapply(likings, is.function, NA))) {
    prior <- truth %||% settings[["prior"]] %||% prior_vague(settings$model)
    likings <- drawn_likings(prior, settings$model, n, seed, call)
  }
  seeds <- with_own_seed(seed, floor(stats::runif(n) * 1e9))
  Map(function(liking, seed) list(liking = liking, seed = seed), rep_len(likings, n), seeds)
}

# Each has a `model` and its coefficients `beta`.
drawn_likings <- function(prior, model, n, seed, call) {
  if (!is_object(prior, "prior") && !is_object(prior, "fit")) {
    abort_must(prior, "a prior, a function of the blends or a list of those", "truth", call)
  }
  own <- prior[["model"]] %||% model
  if (!identical(region_columns(own$region), region_columns(model$region))) {
    abort("{.arg truth} must have the ingredients and process variables of {.arg model}.", call)
  }
  prior <- align_prior(prior, own, "truth", call)
  if (has_tastes(prior)) {
    abort(c(
      "{.arg truth} has people who differ, but a rehearsal has its own.",
      i = "Give the prior of their mean, and their spread as {.code panel = list(taste_sd =)}."
    ), call)
  }
  draws <- meant_draws(prior, own, max(n, 256), seed, call)
  rows <- rep_len(with_own_seed(seed, sample.int(nrow(draws))), n)
  lapply(rows, function(row) list(model = own, beta = draws[row, , drop = FALSE]))
}

# The true utility of each of the `points` (columns).
true_liking <- function(liking, points, region, call) {
  if (is.function(liking)) {
    design <- list(mixtures = points, model = list(region = region))
    return(true_utilities(design, liking, call, "truth"))
  }
  drop(utilities_from(liking$model, liking$beta, points, "none", call, "choice"))
}

# What a decision may choose from: a `pool` of blends, and what tells whether another is allowed.
# `first` is a round of that decision.
decision_space <- function(first, call) {
  wanted <- replace(round_decision(first), "minimise", list(NULL))
  decision <- apply_decision(wanted, first$round$fit, call)
  domain <- decision$domain <- searched_domain(decision)
  space <- list(
    region = domain$region, rules = wanted$rules, limits = domain$subject_to, steps = domain$steps,
    sign = decision$sign, is_listed = !is.null(domain$candidates)
  )
  space$rules$candidates <- NULL
  space$rules$step <- if (!is.null(domain$steps)) as.list(domain$steps[domain$steps > 0])
  found <- if_limits_met(allowed_blends(decision, call)$points, decision, call)
  more <- if (!space$is_listed) {
    exact_points(sample_mixtures(space$region, 2000, 1, call), space$region)
  }
  space$pool <- cbind(found, allowed_points(more, space, call))
  if (length(space$pool) == 0) {
    abort(
      c("No blend meets {.arg subject_to}, so there is nothing to rehearse.", i = conflict_cure),
      call
    )
  }
  current <- first$model$current$point
  space$current <- if (!is.null(current) && current_within_limits(decision, call)) current
  space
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
  mixture <- seq_along(region$ingredients)
  shifted <- if (space$is_listed) seq_len(n) else seq(1, n, 2)
  moved[mixture, shifted] <- points[mixture, shifted]
  free <- which(!is_fixed(region))
  if (!space$is_listed && length(free) > 1) {
    pairs <- vapply(shifted, function(k) free[sample.int(length(free), 2)], integer(2))
    down <- cbind(pairs[1, ], shifted)
    up <- cbind(pairs[2, ], shifted)
    amounts <- reach * exp(stats::rnorm(length(shifted))) * region_widths(region)[pairs[1, ]] / 2
    steps <- (space$steps %||% (0 * region$lower))
    step <- pmax(steps[pairs[1, ]], steps[pairs[2, ]])
    amounts <- ifelse(step > 0, step * ceiling(amounts / step), amounts)
    room <- pmin(moved[down] - region$lower[pairs[1, ]], region$upper[pairs[2, ]] - moved[up])
    moved[down] <- moved[down] - pmin(amounts, room)
    moved[up] <- moved[up] + pmin(amounts, room)
  }
  exact_points(moved, region)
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
