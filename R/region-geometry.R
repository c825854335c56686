# The shape of a region: its extent, its pseudocomponents and its inequalities.

# The share of a mixture that the lower bounds leave free.
region_room <- function(region) {
  1 - sum(region$lower)
}

# How far each ingredient can vary.
region_widths <- function(region) {
  region$reach[, "upper"] - region$reach[, "lower"]
}

# The same for process variables too. Different levels are a whole range apart.
column_widths <- function(region) {
  c(region_widths(region), vapply(region$process, function(x) if (is.numeric(x)) diff(x) else 1, 1))
}

# Enough decimals to show where the narrowest ingredient is within its range.
proportion_digits <- function(region) {
  3 + max(0, floor(-log10(min(region_widths(region)))))
}

# The mixture that has as much of one ingredient as the lower bounds allow.
region_vertex <- function(region, ingredient) {
  region$lower + region_room(region) * (region$ingredients == ingredient)
}

# These two take the ingredients along the first dimension.
proportion_to_pseudo <- function(x, region) {
  (x - unname(region$lower)) / region_room(region)
}

pseudo_to_proportion <- function(x, region) {
  unname(region$lower) + region_room(region) * x
}

# Mixtures, one in each row, that have each `share` of ingredient `k` while the others keep the
# ratios that they have in `x`.
cox_line <- function(x, k, share) {
  others <- replace(if (any(x[-k] > 0)) x else rep(1, length(x)), k, 0)
  outer(1 - share, others / sum(others)) + outer(share, seq_along(x) == k)
}

# The upper bounds and the constraints together. Upper bounds of 1 are left out.
region_inequalities <- function(region) {
  capped <- which(region$upper < 1)
  constraints <- region$constraints
  list(
    coefficients = rbind(
      diag(length(region$upper))[capped, , drop = FALSE], constraints$coefficients
    ),
    limit = unname(c(region$upper[capped], constraints$limit)),
    label = c(
      sprintf("%s <= %s", names(capped), format_number(region$upper[capped], 7)), constraints$label
    )
  )
}

# How far each mixture (a row) exceeds each inequality (a column).
excess_over <- function(mixtures, inequalities) {
  sweep(tcrossprod(mixtures, inequalities$coefficients), 2, inequalities$limit)
}

in_region <- function(mixtures, region) {
  rowSums(excess_over(mixtures, region_inequalities(region)) > float_noise) == 0
}

is_cut <- function(region) {
  length(region_inequalities(region)$limit) > 0
}

# As RegionArgs in the binding. `labels` name the inequalities in the engine's failures.
region_args <- function(region) {
  inequalities <- region_inequalities(region)
  process <- lapply(region$process, function(x) if (is.numeric(x)) c(0, x) else c(length(x), 0, 0))
  lower <- paste(region$ingredients, ">=", format_number(region$lower, 7))
  structure(labels = list(inequalities = c(lower, inequalities$label)), list(
    lower = region$lower, constraints = t(cbind(inequalities$coefficients, inequalities$limit)),
    process = unlist(process)
  ))
}
