# The grid, scales and titles of a triangle that plain ggplot2 draws.

# Where the ticks of ingredient `k` meet the side that leads to the next corner, or the one after.
tick_points <- function(axes, k, corners_on) {
  at <- axes[[k]]$at
  barycentric(diag(3)[, c(k, (k + corners_on - 1) %% 3 + 1)] %*% rbind(at, 1 - at))
}

grid_lines <- function(axes) {
  do.call(rbind, lapply(1:3, function(k) {
    ends <- rbind(tick_points(axes, k, 1), tick_points(axes, k, 2))
    cbind(ends, line = paste(k, axes[[k]]$at))
  }))
}

# Laid out as ggtern does: the left ingredient is read along the left side, the top one along the
# right side and the right one along the base. Each tick continues its grid line.
axis_layers <- function(axes, text_size) {
  ticks <- do.call(rbind, lapply(1:3, function(k) {
    page <- as.data.frame(project(tick_points(axes, k, 1)))
    angle <- c(2, 0, 4)[[k]] * pi / 3
    cbind(
      page,
      x_end = page$x + 0.022 * cos(angle), y_end = page$y + 0.022 * sin(angle),
      label = axes[[k]]$labels, hjust = c(1, -0.15, 0.7)[[k]], vjust = c(-0.1, 0.5, 1.3)[[k]]
    )
  }))
  # Each scale's name lies along its edge, with an arrow towards the ingredient's corner.
  names <- encodeString(vapply(axes, `[[`, "", "title"), quote = "'")
  clear <- 0.9 + 0.4 * vapply(axes, function(axis) max(nchar(axis$labels)), 1)
  titles <- data.frame(
    x = c(0.23, 0.77, 0.5), y = c(0.445, 0.445, -0.02), angle = c(60, -60, 0),
    vjust = c(-clear[1:2], 2.6), label = sprintf(c("''%%<-%%%s", "''%%<-%%%s", "%s%%->%%''"), names)
  )
  list(
    ggplot2::geom_segment(
      ggplot2::aes(xend = .data$x_end, yend = .data$y_end), ticks,
      colour = "grey45", linewidth = 0.3
    ),
    ggplot2::geom_text(
      ggplot2::aes(
        .data$x_end, .data$y_end,
        label = .data$label, hjust = .data$hjust, vjust = .data$vjust
      ),
      ticks,
      size = text_size, colour = "grey30"
    ),
    ggplot2::geom_text(
      ggplot2::aes(label = .data$label, angle = .data$angle, vjust = .data$vjust), titles,
      size = 1.3 * text_size, colour = ink, parse = TRUE
    )
  )
}
