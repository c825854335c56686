# What the rest of the package may ask about a model's terms, so that it need not know what
# they are made of.

# Whether the model comes with a prior, so that a design need not identify all its coefficients.
has_own_prior <- function(model) {
  is_smooth(model) || is_condensed(model)
}

blend_of <- function(model) {
  model$blend
}

is_full_cubic <- function(model) {
  !is.null(model$order) && "difference" %in% model$terms$blend
}

# The part of ModelArgs in the binding that every model has.
shared_model_args <- function(model, response) {
  list(
    region = region_args(model$region), response = response_of(response)$engine(model),
    current = model$current$like
  )
}

# The part of ModelArgs that describes the terms.
terms_args <- function(model, response) {
  if (is_condensed(model)) {
    whole <- model$terms$whole
    shared <- shared_model_args(whole, response)
    return(list(
      whole = c(shared, terms_args(whole, response)),
      mixing = model$terms$mixing, scale = model$scale
    ))
  }
  if (is_smooth(model)) {
    return(list(smooth = smooth_args(model, response), scale = model$scale))
  }
  kept <- identified_terms(model, response)
  own <- kept[model$terms$blend[kept] != "current"]
  list(
    powers = model$terms$powers[is_coordinate(model$region), own],
    blends = blends[model$terms$blend[own]], scale = model$scale
  )
}

with_current_term <- function(model, name) {
  if (is_smooth(model)) {
    model$terms$name <- c(model$terms$name, name)
    return(model)
  }
  model$terms <- list(
    powers = cbind(model$terms$powers, 0), blend = c(model$terms$blend, "current"),
    name = c(model$terms$name, name)
  )
  model
}

format_terms <- function(model) {
  if (is_smooth(model)) {
    return("smooth model")
  }
  kind <- if (is.null(model$order)) {
    paste0(length(model$terms$name), "-term")
  } else if (is_full_cubic(model)) {
    "full cubic"
  } else {
    order <- min(model$order, length(varying_ingredients(model$region)))
    c("first-order", "second-order", "special cubic")[[order]]
  }
  scales <- c(pseudo = " in pseudocomponents", proportion = " in real proportions")
  family <- if (model$blend == "product") "Scheff\u00e9" else paste("Becker", model$blend)
  paste0(kind, " ", family, " model", if (any(model$region$lower > 0)) scales[[model$scale]])
}

# The ingredients and process variables that appear in at least one term.
used_columns <- function(model) {
  used <- if (is_smooth(model)) is_coordinate(model$region) else rowSums(model$terms$powers) > 0
  region_columns(model$region)[used]
}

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

# The terms that a design has to identify.
terms_needed <- function(model, response) {
  if (has_own_prior(model)) character() else term_names(model, response)
}

# The terms that have random coefficients unless the user names others. For a smooth model they are
# its leading principal components, so that each respondent's deviation from the mean is smooth too.
varying_terms <- function(model, full = TRUE) {
  terms <- term_names(model, if (full) "measured" else "choice")
  if (!is_smooth(model)) {
    return(terms)
  }
  broad <- broad_terms(model, min(12, 2 * count_dimensions(model$region) + 1))
  intersect(model$terms$name[broad], term_names(model, "choice"))
}

# The model whose leverages show whether a blend lies among the tested ones.
leverage_model <- function(model) {
  if (is_smooth(model)) broad_model(model) else model
}

# Everything that affects the meaning of the coefficients. A prior from one model can be used for
# another only if this is the same for both.
coefficient_meaning <- function(model) {
  region <- model$region
  shifted <- region$lower[(model$scale == "pseudo" | is_fixed(region)) & region$lower > 0]
  c(
    list(model$blend, shifted[order(names(shifted))] / region_total(region)),
    list(lapply(region$process, as.vector)), model$unit, model$current,
    if (is_smooth(model)) list(colSums(model$terms$anchors), model$terms$kernel)
  )
}

# A sentence on where the model can have its peak.
peak_advice <- function(model) {
  if (is_smooth(model)) {
    "With many ingredients, a smooth model's designs use only the broad features of the surface."
  } else if (model$blend == "minimum") {
    "Becker's minimum model peaks only where ingredients are equal or at their bounds."
  } else {
    "A peak inside the region needs a model of order 2 or more, and the square of any setting."
  }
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
