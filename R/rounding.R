# What rounding can explain in proportions that people have written down.

# Differences below this come from floating-point arithmetic, not from the user.
float_noise <- 1e-9

# Rounding to two decimals moves each proportion by up to 0.005. A row with more decimals may
# still have been computed from such a row, so it is allowed 0.01 in all.
rounding_slack <- function(values) {
  coarse <- rowSums(abs(values - round(values, 2)) > float_noise) == 0
  rounded <- pmin(ncol(values), pmax(3, rowSums(values != 0)))
  ifelse(coarse, 0.005 * rounded, 0.01) + float_noise
}

# The decimals to which each row may have been rounded: from 2 to 9.
row_decimals <- function(values) {
  finer_than <- function(digits) rowSums(abs(values - round(values, digits)) > float_noise) > 0
  2 + Reduce(`+`, lapply(2:8, finer_than))
}

# How far each row (a column) may exceed each inequality (a row): by its own rounding, or by that of
# a two-decimal row that it was computed from, but then by no more than the region is wide.
constraint_slack <- function(decimals, inequalities, region) {
  weights <- abs(inequalities$coefficients)
  inherited <- pmin(0.005 * rowSums(weights), drop(weights %*% region_widths(region)))
  pmax(outer(rowSums(weights), 0.5 * 10^-decimals), inherited) + float_noise
}
