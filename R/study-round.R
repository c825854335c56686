# Planning a round of a study, and writing its files.

# Ratings that are fitted with other answers are on the scale of utility from then on.
check_margin_unit <- function(contents, call) {
  parts <- answered_parts(contents)
  old <- contents$record$settings
  new <- contents$settings
  is_rated <- vapply(parts, function(part) answer_of(part$answers) == "rating", NA)
  is_switched <- identical(old$answer, "rating") && !changes_nothing(new[c("answer", "scale")], old)
  is_kept <- !is.null(new$margin) && !"margin" %in% names(contents$changes)
  if (is_kept && is_switched && length(parts) > 0 && all(is_rated)) {
    abort(c(
      "With this change, the ratings will be fitted as rankings, but {.arg margin} is in points.",
      i = "Give {.arg margin} again, in utility. A margin of 0.2 is a split of 45 to 55."
    ), call)
  }
}

# The record of a new round, with the `warnings` that planning it gave.
plan_study_round <- function(contents, call, is_patient = FALSE) {
  settings <- contents$settings
  number <- contents$record$n_rounds + 1L
  seed <- round_seed(contents)
  planned <- with_warnings({
    design <- study_design(contents, seed, is_patient, call)
    args <- c(list(design, seed = seed), settings_for(settings, "plan"))
    args$n_respondents <- design$criterion$n_respondents
    args$answer <- design$answer %||% settings$answer
    list(design = design, plan = call_for("tasting_plan", c(args, used_codes(contents)), call))
  })
  design <- planned$value$design
  if (is_later_round(design)) {
    design$round[c("number", "of_study")] <- list(number, TRUE)
  }
  quietly_read(tasting_words(planned$value$plan, settings[["question"]], settings$labels, call))
  check_label_stock(settings$label_stock, call)
  new_object(
    "study_round",
    number = number, design = design, plan = planned$value$plan, settings = settings,
    changes = contents$changes, seed = seed, warnings = planned$warnings, date = Sys.Date(),
    version = package_version_text()
  )
}

round_seed <- function(contents) {
  contents$settings$seed %% 2^52 + contents$record$n_rounds
}

package_version_text <- function() {
  unname(getNamespaceVersion("mixchoice"))
}

# The argument `earlier` of tasting_plan().
used_codes <- function(contents) {
  plans <- lapply(contents$rounds, `[[`, "plan")
  codes <- unlist(lapply(contents$settings$earlier, `[[`, "codes"))
  if (length(codes) > 0) {
    plans <- c(plans, list(new_object("questionnaire", earlier_codes = codes)))
  }
  if (length(plans) > 0) list(earlier = plans)
}

study_design <- function(contents, seed, is_patient, call) {
  parts <- answered_parts(contents)
  settings <- contents$settings
  is_untasted <- all(vapply(contents$rounds, function(round) round$n_answered == 0, NA))
  decision <- study_decision(contents, call, is_patient || is_untasted)
  if (length(parts) == 0) {
    return(settled_round(study_model(contents, call), settings, decision, seed, call))
  }
  before <- vapply(parts, function(part) answer_of(part$answers), "")
  answer <- c(settings$answer, setdiff(rev(before), "count"), "choice")[[1]]
  fit <- study_fit(contents, call, as_ranks = all(before == "rating") && answer != "rating")
  own <- fit_answer(fit)
  if (is.null(settings$n_batches) || can_follow(answer, own)) {
    return(settled_round(fit, replace(settings, "answer", answer), decision, seed, call))
  }
  switched_round(fit, answer, settings, decision, seed, call)
}

# A round whose `answer` will be fitted as rankings. It is planned for the kind that the fit has.
switched_round <- function(fit, answer, settings, decision, seed, call) {
  settings$answer <- if (fit_answer(fit) == "best_worst") "best_worst" else "rank"
  if (answer == "rating") {
    if (isTRUE(settings$n_cups < 2)) {
      abort("Ratings can follow other answers only if each person has 2 or more cups.", call)
    }
    sizes <- c(settings$n_cups %||% settings$n_batches, settings$n_batches, 5)
    settings$n_alts <- if (is.numeric(sizes)) Find(function(n) sizes[[1]] %% n == 0, min(sizes):2)
    return(as_rating_round(settled_round(fit, settings, decision, seed, call)))
  }
  design <- settled_round(fit, settings, decision, seed, call)
  with_forecast(replace(design, "answer", answer), NULL, call)
}

# next_round() with a study's `settings`. `fit` is the model for a first round.
settled_round <- function(fit, settings, decision, seed, call) {
  args <- c(settings_for(settings, "round"), decision, seed = seed)
  if (is.null(args$n_batches) && is_object(fit, "fit")) {
    args$answer <- NULL
  }
  args$explore <- args$explore %||% !isTRUE(args$products > 1)
  # The advice for a polynomial with few batches is what fit_rounds() does.
  suppressWarnings(call_for("next_round", c(list(fit), args), call), "mixchoice_few_batches")
}

write_round <- function(round, path, call) {
  args <- c(list(round$plan, path), settings_for(round$settings, "sheets"))
  suppressMessages(call_for("write_tasting", args, call))
  write_blank_sheets(round, path, call)
  write_stored(round, file.path(path, "round.rds"), call)
}

# Only those that are missing.
write_blank_sheets <- function(round, path, call) {
  sheets <- typed_sheets(round)
  for (name in names(sheets)[!file.exists(file.path(path, names(sheets)))]) {
    write_whole(csv_bytes(sheets[[name]]), file.path(path, name), call)
  }
}
