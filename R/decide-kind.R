# The kinds of decision. Each is a list of functions that take a decision which has been applied to
# a fit; see R/decide-search.R. `request` has the arguments that do not decide which blend it is.
#
# settle(request, call)    the decision, with whatever its searches must know beforehand
# optimum(request, call)   the result of best_mixture()
# best(call)               the best blends under the estimates alone
# value(best, call)        what those are worth under the estimates
# noise(call)              how much two searches may differ in that value

decision_kind <- function(decision) {
  if (!is.null(decision$minimise)) {
    cheapest_decision_kind()
  } else if (!is.null(decision$targets)) {
    compromise_decision_kind()
  } else {
    goal_decision_kind()
  }
}

goal_decision_kind <- function() {
  list(
    settle = function(decision, request, call) decision,
    optimum = best_for_goal,
    best = function(decision, call) recommended_points(decision, decision$surface$estimate, call),
    value = function(decision, best, call) {
      decision_worth(decision, decision$surface$estimate, best, call)
    },
    noise = surface_noise
  )
}

compromise_decision_kind <- function() {
  utils::modifyList(goal_decision_kind(), list(
    optimum = best_compromise,
    best = function(decision, call) find_compromise(decision, NULL, call),
    value = function(decision, best, call) {
      predicted <- predict_targets(decision$targets, best, decision$surface$model$region, call)
      combined_value(decision$targets, lapply(predicted, `[[`, "estimate"))
    },
    noise = function(decision, call) {
      if (is_plain_target(decision$targets)) 100 * surface_noise(decision, call) else 1e-6
    }
  ))
}

cheapest_decision_kind <- function() {
  list(
    settle = settle_parity,
    optimum = cheapest_optimum,
    best = function(decision, call) find_cheapest(decision, call) %||% fallback_blend(decision),
    value = function(decision, best, call) -decision_cost(decision, best, call),
    noise = function(decision, call) {
      cost_noise(decision$minimise$cost, decision$surface$model$region, call)
    }
  )
}
