# The utility of every blend under one vector of coefficients.

# `cloud` has other blends that may be best, one in each column. A flat surface has no best of its
# own, so it is seen from their middle. Process variables are at their best settings.
new_surface <- function(model, beta, reference, call, cloud = NULL) {
  region <- model$region
  mixture <- seq_along(region$ingredients)
  reference <- settle_reference(reference, region, call)
  flat <- !is.null(cloud) && all(beta == 0)
  best <- optimum_points(model, beta, call)$points[, 1]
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

surface_plot <- function(surface, title, breaks, scale, engine, call) {
  region <- surface$region
  if (length(surface$settings) > 0) {
    settings <- paste(names(surface$settings), "=", format_number(surface$settings, 3))
    title <- paste0(title, " at\n", paste(settings, collapse = ",\n"))
  }
  # In a triangle, the best amounts of a trace ingredient would all lie on one side.
  thin <- min(region_widths(region)) < 0.1 * max(region_widths(region))
  if (length(region$ingredients) != 3 || (thin && !is.null(surface$cloud))) {
    return(trace_plot(surface, scale, gsub("\n", " ", title)))
  }
  scene <- list(designs = list(NULL))
  if (!surface$flat) {
    grid <- shading_grid(region, call)
    values <- surface$utility(grid$at[1:3, ])
    scene$shading <- new_shading(list(values), grid, "utility", breaks, call)
    scene$shading$title <- title
    scene$bands <- ternary_bands(values, scene$shading)
    scene$points <- barycentric(to_view(surface$best, region))
    scene$labels <- if (is.null(surface$cloud)) cbind(scene$points, label = "best")
  }
  if (!is.null(surface$cloud)) {
    scene$cloud <- count_places(to_view(surface$cloud, region))
  }
  ternary_plot(scene, region, scale, engine, call)
}

# Many best blends are the very same corner, so each place is drawn once, with its share of them.
count_places <- function(mixtures) {
  place <- group_columns(mixtures, 0.005)
  cbind(barycentric(mixtures[, !duplicated(place)]), share = proportions(tabulate(place)))
}

trace_plot <- function(surface, scale, title) {
  region <- surface$region
  pseudo <- pmax(proportion_to_pseudo(surface$best, region), 0)
  # Of two ingredients, the second would only mirror the first.
  traced <- if (length(pseudo) == 2) 1 else seq_along(pseudo)
  amounts <- function(k, mixtures) {
    data.frame(
      ingredient = factor(region$ingredients[[k]], region$ingredients),
      amount = (if (scale == "pseudo") proportion_to_pseudo(mixtures, region) else mixtures)[k, ]
    )
  }
  traces <- do.call(rbind, lapply(traced, function(k) {
    reach <- (region$reach[k, ] - region$lower[[k]]) / region_room(region)
    line <- cox_line(pseudo, k, seq(reach[[1]], reach[[2]], length.out = 400))
    mixtures <- pseudo_to_proportion(cbind(pseudo, t(line)), region)
    inside <- in_region(t(mixtures), region)
    trace <- cbind(amounts(k, mixtures), utility = surface$utility(mixtures))
    cbind(trace, best = seq_along(inside) == 1)[inside, ]
  }))
  caption <- "Points mark the best mixture; the other ingredients keep their ratios."
  cloud <- if (!is.null(surface$cloud)) {
    caption <- "Along a line the others keep their ratios. Ticks mark each draw's best amount."
    rug_layers(do.call(rbind, lapply(traced, amounts, surface$cloud)))
  }
  ggplot2::ggplot(traces, ggplot2::aes(.data$amount, .data$utility, colour = .data$ingredient)) +
    ggplot2::geom_line(linewidth = 0.8) +
    ggplot2::geom_point(data = traces[traces$best & !surface$flat, ], size = 2.5) +
    ggplot2::scale_colour_manual(NULL, values = discrete_colours(length(pseudo))) +
    ggplot2::labs(
      x = if (scale == "pseudo") "Pseudocomponent" else "Proportion", y = title, caption = caption
    ) +
    plot_theme() +
    cloud
}

# A panel for each ingredient, with its best amounts along the bottom.
rug_layers <- function(optima) {
  height <- grid::unit(0.08, "npc")
  list(
    ggplot2::geom_rug(ggplot2::aes(y = NULL), optima, alpha = 0.15, length = height),
    ggplot2::facet_wrap("ingredient", scales = "free_x"),
    ggplot2::scale_x_continuous(n.breaks = 4),
    ggplot2::scale_y_continuous(expand = ggplot2::expansion(c(0.15, 0.05), 0.2)),
    ggplot2::theme(legend.position = "none", panel.spacing.x = grid::unit(1.5, "lines"))
  )
}
