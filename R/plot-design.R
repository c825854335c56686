#' Plot designs
#'
#' Draws one design, or several side by side.
#'
#' * **Three ingredients** give a ternary plot. The alternatives of a set are joined by a line that
#'   carries the set's number. Lines are bent so that sets on the same edge can be told apart. Sets
#'   that are the same to within 2% of the region are drawn once, with a thicker line. Beyond 30
#'   sets, the labels only count the replicates.
#' * **Two ingredients** give one row for each different set, along the first ingredient.
#' * **Four or more** give a stacked bar for each alternative, without shading. If some ingredient
#'   varies by less than 6% of the recipe, each has a row of its own, over its own range.
#'
#' Fixed ingredients do not count, and each equality counts as one ingredient fewer. A constrained
#' region is outlined within the smallest triangle that holds it. If it would cover less than 15% of
#' that, or has more than three ingredients, it is stretched over a rectangle, which plain ggplot2
#' draws.
#'
#' With process variables, the shading is for their centre. One of them colours the points and a
#' second shapes them. Several settings of one mixture are drawn as rings. Blocks get a panel each,
#' up to 12 panels in all. A none option is an empty bar, or a dashed line where the utility is 0.
#'
#' @section ggtern:
#' ggtern is loaded only when a ternary plot needs it. Your ggplot2 theme is left as it was.
#' [ggplot2::ggsave()], [ggplot2::ggplotGrob()] and captions work with either engine. The version
#' of ggtern has to match that of ggplot2, and ggtern 4.0.0 draws on R 4.4 and 4.5 but not on R 4.2;
#' `"auto"` then uses ggplot2.
#'
#' @section Side by side:
#' Every plot of the package can share a page with others, under either engine. Use
#' `patchwork::wrap_plots()`, patchwork's operators `+`, `|` and `/`, or `cowplot::plot_grid()`.
#' Legends and text keep their size, so make the page as large as its plots would be together.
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
#' @param by The process variable that colours the points, and optionally one that shapes them. The
#'   default is the first two.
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
  panels <- block_panels(designs)
  notes <- design_notes(panels, by)
  if (free_dimensions(region) > 2) {
    if (!is.null(breaks) || !identical(shade %||% "none", "none")) {
      abort(c(
        "{.arg shade} and {.arg breaks} need two or three ingredients that vary freely, not
         {free_dimensions(region) + 1}.",
        i = "{.fn plot_fds} shows the prediction variance for any number."
      ), call)
    }
    return(bar_plot(panels, scale, by, notes))
  }
  q <- length(region$ingredients)
  mixtures <- lapply(unname(designs), function(x) matrix(x$mixtures[seq_len(q), , ], q))
  view <- view_of(region, call, do.call(cbind, mixtures))
  shading <- shade_region(designs, view, shade, breaks, prior, reference, call)
  if (!is.null(shading)) {
    shading$values <- lapply(panels, function(panel) shading$values[[panel$whole]])
  }
  if (view$kind == "segment") {
    return(segment_plot(panels, view, shading, scale, by, notes))
  }
  scene <- design_scene(panels, view, shading, by)
  scene$notes <- c(notes, scene$notes)
  scene_plot(scene, view, scale, engine, call)
}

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
    if (length(hidden) > 0) paste0("Not shown: ", enumerate(hidden), "."),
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
