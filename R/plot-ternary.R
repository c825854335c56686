# Drawing a scene. The layers are the same for both engines and both views; only the axes differ.

scene_plot <- function(scene, view, scale, engine, call) {
  region <- view$region
  ggtern <- (view$kind == "triangle" || engine == "ggtern") && use_ggtern(engine, call)
  outline <- outline_of(view$vertices)
  whole <- view$kind == "triangle" && nrow(outline) == 3 && min(apply(outline, 1, max)) > 1 - 1e-9
  scene$outline <- if (!whole || isTRUE(scene$filled)) outline
  text_size <- if (length(scene$designs) > 2) 2.2 else 2.8
  plot <- if (view$kind == "rectangle") {
    rectangle_plot(scene, view, scale, text_size)
  } else if (ggtern) {
    axes <- ternary_axes(region, scale, view)
    ggtern_plot(scene_layers(scene, axes, identity, text_size), axes, text_size)
  } else {
    triangle_plot(scene, ternary_axes(region, scale, view), text_size)
  }
  plot + plot_notes(c(view_notes(region, view), scene$notes))
}

rectangle_plot <- function(scene, view, scale, text_size) {
  place <- function(table) {
    across <- table$c + table$b / 2
    cbind(table, x = axis_value(across, view, 1, scale), y = axis_value(table$b, view, 2, scale))
  }
  ggplot2::ggplot(place(scene$points %||% scene$cloud), ggplot2::aes(.data$x, .data$y)) +
    scene_layers(scene, NULL, place, text_size) +
    ggplot2::labs(x = rownames(view$forms)[[1]], y = rownames(view$forms)[[2]]) +
    plot_theme() +
    ggplot2::theme(aspect.ratio = sqrt(3) / 2, panel.spacing.x = grid::unit(1, "lines"))
}

triangle_plot <- function(scene, axes, text_size) {
  place <- function(table) cbind(table, project(table))
  ggplot2::ggplot(place(scene$points %||% scene$cloud), ggplot2::aes(.data$x, .data$y)) +
    scene_layers(scene, axes, place, text_size) +
    axis_layers(axes, text_size) +
    ggplot2::coord_equal(xlim = c(-0.08, 1.08), ylim = c(-0.14, 0.9), clip = "off") +
    plot_theme() +
    ggplot2::theme(
      axis.text = ggplot2::element_blank(), axis.title = ggplot2::element_blank(),
      panel.grid.major = ggplot2::element_blank()
    )
}

scene_layers <- function(scene, axes, place, text_size) {
  c(ground_layers(scene, axes, place), mark_layers(scene, place, text_size))
}

# `axes` are those of a triangle, or NULL.
ground_layers <- function(scene, axes, place) {
  list(
    if (!is.null(scene$bands)) {
      list(band_scale(scene$shading), ggplot2::geom_polygon(
        ggplot2::aes(fill = .data$band, group = .data$band, subgroup = .data$ring),
        place(scene$bands)
      ))
    },
    limit_layers(scene, place),
    if (!is.null(axes)) {
      list(
        ggplot2::geom_path(
          ggplot2::aes(group = .data$line), place(grid_lines(axes)),
          colour = ink, alpha = 0.2, linewidth = 0.25
        ),
        ggplot2::geom_polygon(
          data = place(barycentric(diag(3))), fill = NA, colour = "grey45", linewidth = 0.4
        )
      )
    },
    if (!is.null(scene$outline)) {
      fill <- if (isTRUE(scene$filled)) paste0(discrete_colours(1), "55") else NA
      ggplot2::geom_polygon(data = place(scene$outline), fill = fill, colour = ink, linewidth = 0.6)
    },
    if (!is.null(scene$dashed)) {
      ggplot2::geom_path(
        ggplot2::aes(group = .data$line), place(scene$dashed),
        colour = discrete_colours(1), linetype = 2, linewidth = 0.7
      )
    }
  )
}

mark_layers <- function(scene, place, text_size) {
  many_points <- NROW(scene$points) > 2 * max_numbered_sets * length(scene$designs)
  point_size <- text_size * if (many_points) 0.6 else 0.9
  list(
    if (!is.null(scene$links)) {
      list(replicate_scale(scene$links$replicates), ggplot2::geom_path(
        ggplot2::aes(group = .data$link, linewidth = .data$replicates), place(scene$links),
        colour = ink, alpha = if (many_points) 0.45 else 0.8
      ))
    },
    if (!is.null(scene$cloud)) cloud_layers(place(scene$cloud), scene$noun),
    if (!is.null(scene$leaders)) {
      ggplot2::geom_path(
        ggplot2::aes(group = .data$leader), place(scene$leaders),
        colour = "grey40", linewidth = 0.25
      )
    },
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
