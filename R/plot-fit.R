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
  check_fit(x)
  surface <- new_surface(x$model, t(x$coefficients), reference, call)
  surface_plot(surface, "Utility", breaks, check_scale(scale), check_engine(engine), call)
}
