#' Plot a fitted utility
#'
#' For three ingredients, a ternary plot of the fitted utility with the best mixture marked. For any
#' other number, the utility as each ingredient moves away from the best mixture while the others
#' keep their ratios. Process variables are at their best settings.
#'
#' @param x The result of [fit_choices()].
#' @param ... Must be empty.
#' @inheritParams plot_designs
#' @inheritParams predict.mixchoice_fit
#' @return A ggplot.
#' @family analysis
#' @export
#' @examples
#' cocktail <- paper_example("cocktail")
#' simulated <- simulate_choices(cocktail$designs$I, n_respondents = 100, seed = 1)
#' plot(fit_choices(simulated, cocktail$model), engine = "ggplot2")
plot.mixchoice_fit <- function(x, ..., breaks = NULL, scale = "proportion", engine = "auto",
                               reference = NULL) {
  call <- current_env()
  check_dots_empty(...)
  region <- check_fit(x)$model$region
  scale <- check_scale(scale)
  engine <- check_engine(engine)
  reference <- settle_reference(reference, region, call)
  best <- optimum_points(x, t(0 * x$coefficients), call)$points[, 1]
  mixture <- seq_along(region$ingredients)
  utility <- function(mixtures) {
    at <- rbind(mixtures, matrix(best[-mixture], length(region$process), ncol(mixtures)))
    drop(model_utilities(x$model, t(x$coefficients), at, reference, call))
  }
  title <- utility_title(best, region)
  if (length(mixture) != 3) {
    return(trace_plot(best[mixture], utility, region, scale, gsub("\n", " ", title)))
  }
  grid <- shading_grid(region, call)
  shading <- new_shading(list(fit = utility(grid$at[mixture, ])), grid, "utility", breaks, call)
  shading$title <- title
  peak <- barycentric(to_view(best[mixture], region))
  scene <- list(
    designs = list(NULL), shading = shading, bands = ternary_bands(shading$values$fit, shading),
    points = peak, labels = cbind(peak, label = "best")
  )
  ternary_plot(scene, region, scale, engine, call)
}

utility_title <- function(point, region) {
  settings <- lapply(mixture_table(point, region)[names(region$process)], as.vector)
  if (length(settings) == 0) {
    return("Utility")
  }
  settings <- paste(names(settings), "=", format_number(settings, 3), collapse = ",\n")
  paste0("Utility at\n", settings)
}

trace_plot <- function(best, utility, region, scale, title) {
  pseudo <- pmax(proportion_to_pseudo(best, region), 0)
  # Of two ingredients, the second would only mirror the first.
  traced <- if (length(best) == 2) 1 else seq_along(best)
  traces <- do.call(rbind, lapply(traced, function(k) {
    line <- cbind(pseudo, t(cox_points(pseudo, k, 400)))
    mixtures <- pseudo_to_proportion(line, region)
    inside <- in_region(t(mixtures), region)
    data.frame(
      ingredient = factor(region$ingredients[[k]], region$ingredients),
      amount = (if (scale == "pseudo") line else mixtures)[k, ], utility = utility(mixtures),
      best = seq_along(inside) == 1
    )[inside, ]
  }))
  ggplot2::ggplot(traces, ggplot2::aes(.data$amount, .data$utility, colour = .data$ingredient)) +
    ggplot2::geom_line(linewidth = 0.8) +
    ggplot2::geom_point(data = traces[traces$best, ], size = 2.5) +
    ggplot2::scale_colour_manual(NULL, values = discrete_colours(length(best))) +
    ggplot2::labs(
      x = if (scale == "pseudo") "Pseudocomponent" else "Proportion", y = title,
      caption = "Points mark the best mixture; the other ingredients keep their ratios."
    ) +
    plot_theme()
}
