#' @rdname summary.mixchoice_prior
#' @export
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
