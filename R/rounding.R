# What rounding can explain in proportions that people have written down.

# Differences below this come from floating-point arithmetic, not from the user.
float_noise <- 1e-9

# Whether each row has more than this many decimals.
finer_than <- function(digits, values) {
  rowSums(abs(values - round(values, digits)) > float_noise) > 0
}

# Rounding to two decimals moves each proportion by up to 0.005. A row with more decimals may
# still have been computed from such a row, so it is allowed 0.01 in all.
rounding_slack <- function(values) {
  rounded <- pmin(ncol(values), pmax(3, rowSums(values != 0)))
  ifelse(finer_than(2, values), 0.01, 0.005 * rounded) + float_noise
}

# The decimals to which each row may have been rounded: from 2 to 9.
row_decimals <- function(values) {
  2 + Reduce(`+`, lapply(2:8, finer_than, values))
}

# How far each row (a column) may exceed each inequality (a row): by its own rounding, or by that of
# a two-decimal row that it was computed from, but then by no more than the region is wide.
constraint_slack <- function(decimals, inequalities, region) {
  weights <- abs(inequalities$coefficients)
  inherited <- pmin(0.005 * rowSums(weights), drop(weights %*% region_widths(region)))
  pmax(outer(rowSums(weights), 0.5 * 10^-decimals), inherited) + float_noise
}
