# The coloured bands behind a design of two or three ingredients.

# The values of each design on a grid, with breaks and labels in common; NULL for no shading.
shade_region <- function(designs, shade, breaks, prior, reference, call) {
  shade <- check_choice(shade %||% default_shade(designs, prior), shades, "shade", call)
  if (shade == "none") {
    return(NULL)
  }
  surface <- if (shade == "utility") utilities_at else variances_at
  grid <- shading_grid(designs[[1]]$model$region, call)
  values <- lapply(designs, surface, grid$at, prior, reference, call)
  new_shading(values, grid, shade, breaks, call)
}

new_shading <- function(values, grid, shade, breaks, call) {
  if (!is.null(breaks)) {
    breaks <- sort(unique(check_vector(breaks, call = call)))
  }
  finite <- Filter(is.finite, unlist(values, use.names = FALSE))
  if (length(finite) == 0) {
    return(NULL)
  }
  c(band_limits(range(finite), breaks), list(shade = shade, grid = grid, values = values))
}

shades <- c("utility", "variance", "none")

default_shade <- function(designs, prior) {
  if (designs[[1]]$response == "measured") {
    return("variance")
  }
  known <- !is.null(prior) || all(vapply(designs, function(x) !is.null(x$prior), TRUE))
  if (known) "utility" else "none"
}

utilities_at <- function(design, at, prior, reference, call) {
  if (design$response == "measured") {
    abort("A measured response has no prior utility. Use {.code shade = \"variance\"}.", call)
  }
  prior <- if (is.null(prior)) design$prior else align_prior(prior, design$model, call = call)
  beta <- design_draws(design, if (!is.null(prior)) prior_mean(prior), call)
  drop(model_utilities(design$model, beta, at, reference, call))
}

# For three ingredients, a square grid that is stretched over the region row by row. Contours found
# on the square then end exactly on the region's edges. `at` holds the grid's alternatives.
shading_grid <- function(region, call) {
  across <- seq(0, 1, length.out = if (length(region$ingredients) == 2) 601 else 101)
  grid <- list(across = across, points = cbind(across, 1 - across))
  if (length(region$ingredients) == 3) {
    outline <- region_outline(region, call)
    up <- round(c(outline$b, min(outline$b) + diff(range(outline$b)) * across), 10)
    grid$up <- sort(unique(up))
    grid$place <- function(across, up) {
      ends <- outline_ends(outline, up)
      right <- ends$left + across * (ends$right - ends$left)
      cbind(a = pmax(1 - up - right, 0), b = up, c = right)
    }
    grid$points <- grid$place(rep(across, each = length(grid$up)), rep(grid$up, length(across)))
  }
  mixtures <- pseudo_to_proportion(t(grid$points), view_of(region))
  grid$at <- rbind(mixtures, matrix(process_centre(region), length(region$process), ncol(mixtures)))
  grid
}

# The region's corners in the view, going round it.
region_outline <- function(region, call) {
  corners <- barycentric(to_view(t(vertex_matrix(region, call)), region))
  corners[order(atan2(corners$b - mean(corners$b), corners$c - mean(corners$c))), ]
}

# The least and the most of the right ingredient, for given amounts of the top one.
outline_ends <- function(outline, up) {
  following <- outline[c(seq_len(nrow(outline))[-1], 1), ]
  rise <- following$b - outline$b
  side <- function(edges) {
    ends <- rbind(outline[edges, ], following[edges, ])
    stats::approx(ends$b, ends$c, up, rule = 2, ties = mean)$y
  }
  list(left = side(rise < -1e-9), right = side(rise > 1e-9))
}

band_limits <- function(range, breaks) {
  slack <- 1e-9 * max(abs(range), 1e-3)
  breaks <- breaks %||% pretty(range + if (diff(range) < slack) c(0, 1) else c(slack, -slack), 5)
  below <- range[[1]] < breaks[[1]] - slack
  above <- range[[2]] > breaks[[length(breaks)]] + slack || (length(breaks) == 1 && !below)
  text <- format_number(breaks, 5)
  n <- length(breaks)
  labels <- c(
    if (below) paste("below", text[[1]]),
    if (n > 1) paste(text[-n], "to", text[-1]),
    if (above) paste("above", text[[n]])
  )
  inner <- c(if (below) -Inf, breaks, if (above) Inf)[-c(1, length(labels) + 1)]
  list(limits = c(range[[1]] - 1e3 * slack, inner, range[[2]] + 1e3 * slack), labels = labels)
}

# Polygons with holes, in barycentric coordinates.
ternary_bands <- function(values, shading) {
  grid <- shading$grid
  limits <- shading$limits
  used <- which(diff(limits) > 0)
  if (!all(is.finite(values))) {
    return(NULL)
  }
  bands <- isoband::isobands(
    grid$across, grid$up, matrix(values, length(grid$up)), limits[used], limits[used + 1]
  )
  do.call(rbind, unname(Map(function(band, label) {
    if (length(band$x) > 0) {
      data.frame(grid$place(band$x, band$y), ring = band$id, band = factor(label, shading$labels))
    }
  }, bands, shading$labels[used])))
}

# Intervals of the first pseudocomponent.
segment_bands <- function(values, shading) {
  steps <- shading$grid$across
  inner <- shading$limits[-c(1, length(shading$limits))]
  runs <- rle(findInterval(values, inner) + 1)
  ends <- steps[cumsum(runs$lengths)]
  band <- factor(shading$labels[runs$values], shading$labels)
  if (all(is.finite(values))) data.frame(from = c(0, ends[-length(ends)]), to = ends, band = band)
}

band_titles <- c(utility = "Prior utility", variance = "Prediction\nvariance", fitted = "Utility")

band_scale <- function(shading) {
  colours <- stats::setNames(band_colours(length(shading$labels), shading$shade), shading$labels)
  ggplot2::scale_fill_manual(
    band_titles[[shading$shade]],
    values = colours, guide = ggplot2::guide_legend(reverse = TRUE, order = 1)
  )
}
