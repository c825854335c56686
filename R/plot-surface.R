# The utility of every blend under one vector of coefficients.

# `cloud` has other blends that may be best, one in each column. A flat surface has no best of its
# own, so it is seen from their middle. Process variables are at their best settings.
new_surface <- function(model, beta, reference, call, cloud = NULL, best = NULL) {
  region <- model$region
  mixture <- seq_along(region$ingredients)
  reference <- settle_reference(reference, model, call)
  flat <- !is.null(cloud) && all(beta == 0)
  best <- best %||% optimum_points(model, beta, call)$points[, 1]
  if (flat) {
    best[mixture] <- rowMeans(cloud)[mixture]
  }
  utility <- function(mixtures) {
    at <- rbind(mixtures, matrix(best[-mixture], length(region$process), ncol(mixtures)))
    drop(model_utilities(model, beta, at, reference, call))
  }
  list(
    region = region, utility = utility, best = best[mixture], flat = flat,
    settings = if (!flat) lapply(mixture_table(best, region)[names(region$process)], as.vector),
    cloud = cloud[mixture, , drop = FALSE]
  )
}

# `surfaces` is a list, with names if there are several. A point of a cloud stands for a `noun`.
surface_plot <- function(surfaces, title, breaks, scale, engine, call, noun = "draw") {
  region <- surfaces[[1]]$region
  at <- vapply(surfaces, function(surface) {
    settings <- paste(names(surface$settings), "=", format_number(surface$settings, 3))
    if (length(surface$settings) > 0) paste0(" at\n", paste(settings, collapse = ",\n")) else ""
  }, "")
  title <- paste0(title, if (length(surfaces) == 1) at)
  names(surfaces) <- paste0(names(surfaces) %||% "all", if (length(surfaces) > 1) at)
  # In a triangle, the best amounts of a trace ingredient would all lie on one side.
  thin <- min(region_widths(region)) < 0.1 * max(region_widths(region))
  if (length(region$ingredients) != 3 || (thin && !is.null(surfaces[[1]]$cloud))) {
    return(trace_plot(surfaces, scale, gsub("\n", " ", title), noun))
  }
  scene <- list(designs = surfaces, noun = noun)
  if (!surfaces[[1]]$flat) {
    grid <- shading_grid(region, call)
    values <- lapply(surfaces, function(surface) surface$utility(grid$at[1:3, ]))
    scene$shading <- new_shading(values, grid, "utility", breaks, call)
    scene$shading$title <- title
    scene$bands <- stack_designs(values, function(values) ternary_bands(values, scene$shading))
    scene$points <- stack_designs(surfaces, function(x) barycentric(to_view(x$best, region)))
    scene$labels <- if (is.null(surfaces[[1]]$cloud)) cbind(scene$points, label = "best")
  }
  scene$cloud <- stack_designs(surfaces, function(surface) {
    if (length(surface$cloud) > 0) count_places(to_view(surface$cloud, region))
  })
  ternary_plot(scene, region, scale, engine, call)
}

# Many best blends are the very same corner, so each place is drawn once, with its share of them.
count_places <- function(mixtures) {
  place <- group_columns(mixtures, 0.005)
  cbind(barycentric(mixtures[, !duplicated(place)]), share = proportions(tabulate(place)))
}

trace_plot <- function(surfaces, scale, title, noun) {
  region <- surfaces[[1]]$region
  q <- length(region$ingredients)
  # Of two ingredients, the second would only mirror the first.
  traced <- if (q == 2) 1 else seq_len(q)
  amounts <- function(k, mixtures) {
    data.frame(
      ingredient = factor(region$ingredients[[k]], region$ingredients),
      amount = (if (scale == "pseudo") proportion_to_pseudo(mixtures, region) else mixtures)[k, ]
    )
  }
  trace <- function(k, surface) {
    pseudo <- pmax(proportion_to_pseudo(surface$best, region), 0)
    reach <- (region$reach[k, ] - region$lower[[k]]) / region_room(region)
    line <- cox_line(pseudo, k, seq(reach[[1]], reach[[2]], length.out = 400))
    mixtures <- pseudo_to_proportion(cbind(pseudo, t(line)), region)
    inside <- in_region(t(mixtures), region)
    trace <- cbind(amounts(k, mixtures), utility = surface$utility(mixtures))
    cbind(trace, best = seq_along(inside) == 1 & !surface$flat)[inside, ]
  }
  traces <- stack_designs(surfaces, function(x) do.call(rbind, lapply(traced, trace, x)))
  optima <- stack_designs(surfaces, function(surface) {
    if (length(surface$cloud) > 0) do.call(rbind, lapply(traced, amounts, surface$cloud))
  })
  caption <- "Points mark the best mixture; the other ingredients keep their ratios."
  if (!is.null(optima)) {
    caption <- paste0(
      "Along a line the others keep their ratios. Ticks mark each ", noun, "'s best amount."
    )
  }
  ggplot2::ggplot(traces, ggplot2::aes(.data$amount, .data$utility, colour = .data$ingredient)) +
    ggplot2::geom_line(linewidth = 0.8) +
    ggplot2::geom_point(data = traces[traces$best, ], size = 2.5) +
    ggplot2::scale_colour_manual(NULL, values = discrete_colours(q)) +
    ggplot2::labs(
      x = if (scale == "pseudo") "Pseudocomponent" else "Proportion", y = title, caption = caption
    ) +
    plot_theme() +
    if (is.null(optima)) facet_designs(surfaces) else rug_layers(optima, length(surfaces) > 1)
}

# A panel for each ingredient, with its best amounts along the bottom.
rug_layers <- function(optima, several) {
  height <- grid::unit(0.08, "npc")
  list(
    ggplot2::geom_rug(ggplot2::aes(y = NULL), optima, alpha = 0.15, length = height),
    if (several) {
      ggplot2::facet_grid(design ~ ingredient, scales = "free_x")
    } else {
      ggplot2::facet_wrap("ingredient", scales = "free_x")
    },
    ggplot2::scale_x_continuous(n.breaks = 4),
    ggplot2::scale_y_continuous(expand = ggplot2::expansion(c(0.15, 0.05), 0.2)),
    ggplot2::theme(legend.position = "none", panel.spacing.x = grid::unit(1.5, "lines"))
  )
}
