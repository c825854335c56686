# The outlook of a decision that lies on a boundary. It is a list of:
#
# decision      the decision, with any standard of parity
# allowed       some blends that are sure to meet any limits on other responses
# is_met        whether there are such blends, or no such limits
# draws, from   the fit's draws, of which the first is the estimate, and what parity is relative to
# responses     that fit, and then each other one that is measured on the round's batches. Each has
#               its `fit`, `surface`, mean `draws`, what it is measured `from`, the names of its
#               `limits`, and whether it `is_cost`
# points        the decision under each draw, if all responses were known
# pool          blends that a later decision may choose among. The first is the standard

# The draws, and the blends of the pool beside the draws' own.
boundary_sizes <- c(draws = 256, pool = 1000)

# The `points` are for this `share` of the margin.
boundary_outlook <- function(decision, seed, call, share = 1) {
  limits <- decision$domain$subject_to
  allowed <- if (!is.null(limits)) allowed_blends(decision, call)$points
  is_met <- is.null(limits) || !is.null(allowed)
  if (!is_met) {
    check_limits_possible(decision, call)
    decision$domain$subject_to <- NULL
  }
  draws <- random_draws(decision$surface, boundary_sizes[["draws"]], seed, call)
  if (!is.null(decision$minimise)) {
    decision <- with_standard(replace(decision, "seed", seed), draws, call)
    decision$standard$may_stay <- is_met && decision$standard$may_stay
  }
  decision$domain$subject_to <- limits
  responses <- round_responses(decision, average_draws(draws), seed, call)
  aimed <- decision
  aimed$minimise$margin <- if (!is.null(aimed$minimise)) share * aimed$minimise$margin
  given <- if (!is.null(allowed)) thin_columns(allowed, 20)
  known <- known_decisions(aimed, response_draws(responses), given, call)
  standard <- decision$standard
  list(
    decision = decision, allowed = allowed, is_met = is_met, draws = draws, from = standard$from,
    responses = responses, points = known$points,
    pool = cbind(
      standard$recipe %||% known$points[, 1], known$points, standard$peaks,
      thin_columns(known$others, boundary_sizes[["pool"]])
    )
  )
}

# Limits are hopeless if no blend has even this chance of meeting each.
least_hope <- 1e-4

# A round cannot help if the limits are hopeless, or if it measures none of their responses.
check_limits_possible <- function(decision, call) {
  limits <- decision$domain$subject_to
  is_crossed <- vapply(split(limits, same_fits(limits)), function(same) {
    max(vapply(same, `[[`, 1, "lower")) > min(vapply(same, `[[`, 1, "upper"))
  }, NA)
  decision$domain$subject_to <- lapply(limits, function(limit) {
    if (is_learnt(limit$fit, decision)) replace(limit, "chance", least_hope) else limit
  })
  if (any(is_crossed) || is.null(allowed_blends(decision, call)$points)) {
    abort_engine("unmet", call)
  }
}

# Whether another response will be measured or rated on the round's batches.
is_learnt <- function(fit, decision) {
  fit_answer(fit) == "rating" && fit_surface(fit)$df > 0 && !identical(fit, decision$fit)
}

round_responses <- function(decision, draws, seed, call) {
  limits <- decision$domain$subject_to
  parts <- c(limits, unname(cost_parts(decision$minimise$cost)))
  is_cost <- seq_along(parts) > length(limits)
  first <- same_fits(parts)
  learnt <- Filter(function(k) is_learnt(parts[[k]]$fit, decision), unique(first))
  others <- lapply(learnt, function(k) {
    surface <- mean_surface(fit_surface(parts[[k]]$fit))
    own_seed <- (seed + 7919 * k) %% .Machine$integer.max
    named <- names(parts)[first == k & !is_cost]
    list(
      fit = parts[[k]]$fit, surface = surface, from = if (length(named) > 0) "none",
      draws = random_draws(surface, nrow(draws) - 1, own_seed, call), seed = own_seed,
      limits = named, is_cost = any(is_cost[first == k])
    )
  })
  own <- list(
    fit = decision$fit, surface = decision$surface, from = decision$standard$from, draws = draws
  )
  c(list(own), others)
}

# As known_decisions() takes them.
response_draws <- function(responses) {
  draws <- list(liking = responses[[1]]$draws, limits = list())
  for (response in responses[-1]) {
    draws$limits[response$limits] <- list(response$draws)
    draws$cost <- if (response$is_cost) response$draws else draws$cost
  }
  draws
}

# The variance of the mean of one batch's readings, if it gets as many as before.
batch_mean_variance <- function(fit, call) {
  shared <- batch_variance(fit)
  shared + (fit_surface(fit)$run_variance - shared) / last_panel_size(fit, call)
}
