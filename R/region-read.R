# Turning proportions as people write them into exact mixtures of a region.

# A matrix with a row for each alternative: its real proportions, and then its process settings.
read_mixtures <- function(x, region, arg, call, scale = "proportion", optional = FALSE) {
  table <- as_table(x, arg, call)
  columns <- ingredient_columns(table, region$ingredients, arg, call)
  values <- numeric_columns(table, columns, arg, call)
  if (nrow(values) == 0) {
    abort("{.arg {arg}} has no rows. Give at least one mixture.", call)
  }
  lower <- if (scale == "pseudo") 0 * region$lower else region$lower
  percentages <- abs(stats::median(rowSums(values)) - 100) < 10
  unit <- if (percentages) 100 else 1
  values <- values / unit
  check_mixture_rows(values, lower, arg, call, unit)
  if (percentages) {
    inform("The rows of {.arg {arg}} were read as percentages.")
  }
  typed <- values
  values <- rescale_rows(values, lower, arg)
  if (scale == "pseudo") {
    values[] <- t(pseudo_to_proportion(t(values), region))
  }
  settings <- read_settings(table, region, arg, call, optional)
  meet_constraints(cbind(values, settings), typed, region, arg, call)
}

# Rounding can carry a mixture over a constraint, and it is then moved back.
meet_constraints <- function(points, typed, region, arg, call) {
  inequalities <- region_inequalities(region)
  excess <- excess_over(points[, region$ingredients, drop = FALSE], inequalities)
  over <- which(rowSums(excess > float_noise) > 0)
  if (length(over) == 0) {
    return(points)
  }
  slack <- constraint_slack(row_decimals(typed[over, , drop = FALSE]), inequalities, region)
  broken <- which(t(excess[over, , drop = FALSE]) > slack, arr.ind = TRUE)
  if (nrow(broken) > 0) {
    abort(
      "Row {row_number(typed, over[[broken[1, 2]]])} of {.arg {arg}} breaks
       {.code {inequalities$label[[broken[1, 1]]]}}. Give a mixture of the region.",
      call
    )
  }
  args <- list(region = region_args(region), at = t(points[over, , drop = FALSE]))
  points[over, ] <- matrix(run_engine("project", args, call), length(over), byrow = TRUE)
  inform(
    "{length(over)} row{?s} of {.arg {arg}} broke a constraint by rounding and
     {cli::qty(length(over))}{?was/were} moved onto it: {enumerate(row_number(typed, over), 10)}."
  )
  points
}

check_mixture_rows <- function(values, lower, arg, call, unit = 1) {
  totals <- rowSums(values)
  off <- which(!abs(totals - 1) <= rounding_slack(values))
  if (length(off) > 0) {
    abort(c(
      "Row {row_number(values, off[[1]])} of {.arg {arg}} sums to
       {format_number(unit * totals[[off[[1]]]], 6)}, not {unit}.",
      x = if (length(off) > 1) {
        "Other rows that are off: {enumerate(row_number(values, off[-1]), 10)}."
      },
      i = "That is more than rounding explains. Correct the proportions."
    ), call)
  }
  # A bound such as 1/3 may be written 0.33.
  least <- do.call(pmin, c(list(lower), lapply(2:8, round, x = lower))) - float_noise
  low <- which(t(values) < least, arr.ind = TRUE)
  if (nrow(low) > 0) {
    low <- list(row = low[1, 2], name = colnames(values)[[low[1, 1]]])
    abort(c(
      "Row {row_number(values, low$row)} of {.arg {arg}} has
       {format_number(unit * values[low$row, low$name], 6)} of {.val {low$name}}, below its lower
       bound of {format_number(unit * lower[[low$name]])}.",
      i = if (any(lower > 0)) {
        "Give a mixture of the region. If these are pseudocomponents, use {.fn from_pseudo}."
      }
    ), call)
  }
  bare <- which(colSums(t(values) > lower) == 0)
  if (length(bare) > 0) {
    abort("Row {row_number(values, bare[[1]])} of {.arg {arg}} must sum to 1.", call)
  }
}

# Only the part above the lower bounds is rescaled, so a proportion on its bound stays there.
rescale_rows <- function(values, lower, arg) {
  excess <- pmax(t(values) - lower, 0)
  exact <- t(lower + excess * rep((1 - sum(lower)) / colSums(excess), each = length(lower)))
  change <- rowSums(abs(exact - values))
  rescaled <- which(change > float_noise)
  if (length(rescaled) > 0) {
    inform(
      "{length(rescaled)} row{?s} of {.arg {arg}} missed a sum of 1 or a lower bound by rounding
       and {cli::qty(length(rescaled))}{?was/were} rescaled:
       {enumerate(row_number(values, rescaled), 10)}."
    )
  }
  values[change > 1e-13, ] <- exact[change > 1e-13, ]
  values
}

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
