# Plots for the designs that do not fit a triangle: two ingredients, or four and more.

# Each different set is a row, along the proportion of the first ingredient.
segment_plot <- function(designs, shading, scale, by) {
  region <- designs[[1]]$model$region
  shown <- function(x) axis_value(x, region, 1, scale)
  points <- stack_designs(designs, function(design) {
    sets <- distinct_sets(design, by)
    each <- function(x) rep(x, each = design_alts(design))
    data.frame(
      x = shown(as.vector(sets$mixtures[1, , ])), row = each(seq_along(sets$members)),
      replicates = each(lengths(sets$members)), label = each(set_labels(sets$members)),
      setting = sets$setting
    )
  })
  choice <- designs[[1]]$response == "choice"
  ggplot2::ggplot(points) +
    segment_shading(shading, shown) +
    (if (choice) set_rows(points, by) else run_stems(points, by)) +
    ggplot2::scale_x_continuous(
      paste0(region$ingredients[[1]], " (the rest is ", region$ingredients[[2]], ")"),
      limits = shown(c(0, 1)) + c(-1e-9, 1e-9)
    ) +
    facet_designs(designs, scales = "free_y") +
    plot_theme()
}

segment_shading <- function(shading, shown) {
  if (is.null(shading)) {
    return(NULL)
  }
  bands <- stack_designs(shading$values, function(values) segment_bands(values, shading))
  list(band_scale(shading), ggplot2::geom_rect(
    ggplot2::aes(xmin = shown(.data$from), xmax = shown(.data$to), fill = .data$band), bands,
    ymin = -Inf, ymax = Inf
  ))
}

set_rows <- function(points, by) {
  labelled <- points[!is.na(points$label), ]
  middle <- function(x) (min(x) + max(x)) / 2
  labelled$x <- stats::ave(labelled$x, paste(labelled$design, labelled$row), FUN = middle)
  list(
    ggplot2::geom_line(
      ggplot2::aes(.data$x, .data$row, group = .data$row, linewidth = .data$replicates),
      points[rep(seq_len(nrow(points)), 2), ], # Twice, so that a set of one mixture is a line too.
      colour = ink
    ),
    point_layers(points, by, 2.5, ggplot2::aes(.data$x, .data$row)),
    ggplot2::geom_label(
      ggplot2::aes(.data$x, .data$row, label = .data$label), unique(labelled),
      size = 2.5, label.padding = grid::unit(0.12, "lines")
    ),
    replicate_scale(points$replicates),
    ggplot2::scale_y_reverse("Choice sets", breaks = NULL, expand = ggplot2::expansion(add = 0.7))
  )
}

run_stems <- function(points, by) {
  list(
    ggplot2::geom_linerange(ggplot2::aes(.data$x, ymin = 0, ymax = .data$replicates), colour = ink),
    point_layers(points, by, 2.5, ggplot2::aes(.data$x, .data$replicates)),
    ggplot2::scale_y_continuous("Runs", breaks = whole_breaks)
  )
}

whole_breaks <- function(limits) {
  unique(round(pretty(limits, 8)))
}

# A stacked bar for each alternative, grouped by set, in strips of at most 40 bars.
bar_plot <- function(designs, scale, by) {
  ingredients <- designs[[1]]$model$region$ingredients
  choice <- designs[[1]]$response == "choice"
  bars <- stack_designs(designs, function(design) {
    mixtures <- as.array(design, scale = scale)[ingredients, , , drop = FALSE]
    n_alts <- design_alts(design)
    set <- as.vector(slice.index(mixtures, 3))
    left <- set - 0.42 + 0.84 * (as.vector(slice.index(mixtures, 2)) - 1) / n_alts
    top <- as.vector(apply(mixtures, 2:3, cumsum))
    n_strips <- min(8, ceiling(design_sets(design) * n_alts / 40))
    data.frame(
      ingredient = factor(ingredients, rev(ingredients)), left = left, right = left + 0.78 / n_alts,
      setting = rep(
        setting_column(design$mixtures, design$model$region, by), each = nrow(mixtures)
      ),
      bottom = top - as.vector(mixtures), top = top,
      strip = (set - 1) %/% ceiling(design_sets(design) / n_strips)
    )
  })
  colours <- stats::setNames(discrete_colours(length(ingredients)), ingredients)
  names_only <- function(labels) list(as.character(labels$design))
  ggplot2::ggplot(bars[bars$top > bars$bottom, ]) +
    ggplot2::geom_rect(ggplot2::aes(
      xmin = .data$left, xmax = .data$right, ymin = .data$bottom, ymax = .data$top,
      fill = .data$ingredient
    )) +
    (if (!is.null(by)) {
      above <- ggplot2::aes((.data$left + .data$right) / 2, 1.08)
      point_layers(bars[bars$ingredient == ingredients[[1]], ], by, 1.8, above)
    }) +
    ggplot2::facet_wrap(c("design", "strip"), ncol = 1, scales = "free_x", labeller = names_only) +
    ggplot2::scale_fill_manual(NULL, values = colours) +
    ggplot2::scale_x_continuous(
      if (choice) "Choice set" else "Run",
      breaks = whole_breaks, expand = ggplot2::expansion(add = 0.2)
    ) +
    ggplot2::scale_y_continuous(
      if (scale == "pseudo") "Pseudocomponent" else "Proportion",
      breaks = if (max(bars$strip) > 2) 0:1 else c(0, 0.5, 1)
    ) +
    plot_theme() +
    ggplot2::theme(panel.grid.major.x = ggplot2::element_blank()) +
    if (length(designs) == 1) ggplot2::theme(strip.text = ggplot2::element_blank())
}
