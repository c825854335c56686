# How far rounding can have moved amounts that were typed. `values` has a row for each mixture, in
# the unit of the region.

# An amount is a trace if it, or its ingredient's range, is under this share of the total.
trace_share <- 0.01

# Whatever its digits, an amount may miss a limit by this share of itself or of its range.
slight_share <- 0.02

# The smaller of each amount and its ingredient's range.
amount_sizes <- function(values, region) {
  pmin(pmax(values, 0), rep(ingredient_spans(region), each = nrow(values)))
}

are_traces <- function(values, region) {
  amount_sizes(values, region) < (trace_share - float_noise) * region_total(region)
}

# Whether each row has more than this many decimals.
finer_than <- function(digits, values) {
  rowSums(abs(values - round(values, digits)) > 1e-12 * rowSums(abs(values))) > 0
}

# The step to which each amount may have been rounded, for rows that were typed to sum to `unit`. It
# is that of the row's last decimal. A row of proportions with two decimals is also recognised after
# it has been divided by its sum. An ingredient with a narrow range goes by its whole column too.
typed_steps <- function(values, region, unit) {
  total <- region_total(region)
  step_of <- function(rows) {
    10^-Reduce(`+`, lapply(0:9, finer_than, rows * (unit / total))) * total / unit
  }
  undivided <- lapply(c(0.98, 0.99, 1.01, 1.02), function(sum) !finer_than(2, sum * values / total))
  is_divided <- Reduce(`|`, undivided) & finer_than(2, values / total)
  steps <- matrix(ifelse(is_divided, 0.01 * total, step_of(values)), nrow(values), ncol(values))
  for (k in which(ingredient_spans(region) < 0.05 * total)) {
    steps[, k] <- pmin(steps[, k], min(step_of(values[!is_divided, k, drop = FALSE]), Inf))
  }
  steps
}

# The largest rounding error in each amount. It is half of its step, but a step that is too
# coarse to show the ingredient's range counts only as the coarsest that does. A zero is exact: it
# says that the ingredient was left out. Rounding for a survey, which keeps the total, can be off by
# a whole step.
rounding_errors <- function(values, steps, region) {
  total <- region_total(region)
  if (isTRUE(region$was_accepted)) {
    return(0 * values + total)
  }
  coarsest <- pmin(0.01 * total, 10^floor(log10(ingredient_spans(region)) + solver_noise))
  slight <- pmin(slight_share * amount_sizes(values, region), 0.005 * total)
  share <- if (isTRUE(region$was_shown)) 1 else 0.5
  pmax(slight, pmin(steps, rep(coarsest, each = nrow(values))) * share) * (values > 0) +
    rep(amount_slack(region, solver_noise), each = nrow(values))
}

# A region for reading the data of a fit again. They were accepted once, perhaps by a release that
# took more for rounding, so they are moved into the region as they were then.
accepting_region <- function(region) {
  region$earlier <- if (!is.null(region$earlier)) accepting_region(region$earlier)
  replace(region, "was_accepted", TRUE)
}

# How far each row's sum may be off, for rows of proportions. Rounding to two decimals moves each by
# up to 0.005. A row with more decimals may still have been computed from such a row, so it is
# allowed 0.01 in all.
rounding_slack <- function(values) {
  rounded <- pmin(ncol(values), pmax(3, rowSums(values != 0)))
  ifelse(finer_than(2, values), 0.01, 0.005 * rounded) + float_noise
}
