# The shape of a region: its extent, its pseudocomponents and its inequalities.

# What a recipe sums to. All of a region's amounts are in that unit.
region_total <- function(region) {
  region$total %||% 1
}

# The part of the total that is left once every ingredient has its lower bound.
region_room <- function(region) {
  region_total(region) - sum(region$lower)
}

is_fixed <- function(region) {
  region$upper == region$lower
}

# The total amount of the ingredients that are not fixed.
varying_total <- function(region) {
  region_total(region) - sum(region$lower[is_fixed(region)])
}

varying_ingredients <- function(region) {
  region$ingredients[!is_fixed(region)]
}

# Which columns of an alternative the engine has a coordinate for.
is_coordinate <- function(region) {
  unname(c(!is_fixed(region), rep(TRUE, length(region$process))))
}

# How far each ingredient can vary.
region_widths <- function(region) {
  region$reach[, "upper"] - region$reach[, "lower"]
}

# The range of each column, by which differences in it are divided. Two different levels of a
# categorical variable count as a whole range apart.
column_widths <- function(region) {
  c(
    replace(region_widths(region), is_fixed(region), region_total(region)),
    vapply(region$process, function(x) if (is.numeric(x)) diff(x) else 1, 1)
  )
}

# The scale on which an ingredient's amounts matter: its range, or its amount if it is fixed.
ingredient_spans <- function(region) {
  widths <- if (is.null(region$reach)) region$upper - region$lower else region_widths(region)
  ifelse(is_fixed(region), region$lower, widths)
}

# As column_widths(), but an ingredient that stays under a tenth of its width in the `points`
# (columns) gets its largest amount there. Salt may be free to fill half of a recipe, and yet be a
# trace in every blend at hand.
point_widths <- function(points, region) {
  widths <- column_widths(region)
  mixture <- seq_along(region$ingredients)
  amounts <- matrix(points, length(widths))
  largest <- vapply(mixture, function(k) max(amounts[k, ], 0), 1)
  scant <- mixture[largest > float_noise * region_total(region) & largest < 0.1 * widths[mixture]]
  replace(widths, scant, largest[scant])
}

# Enough decimals to tell the narrowest ingredient's amounts apart, in the region or among `points`.
proportion_digits <- function(region, points = numeric()) {
  widths <- point_widths(points, region)[seq_along(region$ingredients)]
  spans <- c(widths[!is_fixed(region)], 10 * region$lower[is_fixed(region) & region$lower > 0])
  max(0, 3 + floor(-log10(min(spans))))
}

# The mixture that has as much of one ingredient as the lower bounds allow.
region_vertex <- function(region, ingredient) {
  region$lower + region_room(region) * (region$ingredients == ingredient)
}

# In both conversions, the ingredients are along the first dimension of the array.
proportion_to_pseudo <- function(x, region) {
  (x - unname(region$lower)) / region_room(region)
}

pseudo_to_proportion <- function(x, region) {
  unname(region$lower) + region_room(region) * x
}

# Converts the engine's pseudocomponents, which lack the fixed ingredients, to a matrix with a
# column for each mixture.
engine_to_proportion <- function(pseudo, region) {
  n <- length(pseudo) / length(varying_ingredients(region))
  all <- matrix(0, length(region$ingredients), n, dimnames = list(region$ingredients, NULL))
  all[!is_fixed(region), ] <- pseudo
  digits <- 12 - floor(log10(region_total(region)))
  round(pseudo_to_proportion(all, region), digits)
}

# A set of linear constraints is a list of a matrix of `coefficients`, with a row for each
# constraint, and the vectors `limit` and `label`.
join_constraints <- function(...) {
  parts <- list(...)
  field <- function(name) lapply(parts, `[[`, name)
  list(
    coefficients = do.call(rbind, field("coefficients")), limit = unname(unlist(field("limit"))),
    label = as.character(unlist(field("label")))
  )
}

# The upper bounds that are below the total, and the inequality constraints, as one set.
region_cuts <- function(region) {
  capped <- which(region$upper < region_total(region) & !is_fixed(region))
  caps <- list(
    coefficients = diag(length(region$upper))[capped, , drop = FALSE], limit = region$upper[capped],
    label = sprintf("%s <= %s", names(capped), format_number(region$upper[capped], 7))
  )
  join_constraints(caps, region$constraints)
}

# As region_cuts(), with each equality added as two opposite inequalities.
region_inequalities <- function(region) {
  equal <- region$equalities
  reversed <- if (!is.null(equal)) {
    list(coefficients = -equal$coefficients, limit = -equal$limit, label = equal$label)
  }
  join_constraints(region_cuts(region), equal, reversed)
}

# How far each mixture (a row) exceeds each inequality (a column).
excess_over <- function(mixtures, inequalities) {
  sweep(tcrossprod(mixtures, inequalities$coefficients), 2, inequalities$limit)
}

# A tolerance of `slack` times the total for each ingredient. It is smaller for one whose range is
# under a thousandth of the total.
amount_slack <- function(region, slack) {
  total <- region_total(region)
  spans <- ingredient_spans(region)
  pmax(slack * pmin(ifelse(spans > 0, 1000 * spans, total), total), float_noise * total)
}

# The same tolerance for each of some `inequalities`.
constraint_slack <- function(inequalities, region, slack) {
  own <- drop(abs(inequalities$coefficients) %*% amount_slack(region, slack))
  pmax(pmin(own, slack * region_total(region)), float_noise * region_total(region))
}

# Whether each mixture (a row) is in the region, to within amount_slack().
in_region <- function(mixtures, region, slack = float_noise) {
  own <- amount_slack(region, slack)
  beyond <- t(mixtures) < region$lower - own | t(mixtures) > region$upper + own
  inequalities <- region_inequalities(region)
  broken <- t(excess_over(mixtures, inequalities)) > constraint_slack(inequalities, region, slack)
  colSums(beyond) + colSums(broken) == 0
}

# How far each mixture (a row) lies outside the region, as a share of the ranges that it passes.
region_misses <- function(mixtures, region) {
  spans <- pmax(ingredient_spans(region), float_noise * region_total(region))
  inequalities <- region_inequalities(region)
  misses <- rbind(
    (region$lower - t(mixtures)) / spans, (t(mixtures) - region$upper) / spans,
    t(excess_over(mixtures, inequalities)) / drop(abs(inequalities$coefficients) %*% spans)
  )
  misses[cbind(max.col(t(misses), "first"), seq_len(ncol(misses)))]
}

is_cut <- function(region) {
  length(region_inequalities(region)$limit) > 0
}

# The smallest and the largest multiple of a direction that can be added to a mixture without
# leaving the region.
line_ends <- function(mixture, direction, region) {
  cuts <- region_cuts(region)
  rates <- c(-direction, cuts$coefficients %*% direction)
  room <- pmax(c(mixture - region$lower, -excess_over(t(mixture), cuts)), 0) / rates
  c(max(room[rates < -1e-12]), min(room[rates > 1e-12]))
}
