# Drawing a ternary scene. The layers are the same for both engines; only the axes differ.

ternary_plot <- function(scene, region, scale, engine, call) {
  axes <- ternary_axes(region, scale)
  scene$outline <- if (is_cut(region)) region_outline(region, call)
  text_size <- if (length(scene$designs) > 2) 2.2 else 2.8
  if (use_ggtern(engine, call)) {
    return(ggtern_plot(ternary_layers(scene, axes, identity, text_size), axes, text_size))
  }
  place <- function(table) cbind(table, project(table))
  ggplot2::ggplot(place(scene$points %||% scene$cloud), ggplot2::aes(.data$x, .data$y)) +
    ternary_layers(scene, axes, place, text_size) +
    axis_layers(axes, text_size) +
    ggplot2::coord_equal(xlim = c(-0.08, 1.08), ylim = c(-0.12, 0.94), clip = "off") +
    plot_theme() +
    ggplot2::theme(
      axis.text = ggplot2::element_blank(), axis.title = ggplot2::element_blank(),
      panel.grid.major = ggplot2::element_blank()
    )
}

ternary_layers <- function(scene, axes, place, text_size) {
  crowded <- NROW(scene$points) > 2 * max_numbered_sets * length(scene$designs)
  point_size <- text_size * if (crowded) 0.6 else 0.9
  list(
    if (!is.null(scene$bands)) {
      list(band_scale(scene$shading), ggplot2::geom_polygon(
        ggplot2::aes(fill = .data$band, group = .data$band, subgroup = .data$ring),
        place(scene$bands)
      ))
    },
    ggplot2::geom_path(
      ggplot2::aes(group = .data$line), place(grid_lines(axes)),
      colour = ink, alpha = 0.2, linewidth = 0.25
    ),
    ggplot2::geom_polygon(
      data = place(barycentric(diag(3))), fill = NA, colour = "grey45", linewidth = 0.4
    ),
    if (!is.null(scene$outline)) {
      ggplot2::geom_polygon(data = place(scene$outline), fill = NA, colour = ink, linewidth = 0.6)
    },
    if (!is.null(scene$links)) {
      list(replicate_scale(scene$links$replicates), ggplot2::geom_path(
        ggplot2::aes(group = .data$link, linewidth = .data$replicates), place(scene$links),
        colour = ink, alpha = if (crowded) 0.45 else 0.8
      ))
    },
    if (!is.null(scene$cloud)) cloud_layers(place(scene$cloud), scene$noun),
    if (!is.null(scene$points)) {
      point_layers(place(scene$points), c("a", "b", "c"), scene$by, point_size)
    },
    if (!is.null(scene$labels)) {
      ggplot2::geom_label(
        ggplot2::aes(label = .data$label), place(scene$labels),
        position = "identity", size = 0.9 * text_size, colour = ink,
        label.padding = grid::unit(0.12, "lines")
      )
    },
    facet_designs(scene$designs)
  )
}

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
  titles <- data.frame(
    x = c(-0.08, 0.5, 1.08), y = c(-0.11, 0.94, -0.11), hjust = c(0, 0.5, 1),
    label = vapply(axes, `[[`, "", "title")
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
      ggplot2::aes(label = .data$label, hjust = .data$hjust), titles,
      size = 1.3 * text_size, colour = ink
    )
  )
}
