# The design rules that narrow a region: `max_ingredients`, `min_amount` and `step`. They are
# applied to a copy of the region, which is never stored. The copy has the elements `limit` and
# `floors`, and a process variable with a step has the attribute `steps`.

presence_rules <- c("max_ingredients", "among", "min_amount")

# The rules on which ingredients are present in a blend; NULL if there are none.
ingredient_limit <- function(rules) {
  given <- Filter(Negate(is.null), unclass(rules)[presence_rules])
  if (length(given) > 0) given
}

# A list with an element for each family: at `most` so many ingredients from `among` may be present.
ingredient_families <- function(rules, region) {
  among <- if (is.list(rules$among)) rules$among else list(rules$among %||% region$ingredients)
  lapply(seq_along(rules$max_ingredients), function(k) {
    list(most = rules$max_ingredients[[k]], among = among[[k]])
  })
}

# Adds two elements to the region. `floors` has the minimum amount of each ingredient when it is
# present, and `limit` has the families that exclude some blends.
limit_region <- function(region, rules, call) {
  region$floors <- ingredient_floors(region, rules$min_amount, call)
  if (!is.null(rules$max_ingredients)) {
    families <- lapply(ingredient_families(rules, region), optional_family, region, call)
    region$limit <- if (any(lengths(families) > 0)) Filter(length, families)
  }
  without_dropped(region)
}

# An ingredient that is in every blend is removed from `among`, and lowers `most` by one. NULL if
# the family excludes no blend.
optional_family <- function(family, region, call) {
  among <- family$among
  check_known(among, region$ingredients, "among", "the ingredients", call)
  always <- intersect(among, region$ingredients[region$reach[, "lower"] > 0])
  most <- family$most - length(always)
  if (most < 0) {
    abort(
      "{.arg max_ingredients} is {family$most}, but the region has {enumerate(always)} in every
       blend.",
      call
    )
  }
  optional <- setdiff(intersect(varying_ingredients(region), among), c(always, region$dropped))
  if (length(optional) > most) list(most = most, among = optional)
}

# The ingredients that only earlier rounds had are a family of which none may be present.
without_dropped <- function(region) {
  if (!is.null(region$dropped)) {
    region$limit <- unique(c(region$limit, list(list(most = 0, among = region$dropped))))
  }
  region
}

# The region that without_dropped() narrowed; NULL if it has not.
with_dropped <- function(region) {
  kept <- Filter(function(family) !identical(family$among, region$dropped), region$limit)
  if (length(kept) < length(region$limit)) {
    replace(region, "limit", list(if (length(kept) > 0) kept))
  }
}

present_upper <- function(region) {
  replace(region$upper, region$dropped, 0)
}

# Whether each alternative (a column) has few enough ingredients of each family.
meets_families <- function(points, families, region) {
  Reduce(`&`, lapply(families, function(family) {
    colSums(points[region_columns(region) %in% family$among, , drop = FALSE] > 0) <= family$most
  }), TRUE)
}

# The minimum amount of each ingredient when it is present, or zero if it has none. Returns NULL if
# no minimum excludes any blend.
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
      i = "Check that it is in the same unit as the region, and that no bound or {.arg at} keeps
           {name} below it."
    ), call)
  }
  floors[is_fixed(region) | floors <= region$reach[, "lower"] | most <= noise] <- 0
  if (any(floors > 0)) floors
}

# Whether each alternative (a column) obeys `max_ingredients` and `min_amount`.
meets_limit <- function(points, region) {
  amounts <- points[seq_along(region$floors), , drop = FALSE]
  scant <- amounts > 0 & amounts < (1 - float_noise) * (region$floors %||% 0)
  meets_families(points, region$limit, region) & colSums(scant) == 0
}

# The names of those of the two rules that have narrowed this region.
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
      x = if (any(fixed)) "That is the total less the fixed {enumerate(names(which(fixed)))}.",
      i = "Use a step such as {enumerate(format_number(free / c(10, 20, 100)))}. Or give a list of
           steps, and leave one ingredient without a step so that it makes up the total."
    ), call)
  }
  free / round(free / step) * !fixed
}

check_own_steps <- function(steps, region, call) {
  fine <- which(steps > 0 & steps < 1e-7 * region_total(region))[1]
  if (!is.na(fine)) {
    abort("The {.arg step} of {names(fine)} is under a ten-millionth of the total.", call)
  }
  off <- which(steps > 0 & is_fixed(region) & !is_multiple(region$lower, steps))[1]
  if (!is.na(off)) {
    abort(
      "{names(off)} is fixed at {region$lower[[off]]}, which is not a multiple of its {.arg step} of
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

# Undoes the engine's rounding error in alternatives (columns) that are on a grid or in a list of
# candidates. A process variable that is NA in the candidates may take any value.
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
