# Each check returns its argument in a plain form, or raises one clear error.

abort_must <- function(x, what, arg, call) {
  values <- list2env(list(arg = arg, what = what, found = describe(x)), parent = baseenv())
  abort("{.arg {arg}} must be {what}, not {found}.", call, .envir = values)
}

is_number <- function(x) {
  !missing(x) && is.numeric(x) && length(x) == 1 && !is.na(x)
}

check_count <- function(x, min = 1, max = .Machine$integer.max,
                        arg = caller_arg(x), call = caller_env()) {
  if (!is_number(x) || x != round(x) || x < min) {
    abort_must(x, paste("a whole number of at least", min), arg, call)
  }
  if (x > max) {
    abort_must(x, paste("at most", format_count(max)), arg, call)
  }
  as.integer(x)
}

check_positive <- function(x, zero = FALSE, infinite = FALSE,
                           arg = caller_arg(x), call = caller_env()) {
  if (!is_number(x) || !all(x >= 0, zero || x > 0, infinite || is.finite(x))) {
    least <- if (zero) "of at least 0" else "above 0"
    what <- paste0("a ", if (!infinite) "finite ", "number ", least)
    abort_must(x, what, arg, call)
  }
  as.double(x)
}

check_flag <- function(x, arg = caller_arg(x), call = caller_env()) {
  if (missing(x) || !rlang::is_bool(x)) {
    abort_must(x, "TRUE or FALSE", arg, call)
  }
  isTRUE(x)
}

check_choice <- function(x, values, arg = caller_arg(x), call = caller_env()) {
  if (missing(x) || !rlang::is_string(x) || !x %in% values) {
    quoted <- encodeString(values, quote = "\"")
    what <- paste(enumerate(quoted[-length(quoted)]), "or", quoted[[length(quoted)]])
    abort_must(x, what, arg, call)
  }
  as.vector(x)
}

# Accepts a vector, matrix or array of finite numbers.
check_numbers <- function(x, arg = caller_arg(x), call = caller_env()) {
  if (missing(x) || length(x) == 0 || !(is.numeric(x) || (is.logical(x) && all(is.na(x))))) {
    abort_must(x, "numeric", arg, call)
  }
  bad <- which(!is.finite(x))[1]
  if (!is.na(bad)) {
    abort(c(
      "{.arg {arg}} must hold finite numbers, but {locate(x, bad)} is {format(x[[bad]])}.",
      i = "Replace every missing or infinite value."
    ), call)
  }
  x
}

locate <- function(x, position) {
  if (is.matrix(x)) {
    place <- arrayInd(position, dim(x))
    paste0("row ", place[[1]], ", column ", place[[2]])
  } else {
    paste("element", position)
  }
}

# A vector of finite numbers, with its names. One row or one column of a matrix counts as a vector.
check_vector <- function(x, arg = caller_arg(x), call = caller_env()) {
  check_numbers(x, arg, call)
  if (sum(dim(x) > 1) > 1) {
    abort_must(x, "a vector", arg, call)
  }
  stats::setNames(as.double(x), check_names(names(drop(x)), arg, call))
}

# Checks that there are either no names at all, or a different one for each element.
check_names <- function(names, arg, call) {
  if (anyNA(names) || !all(nzchar(names))) {
    abort("{.arg {arg}} must have a name for every element, or no names at all.", call)
  }
  if (anyDuplicated(names)) {
    abort(c(
      "{.arg {arg}} has the duplicate name {.val {names[anyDuplicated(names)]}}.",
      i = "Use each name once."
    ), call)
  }
  names
}

check_probability <- function(x, arg = caller_arg(x), call = caller_env()) {
  if (!is_number(x) || x <= 0 || x >= 1) {
    abort_must(x, "a number between 0 and 1", arg, call)
  }
  as.double(x)
}

check_dots_empty <- function(..., hint = NULL, call = caller_env()) {
  if (...length() == 0) {
    return(invisible())
  }
  given <- ...names()[1] %||% ""
  problem <- if (is.na(given) || !nzchar(given)) {
    "There are too many unnamed arguments: name those after {.arg ...}."
  } else {
    "There is no argument {.arg {given}}."
  }
  abort(c(problem, i = hint), call)
}

# Warns of arguments that a method ignores, which other methods of its generic may take.
warn_unused <- function(...) {
  if (...length() > 0) {
    given <- ...names() %||% character(...length())
    given[is.na(given) | !nzchar(given)] <- "..."
    warn("{.arg {unique(given)}} {?is/are} not used here, and {?was/were} ignored.")
  }
}

match_names <- function(names, to, arg, to_arg, call) {
  odd <- c(setdiff(names, to), setdiff(to, names))
  if (length(odd) > 0) {
    abort(c(
      "{.arg {arg}} and {.arg {to_arg}} must have the same names.",
      x = "Only one of them has {enumerate(odd)}."
    ), call)
  }
  match(to, names)
}

check_known <- function(names, known, arg, what, call) {
  unknown <- setdiff(names, known)
  if (length(unknown) > 0) {
    abort(c(
      "{.arg {arg}} names {.val {unknown}}, which {?is/are} not among {what}.",
      i = if (length(known) > 0) "Those are {enumerate(known)}." else "There are none."
    ), call)
  }
}

# Accepts NULL, or names that all differ.
check_labels <- function(x, arg = caller_arg(x), call = caller_env()) {
  if (!is.null(x) && (!is.character(x) || length(x) == 0 || anyNA(x))) {
    abort_must(x, "one or more names", arg, call)
  }
  if (!is.null(x)) unique(enc2utf8(as.vector(x)))
}

# The values of those `names` that the function with this `frame` was given.
given_arguments <- function(names, frame) {
  is_given <- vapply(names, function(name) !eval(call("missing", as.name(name)), frame), NA)
  mget(names[is_given], frame)
}
