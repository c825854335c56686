#' @rdname prediction_variance
#' @export
plot_fds <- function(..., n = 10000, prior = NULL, reference = NULL, seed = 1) {
  call <- current_env()
  designs <- with_common_limit(collect_designs(rlang::enquos(...), call))
  n <- check_count(n, min = 2)
  seed <- check_seed(seed)
  common <- common_basis(designs, prior, reference, "mean", call)
  first <- designs[[1]]
  reference <- resolve_reference(common$criterion$reference, first$model, first$response, call)
  prior <- if (is.null(tastes_of(common$draws))) common$draws else common$prior
  curves <- stack_designs(designs, function(design) {
    curve <- fds_curve(design, n, prior, reference$given, seed, call)
    thin_rows(curve, min(n, 2001))
  })
  new_plot(curves, ggplot2::aes(.data$fraction, .data$variance)) +
    ggplot2::geom_line(
      ggplot2::aes(colour = .data$design, linetype = .data$design),
      linewidth = 0.8, show.legend = length(designs) > 1
    ) +
    ggplot2::scale_colour_manual(NULL, values = discrete_colours(length(designs))) +
    ggplot2::scale_linetype_manual(NULL, values = rep_len(c(1, 2, 4, 3), length(designs))) +
    ggplot2::expand_limits(y = 0) +
    ggplot2::labs(
      x = "Fraction of the region", y = "Prediction variance",
      caption = if (!is.null(reference$label)) paste("Utilities relative to", reference$label)
    ) +
    plot_theme() +
    ggplot2::theme(legend.key.width = grid::unit(2, "lines"))
}

#' @rdname utility_balance
#' @export
plot_balance <- function(..., prior = NULL) {
  call <- current_env()
  designs <- collect_designs(rlang::enquos(...), call)
  balance <- function(design) balance_of(design, prior, call)
  box_plot(designs, balance, "Product of the choice probabilities", call)
}

#' @rdname utility_balance
#' @export
plot_distances <- function(..., scale = "proportion") {
  call <- current_env()
  designs <- collect_designs(rlang::enquos(...), call)
  scale <- check_scale(scale)
  unit <- c(proportion = "proportions", pseudo = "pseudocomponents")[[scale]]
  distances <- function(design) distances_of(design, scale, call)
  box_plot(designs, distances, paste0("Distance within a set\n(", unit, ")"), call)
}

# A box for each design, with a point for each set.
box_plot <- function(designs, measure, title, call) {
  for (name in names(designs)) {
    check_choice_design(designs[[name]], name, call)
  }
  sets <- stack_designs(designs, function(design) data.frame(value = measure(design)))
  # Steps of the golden ratio spread the points evenly, without random numbers.
  offset <- 0.4 * ((seq_len(nrow(sets)) * 0.618) %% 1 - 0.5)
  new_plot(sets, ggplot2::aes(.data$design, .data$value)) +
    ggplot2::geom_boxplot(
      ggplot2::aes(fill = .data$design),
      alpha = 0.45, width = 0.6, outlier.shape = NA, show.legend = FALSE
    ) +
    ggplot2::geom_point(
      position = ggplot2::position_nudge(x = offset), colour = ink, alpha = 0.6, size = 1
    ) +
    ggplot2::scale_fill_manual(values = discrete_colours(length(designs))) +
    ggplot2::expand_limits(y = 0) +
    ggplot2::scale_x_discrete(labels = function(x) wrap_names(x, 16, 3)) +
    ggplot2::labs(x = NULL, y = title) +
    plot_theme()
}
