# The recommended recipe in the user's units, as a table and as a picture.

# Proportions are shown as percentages.
shown_factor <- function(region) {
  if (region_total(region) == 1) 100 else 1
}

# A column of text for each of the `points` (columns). The amounts still add up to their total.
recipe_columns <- function(points, region, digits = recipe_digits(points, region)) {
  table <- mixture_table(points, region)
  amounts <- shown_factor(region) * data.matrix(table[region$ingredients])
  settings <- table[names(region$process)]
  lapply(seq_len(nrow(table)), function(k) {
    c(
      formatC(round_to_total(amounts[k, ], digits), format = "f", digits = digits),
      vapply(settings, function(x) format_number(as.vector(x[[k]]), 3), "")
    )
  })
}

recipe_digits <- function(points, region) {
  digits <- min(proportion_digits(region, points), proportion_digits(region) + 3)
  max(0, digits - log10(shown_factor(region)))
}

format_amounts_unit <- function(facts) {
  region <- facts$fit$model$region
  if (region_total(region) == 1) {
    return("Amounts are percentages.")
  }
  total <- format_number(region_total(region), 7)
  if (is.null(facts[["unit"]])) {
    return(paste0("Amounts add up to ", total, "."))
  }
  paste0("Amounts are in ", facts[["unit"]], ", for ", total, " ", facts[["unit"]], " of product.")
}

# The recommended blends in a column each, which is today's product if that is to be kept.
recommended_recipes <- function(facts) {
  points <- t(data.matrix(facts$best$mixture))
  colnames(points) <- if (ncol(points) > 1) {
    paste("Product", seq_len(ncol(points)))
  } else if (!is.null(facts$best$conflict)) {
    "Nearest recipe"
  } else if (facts$is_kept) {
    "Best new recipe"
  } else {
    "Recommended"
  }
  points[, !is_current(points, facts$fit$model), drop = FALSE]
}

recipe_table <- function(facts) {
  model <- facts$fit$model
  region <- model$region
  points <- cbind(recommended_recipes(facts), Today = model$current$point)
  # A recipe on a limit would cross it if it were rounded as usual.
  fine <- 4 - floor(log10(shown_factor(region) * region_total(region)))
  digits <- max(recipe_digits(points, region), if (any(facts$best$responses$binds)) fine)
  columns <- stats::setNames(recipe_columns(points, region, digits), colnames(points))
  if (ncol(points) == 2 && !is.null(model$current)) {
    is_number <- region_columns(region) %in% numeric_names(region)
    change <- as.double(columns[[1]][is_number]) - as.double(columns[[2]][is_number])
    text <- ifelse(
      seq_along(change) <= length(region$ingredients),
      formatC(change, format = "f", digits = digits, flag = "+"), sprintf("%+.3g", change)
    )
    text <- replace(rep("other", length(is_number)), is_number, text)
    columns$Change <- ifelse(columns[[1]] == columns[[2]], "none", text)
  }
  heading <- if (length(region$process) > 0) "Ingredient or setting" else "Ingredient"
  table <- list2DF(c(stats::setNames(list(region_columns(region)), heading), columns))
  table[!region_columns(region) %in% region$dropped | !is.null(model$current), ]
}

# Each amount or setting on its own range, from the least that is allowed to the most.
recipe_plot <- function(facts) {
  best <- facts$best
  model <- facts$fit$model
  region <- model$region
  names <- pictured_variables(facts)
  ends <- column_ranges(region)[names, , drop = FALSE]
  place <- function(values) (values - ends[, 1]) / (ends[, 2] - ends[, 1])
  points <- cbind(recommended_recipes(facts), Today = model$current$point)
  marks <- data.frame(
    y = rev(seq_along(names)), x = as.vector(place(points[names, , drop = FALSE])),
    name = factor(rep(colnames(points), each = length(names)), colnames(points))
  )
  is_today <- colnames(points) == "Today"
  factors <- ifelse(names %in% region$ingredients, shown_factor(region), 1)
  ranges <- data.frame(y = rev(seq_along(names)), x = rep(0:1, each = length(names)))
  ranges$label <- format_number(as.vector(zapsmall(ends * factors, 9)), 3)
  span <- range(0, 1, marks$x)
  ranges$at <- span[ranges$x + 1] + 0.04 * (ranges$x - 0.5) * diff(span)
  doubt <- if (shows_doubt(best)) {
    limits <- best$intervals[names, ]
    data.frame(y = rev(seq_along(names)), x = place(limits$lower), end = place(limits$upper))
  }
  new_plot(marks, ggplot2::aes(.data$x, .data$y)) +
    ggplot2::geom_line(ggplot2::aes(group = .data$y), ranges, colour = "grey75", linewidth = 0.8) +
    list(if (!is.null(doubt)) {
      mapping <- ggplot2::aes(xend = .data$end, yend = .data$y)
      ggplot2::geom_segment(mapping, doubt, colour = "#b3d7ec", linewidth = 4)
    }) +
    ggplot2::geom_text(
      ggplot2::aes(.data$at, label = .data$label, hjust = 1 - .data$x), ranges,
      size = 3, colour = "grey35"
    ) +
    ggplot2::geom_point(ggplot2::aes(colour = .data$name, shape = .data$name), size = 3.2) +
    ggplot2::scale_colour_manual(
      NULL, values = replace(discrete_colours(ncol(points)), is_today, ink)
    ) +
    ggplot2::scale_shape_manual(NULL, values = ifelse(is_today, 18, 16)) +
    ggplot2::scale_y_continuous(
      NULL, rev(seq_along(names)), labels = wrap_names(names, 30, 2),
      limits = c(0.5, length(names) + 0.5),
      expand = ggplot2::expansion()
    ) +
    ggplot2::scale_x_continuous(NULL, NULL, expand = ggplot2::expansion(0.07)) +
    plot_theme() +
    legends_below() +
    ggplot2::theme(
      panel.grid.major = ggplot2::element_blank(), legend.text = ggplot2::element_text(size = 9),
      axis.text.y = ggplot2::element_text(colour = ink, size = 9, lineheight = 0.8)
    )
}

shows_doubt <- function(best) {
  is.data.frame(best$intervals) && !anyNA(best$intervals) && !is_all_saved(best)
}

shown_variables <- function(region) {
  setdiff(
    intersect(region_columns(region)[is_coordinate(region)], numeric_names(region)), region$dropped
  )
}

# The first page has room for ten.
pictured_variables <- function(facts) {
  region <- facts$fit$model$region
  names <- shown_variables(region)
  ends <- column_ranges(region)[names, , drop = FALSE]
  from <- (facts$fit$model$current$point %||% ends[, 1])[names]
  sizes <- abs(unlist(facts$best$mixture[1, names]) - from) / (ends[, 2] - ends[, 1])
  names[rank(-sizes, ties.method = "first") <= 10]
}

recipe_figure <- function(facts) {
  best <- facts$best
  n <- length(pictured_variables(facts))
  caption <- c(
    if (n < length(shown_variables(facts$fit$model$region))) {
      most <- if (is.null(facts$fit$model$current)) "are highest" else "change most"
      paste("These are the", n, "that", most, "for their ranges.")
    },
    "Each grey line runs from the least to the most that is allowed.",
    if (shows_doubt(best)) {
      paste0(
        "The blue band shows where the ideal amount could still lie, with a chance of ",
        format_whole_chance(best$level), "."
      )
    }
  )
  picture <- report_figure(
    recipe_plot(facts), "Each ingredient's amount within its range",
    0.55 + n * if (n > 6) 0.19 else 0.3
  )
  if (!is.null(picture)) joined(picture, report_text(caption, class = "note"))
}
