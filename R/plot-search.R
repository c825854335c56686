#' @rdname search_control
#' @export
plot_search <- function(design) {
  search <- check_design(design)$search
  if (is.null(search)) {
    abort("{.arg design} did not come from a search, so it has no history to plot.", current_env())
  }
  criterion <- design$criterion
  kind <- paste0(if (!is_regret(criterion)) paste0(criterion$name, "-"), "efficiency")
  loss <- function(value) search_loss(design, value)
  best <- min(loss(search$starts$value))
  # Linear near zero and logarithmic beyond, since what matters spans four orders of magnitude.
  stretch <- function(percent) asinh(percent / 0.04)
  percents <- c(0, 0.1, 1, 10, 100)
  colours <- c(Kept = discrete_colours(1), `Other starts` = "grey60")
  panels <- c("By round", "At the end, by rank")
  rows <- function(table, x, panel) {
    data.frame(
      x = x, shortfall = stretch(100 * (1 - exp(best - loss(table$value)))),
      start = table$start, panel = factor(panel, panels),
      kept = factor(table$start == search$best_start, c(TRUE, FALSE), c("Kept", "Other starts"))
    )
  }
  history <- rows(search$history, search$history$round, panels[[1]])
  ends <- rows(search$starts, rank(search$starts$value, ties.method = "first"), panels[[2]])
  kept <- history$kept == "Kept"
  new_plot(history, ggplot2::aes(.data$x, .data$shortfall, colour = .data$kept)) +
    ggplot2::geom_line(ggplot2::aes(group = .data$start), history[!kept, ], linewidth = 0.3) +
    ggplot2::geom_line(data = history[kept, ], linewidth = 0.9) +
    ggplot2::geom_point(data = ends[order(ends$kept, decreasing = TRUE), ]) +
    ggplot2::facet_wrap("panel", scales = "free_x", strip.position = "bottom") +
    ggplot2::scale_colour_manual(NULL, values = colours) +
    ggplot2::scale_x_continuous(NULL, breaks = whole_breaks) +
    ggplot2::scale_y_continuous(
      paste("Loss of", kind, "against the best (%)"),
      breaks = stretch(percents), labels = as.character(percents)
    ) +
    plot_theme() +
    ggplot2::theme(strip.placement = "outside", legend.position = "top")
}
