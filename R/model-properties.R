# What follows from the powers and the blending of listed terms. A model without them has no limits
# of these sorts.

# Whether the surface has kinks, at which it is not differentiable. Becker's models do.
has_kinks <- function(model) {
  !model$blend %in% c("product", "smooth")
}

# A string for each term. Two terms with the same string are the same function.
term_signatures <- function(model, response) {
  paste(model$terms$name, model$terms$blend)[identified_terms(model, response)]
}

# The fewest different recipes that can identify the model. Terms with the same process variables
# differ only in their ingredients, so a group of such terms needs as many recipes as it has terms.
recipes_needed <- function(model) {
  if (has_own_prior(model)) {
    return(1)
  }
  settings <- model$terms$powers[-seq_along(model$region$ingredients), , drop = FALSE]
  max(table(apply(settings, 2, toString)))
}

# Becker's functions have no value for a negative pseudocomponent.
check_defined <- function(model, region, arg, call) {
  below <- region$reach[, "lower"] < model$region$lower - float_noise * region_total(region)
  if (has_kinks(model) && model$scale == "pseudo" && any(below)) {
    abort(c(
      "{.arg {arg}} goes below the lower bound of {enumerate(region$ingredients[below])}, where a
       Becker model in pseudocomponents is not defined.",
      i = "Use {.code scale = \"proportion\"} in {.fn becker_model}."
    ), call)
  }
}

# The names of the terms that could be dropped without breaking the model's hierarchy. Terms that
# differ only in the level of a categorical variable form a group, and are dropped together.
droppable_terms <- function(model) {
  region <- model$region
  mixture <- seq_along(region$ingredients)
  categorical <- region_columns(region) %in% names(Filter(is.character, region$process))
  powers <- model$terms$powers
  powers[categorical, ] <- 1 * (powers[categorical, ] > 0)
  names <- name_terms(list(powers = powers, blend = model$terms$blend), replace(
    region, "process", list(lapply(region$process, function(x) 0))
  ))
  powers <- rbind(powers, model$terms$blend == "difference")
  n_ingredients <- colSums(powers[mixture, , drop = FALSE])
  is_within <- function(own) {
    any(colSums(powers >= own) == nrow(powers) & colSums(powers) > sum(own))
  }
  is_optional <- vapply(seq_along(names), function(k) {
    own <- powers[, k]
    alone <- replace(own, mixture, 0)
    # Summed over the ingredients, these products equal the process variable's main effect.
    stands_in <- n_ingredients[[k]] == 1 && !any(colSums(powers != alone) == 0) &&
      any(n_ingredients == 0 & colSums(powers >= alone) == nrow(powers))
    sum(own) > min(n_ingredients[[k]], 1) && !is_within(own) && !stands_in
  }, NA)
  split(model$terms$name[is_optional], factor(names[is_optional], unique(names[is_optional])))
}

# The terms that are zero in every blend, because the minimum amounts of their ingredients do not
# fit in one blend together.
terms_beyond_floors <- function(model) {
  region <- model$region
  if (has_own_prior(model) || is.null(region$floors)) {
    return(character())
  }
  present <- model$terms$powers[seq_along(region$lower), , drop = FALSE] > 0
  needed <- colSums(present * region$floors * (region$lower == 0))
  model$terms$name[needed > region_room(region) * (1 + float_noise)]
}
