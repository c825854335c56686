# Where mixtures fall in a plot, and its axes.

# Plots zoom in on the smallest simplex that holds the region, and work in its pseudocomponents.
view_of <- function(region) {
  list(lower = region$reach[, "lower"])
}

# For real proportions with the ingredients along the first dimension.
to_view <- function(mixtures, region) {
  pmin(pmax(proportion_to_pseudo(mixtures, view_of(region)), 0), 1)
}

# The value on an axis of one of the view's pseudocomponents.
axis_value <- function(x, region, ingredient, scale) {
  view <- view_of(region)
  real <- view$lower[[ingredient]] + region_room(view) * x
  if (scale == "pseudo") (real - region$lower[[ingredient]]) / region_room(region) else real
}

barycentric <- function(columns) {
  stats::setNames(as.data.frame(t(matrix(columns, 3))), c("a", "b", "c"))
}

# Where barycentric coordinates fall on the page.
project <- function(table) {
  cbind(x = table$c + table$b / 2, y = table$b * sqrt(3) / 2)
}

# For each ingredient: its title, and round values of the scale with their pseudocomponents.
ternary_axes <- function(region, scale) {
  lapply(stats::setNames(nm = region$ingredients), function(title) {
    ends <- axis_value(0:1, region, title, scale)
    values <- pretty(ends, 5)
    at <- (values - ends[[1]]) / diff(ends)
    shown <- at > 1e-9 & at < 1 + 1e-9
    list(title = title, at = pmin(at[shown], 1), labels = format(values[shown]))
  })
}
