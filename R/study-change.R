# Making a study, and changing its settings. A setting is tried before it is stored, so that a
# mistake shows on the day that it is made, and not after the tasting.

new_study <- function(folder) {
  new_object("study", folder = normalizePath(folder, "/", mustWork = FALSE))
}

# The changes, with any new `earlier` tables added to those of the `settings`.
check_all_changes <- function(given, settings, call) {
  changes <- check_changes(given, settings, call)
  if (!is.null(changes$earlier)) {
    entries <- check_earlier_tables(changes$earlier, changes$model %||% settings$model, call)
    changes["earlier"] <- list(c(settings$earlier, new_entries(entries, settings$earlier)))
  }
  changes
}

make_study <- function(folder, given, call) {
  changes <- check_all_changes(
    c(given, if (!"seed" %in% names(given)) list(seed = NULL)), NULL, call
  )
  n_rounds <- count_round_folders(folder)
  record <- new_object(
    "study_record",
    settings = NULL, made_with = NULL, n_rounds = n_rounds, tablets = integer(),
    version = package_version_text()
  )
  if (n_rounds > 0) {
    kept <- read_round_record(folder, n_rounds, call)$settings[c("earlier", "leave_out")]
    changes <- c(changes, Filter(length, kept[setdiff(names(kept), names(changes))]))
    inform("The study takes over the {n_rounds} round{?s} that {?is/are} in its folder.")
  }
  try_settings(quietly_read(study_contents(folder, record, changes, call)), call)
  make_folder(folder, call)
  with_folder_lock(folder, call, {
    is_first <- !file.exists(record_path(folder))
    if (is_first) {
      record$settings <- record$made_with <- stored_settings(NULL, changes, folder, call)
      write_stored(record, record_path(folder), call)
    }
    is_first
  })
}

stored_settings <- function(settings, changes, folder, call) {
  if (!is.null(changes$earlier)) {
    entries <- c(settings$earlier, new_entries(changes$earlier, settings$earlier))
    changes$earlier <- write_earlier(entries, folder, call)
  }
  changed_settings(settings, changes)
}

# A script is often run again from its top. That must neither fail, nor undo a later change.
check_same_study <- function(folder, given, call) {
  record <- read_record(folder, call)
  given <- given[names(given) != "seed" | lengths(given) > 0]
  changes <- quietly_read(check_all_changes(given, record$made_with, call))[names(given)]
  agrees <- function(settings) {
    vapply(names(changes), function(name) {
      if (name == "earlier") {
        return(length(new_entries(changes$earlier, settings$earlier)) == 0)
      }
      changes_nothing(changes[name], settings)
    }, NA)
  }
  is_current <- agrees(record$settings)
  other <- names(which(!is_current & !agrees(record$made_with)))
  if (length(other) > 0) {
    abort(c(
      "{.file {shown_path(folder)}} already holds a study, with another {.arg {other}}.",
      i = "To change it, open it with the folder alone and use {.fn update}. For a new study, give
           another folder."
    ), call)
  }
  if (!all(is_current)) {
    inform(
      "The study's {.arg {names(which(!is_current))}} changed since it was made, and stay{?s/} so."
    )
  }
}

change_study <- function(study, given, call) {
  folder <- check_study(study, call)$folder
  record <- read_record(folder, call)
  changes <- check_all_changes(given, record$settings, call)
  unknown <- setdiff(changes$leave_out, seq_len(record$n_rounds))
  if (length(unknown) > 0) {
    abort("{.arg leave_out} names round {unknown[[1]]}, but the study has {record$n_rounds}.", call)
  }
  # Leaving something out is the way past a damaged file, and there may be more than one.
  if (!all(names(changes) == "leave_out" | (names(changes) == "earlier" & lengths(changes) == 0))) {
    contents <- quietly_read(study_contents(folder, record, changes, call))
    check_margin_unit(contents, call)
    try_settings(contents, call)
  }
  change_record(folder, call = call, function(record) {
    replace(record, "settings", list(stored_settings(record$settings, changes, folder, call)))
  })
}

# Plans a round without keeping it. Before there are answers, it also fits simulated ones.
try_settings <- function(contents, call) {
  settings <- contents$settings
  check_fit_settings_apply(contents$changes, settings, call)
  stand_ins <- list(n_batches = 8, n_respondents = 60, control = search_control())
  if (length(c(settings$n_sets, settings$n_runs)) > 0) {
    stand_ins$n_batches <- NULL
  }
  contents$settings <- changed_settings(stand_ins, settings)
  contents$settings$control <- without_forecast(contents$settings$control, call)
  design <- quietly_read(keeping_last_design(plan_study_round(contents, call, TRUE)))$design
  if (length(answered_parts(contents)) == 0) {
    try_fit(design, settings, call)
  }
}

# The columns that the user is yet to type are made up, or else what needs them is not tried.
try_fit <- function(design, settings, call) {
  answers <- quietly_read(simulate_choices(design, function(x) 0 * x[[1]], seed = 1))
  settings$covariates <- NULL # Nothing says what values those will have.
  for (name in people_columns_asked(settings)) {
    answers[[name]] <- 1 + answers$respondent %% 2
  }
  is_column <- names(settings) %in% c("effects", "batch") & vapply(settings, is.character, NA)
  fit <- quietly_read(fit_rounds(list(answers), settings[!is_column], design$model, call))
  fit$difference <- NULL # Made-up people differ only by chance.
  check_products(settings$products %||% 1, fit, NULL, call)
}

check_fit_settings_apply <- function(changes, settings, call) {
  names <- setting_names()
  is_rated <- identical(settings$answer, "rating")
  fitter <- if (is_rated) "fit_mixture" else "fit_choices"
  idle <- setdiff(c(names$fit_choices, names$fit_mixture), names[[fitter]])
  for (name in intersect(names(Filter(length, changes)), idle)) {
    abort("{.arg {name}} is for {if (is_rated) 'choices' else 'ratings'}. Leave it out.", call)
  }
}
