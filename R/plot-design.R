#' Plot designs and regions
#'
#' Draws one design, or several side by side. A round in batches shows only its batches, unless you
#' give `shade` or `breaks`.
#'
#' * **Three ingredients** give a ternary plot, in which a numbered line joins the alternatives of
#'   each set. Sets that are the same to within 2% of the region are drawn once, with a thicker
#'   line.
#' * **Two ingredients** give a row for each distinct set.
#' * **Four or more** give bars.
#'
#' Only the ingredients that vary freely count here. A thin region gets rectangular axes.
#'
#' Shading is for the centre of any process variables, and a mixture that occurs at several settings
#' is drawn as rings. Blocks get their own panels, up to 12. In a ternary plot, a none option is a
#' dashed line through the blends whose utility is 0.
#'
#' @section Regions:
#' A two-dimensional region is drawn as a polygon. Any other gets a histogram of each ingredient's
#' amount.
#'
#' @section What every plot shares:
#' Plots mark any `earlier` region, any region that was searched, and any `current` product.
#' [geom_blend()] adds blends of your own. Draw a plot larger if a label is shortened or missing.
#' patchwork and cowplot put plots side by side.
#'
#' ggtern is loaded only when a ternary plot needs it, and leaves your theme as it was. Its version
#' has to match that of ggplot2, and ggtern 4.0.0 does not draw on R 4.2.
#'
#' @param ... Designs on one region, or one list of them. Their names title the panels. `plot()`
#'   passes further arguments on to `plot_designs()`, but takes none for a region.
#' @param shade What the contour bands show: the `"utility"` at the prior's mean, the `"variance"`
#'   of [prediction_variance()], or `"none"`. The default is the utility for a choice design with a
#'   prior, and the variance for a measured response.
#' @param breaks The values that separate the contour bands. If they do not cover the whole range, a
#'   band is added below or above them.
#' @param scale Whether the axes are labelled in real amounts (`"proportion"`) or in
#'   pseudocomponents (`"pseudo"`).
#' @param engine The package that draws a ternary plot: `"ggtern"` or `"ggplot2"`. The default,
#'   `"auto"`, uses ggtern if it is installed and able to draw.
#' @param prior,reference Those of the shading, as in [design_criteria()]. By default each design
#'   uses its own, but utilities are relative to the default reference of [criterion_i()].
#' @param by The name of the process variable that sets the colour of the points, and optionally of
#'   a second that sets their shape. The default is the first two process variables.
#' @return A ggplot.
#' @concept plots
#' @export
#' @examples
#' designs <- paper_example("cocktail")$designs
#' plot(designs$I$model$region, engine = "ggplot2")
#' plot_designs(designs, shade = "variance", scale = "pseudo", engine = "ggplot2")
plot_designs <- function(..., shade = NULL, breaks = NULL, scale = "proportion", engine = "auto",
                         prior = NULL, reference = NULL, by = NULL) {
  call <- current_env()
  designs <- collect_designs(rlang::enquos(...), call)
  if (is.null(c(shade, breaks)) && !any(vapply(designs, function(x) is.null(x$servings), NA))) {
    # Any batch may be in a set with any other, so the sets would only hide them.
    designs <- lapply(designs, as_batch_runs)
    shade <- "none"
  }
  check_alike(designs, function(x) x$model$region, "region", "Plot them one at a time.", call)
  check_alike(designs, function(x) x$response, "kind of response", response_cure, call)
  scale <- check_scale(scale)
  engine <- check_engine(engine)
  region <- designs[[1]]$model$region
  by <- check_process_name(by, region, call)
  panels <- block_panels(designs)
  notes <- design_notes(panels, by)
  givens <- lapply(panels, design_given, call)
  if (free_dimensions(region) > 2) {
    if (!is.null(breaks) || !identical(shade %||% "none", "none")) {
      abort(c(
        "{.arg shade} and {.arg breaks} need two or three ingredients that vary freely, not
         {free_dimensions(region) + 1}.",
        i = "{.fn plot_fds} shows the prediction variance for any number of ingredients."
      ), call)
    }
    return(bar_plot(panels, givens, scale, by, notes))
  }
  q <- length(region$ingredients)
  mixtures <- lapply(unname(designs), function(x) matrix(x$mixtures[seq_len(q), , ], q))
  mixtures <- do.call(cbind, mixtures)
  view <- if (free_dimensions(region) == 1) {
    view_of(region, call, mixtures)
  } else {
    view_with_given(region, givens, call, mixtures)
  }
  shading <- shade_region(designs, view, shade, breaks, prior, reference, call)
  if (!is.null(shading)) {
    shading$values <- lapply(panels, function(panel) shading$values[[panel$whole]])
  }
  if (view$kind == "segment") {
    return(segment_plot(panels, givens, view, shading, scale, by, notes))
  }
  scene <- design_scene(panels, view, shading, by)
  scene$notes <- c(notes, scene$notes)
  scene_plot(with_given(scene, givens, view, call), view, scale, engine, call)
}

response_cure <- "Plot choice designs and designs for a measured response separately."

check_process_name <- function(by, region, call) {
  names <- names(region$process)
  known <- is.character(by) && length(by) %in% 1:2 && all(by %in% names) && !anyDuplicated(by)
  if (!is.null(by) && !known) {
    abort_must(by, "the name of a process variable of the region, or of two", "by", call)
  }
  as.vector(by) %||% if (length(names) > 0) utils::head(names, 2)
}

# Notes for the caption, on what the plot's marks do not show.
design_notes <- function(panels, by) {
  hidden <- setdiff(names(panels[[1]]$model$region$process), by)
  c(
    if (all(vapply(panels, has_none, NA))) "Every set also has a none option.",
    hidden_note(hidden),
    attr(panels, "note")
  )
}

#' @rdname plot_designs
#' @param x A [mixchoice_design] or a [mixture_region()].
#' @export
plot.mixchoice_design <- function(x, ...) {
  first <- if (!missing(x)) list(rlang::enquo(x))
  rlang::inject(plot_designs(!!!first, ...))
}
