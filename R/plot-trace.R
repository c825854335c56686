# The utility along one line through the best blend for each ingredient, in a panel of its own.

trace_plot <- function(surfaces, scale, title, noun) {
  region <- surfaces[[1]]$region
  traced <- which(!is_fixed(region))
  if (free_dimensions(region) == 1) {
    # The traces of the other ingredients would only mirror this one.
    traced <- widest_ingredient(region)
  }
  amounts <- function(k, mixtures) {
    data.frame(
      ingredient = factor(region$ingredients[[k]], region$ingredients),
      amount = (if (scale == "pseudo") proportion_to_pseudo(mixtures, region) else mixtures)[k, ]
    )
  }
  trace <- function(k, surface) {
    mixtures <- unname(cbind(surface$best, trace_path(surface$best, k, region)))
    cbind(
      amounts(k, mixtures),
      utility = surface$utility(mixtures), margin = surface$margin(mixtures),
      best = seq_len(ncol(mixtures)) == 1 & !surface$flat,
      met = if (is.null(surface$slacks)) TRUE else apply(surface$slacks(mixtures), 1, min) >= 0
    )
  }
  traces <- stack_designs(surfaces, function(x) do.call(rbind, lapply(traced, trace, x)))
  optima <- stack_designs(surfaces, function(surface) {
    if (length(surface$cloud) > 0) do.call(rbind, lapply(traced, amounts, surface$cloud))
  })
  banded <- traces[is.finite(traces$margin), ]
  colour <- discrete_colours(1)
  ggplot2::ggplot(traces, ggplot2::aes(.data$amount, .data$utility)) +
    list(if (nrow(banded) > 0) {
      ggplot2::geom_ribbon(
        ggplot2::aes(ymin = .data$utility - .data$margin, ymax = .data$utility + .data$margin),
        banded,
        fill = colour, alpha = 0.2
      )
    }) +
    ggplot2::geom_line(linewidth = 0.8, colour = colour) +
    unmet_layer(traces) +
    ggplot2::geom_point(data = traces[traces$best, ], size = 2.5, colour = ink) +
    ggplot2::labs(x = amount_title(region, scale), y = title) +
    plot_theme() +
    trace_panels(optima, length(surfaces) > 1) +
    plot_notes(c(
      if (length(traced) > 1) "Along a line the others keep their ratios, as far as limits allow.",
      view_notes(region), if (!all(traces$met)) veil_note,
      if (nrow(banded) > 0) "Bands are 95% intervals for the change from the point.",
      if (!is.null(optima)) paste0("Ticks mark each ", noun, "'s best amount.")
    ))
}

unmet_layer <- function(traces) {
  if (!all(traces$met)) {
    traces$utility[traces$met] <- NA
    ggplot2::geom_line(data = traces, linewidth = 1.1, colour = "grey75", na.rm = TRUE)
  }
}

# The mixtures met as ingredient `k` falls and as it rises from `start`. The path follows Cox's
# direction, and runs along each limit that it meets.
trace_path <- function(start, k, region) {
  q <- length(start)
  cuts <- region_cuts(region)
  limits <- rbind(-diag(q), cuts$coefficients)
  weights <- pmax(start - region$lower, 0) / region_room(region) + 1e-6
  walk <- function(sign) {
    point <- start
    path <- NULL
    held <- rbind(rep(1, q), diag(q)[is_fixed(region), ], region$equalities$coefficients)
    while (!is.null(direction <- least_change(held, k, sign, weights))) {
      rates <- drop(limits %*% direction)
      room <- pmax(c(point - region$lower, -excess_over(t(point), cuts)), 0) / rates
      room[rates < 1e-9 * apply(abs(limits), 1, max)] <- Inf
      if (min(room) > float_noise * region_widths(region)[[k]]) {
        path <- cbind(path, point + outer(direction, min(room) * 1:100 / 100))
      }
      point <- point + min(room) * direction
      held <- rbind(held, limits[which.min(room), ])
    }
    path
  }
  pmax(cbind(start, walk(-1), walk(1)), 0)
}

# The smallest change, for the `weights`, that moves ingredient `k` by `sign` and keeps the sums
# in the rows of `held`; NULL if there is none.
least_change <- function(held, k, sign, weights) {
  unit <- seq_along(weights) == k
  free <- qr.resid(qr(t(held) * sqrt(weights), tol = 1e-10), 1 * unit)
  if (free[[k]] > 1e-12) sign * sqrt(weights / weights[[k]]) * free / free[[k]]
}

# The panels of the traces. A rug along the bottom shows the amounts in the blends of `optima`.
trace_panels <- function(optima, several) {
  names <- ggplot2::label_wrap_gen(18)
  list(
    if (!is.null(optima)) {
      list(
        ggplot2::geom_rug(
          ggplot2::aes(y = NULL), optima,
          alpha = 0.15, length = grid::unit(0.08, "npc"), colour = ink
        ),
        ggplot2::scale_y_continuous(expand = ggplot2::expansion(c(0.15, 0.05), 0.2))
      )
    },
    if (several) {
      ggplot2::facet_grid(design ~ ingredient, scales = "free_x", labeller = names)
    } else {
      ggplot2::facet_wrap("ingredient", scales = "free_x", labeller = names)
    },
    ggplot2::scale_x_continuous(n.breaks = 4, guide = ggplot2::guide_axis(check.overlap = TRUE)),
    ggplot2::theme(panel.spacing.x = grid::unit(1.5, "lines"))
  )
}
