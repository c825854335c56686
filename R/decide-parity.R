# The cheapest blend that is at *parity*: within a margin of a *standard*, which is the current
# product or else the best blend. The search takes parity as one more limit.

# NULL if nothing is to be minimised. Otherwise the `cost`, the `margin` and the `chance`. `given`
# has those of the three arguments that the user gave.
check_minimise <- function(given, fit, goal, products, targets, call) {
  given <- Filter(Negate(is.null), given)
  if (is.null(given$minimise)) {
    for (arg in names(given)[!vapply(given, identical, NA, usual_chance)]) {
      abort(c(
        "{.arg {arg}} says how much liking a saving may cost, so give {.arg minimise} too.",
        i = "For a limit on another response, use {.fn response_limit} in {.arg subject_to}."
      ), call)
    }
    return(NULL)
  }
  if (!is.null(targets) || products > 1) {
    abort(c(
      "{.arg minimise} is for one product and one response that is to be high or low.",
      i = "Leave out {.arg products}, and put any target or other response in {.arg subject_to}."
    ), call)
  }
  check_not_passes(fit, "fit", call)
  new_minimise(check_cost(given$minimise, fit$model, "minimise", call), given, fit, call)
}

usual_chance <- 0.9

new_minimise <- function(cost, given, fit, call) {
  if (is.null(given$margin)) {
    abort(c(
      "Give {.arg margin}: how much {fit_words(fit)$noun} may be given up for a saving.",
      i = if (fit_answer(fit) != "rating") {
        "A margin of 0.2 allows 45% of people to choose the new blend, and 55% the other."
      }
    ), call)
  }
  chance <- check_probability(given$chance %||% usual_chance, "chance", call)
  check_has_chance(fit, chance, call)
  margin <- check_positive(given$margin, TRUE, arg = "margin", call = call)
  list(cost = cost, margin = check_end(margin, "margin", call, TRUE), chance = chance)
}

# The limit that a blend loses at most `allowance` against the engine's point `from`.
parity_limit <- function(fit, from, allowance, chance, sign) {
  ends <- sort(sign * c(-allowance, Inf))
  list(fit = fit, lower = ends[[1]], upper = ends[[2]], chance = chance, from = from)
}

with_parity <- function(decision, allowance, chance = decision$minimise$chance) {
  decision$domain <- searched_domain(decision)
  decision$domain$parity <- parity_limit(
    decision$fit, decision$standard$from, allowance, chance, decision$sign
  )
  decision
}

# Adds the `standard`: its `recipe`, the engine's point `from` which liking is measured, the best
# `liked` blend within the limits, and whether it `may_stay`. Without a current product, the true
# best blend is unknown. Under each of the `draws`, it is then the `peaks` and lies `above` `from`.
with_standard <- function(decision, draws, call) {
  model <- decision$surface$model
  draws <- average_draws(draws)
  has_current <- !is.null(model$current)
  found <- find_best(decision, draws[if (has_current) 1 else TRUE, , drop = FALSE], call)
  liked <- found$points[, 1]
  decision$standard <- if (has_current) {
    list(
      recipe = model$current$point, from = engine_points(model$current$point, model), liked = liked,
      may_stay = current_within_limits(decision, call)
    )
  } else {
    list(
      recipe = liked, from = liked, liked = liked, may_stay = TRUE, peaks = found$points,
      above = found$regrets
    )
  }
  replace(decision, "draws", list(draws))
}

# Adds the standard and the limit of parity.
settle_parity <- function(decision, request, call) {
  draws <- random_draws(decision$surface, request$n_draws, request$seed, call)
  with_allowance(with_standard(replace(decision, "seed", request$seed), draws, call), call)
}

with_allowance <- function(decision, call) {
  is_exact <- is.null(decision$standard$peaks) || decision$surface$df == 0
  with_parity(decision, if (is_exact) decision$minimise$margin else best_allowance(decision, call))
}

# The searches that are spent on finding the allowance.
allowance_searches <- 4

# The true best blend is better than the estimated one, so a blend may lose less than the margin
# against that. This finds how much, by the method of false position. It is -Inf if even the
# estimated best blend is not at parity.
best_allowance <- function(decision, call) {
  wanted <- decision$minimise
  excess <- function(point) {
    stats::quantile(losses_against_best(decision, point, call), wanted$chance, type = 1) -
      wanted$margin
  }
  low <- c(allowance = 0, excess = excess(decision$standard$liked)[[1]])
  if (low[[2]] > 0) {
    return(-Inf)
  }
  high <- NULL
  for (k in seq_len(allowance_searches)) {
    allowance <- if (is.null(high)) {
      wanted$margin
    } else {
      low[[1]] + 0.98 * (high[[1]] - low[[1]]) * low[[2]] / (low[[2]] - high[[2]])
    }
    point <- find_cheapest(with_parity(decision, allowance), call) %||% decision$standard$liked
    tried <- c(allowance, excess(point))
    if (tried[[2]] > 0) high <- tried else low <- tried
    if (is.null(high) || low[[2]] > -0.01 * wanted$margin) break
  }
  low[[1]]
}

# For each random draw, how far a blend is below that draw's best.
losses_against_best <- function(decision, point, call) {
  peaks <- decision$standard$peaks
  worth <- function(at) decision_worth(decision, decision$draws, at, call)
  regrets <- worth(peaks) - worth(matrix(point, length(point), ncol(peaks)))
  found <- list(points = cbind(point, peaks[, -1, drop = FALSE]), regrets = regrets)
  whole_regrets(decision, found, decision$seed, call)
}

# The `difference` of a blend from the standard in the goal's direction, its `se`, the `chance` of
# parity, and the least margin that would be `enough` for it.
parity_of <- function(decision, point, call) {
  wanted <- decision$minimise
  surface <- decision$surface
  own <- gain_between(decision, decision$standard$from, point, call)
  chance <- chance_between(c(-wanted$margin, Inf), list(
    estimate = own$gain, se = own$se, df = surface$df
  ))
  enough <- sum(stats::qt(wanted$chance, max(surface$df, 1)) * own$se, -own$gain, na.rm = TRUE)
  if (!is.null(decision$standard$peaks) && surface$df > 0) {
    losses <- losses_against_best(decision, point, call)
    chance <- mean(losses <= wanted$margin)
    enough <- stats::quantile(losses, wanted$chance, type = 1, names = FALSE)
  }
  list(difference = own$gain, se = own$se, chance = chance, enough = enough)
}

# As FrontPoints in the binding. `more` has its further arguments.
front_points <- function(decision, call, more = NULL) {
  domain <- searched_domain(decision)
  region <- decision$surface$model$region
  args <- c(more, list(
    cost = cost_args(decision$minimise$cost, region, call),
    lack = cost_args(liking_as_cost(decision), region, call),
    domain = domain_args(domain, call), threads = default_threads(call)
  ))
  found <- if_any_blend(find_optima("front", args, domain$region, call), call)
  exact_on_candidates(found$points, domain$steps, domain$candidates)
}

# NULL if no blend is at parity, or none that is cheaper than a standard which may stay.
find_cheapest <- function(decision, call) {
  parity <- decision$domain$parity
  if (parity$lower >= parity$upper) {
    return(NULL)
  }
  standard <- decision$standard
  decision$domain$starts <- standard$liked
  point <- tryCatch(front_points(decision, call)[, 1], mixchoice_unmet = function(error) NULL)
  if (!is.null(standard$peaks)) {
    return(point %||% standard$liked)
  }
  saves <- function() {
    region <- decision$surface$model$region
    saving_between(decision$minimise$cost, standard$recipe, point, region, call)$saving > 0
  }
  if (!is.null(point) && (!standard$may_stay || saves())) point
}

# What is left to recommend if no blend qualifies.
fallback_blend <- function(decision) {
  decision$standard[[if (decision$standard$may_stay) "recipe" else "liked"]]
}

# The estimated cost of each of the `points`, with the sign that makes it a minimum.
decision_cost <- function(decision, points, call) {
  cost <- decision$minimise$cost
  cost$sign * predict_cost(cost, cbind(points), decision$surface$model$region, call)$estimate
}
