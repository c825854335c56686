# The plot of designs with two ingredients.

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
  marks <- if (design_response(designs[[1]])$is_choice) set_rows else run_stems
  ggplot2::ggplot(points) +
    segment_shading(shading, shown) +
    marks(points, by) +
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
    point_layers(points, c("x", "row"), by, 2.5, ggplot2::aes(.data$x, .data$row)),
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
    point_layers(points, c("x", "replicates"), by, 2.5, ggplot2::aes(.data$x, .data$replicates)),
    ggplot2::scale_y_continuous("Runs", breaks = whole_breaks)
  )
}
