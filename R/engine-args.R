# Objects as the engine's tasks take them; src/rust/src/input.rs reads these lists.

region_args <- function(region) {
  inequalities <- region_inequalities(region)
  process <- lapply(region$process, function(x) if (is.numeric(x)) c(0, x) else c(length(x), 0, 0))
  list(region = list(
    lower = region$lower,
    constraints = t(cbind(inequalities$coefficients, inequalities$limit)),
    process = unlist(process),
    labels = c(paste(region$ingredients, ">=", format_number(region$lower, 7)), inequalities$label)
  ))
}

model_args <- function(model, response) {
  kept <- identified_terms(model, response)
  list(model = c(region_args(model$region), list(
    powers = model$terms$powers[, kept], blends = blends[model$terms$blend[kept]],
    scale = model$scale, labels = model$terms$name[kept],
    response = if (response == "choice" && model$no_choice) "none" else response
  )))
}

# `draws` has one row for each draw, and the model's terms in order. A measured response has none.
problem_args <- function(model, response, draws) {
  draws <- if (is.null(draws)) numeric(n_terms(model, response)) else t(draws)
  c(model_args(model, response), list(draws = draws))
}

design_args <- function(design, draws) {
  c(
    problem_args(design$model, design$response, draws),
    list(mixtures = design$mixtures, n_alts = design_alts(design))
  )
}

# For a plan that has been through with_reference().
objective_args <- function(plan) {
  goal_args <- function(goal) {
    c(problem_args(goal$model, plan$response, goal$prior$draws), weight = goal$weight)
  }
  c(model_args(plan_model(plan), plan$response), list(
    goals = unname(lapply(plan$goals, goal_args)), criterion = plan$criterion$name,
    average = plan$criterion$average, reference = plan$reference
  ))
}
