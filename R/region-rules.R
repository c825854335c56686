# The rules that narrow a region: those on which ingredients are present, and steps. The narrowed
# region is never stored. It has the elements `limit` and `floors`, and a stepped process variable
# has the attribute `steps`.

presence_rules <- c("max_ingredients", "among", "min_amount")

# NULL if there are none.
ingredient_limit <- function(rules) {
  given <- Filter(Negate(is.null), unclass(rules)[presence_rules])
  if (length(given) > 0) given
}

# Adds the `floors`, which are the least of each ingredient where it is present, and the `limit`: at
# `most` so many of the ingredients `among` may be present. Ingredients that are in every blend are
# taken off both of those.
limit_region <- function(region, rules, call) {
  region$floors <- ingredient_floors(region, rules$min_amount, call)
  if (is.null(rules$max_ingredients)) {
    return(region)
  }
  among <- rules$among %||% region$ingredients
  check_known(among, region$ingredients, "among", "the ingredients", call)
  always <- intersect(among, region$ingredients[region$reach[, "lower"] > 0])
  most <- rules$max_ingredients - length(always)
  if (most < 0) {
    abort(
      "{.arg max_ingredients} is {rules$max_ingredients}, but the region has {enumerate(always)} in
       every blend.",
      call
    )
  }
  optional <- intersect(varying_ingredients(region), setdiff(among, always))
  region$limit <- if (length(optional) > most) list(most = most, among = optional)
  region
}

# Zero for an ingredient without one; NULL if none makes a difference.
ingredient_floors <- function(region, least, call) {
  if (is.null(least)) {
    return(NULL)
  }
  check_known(names(least), region$ingredients, "min_amount", "the ingredients", call)
  floors <- replace(0 * region$lower, names(least), least)
  most <- region$reach[, "upper"]
  noise <- float_noise * region_total(region)
  for (name in region$ingredients[floors > most + noise & most > noise]) {
    abort(c(
      "{.arg min_amount} asks for {floors[[name]]} of {name}, but no blend has more than
       {format_number(most[[name]], 7)}.",
      i = "Check that it is in the region's own amounts, and that no bound or {.arg at} holds {name}
           below it."
    ), call)
  }
  floors[is_fixed(region) | floors <= region$reach[, "lower"] | most <= noise] <- 0
  if (any(floors > 0)) floors
}

# Whether each alternative (a column) has few enough ingredients, and enough of each.
meets_limit <- function(points, region) {
  present <- points[region_columns(region) %in% region$limit$among, , drop = FALSE] > 0
  amounts <- points[seq_along(region$floors), , drop = FALSE]
  scant <- amounts > 0 & amounts < (1 - float_noise) * (region$floors %||% 0)
  colSums(present) <= (region$limit$most %||% 0) & colSums(scant) == 0
}

# The names of the rules that have narrowed a region in this way.
presence_rules_of <- function(region) {
  c("max_ingredients", "min_amount")[c(!is.null(region$limit), !is.null(region$floors))]
}

step_region <- function(region, step, call) {
  if (!is.list(step)) {
    return(region)
  }
  what <- "the ingredients and numeric process variables"
  check_known(names(step), numeric_names(region), "step", what, call)
  for (name in intersect(names(step), names(region$process))) {
    attr(region$process[[name]], "steps") <- stepped_settings(region, name, step[[name]], call)
  }
  region
}

stepped_settings <- function(region, name, step, call) {
  range <- region$process[[name]]
  counts <- c(ceiling(range[[1]] / step - 1e-7), floor(range[[2]] / step + 1e-7))
  values <- if (!is.null(allowed_values(range))) {
    allowed_values(range)[is_multiple(allowed_values(range), step)]
  } else if (diff(counts) %in% 0:max_steps) {
    multiply_steps(counts[[1]]:counts[[2]], step)
  }
  if (length(values) == 0) {
    abort(
      "A {.arg step} of {step} must leave 1 to 100,000 settings of {format_process(region, name)}.",
      call
    )
  }
  values
}

max_steps <- 1e5

is_multiple <- function(x, step) {
  abs(x / step - round(x / step)) < 1e-6
}

# Dividing 3 by 10 gives the nearest double to 0.3, whereas multiplying 0.1 by 3 does not.
multiply_steps <- function(counts, step) {
  if (step < 1 && is_multiple(1, step)) counts / round(1 / step) else signif(counts * step, 15)
}

# The step of each ingredient, which is zero if it has none; NULL if none has one.
ingredient_steps <- function(region, step, call) {
  fixed <- is_fixed(region)
  if (is.list(step)) {
    steps <- vapply(region$ingredients, function(name) step[[name]] %||% 0, 1)
    check_own_steps(steps, region, call)
    return(if (any(steps[!fixed] > 0)) steps * !fixed)
  }
  if (is.null(step)) {
    return(NULL)
  }
  free <- varying_total(region)
  if (!is_multiple(free, step) || free / step < 0.5 || free / step > max_steps) {
    abort(c(
      "{.arg step} must divide {format_number(free, 7)} into at most 100,000 parts, but is {step}.",
      x = if (any(fixed)) "That is what is left beside the fixed {enumerate(names(which(fixed)))}.",
      i = "Use a step such as {enumerate(format_number(free / c(10, 20, 100)))}, or give a list of
           steps that leaves out an ingredient to make up the rest."
    ), call)
  }
  free / round(free / step) * !fixed
}

check_own_steps <- function(steps, region, call) {
  fine <- which(steps > 0 & steps < 1e-7 * region_total(region))[1]
  if (!is.na(fine)) {
    abort("The {.arg step} of {names(fine)} is under a ten-millionth of a recipe.", call)
  }
  off <- which(steps > 0 & is_fixed(region) & !is_multiple(region$lower, steps))[1]
  if (!is.na(off)) {
    abort(
      "{names(off)} is fixed at {region$lower[[off]]}, which is no multiple of its {.arg step} of
       {steps[[off]]}.",
      call
    )
  }
}

# The fields of CandidatesArgs in the binding.
candidates_args <- function(steps, candidates, region) {
  shares <- if (!is.null(steps)) steps[!is_fixed(region)] / region_total(region)
  list(steps = shares, listed = candidates)
}

# Undoes the engine's rounding error in alternatives (columns) that are on a grid or in a list.
# A setting that is NA in the list is free.
exact_on_candidates <- function(points, steps, candidates) {
  for (k in which(steps > 0)) {
    points[k, ] <- multiply_steps(round(points[k, ] / steps[[k]]), steps[[k]])
  }
  if (!is.null(candidates)) {
    listed <- !is.na(candidates[, 1])
    rows <- candidates[listed, , drop = FALSE]
    nearest <- function(x) which.min(colSums(abs(rows - x)))
    points[listed, ] <- rows[, apply(points[listed, , drop = FALSE], 2, nearest)]
  }
  points
}
