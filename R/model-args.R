# Models as the engine's tasks take them: ModelArgs, ProblemArgs and TastesArgs in the binding.

# `labels` name the terms in the engine's failures.
model_args <- function(model, response) {
  kept <- identified_terms(model, response)
  own <- kept[model$terms$blend[kept] != "current"]
  structure(labels = list(terms = model$terms$name[kept]), list(
    region = region_args(model$region),
    powers = model$terms$powers[is_coordinate(model$region), own],
    blends = blends[model$terms$blend[own]], scale = model$scale,
    response = response_of(response)$engine(model), current = model$current$like
  ))
}

# The model whose averages and optima cover the blends that the rules allow.
limit_model <- function(model, rules, call = NULL) {
  model$region <- limit_region(model$region, rules, call)
  model
}

# `draws` has a row for each draw, in the identified form; NULL stands for zeros. A response that
# has the dropped term too gets zero for it, which shifts all utilities alike.
# For people who differ it has their parameters. `blocks` has the block of each set, which matters
# to them and to a response with block effects.
problem_args <- function(model, response, draws, blocks = NULL) {
  if (!is.null(layout_of(draws))) {
    tastes <- tastes_args(layout_of(draws), blocks)
    return(list(model = model_args(model, response), draws = t(draws), tastes = tastes))
  }
  terms <- identified_terms(model, response)
  values <- matrix(0, length(terms), NROW(draws %||% 1))
  if (!is.null(draws)) {
    values[terms %in% identified_terms(model, "choice"), ] <- t(draws)
  }
  shifted <- response_of(response)$block_effects && max(blocks, 1) > 1
  list(model = model_args(model, response), draws = values, block_effects = if (shifted) blocks - 1)
}

tastes_args <- function(layout, blocks = NULL) {
  if (!is.null(layout)) {
    c(layout[setdiff(names(layout), c("names", "terms"))], list(blocks = blocks - 1))
  }
}

without_none <- function(model) {
  replace(model, "no_choice", FALSE)
}
