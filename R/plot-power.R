#' @export
plot.mixchoice_power <- function(x, ...) {
  panels <- c("Power", "Standard error of a predicted utility")
  on <- function(panel, ...) data.frame(..., panel = factor(panels[[panel]], panels))
  terms <- on(
    1, n = x$terms$n_respondents, y = x$terms$power, term = factor(x$terms$term, x$needed$term)
  )
  precision <- on(2, n = x$precision$n_respondents, y = x$precision$prediction_se)
  targets <- rbind(on(1, y = x$power), if (!is.null(x$prediction_se)) on(2, y = x$prediction_se))
  by_term <- ggplot2::aes(colour = .data$term)
  ggplot2::ggplot(terms, ggplot2::aes(.data$n, .data$y)) +
    ggplot2::geom_hline(
      ggplot2::aes(yintercept = .data$y), targets, linetype = 2, colour = "grey50"
    ) +
    (
      if (nrow(precision) > 1) {
        list(ggplot2::geom_line(by_term), ggplot2::geom_line(data = precision))
      }
    ) +
    ggplot2::geom_point(by_term) +
    ggplot2::geom_point(data = precision) +
    ggplot2::facet_wrap("panel", scales = "free_y") +
    ggplot2::expand_limits(y = 0) +
    ggplot2::scale_x_log10("Respondents") +
    ggplot2::scale_colour_manual(NULL, values = discrete_colours(nrow(x$needed))) +
    ggplot2::labs(y = NULL) +
    plot_theme() +
    ggplot2::theme(legend.position = "bottom")
}
