# The answers of a running tasting. An event is on the disk before it changes the ledger, and the
# ledger is read again whenever something else has added to the file. While the file is locked, the
# whole log goes on in its spare.

# An environment with the `plan`, the `path`, the `ledger` and the `bytes` of the log. For the
# organiser, it says whether the file `is_locked`, the `fault` of the last write if that failed, and
# which files were `set_aside`.
open_store <- function(plan, file, call) {
  folder <- dirname(check_path(file, call))
  if (!dir.exists(folder)) {
    abort("The folder of {.arg file}, {.file {folder}}, does not exist. Create it first.", call)
  }
  path <- enc2utf8(file.path(normalizePath(folder), basename(file)))
  store <- rlang::new_environment(
    list(plan = plan, path = path, ledger = new_ledger(plan), bytes = raw(), is_locked = FALSE)
  )
  load_store(store, spare_if_ahead(path), call)
  record_events(store, "start", NA, call = call)
  store
}

log_header <- function() {
  paste0(paste(log_columns, collapse = ","), "\n")
}

load_store <- function(store, path, call) {
  bytes <- file_bytes(path) %||%
    abort("{.file {path}} cannot be read. Close any program that has it open.", call)
  header <- charToRaw(log_header())
  if (!starts_with_bytes(bytes, utils::head(header, length(bytes)))) {
    abort(c(
      "{.file {path}} is not a file that {.fn tasting_app} wrote, or it was saved by another
       program since.",
      i = "It was left as it is. Give the app a file of its own."
    ), call)
  }
  if (length(bytes) > length(header)) {
    table <- read_table_file(path, list(log_columns), NULL, call)
    store$ledger <- replay_log(table, store$plan, call)
  }
  store$bytes <- bytes
}

# Makes the memory and the disk agree.
refresh_store <- function(store, call) {
  is_level <- function(path) identical(file_bytes(path), store$bytes)
  if (!file.exists(spare_path(store$path)) && is_level(store$path)) {
    return(note_lock(store, FALSE))
  }
  path <- whole_log_path(store$path)
  if (!is_level(path) && has_all_lines(file_bytes(path), store$bytes)) {
    # A file that no longer loads is set aside below.
    tryCatch(suppressWarnings(load_store(store, path, call)), mixchoice_error = function(e) NULL)
  }
  result <- complete_file(store, store$path)
  if (result$is_locked) {
    result <- complete_file(store, spare_path(store$path))
    note_lock(store, TRUE)
  } else if (!nzchar(result$failure)) {
    unlink(spare_path(store$path), expand = FALSE)
    note_lock(store, FALSE)
  }
  check_written(store, result, call)
}

# When the app stops, the file gets a last chance to catch up.
close_store <- function(store) {
  tryCatch(refresh_store(store, NULL), mixchoice_unsaved = function(error) {
    warn(c(
      "{.file {store$path}} may lack answers, and could not be written: {store$fault}.",
      i = "The app still has them in memory. Start the same app object again, and download the whole
           log from the organiser's page."
    ))
  })
  if (store$is_locked && is.null(store$fault)) {
    warn(c(
      "{.file {store$path}} is still locked, so the latest answers are only in
       {.file {spare_path(store$path)}}.",
      i = "Keep the two files together. {.fn read_choices} finds all the answers, and the app brings
           the file up to date when it is next started."
    ))
  }
}

has_all_lines <- function(bytes, known) {
  lines <- function(x) strsplit(rawToChar(x[x != 0]), "\n", fixed = TRUE, useBytes = TRUE)[[1]]
  !is.null(bytes) && (starts_with_bytes(bytes, known) || all(lines(known) %in% lines(bytes)))
}

append_bytes <- function(path, bytes) {
  run_engine("append", list(path = path, text = rawToChar(bytes)), NULL)
}

# Adds to a file what it lacks of the log. One that another program has saved over is renamed first,
# once the spare has the log.
complete_file <- function(store, path) {
  locked <- list(failure = "another program has it open", is_locked = TRUE)
  held <- file_bytes(path)
  if (is.null(held)) {
    return(locked)
  }
  if (!starts_with_bytes(store$bytes, held)) {
    secured <- if (path == store$path) complete_file(store, spare_path(path))
    if (isTRUE(nzchar(secured$failure))) {
      return(secured)
    }
    if (!set_aside(store, path)) {
      return(locked)
    }
    held <- raw()
  }
  append_bytes(path, store$bytes[seq_along(store$bytes) > length(held)])
}

set_aside <- function(store, path) {
  stem <- paste0(sub("[.]csv$", "", basename(store$path), ignore.case = TRUE), "-changed-")
  numbers <- seq_len(sum(startsWith(dir(dirname(path), all.files = TRUE), stem)) + 1)
  aside <- Find(Negate(file.exists), file.path(dirname(path), paste0(stem, numbers, ".csv")))
  is_moved <- suppressWarnings(file.rename(path, aside))
  if (is_moved) {
    store$set_aside <- c(store$set_aside, aside)
    inform(as_literal(aside_note(aside)))
  }
  is_moved
}

note_lock <- function(store, is_locked) {
  if (is_locked != store$is_locked) {
    store$is_locked <- is_locked
    inform(
      as_literal(if (is_locked) lock_note(store) else paste(store$path, "is up to date again."))
    )
  }
}

lock_note <- function(store) {
  paste0(
    store$path, " is locked, as it is while Excel has it open. The answers are safe in ",
    basename(spare_path(store$path)), " beside it. Close it without saving, and the app brings it ",
    "up to date. Until then, keep the two files together."
  )
}

aside_note <- function(aside) {
  paste0(
    "Another program saved over the file of answers. Its version is now ", aside,
    ", and the app's own has been written again."
  )
}

check_written <- function(store, result, call) {
  store$fault <- if (nzchar(result$failure)) result$failure
  if (!is.null(store$fault)) {
    abort(
      "Could not write to {.file {store$path}}: {store$fault}.", call, class = "mixchoice_unsaved"
    )
  }
}

# Adds the same event for each of some trials, which are `places` in the ledger. `text` is the
# answer, or the name of the void.
record_events <- function(store, event, places, text = "", call = NULL) {
  refresh_store(store, call)
  bytes <- event_bytes(store, event, places, text)
  spare <- spare_path(store$path)
  result <- append_bytes(if (store$is_locked) spare else store$path, bytes)
  if (result$is_locked && !store$is_locked) {
    check_written(store, complete_file(store, spare), call)
    note_lock(store, TRUE)
    result <- append_bytes(spare, bytes)
  }
  check_written(store, result, call)
  store$bytes <- c(store$bytes, bytes)
  if (!anyNA(places)) {
    n <- length(places)
    apply_events(store$ledger, rep_len(event, n), places, rep_len(text, n))
  }
}

event_bytes <- function(store, event, places, text) {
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
  lines <- paste0(paste(store$plan$fingerprint, time, event, trials, text, "ok", sep = ","), "\n")
  # The file may end within its header or within a line, if R was killed while it wrote.
  n <- length(store$bytes)
  opening <- if (n < nchar(log_header())) {
    substring(log_header(), n + 1)
  } else if (store$bytes[[n]] != charToRaw("\n")) {
    "\n"
  }
  charToRaw(paste(c(opening, lines), collapse = ""))
}

# The place of a taster's first open trial; NA if there is none.
next_trial <- function(ledger, respondent) {
  which(ledger$respondent == respondent & ledger$status == "open")[1]
}
