# What the package's functions do when they are given a study. See R/utils-study.R.

#' @export
with_study.mixchoice_study <- function(study, verb, frame) { # nolint: object_name_linter.
  own <- setdiff(names(formals(verb))[-1], "...")
  dots <- eval(quote(list(...)), frame)
  if (verb != "next_round") {
    check_setting_names(dots, own, frame)
  }
  study_verbs()[[verb]](study, c(given_arguments(own, frame), dots), frame)
}

# Each takes the study, the other arguments that were `given`, and the user's `call`.
study_verbs <- function() {
  list(
    next_round = study_next_round, best_mixture = study_best_mixture, trade_off = study_trade_off,
    fit_choices = study_fit_choices, fit_mixture = study_fit_mixture,
    tasting_app = study_tasting_app, write_tasting = study_write_tasting
  )
}

study_best_mixture <- function(study, given, call) {
  study_optimum(read_study(study, call, settings_for(given, "decision")), given, call)$best
}

study_trade_off <- function(study, given, call) {
  changes <- settings_for(given, "decision")
  changes$minimise <- given$against
  contents <- read_study(study, call, changes)
  if (is.null(contents$settings$minimise)) {
    abort("This study minimises nothing, so say what liking is traded {.arg against}.", call)
  }
  fit <- study_fit(contents, call)
  rest <- given[setdiff(names(given), c(setting_names()$decision, "against"))]
  decided_trade_off(fit, study_decision(contents, call), rest, call)
}

decided_trade_off <- function(fit, decision, more, call) {
  shared <- decision[setdiff(names(decision), c("minimise", "products"))]
  call_for("trade_off", c(list(fit, decision$minimise), shared, more), call)
}

study_fit_choices <- function(study, given, call) {
  fit <- study_liking(study, given, call)
  if (fit_answer(fit) == "rating") {
    inform("The answers are ratings, so this is the fit of {.fn fit_mixture}.")
  }
  fit
}

study_fit_mixture <- function(study, given, call) {
  name <- given$response
  if (is.null(name) || identical(name, "rating")) {
    fit <- study_liking(study, given[names(given) != "response"], call)
    if (fit_answer(fit) != "rating") {
      inform("The answers are not all ratings, so this is the fit of {.fn fit_choices}.")
    }
    return(fit)
  }
  if (!rlang::is_string(name)) {
    abort_must(name, "the name of a column", "response", call)
  }
  contents <- read_study(study, call, list(measure = name))
  fit <- response_fit(contents, name, call) %||% refuse_unmeasured(contents, name, call)
  changes <- given[names(given) != "response"]
  if (length(changes) == 0) fit else call_for("update.mixchoice_fit", c(list(fit), changes), call)
}

study_liking <- function(study, given, call) {
  if ("answer" %in% names(given)) {
    abort("Each round of a study knows its own {.arg answer}. Leave it out.", call)
  }
  contents <- read_study(study, call, given[names(given) != "seed"])
  contents$settings$fit_seed <- given$seed
  study_fit(contents, call)
}

# The last round that is not left out.
latest_round <- function(folder, record, call) {
  numbers <- used_rounds(record)
  if (length(numbers) == 0) {
    abort("This study has no round yet. Plan one with {.code next_round(study)}.", call)
  }
  open_round(folder, max(numbers), call)
}

study_tasting_app <- function(study, given, call) {
  if ("file" %in% names(given)) {
    abort("A study keeps the tablets' answers in its own folder. Leave {.arg file} out.", call)
  }
  folder <- check_study(study, call)$folder
  record <- read_record(folder, call)
  round <- latest_round(folder, record, call)
  file <- round_path(folder, round$number, "tablets.csv")
  words <- round$settings[intersect(c("question", "labels"), names(round$settings))]
  app <- call_for("tasting_app", c(list(round$plan, file), changed_settings(words, given)), call)
  change_record(folder, call = call, function(record) {
    replace(record, "tablets", list(union(record$tablets, round$number)))
  })
  inform("The answers to round {round$number} go to {.file {shown_path(file)}}.")
  app
}

# Prints the last round again, and writes whatever any round lacks. Sheets that people fill in are
# never overwritten.
study_write_tasting <- function(study, given, call) {
  if ("folder" %in% names(given)) {
    abort("A study keeps its sheets in its own folder. Leave {.arg folder} out.", call)
  }
  folder <- check_study(study, call)$folder
  record <- read_record(folder, call)
  numbers <- used_rounds(record)
  if (length(numbers) == 0) {
    latest_round(folder, record, call)
  }
  for (number in numbers) {
    round <- read_round_record(folder, number, call)
    changes <- if (number == max(numbers)) given
    restore_round(round, round_path(folder, number), changes, call)
    write_blank_sheets(round, round_path(folder, number), call)
    log <- round_path(folder, number, "tablets.csv")
    if (number %in% record$tablets && !file.exists(log)) {
      write_whole(charToRaw(log_header()), log, call)
    }
  }
  invisible(dir(round_path(folder, max(numbers)), full.names = TRUE))
}

restore_round <- function(round, path, changes, call) {
  draft <- withr::local_tempdir()
  args <- changed_settings(settings_for(round$settings, "sheets"), changes)
  files <- suppressMessages(call_for("write_tasting", c(list(round$plan, draft), args), call))
  is_wanted <- !file.exists(file.path(path, names(files))) |
    (endsWith(files, ".html") & length(changes) > 0)
  for (name in names(files)[is_wanted]) {
    write_whole(file_bytes(files[[name]]), file.path(path, name), call)
  }
}
