# The answers of a running tasting. The file is the master copy: an event is on the disk before it
# changes the ledger, and the ledger is read again whenever something else has changed the file.

# An environment with the `plan`, the `path`, the `ledger` and the `bytes` that the file holds.
open_store <- function(plan, file, call) {
  folder <- dirname(check_path(file, call))
  if (!dir.exists(folder)) {
    abort("The folder of {.arg file}, {.file {folder}}, does not exist. Create it first.", call)
  }
  path <- enc2utf8(file.path(normalizePath(folder), basename(file)))
  store <- rlang::new_environment(
    list(plan = plan, path = path, ledger = new_ledger(plan), bytes = raw())
  )
  if (isTRUE(file.size(path) > 0)) {
    load_store(store, call)
  }
  record_events(store, "start", NA, call = call)
  store
}

log_header <- function() {
  paste0(paste(log_columns, collapse = ","), "\n")
}

load_store <- function(store, call) {
  bytes <- readBin(store$path, "raw", file.size(store$path))
  header <- charToRaw(log_header())
  if (!starts_with_bytes(bytes, utils::head(header, length(bytes)))) {
    abort(c(
      "{.file {store$path}} is not a file that {.fn tasting_app} wrote, or it was saved by another
       program since.",
      i = "It was left as it is. Give the app a file of its own."
    ), call)
  }
  if (length(bytes) > length(header)) {
    table <- read_table_file(store$path, list(log_columns), NULL, call)
    store$ledger <- replay_log(table, store$plan, call)
  }
  store$bytes <- bytes
}

# A file that has been deleted is written again from memory.
refresh_store <- function(store, call) {
  size <- file.size(store$path)
  if (is.na(size) || size == 0) {
    append_text(store$path, rawToChar(store$bytes), call)
  } else if (size != length(store$bytes)) {
    load_store(store, call)
  }
}

append_text <- function(path, text, call) {
  failure <- run_engine("append", list(path = path, text = text), call)
  if (nzchar(failure)) {
    abort("Could not write to {.file {path}}: {failure}.", call, class = "mixchoice_unsaved")
  }
}

# Adds the same event for each of some trials, which are `places` in the ledger.
record_events <- function(store, event, places, answers = "", call = NULL) {
  ledger <- store$ledger
  codes <- vapply(ledger$rows[places[!is.na(places)]], function(rows) {
    paste(option_labels(store$plan$sheet$code[rows], list(none = "none")), collapse = " ")
  }, "")
  trials <- if (anyNA(places)) ",," else paste(
    ledger$respondent[places], ledger$trial[places], codes, sep = ","
  )
  # The times always rise, so that they give the order of a file that has been sorted.
  ledger$latest <- max(floor(1000 * as.double(Sys.time())), ledger$latest + 1)
  time <- format_log_time(ledger$latest)
  lines <- paste0(
    paste(store$plan$fingerprint, time, event, trials, answers, "ok", sep = ","), "\n"
  )
  # The file may end within its header or within a line, if R was killed while it wrote.
  n <- length(store$bytes)
  opening <- if (n < nchar(log_header())) {
    substring(log_header(), n + 1)
  } else if (store$bytes[[n]] != charToRaw("\n")) {
    "\n"
  }
  text <- paste(c(opening, lines), collapse = "")
  append_text(store$path, text, call)
  store$bytes <- c(store$bytes, charToRaw(text))
  if (!anyNA(places)) {
    apply_events(ledger, rep_len(event, length(places)), places, rep_len(answers, length(places)))
  }
}

# The place of a taster's first open trial; NA if there is none.
next_trial <- function(ledger, respondent) {
  which(ledger$respondent == respondent & ledger$status == "open")[1]
}
