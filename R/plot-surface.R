# The utility of every blend under one vector of coefficients.

# `cloud` has other blends that may be best, one in each column. A flat surface has no best of its
# own, so it is seen from their middle. Process variables are at their best settings. `bands` is a
# function of some alternatives and the reference, which gives the columns of no_bands().
surface_view <- function(model, beta, reference, call, cloud = NULL, best = NULL, bands = NULL,
                         response = "choice") {
  region <- model$region
  mixture <- seq_along(region$ingredients)
  reference <- settle_reference(reference, model, call)
  flat <- !is.null(cloud) && all(beta == 0)
  best <- best %||% optimum_points(model, beta, call, response)$points[, 1]
  if (flat) {
    best[mixture] <- rowMeans(cloud)[mixture]
  }
  at <- function(mixtures) at_settings(mixtures, best)
  list(
    region = region,
    utility = function(mixtures) {
      drop(model_utilities(model, beta, at(mixtures), reference, call, response))
    },
    bands = if (is.null(bands)) no_bands else function(mixtures) bands(at(mixtures), reference),
    at = best[-mixture], cloud_settings = cloud[-mixture, , drop = FALSE],
    best = best[mixture], flat = flat, cloud = cloud[mixture, , drop = FALSE],
    settings = if (!flat) lapply(mixture_table(best, region)[names(region$process)], as.vector)
  )
}

# `surfaces` is a list, with names if there are several. A point of a cloud stands for a `noun`.
# A surface may have the `name` of its best blend, and an `unlimited` one to mark too, a
# `target` to draw as a contour, the `slacks` of limits on other responses, and a name for the
# `spread` that its band shows. It may name the settings that were `optimised`, and ask for `traces`
# whatever its region. Those mark where a blend has too many ingredients of its `families`. `given`
# is as in R/plot-given.R.
surface_plot <- function(surfaces, given, title, breaks, scale, engine, call, noun = "draw") {
  region <- surfaces[[1]]$region
  at <- vapply(surfaces, function(surface) {
    settings <- paste(names(surface$settings), "=", format_number(surface$settings, 3))
    if (length(surface$settings) > 0) paste0(" at\n", paste(settings, collapse = ",\n")) else ""
  }, "")
  has_traces <- free_dimensions(region) != 2 || isTRUE(surfaces[[1]]$traces)
  is_all_traced <- has_traces && all(names(region$process) %in% surfaces[[1]]$optimised)
  title <- paste0(title, if (length(surfaces) == 1 && !is_all_traced) at)
  names(surfaces) <- paste0(names(surfaces) %||% "all", if (length(surfaces) > 1) at)
  plot <- if (has_traces) {
    trace_plot(surfaces, given, scale, gsub("\n", " ", title), noun)
  } else {
    contour_plot(surfaces, given, title, breaks, scale, engine, call, noun)
  }
  with_frame(plot, c(frame_of(plot), list(settings = lapply(surfaces, `[[`, "at"))))
}

contour_plot <- function(surfaces, given, title, breaks, scale, engine, call, noun) {
  givens <- lapply(surfaces, function(surface) given)
  more <- lapply(unname(surfaces), function(surface) cbind(surface$best, surface$cloud))
  view <- view_with_given(surfaces[[1]]$region, givens, call, do.call(cbind, more))
  scene <- list(designs = surfaces, noun = noun)
  if (!surfaces[[1]]$flat) {
    grid <- shading_grid(view)
    values <- lapply(surfaces, function(x) x$utility(grid$at[seq_along(x$best), ]))
    scene$shading <- new_shading(values, grid, "utility", breaks, call)
    scene$shading$title <- paste(wrap_names(strsplit(title, "\n")[[1]], 22), collapse = "\n")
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
  scene_plot(with_given(scene, givens, view, call), view, scale, engine, call)
}

mark_best <- function(surface, view) {
  points <- barycentric(to_view(cbind(surface$best, surface$unlimited), view))
  labels <- c(surface$name %||% "best", "without limits")[seq_len(nrow(points))]
  list(points = cbind(points, label = labels))
}

# Many best blends are the very same corner, so each place is drawn once, with its share of them.
count_places <- function(mixtures) {
  place <- group_columns(mixtures, 0.005)
  cbind(barycentric(mixtures[, !duplicated(place)]), share = proportions(tabulate(place)))
}
