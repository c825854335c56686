# The file in which tasting_app() records answers. Lines are only ever added; docs/formats.md has
# their layout. Replaying them gives the state of each trial.

log_columns <- c("plan", "time", "event", "respondent", "trial", "codes", "answer", "end")

is_tasting_log <- function(table) {
  all(setdiff(log_columns, c("time", "codes")) %in% loose_name(names(table)))
}

# A ledger holds the state of each trial of a plan, in the plan's order: the `rows` of its options
# in the sheet, its `status` ("open", "answered" or "void"), its latest `answer`, and a `version`
# that counts its changes. `latest` is the time of the last event, in milliseconds.
new_ledger <- function(plan) {
  sheet <- plan$sheet
  first <- !duplicated(sheet$respondent * (max(sheet$trial) + 1) + sheet$trial)
  n <- sum(first)
  rlang::new_environment(list(
    respondent = sheet$respondent[first], trial = sheet$trial[first],
    rows = unname(split(seq_along(first), cumsum(first))), status = rep("open", n),
    answer = character(n), version = integer(n), latest = 0
  ))
}

# The places of some trials in a ledger; NA if it has no such trial.
find_trials <- function(ledger, respondent, trial) {
  place <- match(respondent, ledger$respondent) + trial - 1
  is_there <- ledger$respondent[pmax(place, 1)] == respondent &
    ledger$trial[pmax(place, 1)] == trial
  replace(place, !is_there %in% TRUE, NA)
}

apply_events <- function(ledger, events, places, answers) {
  state <- mget(c("status", "answer", "version"), ledger)
  for (k in seq_along(places)) {
    place <- places[[k]]
    status <- next_status(events[[k]], state$status[[place]], state$answer[[place]])
    if (!is.null(status)) {
      state$status[[place]] <- status
      state$version[[place]] <- state$version[[place]] + 1L
      state$answer[[place]] <- if (events[[k]] == "answer") answers[[k]] else state$answer[[place]]
    }
  }
  list2env(state, ledger)
}

# Builds the ledger from the log. A line without "ok" at its end was cut off while it was written
# and was never confirmed to the taster, so it is skipped.
replay_log <- function(table, plan, call) {
  names(table) <- loose_name(names(table))
  table <- keep_rows(table, which(plain_text(table$end) == "ok"))
  check_fingerprint(table, plan, call)
  event <- plain_text(table$event)
  refuse_row(table, !event %in% log_events, "has an event that no tasting records.", call, "file")
  table <- keep_rows(table, which(event != "start"))
  ledger <- new_ledger(plan)
  places <- find_trials(ledger, parse_numbers(table$respondent), parse_numbers(table$trial))
  refuse_row(table, is.na(places), "has a respondent or a trial that the plan lacks.", call, "file")
  event <- plain_text(table$event)
  answers <- plain_text(table$answer)
  is_whole <- lengths(strsplit(answers, " +")) == lengths(ledger$rows)[places]
  refuse_row(table, event == "answer" & !is_whole, "lacks an answer for each code.", call, "file")
  times <- log_times(table[["time"]] %||% character(nrow(table)))
  order <- true_order(table, list(event = event, answer = answers, time = times), places, call)
  ledger$latest <- max(times, 0, na.rm = TRUE)
  apply_events(ledger, event[order], places[order], answers[order])
}

# The plan's entry sheet, with the answers that count.
filled_sheet <- function(plan, ledger) {
  sheet <- entry_sheet(plan)
  counted <- ledger$status == "answered"
  values <- unlist(strsplit(ledger$answer[counted], " +"))
  sheet[[ncol(sheet)]] <- replace(character(nrow(sheet)), unlist(ledger$rows[counted]), values)
  sheet
}

# Refuses a table that carries the fingerprint of another plan than `key`.
check_fingerprint <- function(table, key, call) {
  column <- which(loose_name(names(table)) == "plan")[1]
  marks <- if (!is.na(column)) plain_text(table[[column]])
  other <- which(is_fingerprint(marks) & !marks %in% key$fingerprint)[1]
  if (!is.na(other)) {
    abort(c(
      "Row {row_number(table, other)} of {.arg file} belongs to the tasting plan
       {.val {marks[[other]]}}.",
      x = if (!is.null(key$fingerprint)) "This plan is {.val {key$fingerprint}}.",
      i = "Use the plan that the answers were given to. {.fn write_tasting} saves it as
           {.file plan.rds}."
    ), call)
  }
}

# A log becomes an entry sheet, and a fingerprint is checked and dropped.
without_plan_marks <- function(table, key, call) {
  check_fingerprint(table, key, call)
  if (is_tasting_log(table) && !is.null(key$fingerprint)) {
    ledger <- replay_log(table, key, call)
    n_void <- sum(ledger$status != "answered" & nzchar(ledger$answer))
    if (n_void > 0) {
      inform("{n_void} voided answer{?s} {?was/were} left out.")
    }
    table <- filled_sheet(key, ledger)
  }
  is_mark <- function(x) any(is_fingerprint(plain_text(unique(x))))
  marks <- which(loose_name(names(table)) == "plan")
  drop_columns(table, marks[vapply(table[marks], is_mark, NA)])
}
