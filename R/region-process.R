# Process variables: a range for a continuous one, and levels for a categorical one. In a design's
# array a level is its number, and 0 stands for the average of all levels.

max_process <- 30

check_process <- function(process, ingredients, call) {
  if (length(process) == 0) {
    return(list())
  }
  if (!is.list(process) || is.null(names(process)) || length(process) > max_process) {
    what <- paste("a named list of at most", max_process, "ranges or sets of levels")
    abort_must(process, what, "process", call)
  }
  names <- check_ingredient_names(enc2utf8(names(process)), "process", call)
  check_names(c(ingredients, names), "process", call)
  args <- paste0("process$", names)
  stats::setNames(Map(check_process_variable, process, args, list(call)), names)
}

check_process_variable <- function(x, arg, call) {
  if (is.numeric(x)) {
    x <- unname(check_magnitude(check_vector(x, arg, call), arg, call, 1e100))
    if (length(x) != 2 || x[[2]] - x[[1]] <= 1e-8 * max(abs(x), 1e-100)) {
      abort(c(
        "{.arg {arg}} must be a range: two numbers, the lower one first.",
        i = "For a few fixed settings, give them as text."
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

format_process <- function(region) {
  if (length(region$process) > 0) {
    spans <- vapply(region$process, function(x) {
      if (is.numeric(x)) paste(format_number(x), collapse = " to ") else enumerate(x)
    }, "")
    toString(paste0(names(spans), " (", spans, ")"))
  }
}

# A matrix of the table's settings. With `optional`, a missing variable is at its centre.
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
      abort(c(
        "Row {row_number(table, row)} of {.arg {arg}} has
         {.val {as.vector(table[[columns[[name]]]][row])}} for {.val {name}}.",
        i = "The region allows {format_process(list(process = region$process[name]))}."
      ), call)
    }
  }
  values
}

# NA for what is outside by more than floating-point error.
within_range <- function(x, range) {
  nearest <- pmin(pmax(x, range[[1]]), range[[2]])
  ifelse(abs(x - nearest) > float_noise * diff(range), NA, nearest)
}

match_levels <- function(x, levels) {
  x <- as.character(x)
  found <- match(x, levels)
  loose <- function(text) tolower(trim(text))
  if (anyNA(found) && !anyDuplicated(loose(levels))) {
    found[is.na(found)] <- match(loose(x[is.na(found)]), loose(levels))
  }
  found
}
