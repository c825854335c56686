#' Plot a prior
#'
#' Draws the utility at the prior's mean, and the best blend for each of up to 500 draws. For three
#' ingredients that is drawn as in [plot_designs()]. For any other number each ingredient has a
#' panel. That shows the utility as it moves while the others keep their ratios, and its best
#' amounts along the bottom.
#'
#' @param x A [prior].
#' @inheritParams summary.mixchoice_prior
#' @inheritParams plot.mixchoice_fit
#' @return A ggplot.
#' @family plots
#' @export
#' @examples
#' model <- scheffe_model(c("mango", "blackcurrant", "lemon"), order = 2)
#' plot(prior_vague(model, best = c(0.5, 0.3, 0.2)), engine = "ggplot2")
plot.mixchoice_prior <- function(x, model = NULL, ..., breaks = NULL, scale = "proportion",
                                 engine = "auto", reference = NULL) {
  call <- current_env()
  check_dots_empty(...)
  view <- prior_view(check_object(x, "prior", "a prior"), model, call)
  cloud <- optimum_points(view$model, view$draws, call)$points
  surface <- surface_view(view$model, view$mean, reference, call, cloud)
  noun <- if (has_tastes(x)) "person" else "draw"
  surface_plot(
    list(surface), "Mean utility", breaks, check_scale(scale), check_engine(engine), call, noun
  )
}
