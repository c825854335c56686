# The scales of a tasting: that of the ratings, and those of any further questions.

check_rating_scale <- function(scale, arg, call) {
  check_magnitude(check_numbers(scale, arg, call), arg, call, 1e9)
  if (!length(scale) %in% 2:1001 || anyDuplicated(signif(scale, 10)) || !is.null(dim(scale))) {
    abort_must(scale, "2 to 1,001 different ratings, such as 1:9", arg, call)
  }
  if (!all(validEnc(rlang::names2(scale)))) {
    abort("The names of {.arg {arg}} must be valid text.", call)
  }
  stats::setNames(signif(as.double(scale), 10), names(scale))
}

is_wording <- function(x) {
  is.character(x) && !anyNA(x) && all(validEnc(x)) && all(nzchar(trim(x)))
}

# More answers than this about one set would not fit a tablet's form.
most_further_answers <- 200

# A named list of scales; NULL if there are none. `n_alts` samples are served together.
check_questions <- function(questions, region, n_alts, call) {
  if (length(questions) == 0 && (is.null(questions) || rlang::is_bare_list(questions))) {
    return(NULL)
  }
  if (!rlang::is_bare_list(questions) || !is_wording(names(questions))) {
    what <- "a named list of scales, such as `list(sweetness = c(low = -1, right = 0, high = 1))`"
    abort_must(questions, what, "questions", call)
  }
  names(questions) <- enc2utf8(trim(names(questions)))
  own <- c(reserved_names, "plan", "sitting", "rating", "rater", "sample", region_columns(region))
  is_taken <- utils::tail(duplicated(loose_name(c(own, names(questions)))), length(questions))
  taken <- names(questions)[is_taken]
  if (length(taken) > 0) {
    abort(c(
      "{.arg questions} has the name {.val {taken[[1]]}}, which another column of the answers has.",
      i = "Call it something else, such as {.val {paste0(taken[[1]], '_level')}}."
    ), call)
  }
  if (length(questions) * n_alts > most_further_answers) {
    abort(
      "{.arg questions} asks for {length(questions) * n_alts} answers about each set. Ask for at
       most {most_further_answers}.",
      call
    )
  }
  Map(check_further_scale, questions, paste0("questions$", names(questions)), list(call))
}

# Words are the labels of the points 1, 2 and so on.
check_further_scale <- function(scale, arg, call) {
  if (is.character(scale) && !anyNA(scale)) {
    scale <- stats::setNames(seq_along(scale), scale)
  }
  scale <- check_rating_scale(scale, arg, call)
  labels <- tolower(trim(rlang::names2(scale)))
  is_unclear <- (parse_numbers(labels) != scale) %in% TRUE | duplicated(labels, incomparables = "")
  if (any(is_unclear)) {
    abort(c(
      "{.arg {arg}} has the label {.val {names(scale)[is_unclear][[1]]}}, which could be taken for
       another of its points.",
      i = "Give the points as numbers, and name those that have a label, as in
           {.code c(None = 0, 1, 2, 3, Extreme = 4)}."
    ), call)
  }
  scale
}

# A long scale is answered with a number, and not by marking one of its points.
is_long_scale <- function(scale) {
  length(scale) > 11
}

format_rating <- function(values) {
  sprintf("%.10g", values)
}

format_scale_ends <- function(scale) {
  paste(format_rating(scale[c(1, length(scale))]), collapse = " to ")
}
