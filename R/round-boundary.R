# The outlook of a decision that lies on a boundary. It is a list of:
#
# decision      the decision, with its standard and its limit of parity
# is_met        whether any blend is sure to meet the limits on other responses
# today         the blend that would be recommended now; NULL if there is none
# draws, from   the fit's draws, of which the first is the estimate, and what parity is relative to
# responses     that fit, and then each other one that is measured on the round's batches. Each has
#               its `fit`, `surface`, mean `draws`, what it is measured `from`, the names of its
#               `limits`, and whether it `is_cost`
# points        the decision under each draw, if all responses were known
# meets         whether that meets all limits
# pool          blends that a later decision may choose among. The first is the standard

# The `points` are for this `share` of the margin.
boundary_outlook <- function(decision, seed, call, share = 1) {
  limits <- decision$domain$subject_to
  is_met <- is.null(limits) || !is.null(allowed_blends(decision, call)$points)
  if (!is_met) {
    check_limits_possible(decision, call)
  }
  request <- list(n_draws = count_outlook_draws(decision), seed = seed)
  kind <- decision_kind(decision)
  settled <- kind$settle(with_limits(decision, if (is_met) names(limits)), request, call)
  settled$domain$subject_to <- limits
  today <- if (is_met) cbind(kind$best(settled, call))
  draws <- random_draws(decision$surface, request$n_draws, seed, call)
  responses <- round_responses(settled, average_draws(draws), seed, call)
  aimed <- settled
  if (!is.null(aimed$minimise)) {
    aimed$standard$may_stay <- settled$standard$may_stay <- is_met && settled$standard$may_stay
    aimed$minimise$margin <- share * aimed$minimise$margin
  }
  known <- known_decisions(aimed, response_draws(responses), today, call)
  standard <- settled$standard
  list(
    decision = settled, is_met = is_met, today = today, draws = draws, from = standard$from,
    responses = responses, points = known$points, meets = known$meets,
    pool = cbind(
      standard$recipe %||% known$points[, 1], today, known$points, standard$peaks, known$others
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
