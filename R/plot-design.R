#' Plot designs
#'
#' Draws one design, or several side by side.
#'
#' * **Three ingredients** give a ternary plot. The alternatives of a set are joined by a line that
#'   carries the set's number. Lines are bent so that sets on the same edge can be told apart. Sets
#'   that are the same to within 2% of the region are drawn once, with a thicker line. Beyond 30
#'   sets, the labels only count the replicates.
#' * **Two ingredients** give one row for each different set, along the first ingredient.
#' * **Four or more** give a stacked bar for each alternative, without shading.
#'
#' A constrained region is outlined within the smallest triangle that holds it. With process
#' variables, the shading is for their centre and the points are coloured by one of them. Several
#' settings of one mixture are drawn as rings.
#'
#' @section ggtern:
#' ggtern is loaded only when a ternary plot needs it. Your ggplot2 theme is left as it was, and
#' [ggplot2::ggsave()] works with either engine. The version of ggtern has to match that of
#' ggplot2, and ggtern 4.0.0 draws on R 4.5 but not on R 4.2; `"auto"` then uses ggplot2. ggtern
#' 3.4.2 fails on a caption, so add one to a plot made with `engine = "ggplot2"`.
#'
#' @param ... Designs, named as they should be labelled, or one list of them. They must share a
#'   region. For `plot()`, also the arguments of `plot_designs()`.
#' @param shade What the coloured bands show: `"utility"` at the mean of the prior; the
#'   [prediction_variance()] (`"variance"`); or `"none"`. The default is the utility where there is
#'   a prior, and the variance for a measured response.
#' @param breaks The values that separate the bands. They are extended if they do not cover all.
#' @param scale Whether the axes show real proportions (`"proportion"`) or pseudocomponents
#'   (`"pseudo"`).
#' @param engine What draws a ternary plot: `"ggtern"`, `"ggplot2"`, or `"auto"` for ggtern wherever
#'   it is installed and able to draw.
#' @param prior,reference What the shading is based on, as in [design_criteria()]. By default each
#'   design uses its own, except that utilities are relative to the default of [criterion_i()].
#' @param by The process variable that colours the points. The default is the first.
#' @return A ggplot.
#' @family plots
#' @export
#' @examples
#' designs <- paper_example("cocktail")$designs
#' plot(designs$I, engine = "ggplot2")
#' plot_designs(designs, shade = "variance", scale = "pseudo", engine = "ggplot2")
plot_designs <- function(..., shade = NULL, breaks = NULL, scale = "proportion", engine = "auto",
                         prior = NULL, reference = NULL, by = NULL) {
  call <- current_env()
  designs <- collect_designs(rlang::enquos(...), call)
  check_alike(designs, function(x) x$model$region, "region", "Plot them one at a time.", call)
  check_alike(designs, function(x) x$response, "kind of response", "Plot like with like.", call)
  scale <- check_scale(scale)
  engine <- check_engine(engine)
  region <- designs[[1]]$model$region
  by <- check_process_name(by, region, call)
  q <- length(region$ingredients)
  if (q > 3) {
    if (!is.null(breaks) || !identical(shade %||% "none", "none")) {
      abort(c(
        "{.arg shade} and {.arg breaks} need two or three ingredients, not {q}.",
        i = "{.fn plot_fds} shows the prediction variance for any number."
      ), call)
    }
    return(bar_plot(designs, scale, by))
  }
  shading <- shade_region(designs, shade, breaks, prior, reference, call)
  if (q == 2) {
    return(segment_plot(designs, shading, scale, by))
  }
  ternary_plot(ternary_scene(designs, shading, by), region, scale, engine, call)
}

check_process_name <- function(by, region, call) {
  names <- names(region$process)
  if (!is.null(by) && !(rlang::is_string(by) && by %in% names)) {
    abort_must(by, "the name of a process variable of the region", "by", call)
  }
  by %||% names[1]
}

#' @rdname plot_designs
#' @param x A [mixchoice_design].
#' @export
plot.mixchoice_design <- function(x, ...) {
  first <- if (!missing(x)) list(rlang::enquo(x))
  rlang::inject(plot_designs(!!!first, ...))
}
