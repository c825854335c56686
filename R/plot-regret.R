#' @rdname design_regret
#' @param x The result of `design_regret()`.
#' @param ... Further results of `design_regret()` to draw in the same plot. Their names label
#'   them in the legend.
#' @export
plot.mixchoice_regret <- function(x, ...) {
  call <- current_env()
  tables <- c(if (!missing(x)) stats::setNames(list(x), deparse1(substitute(x))), list(...))
  if (length(tables) == 0) {
    abort_must(x, "the result of design_regret()", "x", call)
  }
  names(tables) <- fill_names(tables, "design")
  panels <- c("Regret:\nthe utility lost", "People who prefer\nthe true best (%)")
  rows <- stack_designs(tables, function(table) {
    columns <- c("n_respondents", "regret", "se", "prefer_best")
    if (!is.data.frame(table) || !all(columns %in% names(table))) {
      abort_must(table, "results of design_regret()", "...", call)
    }
    data.frame(
      n = table$n_respondents, y = c(table$regret, 100 * table$prefer_best),
      margin = c(2 * table$se, 0 * table$prefer_best),
      panel = factor(rep(panels, each = nrow(table)), panels)
    )
  })
  floors <- data.frame(y = c(0, 50), panel = factor(panels, panels))
  # A round that minimises a cost has its regret in that cost, and no preference. A singular design
  # has neither.
  if (any(is.finite(rows$y)) && all(is.na(rows$y[rows$panel == panels[[2]]]))) {
    rows <- transform(rows[rows$panel == panels[[1]], ], panel = "Regret:\nthe saving missed")
    floors <- data.frame(y = 0, panel = rows$panel[[1]])
  }
  new_plot(rows, ggplot2::aes(.data$n, .data$y, colour = .data$design)) +
    ggplot2::geom_hline(ggplot2::aes(yintercept = .data$y), floors, colour = "grey50") +
    (if (length(unique(rows$n)) > 1) ggplot2::geom_line(linewidth = 0.7, na.rm = TRUE)) +
    ggplot2::geom_linerange(
      ggplot2::aes(ymin = .data$y - .data$margin, ymax = .data$y + .data$margin),
      rows[is.finite(rows$y), ]
    ) +
    ggplot2::geom_point(na.rm = TRUE) +
    ggplot2::facet_wrap("panel", scales = "free_y") +
    ggplot2::scale_x_log10("Respondents") +
    ggplot2::scale_colour_manual(NULL, values = discrete_colours(length(tables))) +
    ggplot2::labs(y = NULL) +
    plot_theme() +
    ggplot2::theme(legend.position = if (length(tables) > 1) "bottom" else "none")
}
