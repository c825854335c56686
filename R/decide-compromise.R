# Decisions that do not simply maximise or minimise one response. Their `targets` are a list of
# desirabilities, or of one target. A target is a list of its `fit`, `target` and `reference`.

# NULL for an ordinary decision.
check_targets <- function(fit, goal, reference, call) {
  targets <- if (is_object(fit, "desirability")) list(fit) else if (!missing(fit)) fit
  if (rlang::is_bare_list(targets) && length(targets) > 0) {
    return(desirability_targets(targets, goal, reference, call))
  }
  check_fit(fit, "fit", call)
  if (is.numeric(goal)) goal_as_target(check_not_passes(fit, "fit", call), goal, reference, call)
}

desirability_targets <- function(targets, goal, reference, call) {
  what <- "the result of fit_choices() or fit_mixture(), or a list of results of desirability()"
  lapply(targets, check_object, "desirability", what, "fit", call)
  if (!identical(goal, "highest") || !is.null(reference)) {
    abort(
      "Each desirability has its own target, so leave out {.arg goal} and {.arg reference}.", call
    )
  }
  weights <- proportions(vapply(targets, `[[`, 1, "weight"))
  targets <- Map(replace, targets, "weight", weights)
  named_responses(targets, leading_fit(targets)$model$region, "fit", call)
}

goal_as_target <- function(fit, goal, reference, call) {
  target <- check_end(goal, "goal", call, finite = TRUE)
  reference <- settle_reference(reference, fit$model, call)
  part <- list(fit = fit, target = target, weight = 1, reference = reference)
  stats::setNames(list(part), fit_words(fit)$noun)
}

# The fit whose region is searched.
leading_fit <- function(targets) {
  targets[[which.max(vapply(targets, function(x) length(x$fit$model$region$process), 1))]]$fit
}

# `values` has a vector of responses for each target.
combined_value <- function(targets, values) {
  if (is_plain_target(targets)) {
    return(-abs(values[[1]] - targets[[1]]$target))
  }
  overall_desirability(targets, values)
}

predict_targets <- function(targets, points, region, call) {
  lapply(
    targets,
    function(part) predict_response(part$fit, points, region, call, part$reference)
  )
}

# The best point for each row of the targets' `draws`, or else for their estimates.
find_compromise <- function(decision, draws, call) {
  region <- decision$surface$model$region
  domain <- searched_domain(decision)
  targets <- Map(function(part, own) {
    response <- predictor_args(part$fit, region, call, own, part$reference)
    c(
      list(response = response),
      part[intersect(c("lower", "target", "upper", "weight"), names(part))]
    )
  }, unname(decision$targets), draws %||% list(NULL))
  args <- list(
    targets = targets, domain = domain_args(domain, call), threads = default_threads(call)
  )
  found <- if_any_blend(find_optima("compromise", args, domain$region, call), call)
  exact_on_candidates(found$points, domain$steps, domain$candidates)
}

# The optimum for a decision with targets. `request` has the `n_draws`, `level` and `seed`.
best_compromise <- function(decision, request, call) {
  targets <- decision$targets
  region <- decision$surface$model$region
  seeds <- (request$seed + same_fits(targets) - 1) %% .Machine$integer.max
  draws <- Map(function(part, seed) {
    average_draws(random_draws(fit_surface(part$fit), request$n_draws, seed, call))
  }, targets, seeds)
  points <- find_compromise(decision, draws, call)
  predicted <- predict_targets(targets, points[, 1], region, call)
  drawn <- Map(drawn_responses, targets, draws, list(points), list(region), list(call))
  taken <- combined_value(targets, lapply(drawn, `[[`, "first"))
  ideal <- combined_value(targets, lapply(drawn, `[[`, "own"))
  if (!is_plain_target(targets) && taken[[1]] == 0) {
    warn(c(
      "No blend has every desirability above zero, so this one only comes nearest.",
      i = "Widen the range of a response whose desirability is zero in the printout."
    ))
  }
  # If any fit has no estimate of its error variance, the intervals and the regret are NA.
  decision$surface$df <- min(
    vapply(targets, function(part) fit_surface(part$fit)$df, 1)
  )
  spread <- optimum_spread(decision, points, request$level)
  optimum <- new_object(
    "optimum",
    mixture = mixture_table(points[, 1], region),
    intervals = spread$intervals, level = request$level,
    draws = spread$draws, fit = leading_fit(targets), wishes = targets,
    regret = if_error_known(decision$surface, pmax(ideal - taken, 0)[-1])
  )
  more <- if (is_plain_target(targets)) {
    target_elements(targets[[1]], predicted[[1]], call)
  } else {
    own <- Map(function(part, drawn, seed) {
      with_unexplained_errors(drawn$first[-1], part$fit, points[, 1], region, seed, call)
    }, targets, drawn, seeds)
    own <- if_error_known(decision$surface, combined_value(targets, own))
    desirability_elements(targets, predicted, own, request)
  }
  optimum$limits <- decision$domain$words
  structure(replace(optimum, names(more), more), class = c("mixchoice_compromise", class(optimum)))
}

# The response under each of the `draws`, at the `first` of the `points` and at that draw's `own`
# best point.
drawn_responses <- function(part, draws, points, region, call) {
  surface <- fit_surface(part$fit)
  at <- engine_points(own_points(part$fit, points, region), surface$model)
  first <- drop(
    model_utilities(surface$model, draws, at[, 1], part$reference, call, surface$response)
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

target_elements <- function(part, predicted, call) {
  surface <- fit_surface(part$fit)
  reference <- resolve_reference(part$reference, surface$model, surface$response, call)
  list(
    utility = predicted$estimate, se = predicted$se, reference = reference$label,
    goal = part$target
  )
}

# `drawn` has the blend's overall desirability under each draw.
desirability_elements <- function(targets, predicted, drawn, request) {
  estimates <- lapply(predicted, `[[`, "estimate")
  table <- do.call(rbind, unname(Map(response_rows, names(targets), predicted, request$level)))
  table$desirability <- unname(unlist(Map(desirability_of, targets, estimates)))
  list(
    utility = overall_desirability(targets, estimates), se = stats::sd(drawn), goal = "highest",
    desirabilities = table
  )
}
