#' Add your own blends to a plot
#'
#' Marks further blends, such as a competitor's product, on any plot of blends.
#' [ggplot2::geom_point()] would put them in the wrong place, because a triangle has coordinates of
#' its own.
#'
#' Where a plot shows amounts along an axis, a blend is a line across each panel. A blend that has
#' no place in the plot, such as one outside its triangle, is left out with a warning. A message
#' says if the plot shows the utility at other settings than yours. Stacked bars cannot take further
#' blends.
#'
#' @param data A data frame with a row for each blend and a column for each ingredient, or one blend
#'   as a named vector. Each row must sum to the region's `total`; rows that are clearly shares or
#'   percentages are converted, with a message. You may leave out fixed ingredients and process
#'   variables. Other columns are ignored.
#' @param ... `colour` (or `color`), `fill`, `shape`, `size`, `stroke` and `alpha`, as in
#'   [ggplot2::geom_point()]. Each is one value, or a value for each blend.
#' @param label The name of a column of labels, or the labels themselves, with `NA` for none.
#' @return An object to add to a plot with `+`.
#' @concept plots
#' @export
#' @examples
#' region <- mixture_region(c("mango", "blackcurrant", "lemon"), lower = c(60, 30, 20), total = 200)
#' rival <- c(mango = 120, blackcurrant = 50, lemon = 30)
#' plot(region, engine = "ggplot2") + geom_blend(rival, label = "Rival", colour = "purple")
geom_blend <- function(data, ..., label = NULL) {
  call <- current_env()
  table <- as_table(data, "data", call)
  if (all(is.na(table))) {
    abort("{.arg data} holds no blends. Give a row of amounts for each one.", call)
  }
  looks <- check_looks(list(...), nrow(table), call)
  new_object("blends", table = table, looks = looks, labels = blend_labels(label, table, call))
}

usual_looks <- list(
  colour = "#7B1FA2", fill = "white", shape = 17, size = 2.8, stroke = 0.5, alpha = 1
)

# A data frame with a row for each blend.
check_looks <- function(looks, n, call) {
  names(looks) <- sub("^color$", "colour", rlang::names2(looks))
  if (!all(nzchar(names(looks)))) {
    abort(c(
      "Every argument after {.arg data} must have a name, as in {.code colour = \"red\"}.",
      i = "There is no need for {.fn aes}: the ingredients are found by their names."
    ), call)
  }
  what <- "the aesthetics that a blend can have"
  check_known(check_names(names(looks), "...", call), names(usual_looks), "...", what, call)
  for (name in names(looks)) {
    check_look(check_per_blend(looks[[name]], n, name, call), name, call)
  }
  list2DF(lapply(replace(usual_looks, names(looks), looks), function(x) rep_len(as.vector(x), n)))
}

check_per_blend <- function(x, n, arg, call) {
  if (!is.atomic(x) || !length(x) %in% c(1, n)) {
    what <- paste0("one value", if (n > 1) paste(", or one for each of the", n, "blends"))
    abort_must(x, what, arg, call)
  }
  as.vector(x)
}

check_look <- function(values, name, call) {
  works <- function(code) !inherits(try(code, silent = TRUE), "try-error")
  is_within <- function(x, most) is.numeric(x) && x >= 0 && x <= most
  is_colour <- function(x) is.character(x) && works(grDevices::col2rgb(x))
  is_shape <- function(x) {
    if (is.character(x)) works(ggplot2::layer_grob(shape_trial(x))) else x %in% 0:25
  }
  rule <- switch(name,
    colour = ,
    fill = list("a colour, such as \"red\" or \"#FF0000\"", is_colour),
    shape = list("a number from 0 to 25, a character or the name of a shape", is_shape),
    alpha = list("a number from 0 to 1", function(x) is_within(x, 1)),
    list("a number from 0 to 100", function(x) is_within(x, 100))
  )
  for (value in unique(values)) {
    if (is.na(value) || !rule[[2]](value)) {
      abort_must(value, rule[[1]], name, call)
    }
  }
}

# ggplot2 knows the names of its shapes, but checks one only when it draws it.
shape_trial <- function(shape) {
  ggplot2::ggplot() + ggplot2::annotate("point", 0, 0, shape = shape)
}

blend_labels <- function(label, table, call) {
  if (rlang::is_string(label) && label %in% names(table)) {
    label <- table[[label]]
  } else if (rlang::is_string(label) && nrow(table) > 1) {
    abort(c(
      "{.arg label} is {.val {label}}, which is not a column of {.arg data}.",
      i = "Name a column, or give a label for each of the {nrow(table)} blends."
    ), call)
  }
  labels <- as.character(check_per_blend(label %||% NA, nrow(table), "label", call))
  rep_len(replace(labels, !nzchar(labels), NA), nrow(table))
}

#' @exportS3Method ggplot2::ggplot_add
ggplot_add.mixchoice_blends <- function(object, plot, ...) { # nolint: object_name_linter.
  call <- quote(geom_blend())
  frame <- frame_of(plot)
  if (is.null(frame$locate)) {
    abort(frame$refusal %||% c(
      "Blends cannot be added to this plot, because its axes do not show blends.",
      i = "Add them to the plot of a region, a design, a prior, a fit, a best blend or a round."
    ), call)
  }
  points <- read_blends(object$table, frame$region, call)
  shown <- which(has_place(points, frame))
  if (length(shown) == 0) {
    return(plot)
  }
  report_other_settings(points[, shown, drop = FALSE], frame)
  rows <- frame$locate(points[, shown, drop = FALSE])
  looks <- object$looks[shown[rows$index], ]
  frame$labels <- rbind(frame$labels, label_rows(
    rows, "point", object$labels[shown[rows$index]],
    size = 1.3 * looks$size + looks$stroke, colour = looks$colour
  ))
  # All labels are placed together, so the plot's own are drawn again with the new ones.
  plot$layers <- Filter(Negate(is_label_layer), plot$layers)
  layers <- list(blend_layers(rows, looks, frame$along), label_layer(frame$labels, frame$text_size))
  with_frame(plot + layers, frame)
}

# A layer for each different look, which leaves the plot's scales and legends as they are.
blend_layers <- function(rows, looks, along) {
  lapply(unname(split(seq_len(nrow(rows)), do.call(paste, looks))), function(same) {
    look <- as.list(looks[same[[1]], ])
    list(
      if (!is.null(along)) {
        amount_lines(rows[same, ], along, colour = look$colour, alpha = look$alpha, linewidth = 0.4)
      },
      rlang::inject(
        ggplot2::geom_point(position_mapping(rows), rows[same, ], !!!look, show.legend = FALSE)
      )
    )
  })
}
