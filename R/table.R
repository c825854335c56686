# Finding and reading the columns of tables that people have typed.

# A vector is one row. Columns without names get "".
as_table <- function(x, arg, call) {
  if (!missing(x) && is.data.frame(x)) {
    return(as.data.frame(x))
  }
  if (missing(x) || !is.numeric(x) || length(dim(x)) > 2) {
    abort_must(x, "a data frame, or a numeric matrix or vector", arg, call)
  }
  if (!is.matrix(x)) {
    x <- matrix(x, nrow = 1, dimnames = list(NULL, names(x)))
  }
  stats::setNames(as.data.frame(unclass(x)), colnames(x) %||% character(ncol(x)))
}

# Forgives letter case, stray spaces, and what data.frame() and read.csv() do to names.
loose_name <- function(names) {
  tolower(gsub("[._]+", ".", make.names(trimws(enc2utf8(names), whitespace = "[\\h\\v]"))))
}

# The position of each wanted column, or NA. An exact name wins over a loose one.
find_columns <- function(table, wanted, arg, call) {
  given <- names(table)
  spare <- !given %in% wanted & nzchar(given)
  vapply(wanted, function(name) {
    found <- which(given == name)
    if (length(found) == 0 && sum(loose_name(wanted) == loose_name(name)) == 1) {
      found <- which(spare & loose_name(given) == loose_name(name))
    }
    if (length(found) > 1) {
      abort("{.arg {arg}} has duplicate columns for {.val {name}}. Keep one of them.", call)
    }
    found[1]
  }, integer(1))
}

ingredient_columns <- function(table, ingredients, arg, call) {
  if (!any(nzchar(names(table)))) {
    if (ncol(table) != length(ingredients)) {
      abort(c(
        "{.arg {arg}} must have {length(ingredients)} proportions for each mixture, not
         {ncol(table)}.",
        i = "The ingredients are {enumerate(ingredients)}."
      ), call)
    }
    return(stats::setNames(seq_along(ingredients), ingredients))
  }
  columns <- find_columns(table, ingredients, arg, call)
  if (anyNA(columns)) {
    abort(c(
      "{.arg {arg}} has no column for {.val {ingredients[is.na(columns)]}}.",
      i = "Columns are matched by name, and it has {enumerate(names(table))}."
    ), call)
  }
  columns
}

# A numeric matrix of the named `columns`. Text such as "0.3" or "30%" is read as a number.
numeric_columns <- function(table, columns, arg, call) {
  values <- matrix(0, nrow(table), length(columns), dimnames = list(NULL, names(columns)))
  for (name in names(columns)) {
    column <- table[[columns[[name]]]]
    if (!is.atomic(column) || length(column) != nrow(table)) {
      abort("Column {.val {name}} of {.arg {arg}} must hold one number in each row.", call)
    }
    values[, name] <- if (is.numeric(column)) column else parse_numbers(column)
    row <- which(!is.finite(values[, name]))[1]
    if (!is.na(row)) {
      abort(c(
        "Row {row} of {.arg {arg}} has {.val {as.vector(column[row])}} for {.val {name}}.",
        i = "Give a finite number there, and 0 for an ingredient that is left out."
      ), call)
    }
  }
  values
}

parse_numbers <- function(text) {
  text <- trimws(as.character(text), whitespace = "[\\h\\v]")
  percent <- endsWith(text, "%")
  suppressWarnings(as.double(sub("%$", "", text))) / ifelse(percent, 100, 1)
}
