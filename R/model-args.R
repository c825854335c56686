# Models as the engine's tasks take them: ModelArgs and ProblemArgs in the binding.

# `labels` name the terms in the engine's failures.
model_args <- function(model, response) {
  kept <- identified_terms(model, response)
  structure(labels = list(terms = model$terms$name[kept]), list(
    region = region_args(model$region), powers = model$terms$powers[, kept],
    blends = blends[model$terms$blend[kept]], scale = model$scale,
    response = response_of(response)$engine(model)
  ))
}

# `draws` has one row for each draw, and the model's terms in order. NULL stands for zeros.
problem_args <- function(model, response, draws) {
  draws <- if (is.null(draws)) numeric(n_terms(model, response)) else t(draws)
  list(model = model_args(model, response), draws = draws)
}
