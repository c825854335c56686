# The columns of a region's alternatives, and their arrays and tables.

# The columns that describe an alternative.
region_columns <- function(region) {
  c(region$ingredients, names(region$process))
}

numeric_names <- function(region) {
  c(region$ingredients, names(Filter(is.numeric, region$process)))
}

process_centre <- function(region) {
  vapply(region$process, function(x) if (is.numeric(x)) mean(x) else 0, 1)
}

# How tables show the none option: no ingredients, and settings that are there only to avoid NA.
none_point <- function(region) {
  c(0 * region$lower, process_centre(region) + vapply(region$process, is.character, NA))
}

mixture_array <- function(values, region, n_alts) {
  names <- region_columns(region)
  size <- c(length(names), n_alts, length(values) / length(names) / n_alts)
  array(values, size, list(names, NULL, NULL))
}

# Alternatives stored one after the other, as a data frame.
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

# The engine's alternatives, one in each column, without the rounding error that crosses a bound.
exact_points <- function(values, region) {
  points <- matrix(values, length(region_columns(region)))
  mixture <- seq_along(region$ingredients)
  points[mixture, ] <- pmin(pmax(points[mixture, ], region$lower), region$upper)
  points
}
