#' Plot designs
#'
#' Draws one design, or several side by side. The kind of plot depends on the number of ingredients.
#' A round in batches shows only its batches, unless you give `shade` or `breaks`.
#'
#' * **Three ingredients** give a ternary plot. The alternatives of a choice set are joined by a
#'   line that carries the number of the set. The lines are curved, so that sets on the same edge
#'   can be told apart. Sets that are the same to within 2% of the region count as replicates, and
#'   are drawn once with a thicker line. If there are more than 30 sets, the labels give only the
#'   number of replicates.
#' * **Two ingredients** give one row for each distinct set, with the amount of the first ingredient
#'   on the horizontal axis.
#' * **Four or more** give a stacked bar for each alternative, without shading. If some ingredient
#'   varies by less than 6% of the recipe, stacking would hide its changes, so each ingredient gets
#'   a row of bars on its own scale.
#'
#' Only the ingredients that vary freely count here. A fixed ingredient does not, and each equality
#' constraint removes one more. A constrained region is outlined within the smallest triangle that
#' holds it. If it would cover less than 15% of that triangle, or if equalities tie more than three
#' ingredients together, it is drawn on two rectangular axes instead, always by plain ggplot2.
#'
#' If there are process variables, the shading is computed at the centre of their ranges. The first
#' of them sets the colour of the points, and the second sets their shape. A mixture that occurs at
#' several settings is drawn as concentric rings. Each block gets its own panel, as long as that
#' makes no more than 12 panels. A none option is drawn as an empty bar, or in a ternary plot as a
#' dashed line through the blends whose utility is 0.
#'
#' @section Other regions and the current product:
#' The plots of designs, priors, fits, best blends and rounds mark what you have said about the
#' region, and name each mark in a legend or a label.
#'
#' * The `earlier` region of [mixture_region()] is a dashed line. The plot grows to hold it, unless
#'   that would make the study's own region more than 2.5 times smaller across. A note then says
#'   that it reaches beyond the plot. The [plot of the region][plot.mixchoice_region] always shows
#'   it all.
#' * The `region` that you gave to [best_mixture()] or [next_round()] is a thick green line, which
#'   the legend calls the region searched.
#' * The model's `current` product is a white diamond, a thin black line on an axis of amounts, or
#'   an outline around its stacked bars.
#'
#' On an axis of amounts, the lines of a region mark the smallest and the largest amount that it
#' allows, where those differ from the study's own. Stacked bars cannot show a region. To mark
#' blends of your own, add [geom_blend()] to the plot.
#'
#' @section Labels and the size of the plot:
#' Text is fitted when the plot is drawn, so that labels cover neither each other nor the points.
#' Where room is short, long names are wrapped, text is made smaller, and some tick labels are
#' skipped. As a last resort, the middle of a name is replaced by dots, and a label that has no room
#' is left out. Draw the plot larger to get them back.
#'
#' @section ggtern:
#' ggtern is loaded only when a ternary plot needs it, and your ggplot2 theme is left as it was.
#' [ggplot2::ggsave()], [ggplot2::ggplotGrob()] and captions work with either engine. The version
#' of ggtern has to match that of ggplot2, and ggtern 4.0.0 draws on R 4.4 and 4.5 but not on R 4.2.
#' Where ggtern cannot draw, `engine = "auto"` uses plain ggplot2.
#'
#' @section Side by side:
#' Every plot of the package can share a page with others, under either engine. Use
#' `patchwork::wrap_plots()`, patchwork's operators `+`, `|` and `/`, or `cowplot::plot_grid()`.
#' For text of the usual size, make the page as large as its plots would be together.
#'
#' @param ... One or more designs, or one list of them. Their names become the titles of the panels,
#'   and they must all have the same region. `plot()` also takes the other arguments of
#'   `plot_designs()` here.
#' @param shade What the coloured contour bands show. `"utility"` is the utility at the mean of the
#'   prior, `"variance"` is the [prediction_variance()], and `"none"` draws no bands. The default is
#'   the utility for a choice design with a prior, and the variance for a measured response.
#' @param breaks The values that separate the contour bands. If they do not cover the whole range, a
#'   band is added below or above them.
#' @param scale Whether the axes are labelled in real amounts (`"proportion"`) or in
#'   pseudocomponents (`"pseudo"`).
#' @param engine The package that draws a ternary plot: `"ggtern"` or `"ggplot2"`. The default,
#'   `"auto"`, uses ggtern if it is installed and able to draw.
#' @param prior,reference The prior and the reference blend on which the shading is based, as in
#'   [design_criteria()]. By default each design uses its own, except that utilities are relative to
#'   the default reference of [criterion_i()].
#' @param by The name of the process variable that sets the colour of the points, and optionally of
#'   a second that sets their shape. The default is the first two process variables.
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
#' @param x A [mixchoice_design].
#' @export
plot.mixchoice_design <- function(x, ...) {
  first <- if (!missing(x)) list(rlang::enquo(x))
  rlang::inject(plot_designs(!!!first, ...))
}
