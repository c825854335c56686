# Asking a study for its next round.

study_next_round <- function(study, given, call) {
  force <- check_flag(given$force %||% FALSE, "force", call)
  if ("earlier" %in% names(given)) {
    change_study(study, given["earlier"], call)
  }
  contents <- read_study(study, call, given[setdiff(names(given), c("force", "earlier"))])
  waiting <- waiting_round(contents)
  if (!is.null(waiting) && !force) {
    report_waiting(contents, waiting)
    return(waiting$design)
  }
  check_margin_unit(contents, call)
  round <- plan_study_round(contents, call, is_patient = force)
  write <- function(path) write_round(round, path, call)
  if (!add_round_folder(contents$folder, round$number, write, call)) {
    warn("Another R process has just planned round {round$number}. This is that round.")
    return(read_round_record(contents$folder, round$number, call)$design)
  }
  inform(c(
    "The sheets of round {round$number} are in
     {.file {shown_path(round_path(contents$folder, round$number))}}.",
    i = "Print the {.file .html} files. Then fill in {.file {names(typed_sheets(round))}}."
  ))
  round$design
}

report_waiting <- function(contents, round) {
  (if (changes_nothing(contents$changes, round$settings)) inform else warn)(c(
    "Nothing was planned or changed: round {round$number} has answers from {round$n_answered} of its
     {count_planned(round)} people. This is that round.",
    i = "Type the answers into
         {.file {shown_path(round_path(contents$folder, round$number, 'answers.csv'))}}.",
    i = "To plan another round now, give {.code force = TRUE}. This one stays, and any answers to it
         count."
  ))
}
