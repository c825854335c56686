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

format_conflict <- function(limits, conflict) {
  chances <- format_percent(vapply(limits[conflict], `[[`, 1, "chance"))
  paste0(
    "No blend has ", enumerate(paste0(format_limits(limits[conflict]), " (chance ", chances, ")")),
    if (length(conflict) > 1) " together", "."
  )
}

conflict_cure <- "Loosen a limit, lower its chance, or add runs to make its fit more precise."

# The same decision, with the blend that comes nearest to meeting the limits as its only candidate.
nearest_decision <- function(decision, call) {
  nearest <- allowed_blends(decision, call)$nearest
  decision$domain[c("steps", "subject_to")] <- NULL
  decision$domain$candidates <- nearest
  replace(decision, "products", 1)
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
  costs <- if (is_met) limit_costs(decision, best, call) else rep(NA_real_, length(limits))
  predicted <- lapply(limits, function(limit) predict_response(limit$fit, best, region, call))
  rows <- Map(function(limit, name, own, cost) {
    range <- surface_range(fit_surface(limit$fit), call)
    near <- pmax(active_slack[["se"]] * own$se, active_slack[["range"]] * range, na.rm = TRUE)
    cbind(
      response_rows(name, own, level),
      product = seq_len(ncol(best)), limit = format_ends(limit),
      chance = chance_between(limit_ends(limit), own),
      binds = limit_slack(limit, own) < near | isTRUE(cost > 0), cost = cost
    )
  }, limits, names(limits), predicted, costs)
  table <- do.call(rbind, unname(rows))
  table <- take_rows(table, order(table$product))
  table$product <- if (ncol(best) > 1) table$product
  more <- list(responses = table, chance = chance_of_all(limits, predicted), subject_to = limits)
  replace(optimum, names(more), more)
}

# What the decision would gain without each limit. One can cut off a higher peak far from the best
# blend, so those that are not active there are tried too.
limit_costs <- function(decision, best, call) {
  places <- seq_along(decision$domain$subject_to)
  value <- function(kept) {
    estimated_value(decision, estimated_best(with_limits(decision, kept), call), call)
  }
  own <- estimated_value(decision, best, call)
  free <- value(NULL)
  noise <- decision_noise(decision, call)
  if (free - own <= noise) {
    return(0 * places)
  }
  gains <- if (length(places) == 1) free - own else vapply(-places, value, 1) - own
  gains * (gains > max(noise, 1e-4 * (free - own)))
}

estimated_best <- function(decision, call) {
  if (is.null(decision$targets)) {
    recommended_points(decision, decision$surface$estimate, call)
  } else {
    find_compromise(decision, NULL, call)
  }
}

# What the `best` blends are worth to the decision under the estimates.
estimated_value <- function(decision, best, call) {
  if (is.null(decision$targets)) {
    return(decision_worth(decision, decision$surface$estimate, best, call))
  }
  predicted <- predict_targets(decision$targets, best, decision$surface$model$region, call)
  combined_value(decision$targets, lapply(predicted, `[[`, "estimate"))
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

print_nearest <- function(x) {
  print_paragraph(format_conflict(x$subject_to, x$conflict), " This one comes nearest:")
  print(x$mixture, digits = amount_figures(x$fit$model$region), row.names = FALSE)
}

# `noun` is what the costs are in.
print_specification <- function(x, noun) {
  table <- x$responses
  shown <- cbind(table[intersect("product", names(table))], format_responses(table, x$level))
  shown$limit <- table$limit
  shown$chance <- vapply(table$chance, function(p) if (is.na(p)) "" else format_chance(p), "")
  writeLines("")
  print(shown, row.names = FALSE, right = FALSE)
  binding <- unique(table[table$binds, c("response", "cost")])
  costs <- paste0(
    "The limit on ", binding$response, " binds, and ",
    ifelse(
      binding$cost > 0, paste("costs", format_number(binding$cost, 2), "in", noun),
      "alone costs nothing"
    ),
    "."
  )
  print_paragraph(paste(collapse = " ", c(
    if (length(x$subject_to) > 1 && !anyNA(x$chance)) {
      paste0(
        "The chance of meeting all is ", enumerate(vapply(x$chance, format_chance, "")),
        if (length(x$chance) > 1) " for the products in turn", "."
      )
    },
    if (!is.null(x$conflict)) {
      conflict_cure
    } else if (nrow(binding) > 0) {
      costs
    } else {
      "No limit binds."
    },
    if (has_polynomial(x$subject_to)) "A chance from a polynomial assumes that the model is right."
  )))
}
