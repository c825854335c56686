# The file in which tasting_app() records answers. Lines are only ever added; docs/formats.md has
# their layout. Replaying them gives the state of each trial.

log_columns <- c("plan", "time", "event", "respondent", "trial", "codes", "answer", "end")

is_tasting_log <- function(table) {
  all(setdiff(log_columns, c("time", "codes")) %in% loose_name(names(table)))
}

# While another program locks the file, the whole log goes on in this one. No spreadsheet opens a
# file with such an ending, so it is not locked in its turn.
spare_path <- function(path) {
  paste0(path, ".spare")
}

# What a file holds, which is nothing if it is not there; NULL if it cannot be read.
file_bytes <- function(path) {
  size <- file.size(path)
  if (!isTRUE(size > 0)) {
    return(raw())
  }
  tryCatch(readBin(path, "raw", size), error = function(e) NULL, warning = function(w) NULL)
}

# The file that has all of a log: the spare, unless the log's own file has caught up with it.
whole_log_path <- function(path) {
  spare <- spare_path(path)
  is_behind <- file.exists(spare) && !starts_with_bytes(file_bytes(path), file_bytes(spare))
  if (is_behind) spare else path
}

spare_if_ahead <- function(file) {
  path <- whole_log_path(file)
  if (path != file) {
    inform("{.file {file}} could not be kept up to date, so the answers are from {.file {path}}.")
  }
  path
}

# A ledger holds the trials of a plan, in the plan's order: the `rows` of each one's options in the
# sheet, and its state. From the `states` follow the `status` ("open", "answered" or "void"), the
# `answer` and `n_answers`. `latest` is the time of the last event, in milliseconds, and `n_voids`
# the number of the last void.
new_ledger <- function(plan) {
  sheet <- plan$sheet
  first <- !duplicated(sheet$respondent * (max(sheet$trial) + 1) + sheet$trial)
  n <- sum(first)
  rlang::new_environment(list(
    respondent = sheet$respondent[first], trial = sheet$trial[first],
    rows = unname(split(seq_along(first), cumsum(first))), states = rep(list(untouched_trial), n),
    status = rep("open", n), answer = character(n), n_answers = integer(n), latest = 0, n_voids = 0
  ))
}

# The places of some trials in a ledger; NA if it has no such trial.
find_trials <- function(ledger, respondent, trial) {
  place <- match(respondent, ledger$respondent) + trial - 1
  is_there <- ledger$respondent[pmax(place, 1)] == respondent &
    ledger$trial[pmax(place, 1)] == trial
  replace(place, !is_there %in% TRUE, NA)
}

apply_events <- function(ledger, events, places, texts) {
  states <- ledger$states
  for (k in seq_along(places)) {
    state <- states[[places[[k]]]]
    states[[places[[k]]]] <- next_state(state, events[[k]], texts[[k]]) %||% state
  }
  places <- unique(places)
  outcomes <- lapply(states[places], trial_outcome)
  ledger$states <- states
  ledger$status[places] <- vapply(outcomes, `[[`, "", "status")
  ledger$answer[places] <- vapply(outcomes, `[[`, "", "answer")
  ledger$n_answers[places] <- lengths(lapply(states[places], `[[`, "answers"))
  numbers <- void_number(texts[events %in% c("void", "redo")])
  ledger$n_voids <- max(ledger$n_voids, numbers, na.rm = TRUE)
  ledger
}

# Builds the ledger from the log. A line without "ok" at its end was cut off while it was written
# and was never confirmed to the taster, so it is skipped. The ledger's `lines` are the rows of the
# file that have its answers.
replay_log <- function(table, plan, call) {
  names(table) <- loose_name(names(table))
  is_joined <- grepl("[,;\t]ok$", plain_text(table$plan))
  problem <- "has another separator than the header. Give all lines the same one."
  refuse_row(table, is_joined, problem, call, "file")
  table <- keep_rows(table, which(plain_text(table$end) == "ok"))
  check_fingerprint(table, plan, call)
  event <- plain_text(table$event)
  refuse_row(table, !event %in% log_events, "has an event that no tasting records.", call, "file")
  table <- keep_rows(table, which(event != "start"))
  ledger <- new_ledger(plan)
  places <- find_trials(ledger, parse_numbers(table$respondent), parse_numbers(table$trial))
  refuse_row(table, is.na(places), "has a respondent or a trial that the plan lacks.", call, "file")
  event <- plain_text(table$event)
  texts <- plain_text(table$answer)
  given <- which(event == "answer")
  check_logged_answers(keep_rows(table, given), lengths(ledger$rows)[places[given]], plan, call)
  times <- log_times(table[["time"]] %||% character(nrow(table)))
  order <- true_order(table, list(event = event, answer = texts, time = times), places, call)
  ledger$latest <- max(times, 0, na.rm = TRUE)
  apply_events(ledger, event[order], places[order], texts[order])
  found <- match(paste(seq_along(ledger$answer), ledger$answer), paste(places, texts)[given])
  ledger$lines <- row_number(table, given[found])
  ledger
}

# An answer in the log has a part for each column of answer_columns(), with a word for each option.
format_answer <- function(parts) {
  paste(vapply(parts, paste, "", collapse = " "), collapse = " | ")
}

answer_words <- function(texts) {
  lapply(strsplit(texts, " *[|] *"), strsplit, " +")
}

# `sizes` are the numbers of options. The app must not go on with ratings from another scale, which
# a fingerprint without the scale does not show.
check_logged_answers <- function(table, sizes, plan, call) {
  words <- answer_words(plain_text(table$answer))
  n_parts <- length(answer_columns(plan))
  is_whole <- function(parts, n) length(parts) == n_parts && all(lengths(parts) == n)
  is_short <- !as.logical(Map(is_whole, words, sizes))
  refuse_row(table, is_short, "lacks an answer for each code.", call, "file")
  if (plan$answer == "rating") {
    table$rating <- vapply(words, `[[`, "", 1)
    scale_values(table, "rating", plan$scale, call)
  }
}

# The plan's entry sheet, with the answers that count.
filled_sheet <- function(plan, ledger) {
  sheet <- entry_sheet(plan)
  counted <- ledger$status == "answered"
  words <- answer_words(ledger$answer[counted])
  columns <- answer_columns(plan)
  for (k in seq_along(columns)) {
    values <- as.character(unlist(lapply(words, `[[`, k)))
    sheet[[columns[[k]]]] <- replace(character(nrow(sheet)), unlist(ledger$rows[counted]), values)
  }
  sheet[is.na(sheet$code), columns[-1]] <- ""
  sheet
}

# Refuses a table that carries the fingerprint of another plan than `key`.
check_fingerprint <- function(table, key, call) {
  column <- which(loose_name(names(table)) == "plan")[1]
  marks <- if (!is.na(column)) plain_text(table[[column]])
  others <- which(is_fingerprint(marks) & !marks %in% key$fingerprint)
  scaleless <- if (length(others) > 0) scaleless_fingerprint(key)
  other <- others[!marks[others] %in% scaleless][1]
  if (!is.na(other)) {
    abort(c(
      "Row {row_number(table, other)} of {.arg file} belongs to the tasting plan
       {.val {marks[[other]]}}.",
      x = if (!is.null(key$fingerprint)) "This plan is {.val {key$fingerprint}}.",
      i = "Use the plan that the answers were given to, with the same scale and questions.
           {.fn write_tasting} saves it as {.file plan.rds}."
    ), call)
  }
  if (length(others) > 0) {
    warn(
      "{.arg file} has this plan's cups, but its fingerprint does not record a scale. Check that it
       was answered from {min(key$scale)} to {max(key$scale)}."
    )
  }
}

# A log becomes an entry sheet whose rows have the numbers of its lines, and a fingerprint is
# checked and dropped.
without_plan_marks <- function(table, key, call) {
  if (is_tasting_log(table) && !is.null(key$fingerprint)) {
    ledger <- replay_log(table, key, call)
    n_void <- sum(ledger$status != "answered" & ledger$n_answers > 0)
    if (n_void > 0) {
      inform("{n_void} voided answer{?s} {?was/were} left out.")
    }
    lines <- rep(ledger$lines, lengths(ledger$rows))
    table <- structure(filled_sheet(key, ledger), file_rows = lines)
  } else {
    check_fingerprint(table, key, call)
  }
  is_mark <- function(x) any(is_fingerprint(plain_text(unique(x))))
  marks <- which(loose_name(names(table)) == "plan")
  drop_columns(table, marks[vapply(table[marks], is_mark, NA)])
}
