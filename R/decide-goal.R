# The optimum of one response that is to be as high or as low as possible.

best_for_goal <- function(decision, request, call) {
  surface <- decision$surface
  model <- request$fit$model
  people <- fit_population(request$fit)
  level <- request$level
  draws <- random_draws(surface, request$n_draws, request$seed, call)
  found <- find_best(decision, draws, call)
  best <- found$points[, seq_len(decision$products), drop = FALSE]
  fitted <- surface_predictions(surface, engine_points(best, model), request$reference$given, call)
  spread <- optimum_spread(decision, found$points, level)
  optimum <- new_object(
    "optimum",
    mixture = mixture_table(best, model$region), utility = unname(fitted$utility),
    se = fitted$se, reference = request$reference$label,
    intervals = spread$intervals, level = level, draws = spread$draws,
    regret = if_error_known(surface, whole_regrets(decision, found, request$seed, call)),
    fit = request$fit, goal = request$goal
  )
  more <- c(
    if (!is.null(people)) range_elements(decision, people, found, level, call),
    if (!is.null(decision$domain)) limit_elements(decision, found, call),
    if (!is.null(model$current)) list(current = against_current(decision, found, draws, call))
  )
  replace(optimum, names(more), more)
}
