#' @rdname plot_designs
#' @export
plot.mixchoice_region <- function(x, ..., scale = "proportion", engine = "auto") {
  call <- current_env()
  check_dots_empty(...)
  region <- check_object(x, "region", "a mixture_region()")
  scale <- check_scale(scale)
  engine <- check_engine(engine)
  notes <- if (length(region$process) > 0) {
    paste0("The process variables are ", format_process(region), ".")
  }
  givens <- list(all = given_of(region, call))
  if (free_dimensions(region) != 2) {
    return(amounts_plot(region, givens, scale, notes, call))
  }
  view <- view_with_given(region, givens, call, limit = Inf)
  scene <- list(designs = givens, points = outline_of(view$vertices), filled = TRUE, notes = notes)
  scene_plot(with_given(scene, givens, view, call), view, scale, engine, call)
}

amounts_plot <- function(region, givens, scale, notes, call, n = 20000, n_bins = 20) {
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
  top <- c(all = 1.1 * max(bars$share))
  frame <- amounts_frame(region, varying_ingredients(region), scale, "x", top)
  marks <- range_marks(frame, givens, limit = Inf)
  plot <- new_plot(bars) +
    ggplot2::geom_rect(
      ggplot2::aes(xmin = .data$from, xmax = .data$to, ymin = 0, ymax = .data$share),
      fill = discrete_colours(1), colour = "white", linewidth = 0.2
    ) +
    marks$layers +
    ggplot2::labs(x = amount_title(region, scale), y = "Share of the region") +
    plot_theme() +
    legends_below() +
    trace_panels(NULL, FALSE) +
    plot_notes(c(view_notes(region), notes, marks$notes))
  with_frame(plot, frame)
}
