# The plot of designs whose blends lie on a line, as those of two ingredients do.

# Each distinct set gets a row. The horizontal axis is the ingredient that varies most.
segment_plot <- function(designs, view, shading, scale, by, notes) {
  shown <- function(x) axis_value(x, view, 1, scale)
  points <- stack_designs(designs, function(design) {
    sets <- distinct_sets(design, view, by)
    each <- function(x) rep(x, each = design_alts(design))
    data.frame(
      x = shown(as.vector(sets$mixtures[1, , ])), row = each(seq_along(sets$members)),
      replicates = each(lengths(sets$members)), label = each(set_labels(sets$members)),
      sets$settings
    )
  })
  marks <- if (design_response(designs[[1]])$is_choice) set_rows else run_stems
  ggplot2::ggplot(points) +
    segment_shading(shading, shown) +
    marks(points, by) +
    ggplot2::scale_x_continuous(rownames(view$forms), limits = shown(c(-1e-9, 1 + 1e-9))) +
    facet_designs(designs, scales = "free_y") +
    plot_theme() +
    plot_notes(c(view_notes(view$region, view), notes))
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
      ggplot2::aes(.data$x, .data$row, label = .data$label),
      unique(labelled[c("design", "x", "row", "label")]),
      vjust = -0.2, size = 2.5, label.padding = grid::unit(0.12, "lines")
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
