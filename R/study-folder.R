# The files of a study; docs/formats.md has their layout. Each is written whole or not at all, and a
# round's folder gets its name only when it is complete. Readers therefore need no lock.

record_path <- function(folder) {
  file.path(folder, "study.rds")
}

round_path <- function(folder, number, ...) {
  file.path(folder, paste0("round-", number, recycle0 = TRUE), ...)
}

# A path within the working directory is shown from there.
shown_path <- function(path) {
  here <- paste0(sub("/$", "", normalizePath(".", "/")), "/")
  ifelse(startsWith(path, here), substring(path, nchar(here) + 1), path)
}

# A study's record has its `settings`, those that it was `made_with`, its `n_rounds`, and the rounds
# that have a file of `tablets`. A round is on the disk before the record counts it, so the record
# may have to catch up.
read_record <- function(folder, call) {
  if (!dir.exists(folder)) {
    abort(c(
      "There is no folder {.file {shown_path(folder)}}.",
      i = "If the study was moved, open it with {.fn mixture_study} where it is now. To make a new
           one, give {.arg model} too."
    ), call)
  }
  cure <- "Put it back from a copy. Or make it again: remove what is left of it, and give
           {.fn mixture_study} the model and the settings. The rounds are kept."
  if (count_round_folders(folder) == 0 && !file.exists(record_path(folder))) {
    cure <- "To make a study in this folder, give {.fn mixture_study} a {.arg model} too."
  }
  record <- read_stored(record_path(folder), "study_record", cure, call)
  n_found <- count_round_folders(folder)
  while (record$n_rounds < n_found) {
    record$n_rounds <- record$n_rounds + 1L
    changes <- read_round_record(folder, record$n_rounds, call)$changes
    record$settings <- changed_settings(record$settings, changes)
  }
  record
}

count_round_folders <- function(folder) {
  max(0L, as.integer(sub("round-", "", dir(folder, "^round-[1-9][0-9]{0,3}$"))))
}

# A value of NULL removes a setting.
changed_settings <- function(settings, changes) {
  settings[names(changes)] <- changes
  Filter(Negate(is.null), settings)
}

read_round_record <- function(folder, number, call) {
  cure <- lost_round_cure(number)
  check_file_there(round_path(folder, number), cure, call)
  read_stored(round_path(folder, number, "round.rds"), "study_round", cure, call)
}

lost_round_cure <- function(number) {
  paste0(
    "Put it back from a copy. To go on without that round, use {.code update(study, leave_out = ",
    number, ")}."
  )
}

check_file_there <- function(path, cure, call) {
  if (!file.exists(path)) {
    abort(c("{.file {shown_path(path)}} is missing.", i = cure), call)
  }
}

read_stored <- function(path, kind, cure, call) {
  check_file_there(path, cure, call)
  stored <- tryCatch(read_checked_rds(path), error = function(e) NULL, warning = function(w) NULL)
  if (!is_object(stored, kind) || !is_number(stored[["format_version"]])) {
    abort(c("{.file {shown_path(path)}} is damaged, or cannot be read.", i = cure), call)
  }
  check_object(stored, kind, NULL, shown_path(path), call)
}

# `readRDS()` parses a file before it comes to the checksum, and damaged data can crash R there.
read_checked_rds <- function(path) {
  connection <- gzfile(path, "rb")
  on.exit(close(connection))
  parts <- list()
  while (length(part <- readBin(connection, "raw", 2^18)) > 0) {
    parts <- c(parts, list(part))
  }
  unserialize(unlist(parts))
}

# The format xz has a checksum, so a damaged file is not read as if it were whole.
write_stored <- function(x, path, call) {
  write_whole(memCompress(serialize(x, NULL), "xz"), path, call)
}

# Applies `change()` to the record as it is now, which another process may have changed since.
change_record <- function(folder, change, call) {
  with_folder_lock(folder, call, {
    write_stored(change(read_record(folder, call)), record_path(folder), call)
  })
}

# A lock is held while a file or two are written. One that lasts this many seconds is taken to be
# from a process that was killed.
lock_patience <- 5

# Only one process can create a folder of a given name, on any system.
with_folder_lock <- function(folder, call, code) {
  lock <- file.path(folder, ".mixchoice-lock")
  made <- NULL
  while (!dir.create(lock, showWarnings = FALSE)) {
    if (!identical(file.mtime(lock), made)) {
      made <- file.mtime(lock)
      since <- proc.time()[["elapsed"]]
    }
    is_over <- proc.time()[["elapsed"]] - since > if (is.na(made)) 0.5 else lock_patience
    if (is_over && (is.na(made) || unlink(lock, recursive = TRUE, expand = FALSE) != 0)) {
      refuse_writing(folder, call)
    }
    Sys.sleep(0.02)
  }
  withr::defer(unlink(lock, recursive = TRUE, expand = FALSE))
  code
}

refuse_writing <- function(folder, call, parent = NULL) {
  abort(c(
    "Could not write in {.file {shown_path(folder)}}. The study is as it was.",
    i = "Check that the disk has room and that you may write there, and try again."
  ), call, parent = parent)
}

# `write(path)` fills the folder of the round. The result is FALSE if another process has planned
# that round meanwhile.
add_round_folder <- function(folder, number, write, call) {
  remove_old_drafts(folder)
  draft <- tempfile(".mixchoice-draft-", folder)
  withr::defer(unlink(draft, recursive = TRUE, expand = FALSE))
  tryCatch(write(draft), mixchoice_error = function(error) refuse_writing(folder, call, error))
  with_folder_lock(folder, call, {
    is_first <- read_record(folder, call)$n_rounds < number
    if (is_first) {
      if (!suppressWarnings(file.rename(draft, round_path(folder, number)))) {
        refuse_writing(folder, call)
      }
      # The round is whole even if this fails, since the record catches up whenever it is read.
      tryCatch(
        write_stored(read_record(folder, call), record_path(folder), call),
        mixchoice_error = function(error) NULL
      )
    }
    is_first
  })
}

# Those that a killed process has left. Nobody has typed in them.
remove_old_drafts <- function(folder) {
  drafts <- dir(folder, "^[.]mixchoice-draft-", all.files = TRUE, full.names = TRUE)
  is_old <- difftime(Sys.time(), file.mtime(drafts), units = "days") > 1
  unlink(drafts[is_old %in% TRUE], recursive = TRUE, expand = FALSE)
}

# Evaluates `code`, which reads the file at `path`, so that all that it reports names that file.
naming_file <- function(path, call, code, cure = NULL) {
  path <- shown_path(path)
  withCallingHandlers(
    code,
    mixchoice_error = function(error) {
      error$call <- NULL
      abort(c("{.file {path}} cannot be used as it is.", i = cure), call, parent = error)
    },
    mixchoice_warning = function(warning) {
      warn("In {.file {path}}: {condition_text(warning)}")
      invokeRestart("muffleWarning")
    },
    mixchoice_message = function(message) {
      inform("In {.file {path}}: {condition_text(message)}")
      invokeRestart("muffleMessage")
    }
  )
}
