# The decision that a round is for. A design keeps it as its element `round`.

new_round <- function(fit, region, at, products, goal, call) {
  if (is.numeric(goal)) {
    abort(c(
      "A round looks for the highest or the lowest response, so {.arg goal} cannot be a number.",
      i = "To keep a response near a target, give it a {.fn response_limit} in {.arg subject_to}."
    ), call)
  }
  check_goal(goal, fit_population(fit), call)
  region <- if (!is.null(region)) as_region(region, call = call)
  fit <- with_covering_model(fit, region, call)
  at <- check_at(at, fit$model$region, call)
  round <- list(
    number = count_rounds(fit) + 1L, fit = fit, region = region, at = at,
    products = check_products(products, fit, NULL, call), goal = goal
  )
  check_plannable(fit, call)
  for (name in names(at)) {
    if (!allows_value(fit$model$region, name, at_value(at, name, fit$model$region))) {
      abort(c(
        "{.arg at} has {name} = {at[[name]]}, which is outside the region of the fit.",
        i = "To taste there, give a wider {.arg region} too."
      ), call)
    }
  }
  round
}

check_plannable <- function(fit, call) {
  if (any(names(fit$cautions) != "zero")) {
    abort(c(
      "No round can be planned on {.arg fit}.", x = "{fit$cautions[[1]]}",
      i = "Fit fewer segments, or use a {.arg prior} or a {.fn smooth_model}."
    ), call)
  }
  if (fit_surface(fit)$df == 0) {
    abort(c(
      "No round can be planned on {.arg fit}: it has no estimate of its error.",
      i = "Fit fewer terms, or use a {.fn smooth_model}."
    ), call)
  }
}

# Refits the same data on a region that also contains the new one.
with_covering_model <- function(fit, region, call) {
  own <- fit$model$region
  if (is.null(region)) {
    return(fit)
  }
  cover <- covering_region(own, with_reach(adopt_region(region, own, call), call), call)
  if (identical(cover, own)) {
    return(fit)
  }
  if (!is.null(fit$arguments$prior)) {
    abort(c(
      "{.arg region} reaches beyond the fit's, whose {.arg prior} does not hold there.",
      i = "Make a model and a prior on the wider region, and fit the same data with those."
    ), call)
  }
  fit_data(fit, call)
  quietly_read(stats::update(fit, model = model_on(fit$model, cover, call)))
}

round_decision <- function(round, rules, call) {
  fit <- round$fit
  domain <- decision_domain(fit$model, round$region, round$at, rules, call, round$subject_to)
  sign <- check_goal(round$goal, fit_population(fit), call)
  new_decision(fit_surface(fit), sign, round$products, domain)
}

# The number of draws from the fit in simulations of a round. A range of products gets fewer,
# because each of its draws takes far longer.
count_outlook_draws <- function(decision) {
  if (decision$products == 1) 400 else 128
}

# The `draws`, of which the first is the estimate, and the best `points` under each.
decision_outlook <- function(decision, seed, call) {
  draws <- random_draws(decision$surface, count_outlook_draws(decision), seed, call)
  list(draws = draws, points = recommended_points(decision, draws, call))
}

# The weight of the round's information: the number of answers to each set from each segment or
# group, or the number of measurements of each run divided by the error variance.
class_repeats <- function(fit, n_respondents, n_blocks) {
  if (!is_choice_fit(fit)) {
    return(n_respondents / fit$sigma^2)
  }
  unname(n_respondents / n_blocks * (fit_population(fit)$informing %||% 1))
}
