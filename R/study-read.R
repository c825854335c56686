# Everything in a study's folder, read afresh for each call. Nothing is kept between calls, so a
# correction to a file is followed at once.

# The `folder`, its `record`, the `settings` with any `changes`, and what was read with those: the
# `earlier` tables, and the `rounds` that are not left out. Each of the two has its `name`, any
# `answers` and its `batches`.
read_study <- function(study, call, given = list()) {
  folder <- check_study(study, call)$folder
  record <- read_record(folder, call)
  changes <- check_changes(given, record$settings, call)
  study_contents(folder, record, changes, call)
}

check_study <- function(study, call) {
  check_object(study, "study", "the result of mixture_study()", "study", call)
}

study_contents <- function(folder, record, changes, call) {
  settings <- changed_settings(record$settings, changes)
  tables <- Filter(function(entry) !is.null(entry[["file"]]), settings$earlier)
  rounds <- lapply(used_rounds(record, settings), function(number) {
    read_round(folder, number, settings, number %in% record$tablets, call)
  })
  list(
    folder = folder, record = record, changes = changes, settings = settings, rounds = rounds,
    earlier = lapply(tables, read_earlier_file, folder, call)
  )
}

used_rounds <- function(record, settings = record$settings) {
  setdiff(seq_len(record$n_rounds), settings$leave_out)
}

read_earlier_file <- function(entry, folder, call) {
  path <- file.path(folder, entry$file)
  if (!is.null(entry$bytes) && !file.exists(path)) {
    write_whole(entry$bytes, path <- withr::local_tempfile(fileext = ".csv"), call)
  }
  cure <- "Put it back from a copy. {.code update(study, earlier = NULL)} goes on without any
           earlier table."
  check_file_there(path, cure, call)
  c(name = "Earlier", naming_file(path, call, read_earlier(path, entry, call)), file = entry$file)
}

# A round's record, once it is known that its files are there.
open_round <- function(folder, number, call) {
  round <- read_round_record(folder, number, call)
  path <- round_path(folder, number, "plan.rds")
  cure <- "Put it back from a copy. Or remove what is left of it, and {.code write_tasting(study)}
           writes it again."
  if (!identical(read_stored(path, "tasting_plan", cure, call), round$plan)) {
    abort(c("{.file {shown_path(path)}} is not the plan of its round.", i = cure), call)
  }
  if (round$number != number) {
    abort(c(
      "{.file {shown_path(round_path(folder, number))}} holds round {round$number}.",
      i = "Give each round's folder its own name again, and keep any copy outside the study."
    ), call)
  }
  for (name in names(typed_sheets(round))) {
    check_file_there(round_path(folder, number, name), lost_sheet_cure, call)
  }
  round
}

# The blank sheets that people fill in.
typed_sheets <- function(round) {
  people <- people_columns_asked(round$settings)
  c(
    list(
      answers.csv = entry_sheet(round$plan),
      lab.csv = lab_sheet(round$plan, measured_responses(round$settings))
    ),
    if (length(people) > 0) list(people.csv = people_sheet(round$plan, people))
  )
}

read_round <- function(folder, number, settings, has_tablets, call) {
  round <- open_round(folder, number, call)
  warn_of_workbooks(round_path(folder, number))
  path <- round_path(folder, number, "lab.csv")
  responses <- union(measured_responses(settings), measured_responses(round$settings))
  lab <- naming_file(
    path, call, read_lab_sheet(path, round$plan, round$design$model, responses, call)
  )
  answers <- read_round_answers(folder, round, settings, has_tablets, call)
  round$name <- paste("Round", number)
  round$n_answered <- length(unique(answers$respondent))
  round$answers <- if (!is.null(answers)) with_lab_results(answers, lab, round$plan)
  round$batches <- batch_table(lab, answers, round$plan$region)
  round
}

warn_of_workbooks <- function(folder) {
  for (name in dir(folder, "^(answers|lab|people)[.](xlsx?|ods|numbers)$", ignore.case = TRUE)) {
    warn(c(
      "{.file {shown_path(file.path(folder, name))}} is not read.",
      i = "If it has the results, save it as the CSV file of the same name. Then move it away."
    ))
  }
}

# A row for each reading. A batch that was tasted or measured has passed, unless the lab says no.
batch_table <- function(lab, answers, region) {
  readings <- lab$readings
  is_measured <- Reduce(`|`, lapply(Filter(is.numeric, readings[-1]), Negate(is.na)), FALSE)
  was_used <- seq_along(lab$passed) %in% c(answers$mixture, readings$mixture[is_measured])
  passed <- replace(lab$passed, is.na(lab$passed) & was_used, TRUE)
  rows <- c(seq_len(nrow(readings)), rep(NA, sum(!seq_along(passed) %in% readings$mixture)))
  mixture <- c(readings$mixture, setdiff(seq_along(passed), readings$mixture))
  table <- cbind(mixture, mixture_table(lab$recipes[, mixture], region))
  table[[pass_name(region)]] <- passed[mixture]
  others <- readings[!loose_name(names(readings)) %in% loose_name(names(table))]
  list2DF(c(table, take_rows(others, rows)))
}

count_planned <- function(round) {
  max(round$plan$sheet$respondent)
}

# Some people never come, so a round is waited for only until half of them have answered.
is_waiting <- function(round) {
  round$n_answered < count_planned(round) / 2
}

# The last round, if it still waits for its answers.
waiting_round <- function(contents) {
  Find(function(x) x$number == contents$record$n_rounds && is_waiting(x), contents$rounds)
}

# The earlier tables and the rounds that have answers, in order.
answered_parts <- function(contents) {
  Filter(function(part) !is.null(part[["answers"]]), c(contents$earlier, contents$rounds))
}
