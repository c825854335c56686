# The package's own classes of errors, warnings and messages.

abort <- function(message, call, ..., class = NULL, .envir = parent.frame()) {
  cli::cli_abort(message, ..., class = c(class, "mixchoice_error"), call = call, .envir = .envir)
}

warn <- function(message, class = NULL, .envir = parent.frame()) {
  cli::cli_warn(message, class = c(class, "mixchoice_warning"), .envir = .envir)
}

inform <- function(message, .envir = parent.frame()) {
  hide_progress()
  cli::cli_inform(message, class = "mixchoice_message", .envir = .envir)
}

# On one line, without colours or bullets.
condition_text <- function(condition) {
  text <- gsub("\n[\u2139\u2716ix!] ", " ", cli::ansi_strip(conditionMessage(condition)))
  trimws(gsub("[[:space:]]+", " ", text))
}

# The `value` of `code`, and the texts of its `warnings`. Unless `muffled`, they are still given.
with_warnings <- function(code, muffled = FALSE) {
  warnings <- character()
  value <- withCallingHandlers(code, warning = function(warning) {
    warnings <<- union(warnings, condition_text(warning))
    if (muffled) invokeRestart("muffleWarning")
  })
  list(value = value, warnings = warnings)
}
