# The answers of one round of a study, from its entry sheet and from any tablets.

# The table that a fit takes; NULL if there is no answer yet.
read_round_answers <- function(folder, round, settings, has_tablets, call) {
  path <- round_path(folder, round$number, "answers.csv")
  typed <- read_answer_file(path, round, isTRUE(settings$ties), call)
  warn_if_cut_short(typed, round$plan, path)
  log <- round_path(folder, round$number, "tablets.csv")
  if (has_tablets && !file.exists(spare_path(log))) {
    check_file_there(log, lost_sheet_cure, call)
  }
  has_log <- any(file.size(c(log, spare_path(log))) > nchar(log_header()), na.rm = TRUE)
  tapped <- if (has_log) read_answer_file(log, round, FALSE, call)
  answers <- if (is.null(typed) || is.null(tapped)) {
    typed %||% tapped
  } else {
    merged_answers(typed, tapped, round$plan, path)
  }
  if (!is.null(answers)) {
    path <- round_path(folder, round$number, "people.csv")
    with_people_sheet(answers, path, people_columns_asked(settings), call)
  }
}

lost_sheet_cure <- "Put it back from a copy. {.code write_tasting(study)} writes any missing sheet
                    again, but blank."

# People may give ties although their round did not ask for any. `ties` accepts those.
read_answer_file <- function(path, round, ties, call) {
  read <- function(...) {
    tryCatch(
      read_choices(path, round$design$model, key = round$plan, ...),
      mixchoice_unanswered = function(error) NULL
    )
  }
  cure <- "Correct the file; a study takes no arguments of {.fn read_choices}. To accept ties, use
           {.code update(study, ties = TRUE)}. To drop an answer, blank it."
  naming_file(path, call, cure = cure, {
    tryCatch(read(), mixchoice_error = function(error) if (ties) read(ties = TRUE) else stop(error))
  })
}

# Each row's question: its respondent's set, or for ratings the sample.
question_keys <- function(table, plan) {
  paste(table$respondent, table[[if (plan$answer == "rating") "run" else "choice_set"]])
}

warn_if_cut_short <- function(typed, plan, path) {
  count <- function(table) length(unique(paste(table$respondent, table$trial)))
  n <- if (!is.null(typed[["trial"]])) count(typed) + attr(typed, "n_unanswered")
  if (isTRUE(n < count(plan$sheet))) {
    warn(c(
      "{.file {shown_path(path)}} has rows for only {n} of the {count(plan$sheet)} questions of its
       round.",
      i = "If it was cut short, put it back from a copy. The rows of people who did not come can
           stay in it, blank."
    ))
  }
}

answer_name <- function(plan) {
  if (plan$answer == "rating") free_name("rating", plan$region) else "chosen"
}

# What was typed counts, so that a wrong tap can be corrected on the sheet.
merged_answers <- function(typed, tapped, plan, path) {
  cells <- function(table) {
    paste(question_keys(table, plan), table[["alternative"]], table[[answer_name(plan)]])
  }
  is_twice <- question_keys(tapped, plan) %in% question_keys(typed, plan)
  people <- unique(tapped$respondent[is_twice & !cells(tapped) %in% cells(typed)])
  if (length(people) > 0) {
    warn(
      "{.file {shown_path(path)}} and the tablets have different answers from
       {cli::qty(length(people))}taster{?s} {enumerate(people)}. Those that were typed count."
    )
  }
  tables <- list(typed, take_rows(tapped, which(!is_twice)))
  names <- union(names(typed), names(tapped))
  all <- list2DF(lapply(stats::setNames(nm = names), stacked_column, tables = tables))
  kept_answers(with_kind_of(all, typed), order(all$respondent), plan)
}

with_kind_of <- function(table, other) {
  structure(table, answer = attr(other, "answer"), ties = attr(other, "ties"))
}

# Some rows of a table of answers, with its sets numbered afresh.
kept_answers <- function(table, rows, plan) {
  kept <- with_kind_of(take_rows(table, rows), table)
  kept$observation <- if (plan$answer != "rating") combined_levels(question_keys(kept, plan))
  kept
}

# The columns that a fit needs for each person.
people_columns_asked <- function(settings) {
  named <- c(settings[["by"]], settings$weights, all.vars(settings$covariates))
  setdiff(Filter(is_wording, named), reserved_names)
}

people_sheet <- function(plan, columns) {
  sheet <- data.frame(plan = plan$fingerprint, respondent = unique(plan$sheet$respondent))
  sheet[columns] <- NA
  sheet
}

# Adds the columns of a sheet that describes the people. Everyone needs a value in those `needed`.
with_people_sheet <- function(answers, path, needed, call) {
  needed <- needed[vapply(needed, function(name) is.null(optional_cells(answers, name)), NA)]
  if (!file.exists(path) && length(needed) == 0) {
    return(answers)
  }
  cure <- "The fit needs {.val {needed}} for each person. Make that file, with the
           columns {.val {c('respondent', needed)}}."
  check_file_there(path, as_literal(cli::format_inline(cure)), call)
  naming_file(path, call, {
    table <- read_table_file(path, list(c("respondent", needed)), NULL, call)
    people <- labels_as_given(optional_labels(table, "respondent", "file", call))
    refuse_row(table, duplicated(people), "repeats a respondent.", call, "file")
    for (name in needed) {
      check_people_described(table, name, people, unique(answers$respondent), call)
    }
    marks <- thousands_marks(table)
    rows <- match(answers$respondent, people)
    more <- other_columns(table, rows, c("plan", names(answers)), marks)
    answers[names(more)] <- more
    answers
  })
}

check_people_described <- function(table, name, people, answered, call) {
  text <- optional_cells(table, name)
  lacking <- setdiff(answered, people[nzchar(text)])
  if (length(lacking) > 0) {
    abort(
      "{.val {name}} is blank for {cli::qty(length(lacking))}taster{?s} {enumerate(lacking, 10)}.",
      call
    )
  }
  is_respelt <- !duplicated(text) & duplicated(tolower(text))
  problem <- paste0("has a value of `", name, "` that an earlier row spells with other capitals.")
  refuse_row(table, is_respelt, problem, call, "file")
}

# The answers with the recipes that were really made. A failed batch that nobody marked was not
# served. If it stayed, it would count as the least liked of its sets.
with_lab_results <- function(answers, lab, plan) {
  real <- which(!is.na(answers$mixture))
  made <- mixture_table(lab$recipes[, answers$mixture[real]], plan$region)
  for (name in names(made)) {
    answers[[name]][real] <- made[[name]]
  }
  marked <- answers$mixture[!answers[[answer_name(plan)]] %in% c(NA, 0)]
  unserved <- setdiff(which(lab$passed %in% FALSE), marked)
  if (plan$answer == "rating" || length(unserved) == 0) {
    return(answers)
  }
  is_served <- !answers$mixture %in% unserved
  sizes <- tabulate(answers$observation[is_served], max(answers$observation))
  rows <- which(is_served & sizes[answers$observation] > 1)
  if (length(rows) > 0) kept_answers(answers, rows, plan)
}
