#' Plot a prior
#'
#' Shows what a prior says about liking: the utility at the prior's mean, and the best blend for
#' each of up to 500 draws from it. For three ingredients this is a contour plot, as in
#' [plot_designs()].
#'
#' For any other number it is a [trace plot][plot.mixchoice_fit], with a panel for each ingredient.
#' The curve is the mean utility as that ingredient changes while the others keep their ratios. The
#' band holds the middle 95% of the draws' utilities, and the ticks along the bottom mark the best
#' amount for each draw. If the prior lets people differ, each draw is a random person.
#'
#' @param x A [prior].
#' @inheritParams summary.mixchoice_prior
#' @inheritParams plot.mixchoice_fit
#' @return A ggplot.
#' @concept plots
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
  noun <- if (has_tastes(x)) "person" else "draw"
  bands <- draw_bands(view, call)
  surface <- surface_view(view$model, view$mean, reference, call, cloud, bands = bands)
  surface$spread <- paste("Middle 95% of", c(person = "people", draw = "the prior's draws")[[noun]])
  given <- given_of(view$model$region, call, view$model)
  surface_plot(
    list(surface), given, "Mean utility", breaks, check_scale(scale), check_engine(engine), call,
    noun
  )
}

# NULL for a prior of one point, which has no spread.
draw_bands <- function(view, call) {
  if (nrow(unique(view$draws)) > 1) {
    function(at, reference) {
      utilities <- model_utilities(view$model, view$draws, at, reference, call)
      ends <- apply(utilities, 2, stats::quantile, c(0.025, 0.975), names = FALSE)
      data.frame(lower = ends[1, ], upper = ends[2, ], margin = NA_real_)
    }
  }
}
