# Models that are made from another one: on another region, or with fewer terms.

# The same kind of model, with the same none option and current product.
model_on <- function(model, region, call) {
  current <- if (!is.null(model$current)) mixture_table(model$current$point, model$region)
  if (is_smooth(model)) {
    return(smooth_model(region, model$no_choice, current))
  }
  terms <- if (is.null(model$order)) setdiff(model$terms$name, current_term(model))
  suppressMessages(new_model(
    region, model$order, model$blend, model$scale, model$no_choice, is_full_cubic(model), terms,
    current, call
  ))
}

model_without <- function(model, terms, call) {
  model["order"] <- list(NULL)
  model$terms$name <- setdiff(model$terms$name, terms)
  model_on(model, model$region, call)
}
