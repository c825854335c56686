# The panels of a trace plot that show process variables.

# The `best` alternative at each value of one setting, in a column each.
setting_path <- function(best, name, region) {
  variable <- region$process[[name]]
  values <- if (is.character(variable)) {
    seq_along(variable)
  } else {
    allowed_values(variable) %||% seq(variable[[1]], variable[[2]], length.out = 61)
  }
  path <- matrix(best, length(best), length(values))
  path[match(name, region_columns(region)), ] <- values
  path
}

# All panels share one numeric scale. So the levels of each categorical variable get `places` of
# their own on it, far from any amount or setting. They follow after its `first` place.
level_places <- function(region, settings) {
  levels <- Filter(is.character, region$process[settings])
  largest <- max(abs(c(unlist(Filter(is.numeric, region$process)), region_total(region))))
  first <- stats::setNames(ceiling(2 * largest) + 1000 * seq_along(levels), names(levels))
  places <- unlist(Map(function(own, first) first + seq_along(own), levels, first))
  list(first = first, places = unname(places), labels = unlist(levels, use.names = FALSE))
}

trace_axis <- function(levels) {
  breaks <- function(limits) {
    own <- levels$places[levels$places >= limits[[1]] & levels$places <= limits[[2]]]
    if (length(own) > 0) own else amount_breaks(limits)
  }
  labels <- function(x) {
    places <- match(x, levels$places)
    if (all(is.na(places))) format(x, trim = TRUE) else levels$labels[places]
  }
  ggplot2::scale_x_continuous(
    breaks = breaks, labels = if (length(levels$places) > 0) labels else ggplot2::waiver()
  )
}

# Each level is a point, with the interval of its change from the best one.
level_layers <- function(rows) {
  if (nrow(rows) > 0) {
    colour <- ifelse(rows$met, discrete_colours(1), "grey65")
    change <- ggplot2::aes(ymin = .data$utility - .data$margin, ymax = .data$utility + .data$margin)
    list(
      lapply(c(-0.4, 0.4), function(room) {
        ggplot2::geom_blank(ggplot2::aes(x = .data$amount + room), rows)
      }),
      if (!anyNA(rows$margin)) {
        ggplot2::geom_linerange(change, rows, colour = colour, linewidth = 0.3)
      },
      ggplot2::geom_point(data = rows, colour = colour, size = 2)
    )
  }
}
