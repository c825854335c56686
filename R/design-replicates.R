# Finding the replicated mixtures and choice sets of a design, to within a tolerance.

# A number for each column. Equal columns get the same one, and others almost certainly do not.
column_keys <- function(x, shift = 1) {
  colSums(x * sqrt(seq_len(nrow(x)) + shift))
}

# A numeric key for each alternative (a row). It is the same for those that are equal after rounding
# to `precision` times each width. Keys can be compared only if they have the same `widths`.
blend_keys <- function(points, region, precision = 1e-3, widths = point_widths(t(points), region)) {
  steps <- round(t(points) / widths * (1 / precision))
  column_keys(steps, pi)
}

# Gives columns that are equal to within `tolerance` the same number, in order of first appearance.
group_columns <- function(x, tolerance) {
  group <- rep(NA_integer_, ncol(x))
  # A column can only be near those whose weighted sum is near its own.
  key <- column_keys(x)
  order <- order(key)
  reach <- tolerance * column_keys(matrix(1, nrow(x)))
  first <- findInterval(key - reach, key[order], left.open = TRUE) + 1
  last <- findInterval(key + reach, key[order])
  for (k in seq_along(group)) {
    if (is.na(group[[k]])) {
      near <- order[first[[k]]:last[[k]]]
      near <- near[is.na(group[near])]
      group[near[colSums(abs(x[, near, drop = FALSE] - x[, k]) > tolerance) == 0]] <- k
    }
  }
  match(group, unique(group))
}

# Numbers the different mixtures. Those within 0.1% of every range and 0.5% of every amount count as
# one, since they could not be told apart when weighing. A design in batches has its own numbers.
mixture_numbers <- function(design) {
  design$batches %||% group_columns(recipe_units(design$mixtures, design$model$region), 1e-3)
}

# A column for each of those mixtures.
batch_recipes <- function(design) {
  numbers <- mixture_numbers(design)
  points <- matrix(design$mixtures, nrow(design$mixtures))
  points[, match(seq_len(max(numbers)), numbers), drop = FALSE]
}

# Sets that would look the same on a plot share a number, whatever the order of their alternatives.
set_numbers <- function(design) {
  points <- design$mixtures / point_widths(design$mixtures, design$model$region)
  weights <- sqrt(seq_len(nrow(points)) + 1)^3
  sorted <- function(set) as.vector(set[, order(colSums(set * weights))])
  group_columns(matrix(apply(points, 3, sorted), ncol = design_sets(design)), 0.02)
}

# The same design with a run for each of those.
as_batch_runs <- function(design) {
  design$mixtures <- mixture_array(batch_recipes(design), design$model$region, 1)
  design[c("response", "blocks", "batches")] <- list("measured", NULL, seq_len(design_sets(design)))
  design
}
