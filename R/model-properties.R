# What the rest of the package may ask about a model's terms, so that it need not know what
# they are made of.

# Whether a prior comes with the model, and makes up for whatever a design does not identify.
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

# The part that describes the terms.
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

# The ingredients and process variables that some term has.
used_columns <- function(model) {
  used <- if (is_smooth(model)) is_coordinate(model$region) else rowSums(model$terms$powers) > 0
  region_columns(model$region)[used]
}

# Whether the surface has kinks, where it has no slope. Becker's terms do.
has_kinks <- function(model) {
  !model$blend %in% c("product", "smooth")
}

# Two terms are the same function if they have the same one of these.
term_signatures <- function(model, response) {
  paste(model$terms$name, model$terms$blend)[identified_terms(model, response)]
}

# The terms that have the same settings differ by their recipes alone, and so need one each.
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

# The terms in which people differ unless the user names others. For a smooth model those are its
# broadest shapes, so that each person's departure is smooth too.
varying_terms <- function(model, full = TRUE) {
  terms <- term_names(model, if (full) "measured" else "choice")
  if (!is_smooth(model)) {
    return(terms)
  }
  broad <- broad_terms(model, min(12, 2 * count_dimensions(model$region) + 1))
  intersect(model$terms$name[broad], term_names(model, "choice"))
}

# The model by which to tell whether a blend lies among the tested ones.
leverage_model <- function(model) {
  if (is_smooth(model)) broad_model(model) else model
}

# What decides how the terms' coefficients are to be read.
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
    "A smooth model's designs see only the broadest shapes where there are many ingredients."
  } else if (model$blend == "minimum") {
    "Becker's minimum model peaks only where ingredients are equal or at their bounds."
  } else {
    "A peak inside the region takes a model of order 2 or more."
  }
}

# Becker's functions have no value for a negative pseudocomponent.
check_defined <- function(model, region, arg, call) {
  below <- region$reach[, "lower"] < model$region$lower - float_noise * region_total(region)
  if (has_kinks(model) && model$scale == "pseudo" && any(below)) {
    abort(c(
      "{.arg {arg}} goes below the lower bound of {enumerate(region$ingredients[below])}, where a
       Becker model in pseudocomponents has no value.",
      i = "Use {.code scale = \"proportion\"} in {.fn becker_model}."
    ), call)
  }
}

# The names of the terms that could be left out without breaking the hierarchy, in groups that go
# together: those that differ only in the levels of categorical settings.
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
    # Summed over the ingredients, these products are the setting's own term.
    stands_in <- n_ingredients[[k]] == 1 && !any(colSums(powers != alone) == 0) &&
      any(n_ingredients == 0 & colSums(powers >= alone) == nrow(powers))
    sum(own) > min(n_ingredients[[k]], 1) && !is_within(own) && !stands_in
  }, NA)
  split(model$terms$name[is_optional], factor(names[is_optional], unique(names[is_optional])))
}

# The terms that are zero in every blend, because their ingredients cannot all reach their floors.
terms_beyond_floors <- function(model) {
  region <- model$region
  if (has_own_prior(model) || is.null(region$floors)) {
    return(character())
  }
  present <- model$terms$powers[seq_along(region$lower), , drop = FALSE] > 0
  needed <- colSums(present * region$floors * (region$lower == 0))
  model$terms$name[needed > region_room(region) * (1 + float_noise)]
}
