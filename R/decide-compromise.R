# Decisions that do not simply maximise or minimise one response. Their `wishes` are a list of
# desirabilities, or of one target. A target is a list of its `fit`, `target` and `reference`.

# NULL for an ordinary decision.
check_wishes <- function(fit, goal, reference, call) {
  wishes <- if (is_object(fit, "desirability")) list(fit) else if (!missing(fit)) fit
  if (rlang::is_bare_list(wishes) && length(wishes) > 0) {
    return(desirability_wishes(wishes, goal, reference, call))
  }
  check_fit(fit, "fit", call)
  if (is.numeric(goal)) target_wishes(fit, goal, reference, call)
}

desirability_wishes <- function(wishes, goal, reference, call) {
  what <- "the result of fit_choices() or fit_mixture(), or a list of results of desirability()"
  lapply(wishes, check_object, "desirability", what, "fit", call)
  if (!identical(goal, "highest") || !is.null(reference)) {
    abort(
      "Each desirability has its own target, so leave out {.arg goal} and {.arg reference}.", call
    )
  }
  weights <- proportions(vapply(wishes, `[[`, 1, "weight"))
  wishes <- Map(replace, wishes, "weight", weights)
  named_responses(wishes, leading_fit(wishes)$model$region, "fit", call)
}

target_wishes <- function(fit, goal, reference, call) {
  target <- check_end(goal, "goal", call, finite = TRUE)
  reference <- settle_reference(reference, fit$model, call)
  wish <- list(fit = fit, target = target, weight = 1, reference = reference)
  stats::setNames(list(wish), fit_words(fit)$noun)
}

# The fit whose region is searched.
leading_fit <- function(wishes) {
  wishes[[which.max(vapply(wishes, function(x) length(x$fit$model$region$process), 1))]]$fit
}

# `values` has a vector of responses for each wish.
wish_value <- function(wishes, values) {
  if (is_target(wishes)) {
    return(-abs(values[[1]] - wishes[[1]]$target))
  }
  overall_desirability(wishes, values)
}

predict_wishes <- function(wishes, points, region, call) {
  lapply(wishes, function(wish) predict_response(wish$fit, points, region, call, wish$reference))
}

# The best point for each row of the wishes' `draws`, or else for their estimates.
find_compromise <- function(decision, draws, call) {
  region <- decision$surface$model$region
  domain <- decision$domain %||% list(region = region)
  wishes <- Map(function(wish, own) {
    response <- predictor_args(wish$fit, region, call, own, wish$reference)
    c(
      list(response = response),
      wish[intersect(c("lower", "target", "upper", "weight"), names(wish))]
    )
  }, unname(decision$wishes), draws %||% list(NULL))
  args <- list(wishes = wishes, domain = domain_args(domain, call), threads = default_threads(call))
  found <- if_any_blend(find_optima("compromise", args, domain$region, call), call)
  exact_on_candidates(found$points, domain$steps, domain$candidates)
}

# The optimum for a decision with wishes. `request` has the `n_draws`, `level` and `seed`.
best_compromise <- function(decision, request, call) {
  wishes <- decision$wishes
  region <- decision$surface$model$region
  seeds <- (request$seed + same_fits(wishes) - 1) %% .Machine$integer.max
  draws <- Map(function(wish, seed) {
    average_draws(random_draws(fit_surface(wish$fit), request$n_draws, seed, call))
  }, wishes, seeds)
  points <- find_compromise(decision, draws, call)
  predicted <- predict_wishes(wishes, points[, 1], region, call)
  drawn <- Map(drawn_responses, wishes, draws, list(points), list(region), list(call))
  taken <- wish_value(wishes, lapply(drawn, `[[`, "first"))
  ideal <- wish_value(wishes, lapply(drawn, `[[`, "own"))
  if (!is_target(wishes) && taken[[1]] == 0) {
    warn(c(
      "No blend has every desirability above zero, so this one only comes nearest.",
      i = "Widen the range of a response whose desirability is zero in the printout."
    ))
  }
  # If any fit has no estimate of its error variance, the intervals and the regret are NA.
  decision$surface$df <- min(vapply(wishes, function(wish) fit_surface(wish$fit)$df, 1))
  spread <- optimum_spread(decision, points, request$level)
  optimum <- new_object(
    "optimum",
    mixture = mixture_table(points[, 1], region),
    intervals = spread$intervals, level = request$level,
    draws = spread$draws, fit = leading_fit(wishes), wishes = wishes,
    regret = if_error_known(decision$surface, pmax(ideal - taken, 0)[-1])
  )
  more <- if (is_target(wishes)) {
    target_elements(wishes[[1]], predicted[[1]], call)
  } else {
    own <- Map(function(wish, drawn, seed) {
      with_unexplained_errors(drawn$first[-1], wish$fit, points[, 1], region, seed, call)
    }, wishes, drawn, seeds)
    own <- if_error_known(decision$surface, wish_value(wishes, own))
    desirability_elements(wishes, predicted, own, request)
  }
  optimum$limits <- decision$domain$words
  structure(replace(optimum, names(more), more), class = c("mixchoice_compromise", class(optimum)))
}

# The response under each of the `draws`, at the `first` of the `points` and at that draw's `own`
# best point.
drawn_responses <- function(wish, draws, points, region, call) {
  surface <- fit_surface(wish$fit)
  at <- engine_points(own_points(wish$fit, points, region), surface$model)
  first <- drop(
    model_utilities(surface$model, draws, at[, 1], wish$reference, call, surface$response)
  )
  worth <- function(at) decision_worth(new_decision(surface), draws, at, call)
  list(first = first, own = first + worth(at) - worth(at[, rep(1, ncol(at))]))
}

# Draws of a response at a `point`, with the variance added that draws of its surface lack.
with_unexplained_errors <- function(drawn, fit, point, region, seed, call) {
  model <- fitted_model(fit)
  at <- engine_points(own_points(fit, point, region), model)
  open <- unexplained_variance(model, at, call)$each
  drawn + sqrt(open) * with_own_seed(seed, stats::rnorm(length(drawn)))
}

target_elements <- function(wish, predicted, call) {
  surface <- fit_surface(wish$fit)
  reference <- resolve_reference(wish$reference, surface$model, surface$response, call)
  list(
    utility = predicted$estimate, se = predicted$se, reference = reference$label, goal = wish$target
  )
}

# `drawn` has the blend's overall desirability under each draw.
desirability_elements <- function(wishes, predicted, drawn, request) {
  estimates <- lapply(predicted, `[[`, "estimate")
  table <- do.call(rbind, unname(Map(response_rows, names(wishes), predicted, request$level)))
  table$desirability <- unname(unlist(Map(desirability_of, wishes, estimates)))
  list(
    utility = overall_desirability(wishes, estimates), se = stats::sd(drawn), goal = "highest",
    desirabilities = table
  )
}
