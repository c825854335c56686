#' @rdname write_design
#' @export
read_design <- function(file, model, prior = NULL, sheet = NULL) {
  call <- current_env()
  region <- check_model(model)$region
  table <- read_table_file(file, list(region_columns(region)), sheet, call)
  table <- with_plain_numbers(table, region, call)
  response <- table_response(table, "file", call)
  if (!is.null(prior) && !response_of(response)$uses_draws) {
    abort(
      "{.arg file} holds {response_of(response)$unit}s for {response_of(response)$noun}, which
       needs no {.arg prior}.",
      call
    )
  }
  import_design(table, model, response, prior, "proportion", "file", call)
}

#' Read answers as they come back
#'
#' Turns a file or a data frame into the table that [fit_choices()] takes. [write_design()] lists
#' the kinds of file. Sets without an answer are left out and counted. An unknown code, a respondent
#' who is not in the key and a repeated answer are refused, with their row.
#'
#' | a row for each | its columns | `key` |
#' | --- | --- | --- |
#' | option | `choice_set`, `chosen`, the recipe; any `respondent`, `alternative`, `none` | none |
#' | option | `chosen`, the set, and the option as `alternative`, `position` or `code` | needed |
#' | trial | the set, and the pick as `alternative`, `position` or `code` | needed |
#' | respondent | `respondent`, and a column with the pick in each set | needed |
#'
#' The set is a `choice_set` or a questionnaire's `trial`, and a `code` needs neither. Trials,
#' positions and codes need the `respondent`. A pick is a number or a letter, alone or after one
#' word as in `"Option 2"` and `"Sample B"`; LimeSurvey's `A2` or `AO02`; `"none"`; or with `ties`,
#' `"both"` or `"no preference"`. A blank, `NA`, `N/A` and `-99` are no answer.
#'
#' A pick in a column `chosen`, or in a respondent's row, does not say what kind it is. Numbers of
#' three digits are then codes. Others are positions within a `trial`, and alternatives within a
#' `choice_set`; with a questionnaire, a message says which. A respondent's columns are found by a
#' shared name and a number, as in `Q1`, `Q2`. They are the trials of a questionnaire, unless their
#' name has "set" in it, or the sets of a design. If they stand out of order in the file, their
#' numbers still decide, and a message says how to read them in the order of the file instead.
#'
#' @section Exports of survey tools:
#' Give the file from Qualtrics, SurveyMonkey or LimeSurvey as it comes, with the picks as numbers
#' or as text. Messages say how it was read.
#' * Up to three further rows of headings are left out. A row that has a pick, or a respondent's
#'   number, is never one of them.
#' * If the columns' numbers do not run from 1, or their names are the questions, the picks are
#'   found by their contents and taken in the order of the file. Where another question could be
#'   mistaken for them, you are asked to name them in `columns`.
#' * With a design as `key`, the respondent is the tool's own ID, or else the row, unless you name
#'   another column. With a questionnaire, name the column that has each person's number on it.
#' * A row with no respondent and no pick is left out. Previews and unfinished responses are kept,
#'   and so are the tool's columns, by which you can remove them.
#' * In a further question such as age, `-99` becomes `NA`, unless the column has other negative
#'   numbers.
#'
#' @param file The path of a file, or a data frame.
#' @inheritParams write_design
#' @param key The design or the [questionnaire()] that was used, which has the recipes.
#' @param columns What the columns are called in the file, as in `c(respondent = "ID", lemon =
#'   "Citron")`. In a list, the pick can have several, one for each set:
#'   `list(position = c("Q4", "Q6"))`. If those all have the same name, give it once.
#' @param answer,ties What `chosen` holds, as in [fit_choices()]. Any but plain choices need a row
#'   for each option.
#' @return A data frame in the order of respondent, set and alternative, followed by the file's
#'   other columns. Its attribute `n_unanswered` counts the sets that were left out.
#' @family field work
#' @export
#' @examples
#' cocktail <- paper_example("cocktail")
#' forms <- questionnaire(cocktail$designs$I, n_respondents = 2, seed = 1)
#' export <- data.frame(ID = 1:2, age = c(34, 51), Q = matrix(1:2, 2, 16))
#' head(read_choices(export, cocktail$model, key = forms, columns = c(respondent = "ID")))
read_choices <- function(file, model, key = NULL, columns = NULL, answer = "choice", ties = FALSE,
                         sheet = NULL) {
  call <- current_env()
  region <- check_model(model)$region
  kind <- check_kind(answer, ties, model, call)
  key <- if (!is.null(key)) key_table(key, call)
  columns <- check_columns(columns, region, call)
  table <- if (!missing(file) && is.data.frame(file)) {
    as.data.frame(file)
  } else {
    wanted <- wanted_columns(columns, region, !is.null(key))
    read_table_file(file, wanted, sheet, call, if (!is.null(key)) export_test(columns, key))
  }
  thousands <- if (!is.data.frame(file)) if (has_decimal_commas(table)) "[.,]" else ","
  wide <- names_several(columns, table, key)
  table <- rename_columns(table, columns[!wide], call)
  table <- if (is.null(key)) {
    with_plain_numbers(table, region, call)
  } else {
    options_from_key(table, key, columns[wide], kind, region, call)
  }
  table <- blank_skipped(table, which(loose_name(names(table)) == "chosen"))
  answers <- read_answers(table, model, kind, "file", call)
  own <- answers_table(answers, model)
  structure(
    list2DF(c(own, other_columns(table, answers$rows, names(own), thousands))),
    n_unanswered = answers$n_unanswered, answer = if (!kind$plain) kind$name,
    ties = if (kind$ties) TRUE
  )
}

# Returns `columns` as a named list. R names the elements of `c(code = c("Q1", "Q2"))` code1 and
# code2, and that is taken to mean the same as `list(code = c("Q1", "Q2"))`.
check_columns <- function(columns, region, call) {
  if (is.null(columns)) {
    return(list())
  }
  if (!is_column_map(columns)) {
    abort_must(columns, "names of columns, as in `c(respondent = \"ID\")`", "columns", call)
  }
  known <- c(region_columns(region), reserved_names)
  roles <- ifelse(names(columns) %in% known, names(columns), sub("[0-9]+$", "", names(columns)))
  check_known(roles, known, "columns", "the columns that answers can have", call)
  columns <- lapply(split(unname(as.list(columns)), factor(roles, unique(roles))), unlist)
  several <- names(columns)[lengths(columns) > 1]
  if (length(several) > 1 || !all(several %in% pick_roles) || anyDuplicated(unlist(columns))) {
    abort("{.arg columns} must name each column once, and several only for the pick.", call)
  }
  columns
}

is_column_map <- function(columns) {
  is_names <- function(x) is.character(x) && length(x) > 0 && !anyNA(x)
  rlang::is_vector(columns) && rlang::is_named(columns) && all(vapply(columns, is_names, NA))
}

# The possible lists of required columns, under the names that the file uses. A file must have all
# the columns of one list.
wanted_columns <- function(columns, region, keyed) {
  roles <- list(c("choice_set", region_columns(region), "chosen"))
  if (keyed) {
    roles <- list("respondent", "choice_set")
  }
  lapply(roles, function(roles) unique(c(setdiff(roles, names(columns)), unlist(unname(columns)))))
}

# Returns a function that recognises the header of a survey tool's export, which has no column
# "respondent". The header must have all the `columns`. Unless those are the picks, it must also
# have the tool's own ID or numbered picks.
export_test <- function(columns, key) {
  function(names) {
    has_picks <- any(names(columns) %in% pick_roles) || length(numbered_groups(names, key)) > 0
    has_named <- all(loose_name(as.character(unlist(columns))) %in% loose_name(names))
    has_named && (has_picks || any(squeezed(names) %in% tool_ids))
  }
}

# Which elements of `columns` stand for several columns of picks. A single name does so if those
# columns all have that name.
names_several <- function(columns, table, key) {
  shared <- vapply(columns, function(name) sum(names(table) %in% name) > 1, NA)
  lengths(columns) > 1 | (shared & names(columns) %in% pick_roles & !is.null(key))
}

rename_columns <- function(table, columns, call) {
  found <- find_columns(table, as.character(columns), "file", call)
  if (anyNA(found)) {
    abort("{.arg file} has no column {.val {names(found)[is.na(found)]}}.", call)
  }
  roles <- loose_name(as.character(names(columns)))
  taken <- setdiff(which(loose_name(names(table)) %in% roles), found)
  names(table)[taken] <- paste(names(table)[taken], "in the file")
  names(table)[found] <- names(columns)
  table
}

# Converts text from a file to numbers, unless that would lose a leading zero or could misread
# 1,000. `thousands` matches the marks that could be thousands separators in the file, and is NULL
# for a data frame.
other_columns <- function(table, rows, used, thousands) {
  others <- as.list(table)[nzchar(names(table)) & !loose_name(names(table)) %in% loose_name(used)]
  others <- Filter(function(x) is.null(dim(x)), others)
  lapply(stats::setNames(others, make.unique(as.character(names(others)))), function(x) {
    if (is.null(thousands) || !is.character(x)) {
      return(x[rows])
    }
    kinds <- unique(x)
    marked <- grep(thousands, kinds, value = TRUE)
    unsure <- length(marked) > 0 && all(grepl("[.,][0-9]{3}$", marked))
    as_text <- unsure || any(grepl("^0[0-9]", kinds))
    mark <- if (any(grepl(",", marked, fixed = TRUE))) "," else "."
    values <- if (as_text) kinds else utils::type.convert(kinds, c("", "NA"), TRUE, mark)
    (if (is.numeric(values)) values else replace(kinds, !nzchar(kinds), NA))[match(x[rows], kinds)]
  })
}
