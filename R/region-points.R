# The columns of a region's alternatives, and their arrays and tables.

# The columns that describe an alternative.
region_columns <- function(region) {
  c(region$ingredients, names(region$process))
}

# The places of a region's columns among those of another, which has them all.
columns_among <- function(region, other) {
  match(region_columns(region), region_columns(other))
}

numeric_names <- function(region) {
  c(region$ingredients, names(Filter(is.numeric, region$process)))
}

# The row for the none option in a table. Its amounts are zero, and its process variables have
# arbitrary values, only so that they are not NA.
none_point <- function(region) {
  c(0 * region$lower, process_centre(region) + vapply(region$process, is.character, NA))
}

mixture_array <- function(values, region, n_alts) {
  names <- region_columns(region)
  size <- c(length(names), n_alts, length(values) / length(names) / n_alts)
  array(values, size, list(names, NULL, NULL))
}

# Converts a vector that holds one alternative after another to a data frame.
mixture_table <- function(values, region) {
  names <- region_columns(region)
  values <- matrix(values, ncol = length(names), byrow = TRUE, dimnames = list(NULL, names))
  table <- as.data.frame(values)
  for (name in names(Filter(is.character, region$process))) {
    levels <- region$process[[name]]
    table[[name]] <- factor(table[[name]], seq_along(levels), levels)
  }
  table
}

format_point <- function(point, region) {
  values <- lapply(mixture_table(point, region), as.vector)
  enumerate(paste(names(values), format_number(values, amount_figures(region))))
}

# Enough significant digits to place the largest amount within its range.
amount_figures <- function(region) {
  varies <- region_widths(region) > 0
  ratios <- region$reach[varies, "upper"] / region_widths(region)[varies]
  max(4, 3 + floor(log10(max(ratios, 1))))
}

# The ingredients of any families; see R/region-rules.R.
limited_ingredients <- function(region) {
  unlist(lapply(region$limit, `[[`, "among"))
}

# The engine's alternatives, one in each column, with any rounding error that crosses a bound
# removed.
exact_points <- function(values, region) {
  points <- matrix(values, length(region_columns(region)))
  mixture <- seq_along(region$ingredients)
  points[mixture, ] <- pmin(pmax(points[mixture, ], region$lower), region$upper)
  floors <- replace(numeric(nrow(points)), mixture, region$floors %||% 0)
  optional <- region_columns(region) %in% limited_ingredients(region) | floors > 0
  points[optional & points < 2e-10 * region_room(region)] <- 0
  on_floor <- floors > 0 & abs(points - floors) < 2e-9 * region_room(region)
  points[on_floor] <- floors[row(points)[on_floor]]
  for (name in names(Filter(is.numeric, region$process))) {
    row <- match(name, region_columns(region))
    points[row, ] <- nearest_setting(points[row, ], region$process[[name]])
  }
  points
}

# Whether each alternative (a row) is in the region, with the relative tolerance `slack`.
holds_points <- function(region, points, slack = solver_noise) {
  in_region(points[, region$ingredients, drop = FALSE], region, slack) &
    holds_settings(region, points)
}

# Whether each alternative (a row) has an allowed level of each categorical process variable.
holds_levels <- function(region, points) {
  allowed <- rep(TRUE, nrow(points))
  for (name in names(Filter(is.character, region$process))) {
    allowed <- allowed & allows_value(region, name, points[, name])
  }
  allowed
}

holds_settings <- function(region, points) {
  inside <- rep(TRUE, nrow(points))
  for (name in names(Filter(is.numeric, region$process))) {
    inside <- inside & !is.na(within_range(points[, name], region$process[[name]]))
  }
  inside
}

# Each alternative (a column) on scales on which a difference of 0.001 could not be weighed out: as
# a share of each range, and with five times that as a share of each amount.
recipe_units <- function(points, region) {
  widths <- column_widths(region)
  points <- matrix(points, length(widths))
  amounts <- pmax(points[seq_along(region$ingredients), , drop = FALSE], 0)
  rbind(points / widths, log(amounts + float_noise * region_total(region)) / 5)
}

# A region with the same columns but no bounds, for reading alternatives that may lie anywhere.
open_region <- function(region) {
  total <- region_total(region)
  lower <- 0 * region$lower
  list(
    ingredients = region$ingredients, lower = lower, upper = lower + total, total = total,
    process = lapply(region$process, function(x) if (is.numeric(x)) c(-1e100, 1e100) else x),
    unused = changed_ingredients(region)
  )
}

# A list of the region and of its `earlier` regions, the latest first.
region_history <- function(region) {
  if (!is.null(region)) c(list(region), region_history(region$earlier))
}

# The ingredients that the study has gained or dropped. An open region keeps them as `unused`.
changed_ingredients <- function(region) {
  absent <- lapply(region_history(region$earlier), function(old) names(which(old$upper == 0)))
  unique(as.character(c(region$unused, region$dropped, unlist(absent))))
}

allows_value <- function(region, name, value) {
  variable <- region$process[[name]] %||% c(region$lower[[name]], region$upper[[name]])
  if (is.character(variable)) {
    return(value %in% (allowed_values(variable) %||% value))
  }
  abs(nearest_setting(value, variable) - value) <= float_noise * max(abs(variable))
}

# The name for a column that the package adds to a table. It gets a suffix if an ingredient or a
# process variable already has that name.
free_name <- function(name, region) {
  utils::tail(make.unique(c(unique(tolower(region_columns(region))), name)), 1)
}

with_column <- function(table, name, values, region, after = ncol(table)) {
  column <- stats::setNames(list(rep_len(values, nrow(table))), free_name(name, region))
  list2DF(append(as.list(table), column, after))
}

# A table of blends with its amounts rounded for a printout.
round_blends <- function(table, region) {
  digits <- proportion_digits(region, t(data.matrix(table[region_columns(region)])))
  digits <- min(digits, proportion_digits(region) + 3)
  table[region$ingredients] <- round(table[region$ingredients], digits)
  settings <- intersect(numeric_names(region), names(region$process))
  table[settings] <- lapply(table[settings], function(x) signif(zapsmall(x), 4))
  table
}

# The different `points` among some rows, and which of them each row is `of`.
distinct_points <- function(points) {
  of <- numeric(nrow(points))
  for (k in seq_len(ncol(points))) {
    values <- unique(points[, k])
    # The numbers stay whole and exact.
    if (max(of, 0) * length(values) > 1e15) of <- match(of, unique(of))
    of <- of * as.double(length(values)) + match(points[, k], values)
  }
  of <- match(of, unique(of))
  list(points = points[!duplicated(of), , drop = FALSE], of = of)
}
