# The scale of a model's coefficients, and their conversion to real proportions and units.

# Describes the variables that are coded, and so do not enter the terms in their real units; NULL if
# there are none.
coded_parts <- function(model) {
  region <- model$region
  ranges <- Filter(function(x) is.numeric(x) && any(x != c(-1, 1)), region$process)
  halves <- format_number(vapply(ranges, diff, 1) / 2)
  c(
    if (model$scale == "pseudo" && any(region$lower > 0)) "pseudocomponents",
    if (length(ranges) > 0) sprintf("%s per %s (half its range)", names(ranges), halves)
  )
}

format_scale <- function(model) {
  if (!has_coefficients(model)) {
    return(NULL)
  }
  coded <- coded_parts(model)
  if (is.null(coded)) {
    return("real proportions, as shares of one")
  }
  shares <- if (!"pseudocomponents" %in% coded) "real proportions"
  real <- if (region_total(model$region) == 1) "real units" else "shares of one and real settings"
  paste0(toString(c(shares, coded)), "; coef(fit, scale = \"proportion\") has ", real)
}

# The matrix that converts the model's coefficients to real proportions and units. It is found by
# regressing the coded terms on the real ones. The identity between these polynomials holds
# everywhere, so the points are sampled without the region's bounds, where the regression is well
# conditioned.
real_conversion <- function(model, response, call) {
  region <- model$region
  size <- n_terms(model, response) - !is.null(model$current)
  wide <- if (is.null(region$equalities)) widened(region) else region
  points <- matrix(sample_mixtures(wide, 50 + 3 * size, 1, call), length(region_columns(region)))
  mixture <- seq_along(region$ingredients)
  real <- points
  real[mixture, ] <- points[mixture, ] / region_total(region)
  coded <- real
  if (model$scale == "pseudo") {
    coded[mixture, ] <- proportion_to_pseudo(points[mixture, ], region)
  }
  for (name in names(Filter(is.numeric, region$process))) {
    ends <- region$process[[name]]
    row <- match(name, region_columns(region))
    coded[row, ] <- (real[row, ] - mean(ends)) / diff(ends) * 2
  }
  args <- list(
    model = model_args(model, response), from = coded[is_coordinate(region), ],
    onto = real[is_coordinate(region), ], up_to_constant = response_of(response)$relative(model)
  )
  found <- run_engine("rescaling", args, call)
  if (length(found) == 0) {
    abort_no_real_form(model, call)
  }
  conversion <- diag(n_terms(model, response))
  conversion[seq_len(size), seq_len(size)] <- found
  conversion
}

widened <- function(region) {
  wide <- open_region(region)
  fixed <- is_fixed(region)
  wide$lower[fixed] <- wide$upper[fixed] <- region$lower[fixed]
  wide$process <- lapply(region$process, function(x) {
    if (is.numeric(x)) c(-1, 1) * max(abs(x)) else x
  })
  wide
}

abort_no_real_form <- function(model, call) {
  abort(c(
    "This model cannot be rewritten in real proportions and units with the same terms.",
    i = if (!has_kinks(model) || model$scale == "proportion") {
      "It lacks some of the lower-order terms that its products expand into. Add those terms."
    } else {
      "Becker's terms change their shape with the scale. Fit a model with
       {.code scale = \"proportion\"}."
    }
  ), call)
}
