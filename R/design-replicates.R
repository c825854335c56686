# Finding the replicated mixtures and choice sets of a design, to within a tolerance.

# Gives columns that are equal to within `tolerance` the same number, in order of first appearance.
group_columns <- function(x, tolerance) {
  group <- rep(NA_integer_, ncol(x))
  # A column can only be near those whose weighted sum is near its own.
  weights <- sqrt(seq_len(nrow(x)) + 1)
  key <- colSums(x * weights)
  order <- order(key)
  reach <- tolerance * sum(weights)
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
# one, since they could not be told apart when weighing.
mixture_numbers <- function(design) {
  group_columns(recipe_units(design$mixtures, design$model$region), 1e-3)
}

# Sets that would look the same on a plot share a number, whatever the order of their alternatives.
set_numbers <- function(design) {
  points <- design$mixtures / point_widths(design$mixtures, design$model$region)
  weights <- sqrt(seq_len(nrow(points)) + 1)^3
  sorted <- function(set) as.vector(set[, order(colSums(set * weights))])
  group_columns(matrix(apply(points, 3, sorted), ncol = design_sets(design)), 0.02)
}
