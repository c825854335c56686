# The plot of designs with four or more ingredients.

# A stacked bar for each alternative, grouped by set, in strips of at most 40 bars.
bar_plot <- function(designs, scale, by) {
  ingredients <- designs[[1]]$model$region$ingredients
  bars <- stack_designs(designs, function(design) {
    mixtures <- as.array(design, scale = scale)[ingredients, , , drop = FALSE]
    n_alts <- design_alts(design)
    set <- as.vector(slice.index(mixtures, 3))
    left <- set - 0.42 + 0.84 * (as.vector(slice.index(mixtures, 2)) - 1) / n_alts
    top <- as.vector(apply(mixtures, 2:3, cumsum))
    n_strips <- min(8, ceiling(design_sets(design) * n_alts / 40))
    settings <- setting_column(design$mixtures, design$model$region, by)
    data.frame(
      ingredient = factor(ingredients, rev(ingredients)), left = left, right = left + 0.78 / n_alts,
      setting = rep(settings, each = nrow(mixtures)),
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
    setting_marks(bars[bars$ingredient == ingredients[[1]], ], by) +
    ggplot2::facet_wrap(c("design", "strip"), ncol = 1, scales = "free_x", labeller = names_only) +
    ggplot2::scale_fill_manual(NULL, values = colours) +
    ggplot2::scale_x_continuous(
      design_response(designs[[1]])$title,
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

# A point above each bar, in the colour of its process setting.
setting_marks <- function(bars, by) {
  if (!is.null(by)) {
    point_layers(bars, NULL, by, 1.8, ggplot2::aes((.data$left + .data$right) / 2, 1.08))
  }
}
