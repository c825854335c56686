# Process variables. A numeric one is stored as its range, and a categorical one as its levels. In a
# design's array, a level is stored as its number, and 0 stands for the average over all levels. A
# range has the attribute `values` if the variable may take only those values.

#' @rdname mixture_region
#' @export
process_levels <- function(...) {
  call <- current_env()
  parts <- lapply(list(...), check_numbers, "...", call)
  values <- check_magnitude(c(numeric(), unlist(parts)), "...", call, 1e100)
  values <- sort(unique(as.double(values)))
  if (!length(values) %in% 2:100 || min(diff(values)) <= 1e-5 * diff(range(values))) {
    abort("Give 2 to 100 clearly different numbers, not {length(values)}.", call)
  }
  new_object("levels", values = values)
}

#' @export
print.mixchoice_levels <- function(x, ...) {
  print_fields(Levels = enumerate(format_number(x$values, 7)))
  invisible(x)
}

process_centre <- function(region) {
  vapply(region$process, function(x) if (is.numeric(x)) mean(x) else 0, 1)
}

# The values that a variable is restricted to; NULL if it may take any value of its range, or any of
# its levels.
allowed_values <- function(x) {
  attr(x, "steps") %||% attr(x, "values")
}

max_process <- 30

check_process <- function(process, ingredients, call) {
  if (length(process) == 0) {
    return(list())
  }
  named <- !is.null(names(process)) && !is_object(process, "levels")
  if (!is.list(process) || !named || length(process) > max_process) {
    what <- paste("a named list of at most", max_process, "ranges or sets of levels")
    abort_must(process, what, "process", call)
  }
  names <- check_ingredient_names(enc2utf8(names(process)), "process", call)
  check_names(c(ingredients, names), "process", call)
  args <- paste0("process$", names)
  stats::setNames(Map(check_process_variable, process, args, list(call)), names)
}

check_process_variable <- function(x, arg, call) {
  if (is_object(x, "levels")) {
    values <- check_object(x, "levels", "the result of process_levels()", arg, call)$values
    return(structure(check_process_variable(range(values), arg, call), values = values))
  }
  if (is.numeric(x)) {
    x <- unname(check_magnitude(check_vector(x, arg, call), arg, call, 1e100))
    if (length(x) != 2 || x[[2]] - x[[1]] <= 1e-8 * max(abs(x), 1e-100)) {
      abort(c(
        "{.arg {arg}} must be a range: two numbers, the lower one first.",
        i = "For a few fixed settings, use {.fn process_levels}, or give them as text."
      ), call)
    }
    return(x)
  }
  levels <- if (is.atomic(x)) enc2utf8(as.character(x))
  if (!length(levels) %in% 2:100 || anyNA(levels) || any(grepl(":", levels, fixed = TRUE))) {
    abort_must(x, "a numeric range, or 2 to 100 levels without a colon", arg, call)
  }
  check_names(levels, arg, call)
}

format_process <- function(region, names = TRUE) {
  if (length(region$process) > 0) {
    spans <- vapply(region$process[names], function(x) {
      if (is.character(x)) {
        return(enumerate(x))
      }
      values <- attr(x, "values")
      if (is.null(values)) paste(format_number(x), collapse = " to ") else enumerate(values)
    }, "")
    toString(paste0(names(spans), " (", spans, ")"))
  }
}

# Reads the table's process variables into a matrix. With `optional`, a variable that has no column
# is set to its centre.
read_settings <- function(table, region, arg, call, optional = FALSE) {
  centre <- process_centre(region)
  values <- matrix(rep(centre, each = nrow(table)), nrow(table))
  colnames(values) <- names(centre)
  columns <- find_columns(table, names(centre) %||% character(), arg, call)
  if (anyNA(columns) && !optional) {
    abort("{.arg {arg}} needs a column for {.val {names(columns)[is.na(columns)]}}.", call)
  }
  for (name in names(columns)[!is.na(columns)]) {
    allowed <- region$process[[name]]
    values[, name] <- if (is.numeric(allowed)) {
      within_range(numeric_columns(table, columns[name], arg, call), allowed)
    } else {
      match_levels(table[[columns[[name]]]], allowed)
    }
    row <- which(is.na(values[, name]))[1]
    if (!is.na(row)) {
      cell <- as.vector(table[[columns[[name]]]][row])
      abort(c(
        "Row {row_number(table, row)} of {.arg {arg}} has {.val {cell}} for {.val {name}}.",
        i = "The region allows {format_process(region, name)}.",
        i = if (is.numeric(allowed)) wider_cure,
        i = if (any(grepl("[\u0300-\u036f]", cell, perl = TRUE))) {
          "Its accent is stored as a separate character from its letter. Type the word again."
        }
      ), call, class = if (is.numeric(allowed)) "mixchoice_outside")
    }
  }
  values
}

nearest_setting <- function(x, range) {
  values <- allowed_values(range)
  if (is.null(values)) {
    return(pmin(pmax(x, range[[1]]), range[[2]]))
  }
  values[findInterval(x, (values[-1] + values[-length(values)]) / 2) + 1]
}

# Moves values that are just outside the range onto it. Values that are off by more than an
# optimiser's error become NA.
within_range <- function(x, range) {
  nearest <- nearest_setting(x, range)
  ifelse(abs(x - nearest) > solver_noise * diff(range), NA, nearest)
}

match_levels <- function(x, levels) {
  x <- as.character(x)
  found <- match(x, levels)
  loose <- function(text) tolower(trim(text))
  if (anyNA(found) && !anyDuplicated(loose(levels))) {
    found[is.na(found)] <- match(loose(x[is.na(found)]), loose(levels))
  }
  # A spreadsheet saves the level "1.0" as 1.
  number <- function(text) parse_numbers(chartr(",", ".", text))
  if (anyNA(found) && !anyDuplicated(number(levels), NA)) {
    found[is.na(found)] <- match(number(x[is.na(found)]), number(levels), incomparables = NA)
  }
  found
}

wider_cure <- "If it is from a round on a wider region, use that design's {.field model}."
