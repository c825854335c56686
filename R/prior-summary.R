#' What a prior says about the blends
#'
#' Shows how much each ingredient may affect the [utility][mixchoice-package] and where the best
#' blend may lie. For a [mixed or latent-class prior][prior_mixed], each draw is a randomly chosen
#' respondent.
#'
#' `plot()` draws the utility at the prior's mean, and each draw's best blend. Three ingredients
#' give a contour plot. Any other number gives a [trace plot][plot.mixchoice_fit], whose band holds
#' the middle 95% of the draws' utilities, and whose ticks mark each draw's best amount.
#'
#' @param object,x A [prior].
#' @inheritParams plot.mixchoice_fit
#' @param model The model that the prior is for. A prior from [prior_vague()] or [as_prior()]
#'   already contains its model.
#' @param ... Must be empty.
#' @param level The coverage of the intervals.
#' @return `plot()` returns a ggplot. `summary()` returns a `mixchoice_prior_summary`, a list of:
#'   * `crossings`: a row for each ingredient and process variable, which is moved from one end of
#'     its range to the other along a line through the region's centre. `change` is the root mean
#'     square of the change in utility, and `share` is the mean share of people who prefer the
#'     better end;
#'   * `intervals`: the `median` and the `lower` and `upper` quantiles of each ingredient and
#'     numeric process variable in the best blend;
#'   * `draws`: the best blend for each of up to 500 draws.
#'
#'   Without a model, it is the prior itself.
#' @order 1
#' @export
#' @examples
#' cocktail <- paper_example("cocktail")
#' summary(cocktail$prior, cocktail$model)
#' plot(cocktail$prior, cocktail$model, engine = "ggplot2")
summary.mixchoice_prior <- function(object, model = NULL, ..., level = 0.9) {
  call <- current_env()
  check_dots_empty(...)
  check_object(object, "prior", "a prior")
  if (is.null(model %||% object$model)) {
    inform("Give {.arg model} to see what this prior says about the blends.")
    return(object)
  }
  view <- prior_view(object, model, call)
  region <- view$model$region
  optima <- mixture_table(optimum_points(view$model, view$draws, call)$points, region)
  intervals <- optimum_intervals(optima, region, check_probability(level))
  medians <- vapply(optima[numeric_names(region)], stats::median, 1)
  new_object(
    "prior_summary",
    crossings = crossings(view$model, view$draws, call),
    intervals = cbind(median = medians, intervals),
    level = level, draws = optima
  )
}

#' @export
print.mixchoice_prior_summary <- function(x, ...) {
  writeLines("What the prior says")
  print_crossings(x$crossings)
  print_paragraph("The best blend, with ", 100 * x$level, "% intervals:")
  print_intervals(x$intervals)
  for (name in names(Filter(is.factor, x$draws))) {
    shares <- proportions(table(x$draws[[name]]))
    writeLines(paste0(name, ": ", toString(paste(names(shares), format_percent(shares)))))
  }
  invisible(x)
}
