#' Plot a region
#'
#' A region in which a blend can move in two directions, such as one of three ingredients, is drawn
#' with its corners, and with any `earlier` region dashed. Any other gets a panel for each
#' ingredient, which shows over its own range how much of the region has each amount.
#'
#' @param x A [mixture_region()].
#' @param ... Must be empty.
#' @inheritParams plot_designs
#' @return A ggplot.
#' @family plots
#' @export
#' @examples
#' plot(mixture_region(3, lower = 0.1, constraints = ~ x1 + 2 * x2 <= 1.2), engine = "ggplot2")
#' plot(mixture_region(c("flour", "water", "oil", "salt"), upper = c(0.7, 0.5, 0.1, 0.02)))
plot.mixchoice_region <- function(x, ..., scale = "proportion", engine = "auto") {
  call <- current_env()
  check_dots_empty(...)
  region <- check_object(x, "region", "a mixture_region()")
  scale <- check_scale(scale)
  engine <- check_engine(engine)
  notes <- if (length(region$process) > 0) paste0("Process: ", format_process(region), ".")
  if (free_dimensions(region) != 2) {
    return(amounts_plot(region, scale, call) + plot_notes(c(view_notes(region), notes)))
  }
  earlier <- if (!is.null(region$earlier)) t(vertex_matrix(region$earlier, call))
  view <- view_of(region, call, earlier)
  corners <- outline_of(view$vertices)
  scene <- list(
    designs = list(NULL), points = corners, filled = TRUE,
    dashed = if (!is.null(earlier)) {
      outline <- outline_of(to_view(earlier, view))
      cbind(rbind(outline, outline[1, ]), line = 1)
    },
    notes = c(notes, if (!is.null(earlier)) "The earlier region is dashed.")
  )
  scene_plot(scene, view, scale, engine, call)
}

amounts_plot <- function(region, scale, call, n = 20000, n_bins = 20) {
  sample <- matrix(sample_mixtures(region, n, 1, call), ncol = n)
  bars <- do.call(rbind, lapply(which(!is_fixed(region)), function(k) {
    edges <- seq(region$reach[k, 1], region$reach[k, 2], length.out = n_bins + 1)
    share <- tabulate(findInterval(sample[k, ], edges, all.inside = TRUE), n_bins) / n
    if (scale == "pseudo") {
      edges <- (edges - region$lower[[k]]) / region_room(region)
    }
    ingredient <- factor(region$ingredients[[k]], region$ingredients)
    data.frame(ingredient, from = edges[-(n_bins + 1)], to = edges[-1], share)
  }))
  ggplot2::ggplot(bars) +
    ggplot2::geom_rect(
      ggplot2::aes(xmin = .data$from, xmax = .data$to, ymin = 0, ymax = .data$share),
      fill = discrete_colours(1), colour = "white", linewidth = 0.2
    ) +
    ggplot2::labs(x = amount_title(region, scale), y = "Share of the region") +
    plot_theme() +
    trace_panels(NULL, FALSE)
}
