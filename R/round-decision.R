# The fit that a round is planned on, and the decision that it is for.

check_round_goal <- function(goal, call) {
  if (is.numeric(goal)) {
    abort(c(
      "A round looks for the highest or the lowest response, so {.arg goal} cannot be a number.",
      i = "To keep a response near a target, give it a {.fn response_limit} in {.arg subject_to}."
    ), call)
  }
}

check_round_decision <- function(fit, goal, products, limits, saving, explore, call) {
  wanted <- check_decision(fit, goal, products, limits, saving, call)
  if (!is.null(wanted$person)) {
    abort(c(
      "A round is planned for the whole panel, so {.arg at} cannot hold
       {.val {names(wanted$person)}}.",
      i = "Give that to {.fn best_mixture} alone."
    ), call)
  }
  wanted$explore <- check_flag(explore, call = call)
  if (explore && wanted$products > 1 && !is.null(wanted$subject_to)) {
    abort(c(
      "A round for a range of {.arg products} cannot {.arg explore} the limits.",
      i = "Learn them in a round for one product first."
    ), call)
  }
  at <- wanted[["at"]]
  for (name in names(at)) {
    if (!allows_value(fit$model$region, name, at_value(at, name, fit$model$region))) {
      abort(c(
        "{.arg at} has {name} = {at[[name]]}, which is outside the region of the fit.",
        i = "To taste there, give a wider {.arg region} too."
      ), call)
    }
  }
  wanted
}

# A design keeps its decision in its element `round`, except for the rules, which are its own.
new_round <- function(fit, wanted, repeats) {
  number <- if (is.null(fit$vague)) count_rounds(fit) + 1L else 1L
  kept <- c("region", "at", "products", "goal")
  given <- names(Filter(length, wanted[c("subject_to", "minimise")]))
  kept <- c(kept, given, if (wanted$explore) "explore")
  c(list(number = number, fit = fit), wanted[kept], list(repeats = repeats))
}

round_decision <- function(design) {
  round <- design$round
  list(
    goal = round$goal, products = round$products, region = round$region, at = round[["at"]],
    rules = decision_rules(design$rules), subject_to = round$subject_to, minimise = round$minimise
  )
}

check_plannable <- function(fit, call) {
  if (any(names(fit$cautions) != "zero")) {
    abort(c(
      "No round can be planned on {.arg fit}.", x = "{fit$cautions[[1]]}",
      i = "Fit fewer segments, or use a {.arg prior} or a {.fn smooth_model}."
    ), call, class = "mixchoice_unplannable")
  }
  if (fit_surface(fit)$df == 0) {
    abort(c(
      "No round can be planned on {.arg fit}: it has no estimate of its error.",
      i = "Fit fewer terms, or use a {.fn smooth_model}."
    ), call, class = "mixchoice_unplannable")
  }
}

# The region that contains a model's `own` and any that the round is to lie in.
round_cover <- function(own, region, call) {
  if (is.null(region)) {
    return(own)
  }
  region <- with_reach(adopt_region(as_region(region, call = call), own, call), call)
  covering_region(own, region, call)
}

# Refits the same data on a region that also contains the new one.
with_covering_model <- function(fit, region, call) {
  cover <- round_cover(fit$model$region, region, call)
  if (identical(cover, fit$model$region)) {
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
# group, or the number of measurements of each run divided by their variance. Each is tasted by one
# in `n_blocks` of the people.
class_repeats <- function(fit, n_respondents, n_blocks) {
  repeats <- unname(n_respondents / n_blocks * (fit_population(fit)$informing %||% 1))
  if (is_choice_fit(fit)) repeats else repeats / rating_variance(fit)
}

# That of a rating about its rater's own mean. A forecast simulates random tastes apart.
rating_variance <- function(fit) {
  is_random <- identical(fit_population(fit)$most_products, Inf)
  fit$sigma^2 + if (is_random) 0 else sum(fit$panel$tastes^2)
}
