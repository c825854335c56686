# Matching the rows of a file to those of its key.

# The first row of the key that agrees with each row of the table in these columns.
match_key <- function(table, key, columns, call) {
  own <- theirs <- 0
  for (name in columns) {
    personal <- name %in% c("trial", "position", "code")
    if (is.null(key[[name]]) || (personal && is.null(table$respondent))) {
      abort("A {.val {name}} needs a questionnaire as {.arg key}, and a {.val respondent}.", call)
    }
    labels <- read_labels(name, table, "file", call)
    digits <- sub("^[^0-9]*([0-9]+)[^0-9]*$", "\\1", levels(labels))
    # Neither -99 nor a response ID from Qualtrics, such as R_3kQ..., counts as a number of the key.
    digits[grepl("^[-\u2212][0-9]|^R_[[:alnum:]]{15}$", levels(labels))] <- NA
    values <- unique(key[[name]])
    places <- match(suppressWarnings(as.double(digits)), values, incomparables = NA)
    own <- own * (length(values) + 1) + places[labels]
    theirs <- theirs * (length(values) + 1) + match(key[[name]], values)
    unknown <- which(!own %in% theirs)[1]
    if (!is.na(unknown)) {
      abort(c(
        "Row {row_number(table, unknown)} of {.arg file} has {name}
         {.val {as.character(labels[unknown])}}, which {.arg key} does not
         have{if (name != columns[[1]]) ' there' else ''}.",
        i = if (name == "respondent") respondent_cure
      ), call)
    }
  }
  match(own, theirs)
}

set_columns <- function(table, key, call, optional = FALSE) {
  if (!is.null(key$respondent) && is.null(table$respondent)) {
    abort("With a questionnaire as {.arg key}, {.arg file} needs a column {.val respondent}.", call)
  }
  columns <- intersect(c("choice_set", "trial"), intersect(names(table), names(key)))
  if (length(columns) == 0 && !optional) {
    abort(
      "{.arg file} needs a column {.val choice_set}, or with a questionnaire {.val trial}.", call
    )
  }
  c(intersect("respondent", names(key)), columns)
}

# `units` number the sets or the samples of the key.
check_answered_once <- function(table, units, key, call,
                                problem = "repeats an earlier answer to its set.") {
  person <- if (!is.null(table[["respondent"]])) {
    as.integer(read_labels("respondent", table, "file", call))
  }
  repeated <- duplicated(units + (nrow(key) + 1) * as.double(person %||% 0))
  refuse_row(table, repeated, problem, call, "file")
}

respondent_cure <- "The respondent is the number on the questionnaire, not a survey tool's own ID.
                    Name the column that has it, as in {.code columns = c(respondent = \"Q1\")}."
