# Turning proportions as people write them into exact mixtures of a region.

# A matrix with a row for each alternative: its real proportions, and then its process settings.
read_mixtures <- function(x, region, arg, call, scale = "proportion", optional = FALSE) {
  changed <- changed_ingredients(region)
  table <- with_unused_ingredients(as_table(x, arg, call), changed, arg, call)
  columns <- ingredient_columns(table, region$ingredients, arg, call)
  values <- numeric_columns(table, columns, arg, call)
  if (nrow(values) == 0) {
    abort("{.arg {arg}} has no rows. Give at least one mixture.", call)
  }
  bounds <- if (scale == "pseudo") pseudo_bounds(region) else region
  total <- region_total(bounds)
  unit <- typed_unit(values, total)
  values <- values / (unit / total)
  check_truly_unused(changed, unit * (1 - rowSums(values) / total), table[-columns], arg, call)
  check_mixture_rows(values, bounds, arg, call, unit, table[-columns])
  if (unit != total) {
    inform("The rows of {.arg {arg}} were read as {if (unit == 1) 'shares' else 'percentages'}.")
  }
  typed <- given <- values
  values <- rescale_rows(values, bounds, arg)
  if (scale == "pseudo") {
    values[] <- t(pseudo_to_proportion(t(values), region))
    typed[] <- t(pseudo_to_proportion(t(typed), region))
  }
  # Most tables are exact, and then these are never needed.
  delayedAssign("errors", rounding_errors(
    typed, typed_steps(given, bounds, unit) * if (scale == "pseudo") region_room(region) else 1,
    region
  ))
  settings <- read_settings(table, region, arg, call, optional)
  points <- meet_constraints(cbind(values, settings), typed, errors, region, arg, call)
  check_traces_kept(points[, region$ingredients, drop = FALSE], typed, errors, region, arg, call)
  points
}

# The bounds that pseudocomponents must meet, in the form of a region.
pseudo_bounds <- function(region) {
  list(lower = 0 * region$lower, upper = 1 * !is_fixed(region))
}

# What the rows are meant to sum to. That is the region's total, unless they are clearly proportions
# or percentages of it.
typed_unit <- function(values, total) {
  units <- c(total, 1, 100)
  off <- abs(stats::median(rowSums(values)) / units - 1)
  if (isTRUE(min(off) < 0.1 && off[[1]] > 0.02)) units[[which.min(off)]] else total
}

# Moves mixtures back inside the constraints that rounding has made them break. The `typed` amounts
# may be off by their `errors`. A trace moves only if it is part of a broken constraint.
meet_constraints <- function(points, typed, errors, region, arg, call) {
  inequalities <- region_inequalities(region)
  excess <- excess_over(points[, region$ingredients, drop = FALSE], inequalities)
  is_broken <- excess > float_noise * region_total(region)
  over <- which(rowSums(is_broken) > 0)
  if (length(over) == 0) {
    return(points)
  }
  weights <- abs(inequalities$coefficients)
  slack <- tcrossprod(errors, weights) + float_noise * region_total(region)
  broken <- which(t(pmin(excess, excess_over(typed, inequalities)) > slack), arr.ind = TRUE)
  if (nrow(broken) > 0) {
    abort(c(
      "Row {row_number(typed, broken[1, 2])} of {.arg {arg}} breaks
       {.code {inequalities$label[[broken[1, 1]]]}}. Give a mixture of the region.",
      i = wider_cure
    ), call, class = "mixchoice_outside")
  }
  held <- cbind(
    are_traces(typed, region) & is_broken %*% weights == 0,
    matrix(FALSE, nrow(typed), length(region$process))
  )
  args <- list(
    region = region_args(region), at = t(points[over, , drop = FALSE]),
    held = 1 * t(held[over, is_coordinate(region), drop = FALSE])
  )
  moved <- t(exact_points(run_engine("project", args, call), region))
  points[over, region$ingredients] <- moved[, seq_along(region$ingredients)]
  over <- which(colSums(t(excess) > constraint_slack(inequalities, region, solver_noise)) > 0)
  if (length(over) > 0) {
    inform(
      "{length(over)} row{?s} of {.arg {arg}} broke a constraint by rounding and
       {cli::qty(length(over))}{?was/were} moved onto it: {enumerate(row_number(typed, over), 10)}."
    )
  }
  points
}

# The largest amount of a row makes up its total, even if its range is as narrow as a trace's.
check_traces_kept <- function(mixtures, typed, errors, region, arg, call) {
  if (max(abs(mixtures - typed)) <= float_noise * region_total(region)) {
    return(invisible())
  }
  is_moved <- abs(mixtures - typed) > errors & are_traces(typed, region) &
    !are_largest(typed, region)
  if (any(is_moved)) {
    row <- which.max(rowSums(is_moved) > 0)
    moved <- which(is_moved[row, ])[[1]]
    abort(
      paste(
        "Row {row_number(typed, row)} of {.arg {arg}} is not in the region, unless its",
        format_number(typed[row, moved], 6), "of {.val {region$ingredients[[moved]]}} stands for",
        "{format_number(mixtures[row, moved])}. Check the amounts, and give them with more digits."
      ),
      call,
      class = "mixchoice_outside"
    )
  }
}

# Marks the largest amount in each row, among the ingredients that can vary.
are_largest <- function(values, region) {
  col(values) == max.col(values * rep(!is_fixed(region), each = nrow(values)), "first")
}

# Checks the rows' sums, the lower bounds and the fixed ingredients. Messages report amounts on the
# scale on which they were typed, where they sum to `unit`. `others` has the table's other columns.
check_mixture_rows <- function(values, bounds, arg, call, unit = region_total(bounds),
                               others = list()) {
  total <- region_total(bounds)
  sums <- rowSums(values) / total
  off <- which(abs(sums - 1) > float_noise)
  off <- off[abs(sums[off] - 1) > rounding_slack(values[off, , drop = FALSE] / total)]
  if (length(off) > 0) {
    abort(c(
      "Row {row_number(values, off[[1]])} of {.arg {arg}} sums to
       {format_number(unit * sums[[off[[1]]]], 6)}, not {unit}.",
      x = if (length(off) > 1) {
        "Other rows that are off: {enumerate(row_number(values, off[-1]), 10)}."
      },
      wrong_totals_cause(unit * sums, unit, off, others)
    ), call)
  }
  check_lower_bounds(values, bounds, arg, call, unit)
  bare <- which(colSums(t(values) > bounds$lower & !is_fixed(bounds)) == 0)
  if (length(bare) > 0) {
    abort("Row {row_number(values, bare[[1]])} of {.arg {arg}} must sum to {unit}.", call)
  }
}

check_lower_bounds <- function(values, bounds, arg, call, unit) {
  total <- region_total(bounds)
  lower <- bounds$lower
  gaps <- t(values) - lower
  if (max(0, -gaps, gaps[is_fixed(bounds), ]) <= float_noise * total) {
    return(invisible())
  }
  # A bound such as 1/3 may be written 0.33, and 33.33 of 100 as 33.
  digits <- 2:8 - floor(log10(total))
  written <- c(list(lower), lapply(digits, round, x = lower))
  least <- do.call(pmin, written) - solver_noise * total
  most <- do.call(pmax, written) + solver_noise * total
  errors <- t(rounding_errors(values, typed_steps(values, bounds, unit), bounds))
  is_off <- t(values) < pmax(lower - errors, least) |
    (is_fixed(bounds) & t(values) > pmin(lower + errors, most))
  off <- which(is_off, arr.ind = TRUE)
  if (nrow(off) > 0) {
    off <- list(row = off[1, 2], name = colnames(values)[[off[1, 1]]])
    fixed <- is_fixed(bounds)[[off$name]]
    abort(c(
      "Row {row_number(values, off$row)} of {.arg {arg}} has
       {format_number(unit / total * values[off$row, off$name], 6)} of {.val {off$name}},
       {if (fixed) 'which is fixed at' else 'below its lower bound of'}
       {format_number(unit / total * lower[[off$name]])}.",
      i = if (any(lower > 0)) {
        "Give a mixture of the region. Pseudocomponents that sum to 1 go through {.fn from_pseudo}."
      },
      i = if (any(lower > 0)) wider_cure
    ), call, class = if (values[off$row, off$name] >= 0 && !fixed) "mixchoice_outside")
  }
}

# Only the part above the lower bounds is rescaled, so a proportion on its bound stays there. Traces
# stay as they are too, if the other amounts can make up the total.
rescale_rows <- function(values, bounds, arg) {
  lower <- bounds$lower
  excess <- pmax(t(values) - lower, 0) * !is_fixed(bounds)
  lacking <- region_room(bounds) - colSums(excess)
  total <- region_total(bounds)
  if (max(abs(lacking)) < 1e-14 * total && all(t(values) - lower == excess)) {
    return(values)
  }
  shares <- excess * t(!are_traces(values, bounds))
  only_traces <- colSums(shares) == 0
  shares[, only_traces] <- t(are_largest(values[only_traces, , drop = FALSE], bounds))
  too_little <- colSums(excess * (shares > 0)) + lacking < 0
  shares[, too_little] <- excess[, too_little]
  exact <- t(lower + excess + shares * rep(lacking / colSums(shares), each = length(lower)))
  gaps <- t(abs(exact - values))
  rescaled <- which(colSums(gaps > 2 * amount_slack(bounds, solver_noise)) > 0)
  if (length(rescaled) > 0) {
    inform(
      "{length(rescaled)} row{?s} of {.arg {arg}} missed a sum of {region_total(bounds)} or a lower
       bound by rounding and {cli::qty(length(rescaled))}{?was/were} rescaled:
       {enumerate(row_number(values, rescaled), 10)}."
    )
  }
  inexact <- colSums(gaps) > 1e-13 * total | colSums(t(values) < lower - 1e-15 * total) > 0
  values[inexact, ] <- exact[inexact, ]
  values
}
