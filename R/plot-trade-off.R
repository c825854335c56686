#' @rdname trade_off
#' @param x The result of `trade_off()`.
#' @export
plot.mixchoice_trade_off <- function(x, ...) {
  check_dots_empty(...)
  check_object(x, "trade_off", "the result of trade_off()")
  front <- front_values(x$front, x)
  front <- cbind(front, x = front$cost, y = front$utility)
  colours <- discrete_colours(2)
  named <- Filter(length, list(`current product` = x$current, `parity ends` = x$edge))
  marks <- do.call(rbind, Map(function(row, name) {
    values <- front_values(row, x)
    data.frame(x = values$cost, y = values$utility, name = name)
  }, named, names(named)))
  labels <- rbind(
    label_rows(front, "cloud", size = 1.5), label_rows(marks, "point", marks$name, size = 4)
  )
  new_plot(front, ggplot2::aes(.data$x, .data$y)) +
    front_intervals(front, colours[[1]]) +
    parity_lines(x, colours[[2]]) +
    list(if (nrow(front) > 1) ggplot2::geom_line(linewidth = 0.8, colour = colours[[1]])) +
    ggplot2::geom_point(size = 1.5, colour = colours[[1]]) +
    list(if (!is.null(marks)) {
      is_current <- marks$name == "current product"
      ggplot2::geom_point(
        data = marks, size = 3.2, shape = ifelse(is_current, 18, 17),
        colour = ifelse(is_current, ink, colours[[2]])
      )
    }) +
    label_layer(labels, 3) +
    ggplot2::scale_y_continuous(expand = ggplot2::expansion(0.1)) +
    ggplot2::labs(
      x = wrap_lines(format_cost(x$against), 70), y = wrap_names(fit_words(x$fit)$title, 36),
      title = paste("The trade-off with", x$against$name)
    ) +
    plot_theme() +
    plot_notes(front_notes(x, front))
}

front_intervals <- function(front, colour) {
  vertical <- ggplot2::aes(ymin = .data$lower, ymax = .data$upper)
  list(
    if (anyNA(front$lower)) {
      NULL
    } else if (nrow(front) > 1) {
      ggplot2::geom_ribbon(vertical, fill = paste0(colour, "33"))
    } else {
      ggplot2::geom_linerange(vertical, colour = colour)
    },
    if (!anyNA(front$cost_lower %||% NA)) {
      ggplot2::geom_segment(
        ggplot2::aes(.data$cost_lower, xend = .data$cost_upper, yend = .data$y),
        colour = colour, linewidth = 0.3
      )
    }
  )
}

# The lowest liking that counts as parity, and the cost at which that can no longer be shown.
parity_lines <- function(x, colour) {
  if (is.null(x$parity)) {
    return(list())
  }
  standard <- front_values(x$current %||% x$front[nrow(x$front), ], x)$utility
  least <- standard - goal_sign(x$goal, x$fit, NULL) * x$parity$margin
  list(
    ggplot2::geom_hline(yintercept = least, linetype = 2, colour = "grey45"),
    if (!is.null(x$edge)) {
      ggplot2::geom_vline(xintercept = front_values(x$edge, x)$cost, linetype = 3, colour = colour)
    }
  )
}

front_notes <- function(x, front) {
  c(
    if (!anyNA(front$lower)) paste0("Intervals are pointwise, at ", 100 * x$level, "%."),
    if (!is.null(x$reference)) paste0("Utility is relative to ", x$reference, "."),
    if (!is.null(x$parity)) c(format_parity_meaning(x), "The dashed line marks that level."),
    if (!is.null(x$parity) && is.null(x$edge)) "No blend that saves anything is at parity.",
    if (length(x$limits) > 0) paste0("Limits: ", toString(x$limits), ".")
  )
}
