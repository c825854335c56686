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
#' Turns a file or a data frame into the table that [fit_choices()] takes. Give the entry sheet of
#' [write_tasting()] or the file of [tasting_app()] as it is, sorted or not, with its plan as `key`.
#' Any other plan is refused. [write_design()] lists the kinds of file.
#'
#' Messages say how the file was read, and errors name the rows at fault.
#'
#' @section Layouts:
#' An *option* is one alternative of a set, a *trial* is one set as shown to one respondent, and a
#' *pick* is the option that they chose.
#'
#' | a row for each | its columns | `key` |
#' | --- | --- | --- |
#' | option | `choice_set`, `chosen`, the recipe; any `respondent`, `alternative`, `none` | none |
#' | option | `chosen`, the set, and the option as `alternative`, `position` or `code` | needed |
#' | trial | those of `write_design(layout = "wide")`, with the pick in `chosen` | none |
#' | trial | the set, and the pick as `alternative`, `position` or `code` | needed |
#' | respondent | `respondent`, and a column with the pick in each set | needed |
#'
#' A plan's further `questions` come back in columns of their names. The file has a column for each
#' question if it has a row for each sample, or else one for each code, as in `sweetness_182`. Name
#' any other headings in `columns`. A sample with a further answer is kept even without its main
#' answer.
#'
#' The set is identified by a column `choice_set`, or by a questionnaire's `trial`. Neither is
#' needed if options are identified by their `code`. Trials, positions and codes also need the
#' column `respondent`.
#'
#' A pick is a number or a letter, alone or after one word as in `"Option 2"` and `"Sample B"`. It
#' can also be LimeSurvey's `A2` or `AO02`, or `"none"`, or with `ties`, `"both"` or
#' `"no preference"`. A blank, `NA`, `N/A` and `-99` mean that there is no answer.
#'
#' In a column `chosen`, or in a row for each respondent, picks of three digits are read as codes.
#' Others are positions within a `trial`, or alternatives within a `choice_set`.
#'
#' In a row for each respondent, the columns of picks are found by a shared name and a number, as in
#' `Q1`, `Q2`. With a design as `key`, those numbers are its sets. With a questionnaire they are its
#' trials, unless the name has "set" in it.
#'
#' @section Ranks, best and worst, and ratings:
#' These may also have a row for each option. With a `key`, they may instead be spread over several
#' columns, in a row for each respondent, or for each set if a column `choice_set` or `trial` says
#' which.
#'
#' | `answer` | a column for each | its cells |
#' | --- | --- | --- |
#' | `"rank"` | sample, set after set | the rank, or nothing if only the top few were ranked |
#' | `"order"` | place, from the best | the sample, as a pick |
#' | `"rank"` or `"order"` | set | its samples from the best, as in `B;C;A;` |
#' | `"best_worst"` | set's best, and its worst | the sample, as a pick |
#' | `"rating"` | sample, or code | the rating, or nothing if it was not tasted |
#'
#' With `ties = TRUE` and a `key`, a ranking of all samples is read by its order alone, so 1, 2, 4,
#' 4 is the same as 1, 2, 3, 3.
#'
#' The columns are found by their numbers, letters or ordinals, as in `A`, `B` or `Q1_1`, `Q1_2`, or
#' by the words best and worst. Failing that, they are found by their contents, or named in
#' `columns`. With a plan or a questionnaire as `key`, columns that are lettered or called samples
#' are read in the order of the design, and other columns in the order of serving. The runs of a
#' design for a measured response can be ranked too, as one set.
#'
#' With a plan as `key`, a code in a heading, as in `Q1_182` or `Which do you prefer, 182 or 374?`,
#' says which sample or set the column is about, even if you name it in `columns`.
#'
#' A file with a row for each rating has the columns `respondent`, `rating`, and `code`, `trial` or
#' `run` (also called `sample`). Its `key` is a [mixture_design()] or its plan. The result has a
#' column `rating`, and is for [fit_mixture()].
#'
#' @section Exports of survey tools:
#' Give the file from Qualtrics, SurveyMonkey, LimeSurvey, Google Forms or Microsoft Forms as it
#' comes. With a design as `key`, the respondent is the tool's own ID, or else the row. With a
#' questionnaire, name the column that has each person's number on it.
#'
#' Previews and unfinished responses are kept, and so are the tool's columns, by which you can
#' remove them. In a further question such as age, `-99` becomes `NA`, unless the column has other
#' negative numbers.
#'
#' @param file The path of a file, or a data frame.
#' @inheritParams write_design
#' @param key The design, the [tasting_plan()] or the [questionnaire()] that was used, which has the
#'   recipes. It can also be the path of the file from `write_design(layout = "wide")`.
#' @param columns What the columns are called in the file, as in `c(respondent = "ID", lemon =
#'   "Citron")`. If the picks are in several columns, one for each set, use a list:
#'   `list(position = c("Q4", "Q6"))`. If those columns all have the same name, give it once.
#' @param answer,ties What the answers are, as in [fit_choices()]. `answer` can also be `"order"` or
#'   `"rating"`. With a tasting plan as `key`, the defaults are the plan's.
#' @return A data frame in the order of respondent, set and alternative, followed by the file's
#'   other columns. Sets without an answer are left out, and counted in the attribute
#'   `n_unanswered`.
#' @concept field work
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
  key <- wide_key(key, model, call)
  plan <- if (is_object(key, "tasting_plan")) check_plan(key)
  layout <- check_layout(if (missing(answer)) plan$answer %||% answer else answer, plan, call)
  ties <- if (missing(ties)) plan$ties %||% ties else ties
  kind <- if (layout != "rating") check_kind(sub("order", "rank", layout), ties, model, call)
  options <- if (!is.null(key) && !is.null(kind)) key_table(key, layout, call)
  columns <- check_columns(columns, region, names(plan$questions), call)
  table <- answer_cells(file, sheet, columns, region, options, layout, key, call)
  thousands <- if (!is.data.frame(file)) thousands_marks(table)
  table <- without_plan_marks(table, plan, call)
  wide <- names_several(columns, table, key)
  table <- rename_columns(table, columns[!wide], call)
  shown <- shown_options(table, kind, model, call)
  options <- shown$sheet %||% options
  table <- shown$rest
  table <- with_coded_subheadings(table, plan$sheet, isTRUE(kind$plain))
  is_further <- names(columns) %in% names(plan$questions)
  further <- further_columns(table, plan, columns[wide & is_further], call)
  wide <- wide & !is_further
  table <- drop_columns(further$table, unlist(further$coded))
  if (is.null(kind)) {
    return(read_ratings(table, model, key, columns[wide], further, thousands, call))
  }
  table <- rows_of_options(table, options, columns[wide], layout, kind, region, call)
  table <- blank_skipped(table, which(loose_name(names(table)) == "chosen"))
  table <- with_further_answers(table, further, call)
  kind$n_options <- max(options$alternative, 0)
  answers <- read_answers(table, model, kind, "file", call, has_further_answers(table, further))
  own <- answers_table(answers, model)
  structure(
    list2DF(c(own, other_columns(table, answers$rows, names(own), thousands))),
    n_unanswered = answers$n_unanswered, answer = if (!kind$plain) kind$name,
    ties = if (isTRUE(ties)) TRUE
  )
}

check_layout <- function(answer, plan, call) {
  layout <- check_choice(answer, c(names(answer_kinds()), "order", "rating"), "answer", call)
  if (!is.null(plan) && !plan$answer %in% c(layout, sub("order", "rank", layout))) {
    inform("The plan asks for {.val {plan$answer}}, but the answers are read as {.val {layout}}.")
  }
  layout
}

# The file as a table, under its header.
answer_cells <- function(file, sheet, columns, region, options, layout, key, call) {
  if (!missing(file) && is.data.frame(file)) {
    return(as.data.frame(file))
  }
  if (is_object(key, "tasting_plan")) {
    file <- spare_if_ahead(check_path(file, call))
  }
  keyed <- !is.null(key)
  is_plain <- layout %in% c("choice", "count")
  tests <- if (keyed) header_tests(columns, if (is_plain) options, is_plain)
  wanted <- wanted_columns(columns, region, keyed, layout)
  read_table_file(file, wanted, sheet, call, tests, unlist(columns[lengths(columns) > 1]))
}

# The table with a row for each option, and with its recipe.
rows_of_options <- function(table, options, wide, layout, kind, region, call) {
  if (is.null(options)) {
    if (layout == "order") {
      abort("{.code answer = \"order\"} needs a {.arg key} that has the samples.", call)
    }
    return(with_plain_numbers(table, region, call))
  }
  table <- with_key_roles(table, call)
  by_option <- length(wide) == 0 && has_row_for_each_option(table)
  if (kind$plain || (by_option && layout != "order")) {
    return(options_from_key(table, options, wide, kind, call))
  }
  if (layout == "count") {
    abort(
      "{.code answer = \"count\"} needs a row for each option, with a column {.val chosen}.", call
    )
  }
  options_from_spread(table, options, wide, layout, call)
}

# Returns `columns` as a named list. R names the elements of `c(code = c("Q1", "Q2"))` code1 and
# code2, and that is taken to mean the same as `list(code = c("Q1", "Q2"))`.
check_columns <- function(columns, region, questions, call) {
  if (is.null(columns)) {
    return(list())
  }
  if (!is_column_map(columns)) {
    abort_must(columns, "names of columns, as in `c(respondent = \"ID\")`", "columns", call)
  }
  known <- c(region_columns(region), reserved_names, "rating", questions)
  roles <- ifelse(names(columns) %in% known, names(columns), sub("[0-9]+$", "", names(columns)))
  check_known(roles, known, "columns", "the columns that answers can have", call)
  columns <- lapply(split(unname(as.list(columns)), factor(roles, unique(roles))), unlist)
  several <- setdiff(names(columns)[lengths(columns) > 1], questions)
  are_roles <- all(several %in% c(pick_roles, "rating"))
  if (length(several) > 1 || !are_roles || anyDuplicated(unlist(columns))) {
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
wanted_columns <- function(columns, region, keyed, layout) {
  roles <- if (layout != "rating") {
    if (keyed) {
      list("respondent", "choice_set")
    } else {
      list(c("choice_set", region_columns(region), "chosen"), wide_headings(region))
    }
  } else {
    if (keyed) list("respondent", "rating", "rater") else list(c(region_columns(region), "rating"))
  }
  lapply(roles, function(roles) unique(c(setdiff(roles, names(columns)), unlist(unname(columns)))))
}

# Which elements of `columns` stand for several columns of picks. A single name does so if those
# columns all have that name.
names_several <- function(columns, table, key) {
  shared <- vapply(columns, function(name) sum(names(table) %in% name) > 1, NA)
  lengths(columns) > 1 | (shared & names(columns) %in% c(pick_roles, "rating") & !is.null(key))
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
