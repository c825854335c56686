# The utility along one line through the best blend for each ingredient, in a panel of its own.

trace_plot <- function(surfaces, given, scale, title, noun) {
  region <- surfaces[[1]]$region
  traced <- setdiff(varying_ingredients(region), region$dropped)
  if (free_dimensions(region) == 1) {
    # The traces of the other ingredients would only mirror this one.
    traced <- names(widest_ingredient(region))
  }
  settings <- surfaces[[1]]$optimised
  panels <- c(traced, settings)
  traced <- intersect(panels, numeric_names(region))
  levels <- level_places(region, settings)
  traces <- stack_designs(surfaces, function(surface) {
    do.call(rbind, lapply(panels, trace_rows, surface, given$cap, panels, scale))
  })
  is_level <- !traces$ingredient %in% traced
  traces$amount[is_level] <- levels$first[as.character(traces$ingredient[is_level])] +
    traces$amount[is_level]
  optima <- stack_designs(surfaces, function(surface) {
    if (length(surface$cloud) > 0) {
      amount_rows(rbind(surface$cloud, surface$cloud_settings), region, traced, scale)
    }
  })
  heights <- range(
    traces[c("utility", "lower", "upper")], traces$utility + traces$margin, na.rm = TRUE
  )
  edges <- vapply(surfaces, function(x) heights[[2]] + 0.08 * diff(heights), 1)
  frame <- amounts_frame(region, traced, scale, "x", edges)
  frame$labels <- label_rows(
    cbind(traces, x = traces$amount, y = traces$utility), ifelse(traces$best, "point", "cloud"),
    size = ifelse(traces$best, 2.5, 0.005)
  )
  marks <- range_marks(frame, lapply(surfaces, function(x) given))
  plot <- new_plot(traces[!is_level, ], ggplot2::aes(.data$amount, .data$utility)) +
    trace_bands(traces, surfaces[[1]]$spread %||% "95% confidence interval") +
    marks$layers +
    ggplot2::geom_line(linewidth = 0.8, colour = discrete_colours(1)) +
    unmet_layer(traces[!is_level, ]) +
    level_layers(traces[is_level, ]) +
    ggplot2::geom_point(data = traces[traces$best, ], size = 2.5, colour = ink) +
    ggplot2::labs(
      x = paste0(amount_title(region, scale), if (length(settings) > 0) ", or setting"),
      y = wrap_names(title, 36)
    ) +
    plot_theme() +
    legends_below() +
    trace_panels(optima, length(surfaces) > 1) +
    trace_axis(levels) +
    plot_notes(c(trace_notes(traces, surfaces[[1]], if (!is.null(optima)) noun), marks$notes))
  with_frame(plot, frame)
}

trace_rows <- function(name, surface, cap, traced, scale) {
  region <- surface$region
  best <- c(surface$best, surface$at)
  path <- if (name %in% region$ingredients) {
    at_settings(trace_path(surface$best, match(name, region$ingredients), region), best)
  } else {
    setting_path(best, name, region)
  }
  mixtures <- unname(cbind(best, path))
  blends <- t(mixtures[seq_along(surface$best), , drop = FALSE])
  met <- if (is.null(cap)) TRUE else in_region(blends, cap, solver_noise)
  # A path moves the absent ingredients by a minute amount too.
  present <- mixtures * (mixtures > least_trace * region_room(region))
  met <- met & meets_families(present, surface$families, region)
  if (!is.null(surface$slacks)) {
    met <- met & apply(surface$slacks(mixtures), 1, min) >= 0
  }
  data.frame(
    ingredient = factor(name, traced), amount = amount_rows(mixtures, region, name, scale)$amount,
    utility = surface$utility(mixtures), surface$bands(mixtures),
    best = seq_len(ncol(mixtures)) == 1 & !surface$flat, met = met
  )
}

# The band is for the utility itself, and has this `name`. The thin lines are for its change from
# the point, which decides whether a blend is really worse.
trace_bands <- function(traces, name) {
  colour <- discrete_colours(1)
  change <- "95% interval of the change from the point"
  limit <- function(sign) {
    mapping <- ggplot2::aes(y = .data$utility + sign * .data$margin, colour = change)
    ggplot2::geom_line(mapping, linewidth = 0.25)
  }
  legend <- function(order) ggplot2::guide_legend(NULL, order = order)
  list(
    if (!anyNA(traces$lower)) {
      list(
        ggplot2::geom_ribbon(ggplot2::aes(ymin = .data$lower, ymax = .data$upper, fill = name)),
        ggplot2::scale_fill_manual(values = paste0(colour, "33"), guide = legend(1))
      )
    },
    if (!anyNA(traces$margin)) {
      list(limit(-1), limit(1), ggplot2::scale_colour_manual(values = colour, guide = legend(2)))
    }
  )
}

# `noun` is what each tick of the rug stands for, if there is one.
trace_notes <- function(traces, surface, noun) {
  c(
    if (any(traces$best)) paste0("The point is the ", surface$name %||% "best", " blend."),
    if (nlevels(traces$ingredient) > 1) {
      "The other ingredients keep their ratios along each curve, which ends at a limit."
    },
    view_notes(surface$region), if (!all(traces$met)) veil_note,
    if (!is.null(noun)) paste0("Ticks mark the best amount for each ", noun, ".")
  )
}

unmet_layer <- function(traces) {
  if (!all(traces$met)) {
    traces$utility[traces$met] <- NA
    ggplot2::geom_line(data = traces, linewidth = 1.1, colour = "grey65", na.rm = TRUE)
  }
}

# The panels of the traces. A rug along the bottom shows the amounts in the blends of `optima`.
trace_panels <- function(optima, several) {
  list(
    if (!is.null(optima)) {
      list(
        ggplot2::geom_rug(
          ggplot2::aes(y = NULL), optima,
          alpha = 0.15, length = grid::unit(0.08, "npc"), colour = ink
        ),
        ggplot2::scale_y_continuous(expand = ggplot2::expansion(c(0.15, 0.1), 0.2))
      )
    },
    if (several) {
      ggplot2::facet_grid(design ~ ingredient, scales = "free_x", labeller = strip_names(14))
    } else {
      ggplot2::facet_wrap("ingredient", scales = "free_x", labeller = strip_names())
    }
  )
}
