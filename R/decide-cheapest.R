# The optimum of a decision that minimises a cost.

cheapest_optimum <- function(decision, request, call) {
  surface <- decision$surface
  region <- surface$model$region
  found <- find_cheapest(decision, call)
  points <- cheapest_points(decision, call, found)
  best <- points[, 1, drop = FALSE]
  costs <- decision_cost(decision, points, call)
  more <- if_error_known(surface, costs[[1]] - costs[-1])
  at <- if (is.null(found)) engine_points(best, surface$model) else best
  fitted <- surface_predictions(surface, at, request$reference$given, call)
  spread <- optimum_spread(decision, points, request$level)
  optimum <- new_object(
    "optimum",
    mixture = mixture_table(best, region), utility = unname(fitted$utility), se = fitted$se,
    reference = request$reference$label, intervals = spread$intervals, level = request$level,
    draws = spread$draws, regret = pmax(more, 0), fit = request$fit, goal = request$goal,
    minimise = decision$minimise$cost,
    saving = saving_row(decision, best, more, request$level, call),
    parity = parity_row(decision, at, !is.null(found), call),
    standard = mixture_table(decision$standard$recipe, region)
  )
  optimum$limits <- decision$domain$words
  if (is.null(found)) {
    optimum$help <- parity_help(decision, call)
    warn(c(as_literal(format_unqualified(optimum)), i = as_literal(format_help(optimum))))
  }
  structure(optimum, class = c("mixchoice_cheapest", class(optimum)))
}

# The blend that is recommended, and then the cheapest at parity under each random draw. Under some
# draws no new blend is at parity, or none that saves anything.
cheapest_points <- function(decision, call, found = find_cheapest(decision, call)) {
  known <- known_decisions(decision, list(liking = decision$draws), found, call)
  costs <- decision_cost(decision, cbind(decision$standard$recipe, known$points), call)
  stays <- decision$standard$may_stay & is.null(decision$standard$peaks) & costs[-1] > costs[[1]]
  known$points[, !known$meets | stays] <- fallback_blend(decision)
  cbind(found %||% fallback_blend(decision), known$points[, -1, drop = FALSE])
}

saving_row <- function(decision, best, more, level, call) {
  cost <- decision$minimise$cost
  region <- decision$surface$model$region
  values <- predict_cost(cost, cbind(best, decision$standard$recipe), region, call)$estimate
  limits <- stats::quantile(more, (1 + c(-1, 1) * level) / 2, na.rm = TRUE, names = FALSE)
  data.frame(
    new = values[[1]], standard = values[[2]],
    saving_between(cost, decision$standard$recipe, best, region, call),
    more = mean(more), more_lower = limits[[1]], more_upper = limits[[2]]
  )
}

parity_row <- function(decision, at, qualifies, call) {
  limit <- decision$domain$parity
  data.frame(
    margin = decision$minimise$margin, required = decision$minimise$chance,
    parity_of(decision, at, call)[c("difference", "se", "chance")], qualifies = qualifies,
    keep = !qualifies && is.null(decision$standard$peaks) && decision$standard$may_stay,
    allowance = if (decision$sign > 0) -limit$lower else limit$upper
  )
}

# The cheapest blend that the estimates put at parity, or else the best liked one: its `mixture`,
# its `saving`, and what parity_of() says of it.
parity_help <- function(decision, call) {
  region <- decision$surface$model$region
  standard <- decision$standard
  likely <- if (is.null(standard$peaks)) {
    find_cheapest(with_parity(decision, decision$minimise$margin, 0.5), call)
  }
  point <- likely %||% standard$liked
  if (!is.null(likely)) {
    # A blend on the very edge would need a far wider margin than one that saves half as much.
    most <- gain_between(decision, standard$from, standard$liked, call)$gain
    half <- (decision$minimise$margin - most) / 2
    point <- find_cheapest(with_parity(decision, half, 0.5), call) %||% likely
  }
  c(
    list(mixture = mixture_table(point, region)), parity_of(decision, point, call),
    saving_between(decision$minimise$cost, standard$recipe, point, region, call)["saving"]
  )
}

# The limit of parity that an optimum was found under; NULL if it has none.
optimum_parity <- function(x) {
  if (isTRUE(x$parity$allowance > -Inf)) {
    from <- engine_points(t(data.matrix(x$standard)), x$fit$model)
    sign <- goal_sign(x$goal, x$fit, NULL)
    parity_limit(x$fit, from, x$parity$allowance, x$parity$required, sign)
  }
}
