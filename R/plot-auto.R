#' Plots through ggplot2's autoplot()
#'
#' `ggplot2::autoplot()` gives the same ggplot as `plot()`, for the same objects.
#'
#' @param object The object to plot.
#' @param ... Further arguments, which are passed to its `plot()` method.
#' @return A ggplot.
#' @concept plots
#' @name autoplot.mixchoice
#' @examples
#' ggplot2::autoplot(mixture_region(3, lower = 0.1, upper = 0.6), engine = "ggplot2")
NULL

plot_object <- function(object, ...) {
  plot(object, ...)
}

#' @rdname autoplot.mixchoice
#' @exportS3Method ggplot2::autoplot
autoplot.mixchoice_region <- plot_object # nolint: object_name_linter.

#' @rdname autoplot.mixchoice
#' @exportS3Method ggplot2::autoplot
autoplot.mixchoice_prior <- plot_object # nolint: object_name_linter.

#' @rdname autoplot.mixchoice
#' @exportS3Method ggplot2::autoplot
autoplot.mixchoice_design <- plot_object # nolint: object_name_linter.

#' @rdname autoplot.mixchoice
#' @exportS3Method ggplot2::autoplot
autoplot.mixchoice_fit <- plot_object # nolint: object_name_linter.

#' @rdname autoplot.mixchoice
#' @exportS3Method ggplot2::autoplot
autoplot.mixchoice_optimum <- plot_object # nolint: object_name_linter.

#' @rdname autoplot.mixchoice
#' @exportS3Method ggplot2::autoplot
autoplot.mixchoice_power <- plot_object # nolint: object_name_linter.

#' @rdname autoplot.mixchoice
#' @exportS3Method ggplot2::autoplot
autoplot.mixchoice_regret <- plot_object # nolint: object_name_linter.

#' @rdname autoplot.mixchoice
#' @exportS3Method ggplot2::autoplot
autoplot.mixchoice_trade_off <- plot_object # nolint: object_name_linter.
