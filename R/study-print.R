# Where a study stands: its tables of rounds and of batches, its printout and its summary.

rounds_table <- function(contents) {
  pass <- pass_name(contents$settings$model$region)
  column <- function(f, type) vapply(contents$rounds, f, type)
  data.frame(
    round = column(function(x) x$number, 1L),
    date = as.Date(column(function(x) format(x$date), "")),
    batches = column(function(x) nrow(x$plan$preparation), 1L),
    failed = column(function(x) count_failed(x$batches, pass), 1L),
    answer = column(function(x) x$plan$answer, ""),
    cups = column(
      function(x) max(tabulate(x$plan$sheet$respondent[!is.na(x$plan$sheet$code)])), 1L
    ),
    people = column(count_planned, 1L), answered = column(function(x) x$n_answered, 1L)
  )
}

count_failed <- function(batches, pass) {
  length(unique(batches$mixture[batches[[pass]] %in% FALSE]))
}

# A row for each reading of each batch.
study_batches <- function(contents) {
  region <- contents$settings$model$region
  tables <- lapply(contents$rounds, function(round) {
    table <- with_unused_ingredients(round$batches, region$ingredients, "data", NULL)
    with_column(table, "round", round$number, region, after = 0)
  })
  names <- unique(unlist(lapply(tables, names)))
  list2DF(lapply(stats::setNames(nm = as.character(names)), stacked_column, tables = tables))
}

#' @export
print.mixchoice_study <- function(x, ...) {
  call <- current_env()
  folder <- check_study(x, call)$folder
  print_settings(folder, read_record(folder, call)$settings)
  contents <- tryCatch(suppressMessages(read_study(x, call)), mixchoice_error = identity)
  if (inherits(contents, "error")) {
    writeLines(c("", "Next, mend this:", cli::ansi_strip(conditionMessage(contents))))
  } else {
    print_rounds(rounds_table(contents))
    print_paragraph(next_step(contents))
  }
  invisible(x)
}

print_settings <- function(folder, settings) {
  writeLines(paste("Study in", shown_path(folder)))
  files <- unlist(lapply(settings$earlier, `[[`, "file"))
  fitting <- settings_for(settings, "fit_choices", "fit_mixture")
  print_fields(
    region_fields(settings$model$region), Model = format(settings$model),
    Aim = format_aim(settings), Limits = format_study_limits(settings),
    `Each round` = format_budget(settings),
    Fit = if (length(fitting) > 0) format_arguments(fitting),
    `Earlier tables` = if (length(files) > 0) toString(files),
    `Left out` = if (length(settings$leave_out) > 0) paste("round", toString(settings$leave_out))
  )
}

format_arguments <- function(arguments) {
  show <- function(x) if (is.object(x) && !rlang::is_formula(x)) "given" else deparse1(x)
  values <- vapply(arguments, show, "")
  toString(paste(names(arguments), "=", values))
}

format_aim <- function(settings) {
  cost <- settings$minimise
  if (!is.null(cost)) {
    name <- if (is_object(cost, "fit")) limited_noun(cost) else if (is.list(cost)) format_cost(cost)
    return(paste0(
      "the lowest ", name %||% cost, " at parity with ", standard_name(settings),
      ", within a margin of ", settings$margin, " and with a chance of ",
      format_percent(settings$chance %||% usual_chance)
    ))
  }
  if (isTRUE(settings$products > 1)) {
    return(paste("the best range of", settings$products, "products"))
  }
  if (identical(settings$goal, "lowest")) "the lowest scoring blend" else "the best liked blend"
}

format_study_limits <- function(settings) {
  words <- c(
    domain_words(settings[["region"]], settings$model$region, settings[["at"]], settings$rules),
    vapply(settings$subject_to, format_limit, "")
  )
  if (length(words) > 0) paste(words, collapse = "; ")
}

format_budget <- function(settings) {
  counted <- function(n, ...) if (!is.null(n)) count_of(n, ...)
  words <- c(
    counted(settings$n_batches, "batch", "batches"), counted(settings$n_sets, "set"),
    counted(settings$n_runs, "run"), counted(settings$n_respondents, "person", "people"),
    if (!is.null(settings$n_cups)) paste(count_of(settings$n_cups, "cup"), "each"),
    answer_nouns[c(character(), settings$answer)]
  )
  if (length(words) > 0) toString(words)
}

print_rounds <- function(table) {
  if (nrow(table) > 0) {
    writeLines("")
    print(table[names(table) != "failed" | any(table$failed > 0)], row.names = FALSE)
  }
}

next_step <- function(contents) {
  waiting <- waiting_round(contents)
  sheet <- function(number, name) shown_path(round_path(contents$folder, number, name))
  if (!is.null(waiting)) {
    return(paste0(
      "Next: hold the tasting of round ", waiting$number, ". Type its answers into ",
      sheet(waiting$number, "answers.csv"), ", or collect them with tasting_app(study). ",
      "Failed batches, measurements and changed amounts go in lab.csv beside it."
    ))
  }
  if (length(answered_parts(contents)) == 0) {
    return("Next: next_round(study) plans a round and writes its sheets.")
  }
  gaps <- lapply(contents$rounds, function(round) {
    lacking <- Filter(
      function(x) all(is.na(round$batches[[x]])), measured_responses(round$settings)
    )
    if (length(lacking) > 0 && round$n_answered > 0) {
      paste0(sheet(round$number, "lab.csv"), " has no ", enumerate(lacking), " yet. ")
    }
  })
  paste0(
    paste(unlist(gaps), collapse = ""),
    "Next: best_mixture(study) gives the blend to make, and write_report(study, \"report.html\") ",
    "says whether to go on. If so, next_round(study) plans round ", contents$record$n_rounds + 1,
    "."
  )
}

#' @rdname mixture_study
#' @export
summary.mixchoice_study <- function(object, ...) {
  call <- current_env()
  warn_unused(...)
  contents <- read_study(object, call)
  best <- if (length(answered_parts(contents)) > 0) study_optimum(contents, list(), call)$best
  planned <- lapply(contents$rounds, `[`, c("design", "plan", "settings"))
  new_object(
    "study_summary",
    folder = contents$folder, settings = contents$settings, rounds = rounds_table(contents),
    planned = stats::setNames(planned, vapply(contents$rounds, `[[`, "", "name")),
    fit = best$fit, best = best, next_step = next_step(contents)
  )
}

#' @export
print.mixchoice_study_summary <- function(x, ...) {
  print_settings(x$folder, x$settings)
  print_rounds(x$rounds)
  if (!is.null(x$fit)) {
    writeLines("")
    print_fit_header(x$fit)
    print(x$best)
  }
  print_paragraph(x$next_step)
  invisible(x)
}
