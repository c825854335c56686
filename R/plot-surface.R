# The utility of every blend under one vector of coefficients.

# `cloud` has other blends that may be best, one in each column. A flat surface has no best of its
# own, so it is seen from their middle. Process variables are at their best settings. Each row of
# `errors` is the coefficients' response to one independent error, scaled to a 95% interval.
surface_view <- function(model, beta, reference, call, cloud = NULL, best = NULL, errors = NULL,
                         response = "choice") {
  region <- model$region
  mixture <- seq_along(region$ingredients)
  reference <- settle_reference(reference, model, call)
  flat <- !is.null(cloud) && all(beta == 0)
  best <- best %||% optimum_points(model, beta, call, response)$points[, 1]
  if (flat) {
    best[mixture] <- rowMeans(cloud)[mixture]
  }
  values <- function(betas, mixtures) {
    model_utilities(model, betas, at_settings(mixtures, best, region), reference, call, response)
  }
  # For the change from the first mixture.
  margin <- function(mixtures) {
    if (is.null(errors) || anyNA(errors)) {
      return(NA_real_)
    }
    responses <- values(errors, mixtures)
    sqrt(colSums((responses - responses[, 1])^2))
  }
  list(
    region = region, utility = function(mixtures) drop(values(beta, mixtures)), margin = margin,
    best = best[mixture], flat = flat, cloud = cloud[mixture, , drop = FALSE],
    settings = if (!flat) lapply(mixture_table(best, region)[names(region$process)], as.vector)
  )
}

# `surfaces` is a list, with names if there are several. A point of a cloud stands for a `noun`.
# A surface may have the `name` of its best blend, and an `unlimited` one to mark too, a
# `target` to draw as a contour, and the `slacks` of limits on other responses.
surface_plot <- function(surfaces, title, breaks, scale, engine, call, noun = "draw") {
  region <- surfaces[[1]]$region
  at <- vapply(surfaces, function(surface) {
    settings <- paste(names(surface$settings), "=", format_number(surface$settings, 3))
    if (length(surface$settings) > 0) paste0(" at\n", paste(settings, collapse = ",\n")) else ""
  }, "")
  title <- paste0(title, if (length(surfaces) == 1) at)
  names(surfaces) <- paste0(names(surfaces) %||% "all", if (length(surfaces) > 1) at)
  if (free_dimensions(region) != 2) {
    return(trace_plot(surfaces, scale, gsub("\n", " ", title), noun))
  }
  more <- lapply(unname(surfaces), function(surface) cbind(surface$best, surface$cloud))
  view <- view_of(region, call, do.call(cbind, more))
  scene <- list(designs = surfaces, noun = noun)
  if (!surfaces[[1]]$flat) {
    grid <- shading_grid(view)
    values <- lapply(surfaces, function(x) x$utility(grid$at[seq_along(x$best), ]))
    scene$shading <- new_shading(values, grid, "utility", breaks, call)
    scene$shading$title <- title
    scene$bands <- stack_designs(values, function(values) ternary_bands(values, scene$shading))
    scene <- c(scene, stack_parts(lapply(surfaces, mark_best, view)))
    scene <- c(scene, stack_parts(lapply(surfaces, limit_parts, grid)))
    scene$dashed <- stack_designs(
      values, function(values) zero_line(values - surfaces[[1]]$target, grid)
    )
    scene$notes <- c(
      if (!is.null(scene$dashed)) "Blends on the blue dashed line are predicted to hit the target.",
      if (!is.null(scene$veil)) veil_note
    )
  }
  scene$cloud <- stack_designs(surfaces, function(surface) {
    if (length(surface$cloud) > 0) count_places(to_view(surface$cloud, view))
  })
  scene_plot(scene, view, scale, engine, call)
}

mark_best <- function(surface, view) {
  points <- barycentric(to_view(cbind(surface$best, surface$unlimited), view))
  labels <- c(surface$name %||% "best", "without limits")[seq_len(nrow(points))]
  c(list(points = points), label_points(points, labels, view))
}

# Many best blends are the very same corner, so each place is drawn once, with its share of them.
count_places <- function(mixtures) {
  place <- group_columns(mixtures, 0.005)
  cbind(barycentric(mixtures[, !duplicated(place)]), share = proportions(tabulate(place)))
}
