# One plot to check a fit by: its residuals for measurements, and its shares for choices.

diagnostics_plot <- function(fit, call) {
  if (is_choice_fit(fit)) shares_plot(fit, call) else residuals_plot(fit, call)
}

residuals_plot <- function(fit, call) {
  influence <- fit_influence(fit, call)
  rows <- which(!is.na(influence$studentised))
  if (length(rows) == 0) {
    abort("This fit leaves too few degrees of freedom to check its residuals.", call)
  }
  residual <- influence$studentised[rows]
  across <- list(
    `Fitted value` = fit_rows(fit, call)$fitted[rows],
    `Normal quantile` = stats::qnorm(stats::ppoints(length(rows)))[rank(
      residual, ties.method = "first"
    )],
    `Row of the data` = rows, Leverage = influence$leverage[rows]
  )
  panel <- function(names) factor(names, names(across))
  points <- data.frame(
    panel = panel(rep(names(across), each = length(rows))), x = unlist(across, use.names = FALSE),
    residual = residual, row = rows, distance = influence$distance[rows]
  )
  limit <- stats::qt(1 - 0.025 / length(rows), max(fit$df_residual - 1, 1))
  named <- points[abs(points$residual) > limit | points$distance > 1, ]
  ggplot2::ggplot(points, ggplot2::aes(.data$x, .data$residual)) +
    ggplot2::geom_abline(
      ggplot2::aes(intercept = 0, slope = .data$slope),
      data.frame(panel = panel(names(across)), slope = c(0, 1, 0, 0)),
      colour = "grey60"
    ) +
    list(if (limit < 2 * max(abs(residual))) {
      ggplot2::geom_hline(yintercept = c(-limit, limit), linetype = 2, colour = "grey45")
    }) +
    ggplot2::geom_point(
      ggplot2::aes(size = .data$distance), colour = discrete_colours(1), alpha = 0.7
    ) +
    ggplot2::geom_text(
      ggplot2::aes(label = .data$row), named, vjust = -1.1, size = 3, colour = ink,
      check_overlap = TRUE
    ) +
    ggplot2::scale_size("Cook's\ndistance", range = c(1.2, 4)) +
    ggplot2::scale_y_continuous(
      "Studentised residual", expand = ggplot2::expansion(c(0.05, 0.14))
    ) +
    ggplot2::facet_wrap("panel", scales = "free_x", strip.position = "bottom") +
    ggplot2::labs(x = NULL, title = paste("Residuals of", fit_words(fit)$noun)) +
    plot_theme() +
    ggplot2::theme(strip.placement = "outside", panel.spacing.x = grid::unit(1, "lines")) +
    plot_notes(paste0(
      "If the model is right, all residuals lie within ", format_number(limit, 2), " of zero in ",
      "95% of studies. A row is numbered if it does not, or if its distance is above 1."
    ))
}

# The answers to equal sets are pooled. Each point is one alternative of a different set.
shares_plot <- function(fit, call) {
  fit_data(fit, call)
  answers <- stored_answers(fit, call)
  rows <- lapply(fit_rows(fit, call), `[`, answers$rows)
  set <- answers$observation
  region <- fit$model$region
  key <- paste(answer_keys(answers, region)[set], option_keys(answers, region))
  tallies <- if (answers$kind$name == "count") rowsum(answers$chosen, set)[set] else 1
  size <- row_weights(answers) * tallies
  sums <- rowsum(
    size * cbind(1, rows$observed, rows$fitted, rows$fitted * (1 - rows$fitted)), key,
    reorder = FALSE
  )
  points <- data.frame(
    observed = sums[, 2] / sums[, 1], fitted = sums[, 3] / sums[, 1],
    margin = 1.96 * sqrt(sums[, 4]) / sums[, 1], row = answers$rows[!duplicated(key)]
  )[sums[, 1] > 0, ]
  gaps <- 1.96 * abs(points$observed - points$fitted) / points$margin
  named <- points[which(
    gaps > stats::qnorm(1 - 0.025 / nrow(points)) & points$observed > points$fitted
  ), ]
  ggplot2::ggplot(points, ggplot2::aes(.data$fitted, .data$observed)) +
    ggplot2::geom_abline(colour = "grey60") +
    ggplot2::geom_linerange(
      ggplot2::aes(
        ymin = pmax(.data$fitted - .data$margin, 0), ymax = pmin(.data$fitted + .data$margin, 1)
      ),
      colour = "grey75"
    ) +
    ggplot2::geom_point(colour = discrete_colours(1), size = 2) +
    ggplot2::geom_text(
      ggplot2::aes(label = .data$row), named, vjust = -0.9, size = 3, colour = ink
    ) +
    ggplot2::coord_equal(xlim = c(0, 1), ylim = c(0, 1.03)) +
    ggplot2::labs(
      x = "Fitted share", y = "Observed share", title = "Each alternative of each set"
    ) +
    plot_theme() +
    plot_notes(
      "Bars hold about 95% of shares if the fit is right. One that is chosen far too often is
       numbered with its first row in the data."
    )
}
