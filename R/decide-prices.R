# The price at which one blend is liked as much as another, and its interval.

at_prices <- function(point, row, prices) {
  points <- matrix(point, length(point), length(prices))
  points[row, ] <- prices
  points
}

# The number of prices at which a model that is not linear in the price is tested.
n_prices <- 401

# The rise in the price of `to` that makes it as good as `from`, and the limits of that.
equal_prices <- function(surface, from, to, row, level, call) {
  if (all(from == to)) {
    return(numeric(3))
  }
  model <- surface$model
  ends <- range(model$region$process[[row - length(model$region$ingredients)]])
  rises <- seq(ends[[1]], ends[[2]], length.out = n_prices) - to[[row]]
  points <- at_prices(to, row, to[[row]] + rises)
  if (any(is_current(points, model))) {
    abort(c(
      "The current product has its own price, so it cannot be valued against another blend.",
      i = "Make it the {.arg reference}."
    ), call)
  }
  gaps <- surface_changes(surface, engine_points(from, model), points, call)
  critical <- critical_value(surface, level, gaps$errors)
  values <- cbind(gaps$change, gaps$errors)
  line <- stats::lm.fit(cbind(1, rises), values)
  if (assumes_shape(model) && max(abs(line$residuals)) <= 1e-8 * max(abs(values))) {
    return(fieller(line$coefficients[1, ], line$coefficients[2, ], max(critical)))
  }
  crossings <- crossing_places(rises, gaps$change)
  c(crossings[which.min(abs(crossings))][1], accepted_range(rises, gaps$change, critical * gaps$se))
}

# The root of `gap + rise * slope`, and the limits of the rises for which that is within `critical`
# standard errors of zero. Both have an estimate, and then its loadings on independent errors.
fieller <- function(gap, slope, critical) {
  form <- function(x, y) x[[1]] * y[[1]] - critical^2 * sum(x[-1] * y[-1])
  square <- form(slope, slope)
  limits <- if (isTRUE(square <= 0)) {
    c(-Inf, Inf)
  } else {
    width <- sqrt(max(form(gap, slope)^2 - square * form(gap, gap), 0))
    (-form(gap, slope) + c(-1, 1) * width) / square
  }
  c(-gap[[1]] / slope[[1]], limits)
}

# Where `y` crosses zero, by linear interpolation.
crossing_places <- function(x, y) {
  k <- which(y[-1] * y[-length(y)] <= 0 & y[-1] != y[-length(y)])
  x[k] - y[k] * (x[k + 1] - x[k]) / (y[k + 1] - y[k])
}

# The least and the greatest rise at which the gap is within its margin. The range is open where
# that may go on beyond the prices tried.
accepted_range <- function(rises, gaps, margins) {
  if (anyNA(margins)) {
    return(c(NA_real_, NA_real_))
  }
  n <- length(rises)
  inner <- c(crossing_places(rises, gaps - margins), crossing_places(rises, gaps + margins))
  places <- c(inner, c(-Inf, Inf)[abs(gaps[c(1, n)]) <= margins[c(1, n)]])
  if (length(places) > 0 && !all(places == places[[1]] & is.infinite(places))) {
    return(range(places))
  }
  if (abs(gaps[[n]]) < abs(gaps[[1]])) c(rises[[n]], Inf) else c(-Inf, rises[[1]])
}
