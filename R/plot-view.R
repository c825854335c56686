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
