# A study's decision, with the fits of the other responses filled in.

# The fit of a response that the lab measures, or of a further question; NULL if it has no values.
# `given` is a fit of it that the user brought, whose runs then count too.
response_fit <- function(contents, name, call, given = NULL) {
  model <- study_model(contents, call)
  is_asked <- vapply(contents$rounds, function(round) name %in% names(round$plan$questions), NA)
  if (any(is_asked)) {
    tables <- Filter(function(x) !all(is.na(x[[name]])), lapply(contents$rounds, `[[`, "answers"))
    return(if (length(tables) > 0) fit_response(tables, model, name, call))
  }
  region <- (given$model %||% model)$region
  parts <- c(contents$earlier, contents$rounds)
  runs <- do.call(rbind, Map(measured_runs_of, parts, seq_along(parts), name, list(region)))
  if (NROW(runs) == 0) {
    return(given)
  }
  if (is.null(given)) {
    fit <- fit_response(runs, model, name, call)
  } else {
    runs <- rbind(measured_runs_of(list(batches = given$data), 0, name, region), runs)
    model <- with_room_for(given$model, list(runs), call)
    fit <- call_for("fit_mixture", list(runs, model, name, prior = given$arguments$prior), call)
  }
  files <- vapply(
    parts, function(part) part[["file"]] %||% round_path(".", part$number, "lab.csv"), ""
  )
  warn_of_odd_readings(fit, runs, name, sub("^[.]/", "", files), call)
  fit
}

# One mistyped reading can move a limit far, and a smooth fit to a few batches will bend to it. So
# besides the test of an outlier, there is one for a slipped decimal mark.
warn_of_odd_readings <- function(fit, runs, name, files, call) {
  values <- runs[[name]]
  if (!is.numeric(values) || length(values) < 4) {
    return(invisible())
  }
  is_slipped <- vapply(seq_along(values), function(k) has_slipped(values[[k]], values[-k]), NA)
  studentised <- if (isTRUE(fit$sigma > 0)) fit_influence(fit, call)$studentised
  outlier <- if (any(abs(studentised %||% 0) > 5, na.rm = TRUE)) outlying_run(fit, studentised)
  for (k in union(which(is_slipped), outlier)) {
    place <- strsplit(runs$mixture[[k]], "-")[[1]]
    file <- files[as.integer(place[[1]])]
    if (length(file) == 1) {
      warn(c(
        "In {.file {file}}, the {name} of {format_number(values[[k]], 6)} is far from what the other
         batches suggest.",
        i = "Check for a typing error. The limits and the decision take it as it is."
      ))
    }
  }
}

# Whatever shape liking is given, the other responses are smooth.
fit_response <- function(data, model, name, call) {
  current <- if (!is.null(model$current)) mixture_table(model$current$point, model$region)
  call_for("fit_mixture", list(data, smooth_model(model$region, current = current), name), call)
}

has_slipped <- function(value, others) {
  ends <- range(others)
  is_near <- function(x, factor) x > ends[[1]] / factor & x < ends[[2]] * factor
  ends[[1]] > 0 && ends[[2]] < 4 * ends[[1]] && !is_near(value, 3) &&
    any(is_near(value * 10^c(-2, -1, 1, 2), 1.5))
}

# The rows of one round or earlier table that have a value of the response. The rounds share a lab,
# so they get no effects of their own.
measured_runs_of <- function(part, k, name, region) {
  table <- with_unused_ingredients(part$batches, region$ingredients, "data", NULL)
  values <- optional_cells(table, name)
  if (all(is.na(values))) {
    return(NULL)
  }
  columns <- find_columns(table, region_columns(region), "data", NULL)
  runs <- stats::setNames(table[columns], names(columns))
  batch <- optional_cells(table, "mixture") %||% seq_along(values)
  runs$mixture <- paste0(k, "-", if (isTRUE(part$is_repeated)) "" else batch)
  runs[[name]] <- values
  runs <- runs[!is.na(values), , drop = FALSE]
  is_once <- isTRUE(part$is_repeated) || name == pass_name(region)
  if (is_once) unique(runs) else runs
}

# The arguments of best_mixture() that the study holds. If `is_patient`, a limit or a cost that has
# no measurements yet is left out.
study_decision <- function(contents, call, is_patient = FALSE) {
  decision <- settings_for(contents$settings, "decision")
  fits <- list()
  fit_of <- function(source) {
    name <- response_named(source)
    if (is.null(name)) {
      return(source)
    }
    given <- if (!is.character(source)) source
    fit <- (if (is.null(given)) fits[[name]]) %||% response_fit(contents, name, call, given)
    if (is.null(fit) && !is_patient) {
      refuse_unmeasured(contents, name, call)
    }
    fits[[name]] <<- fit
    fit
  }
  limits <- lapply(with_pass_limit(decision$subject_to, contents), function(limit) {
    fit <- fit_of(limit$response %||% limit$fit)
    if (!is.null(fit)) {
      call_for("response_limit", c(list(fit), limit[c("lower", "upper", "chance")]), call)
    }
  })
  changes <- list(subject_to = if (any(lengths(limits) > 0)) Filter(length, limits))
  changes["minimise"] <- list(fit_of(decision$minimise))
  if (!is.null(decision$minimise) && is.null(changes$minimise)) {
    changes[c("margin", "chance")] <- list(NULL)
  }
  changed_settings(decision, changes)
}

# The `best` blend and its `decision`. `given` may have further arguments of best_mixture().
study_optimum <- function(contents, given, call) {
  fit <- study_fit(contents, call)
  decision <- study_decision(contents, call)
  rest <- given[setdiff(names(given), setting_names()$decision)]
  list(best = call_for("best_mixture", c(list(fit), decision, rest), call), decision = decision)
}

# Once a batch has failed, blends are kept to where most batches should pass, unless the study has a
# limit of its own on that.
with_pass_limit <- function(limits, contents) {
  name <- pass_name(contents$settings$model$region)
  parts <- c(contents$earlier, contents$rounds)
  passed <- unlist(lapply(parts, function(part) optional_cells(part$batches, name)))
  is_limited <- vapply(
    limits, function(x) identical(response_named(x$response %||% x$fit), name), NA
  )
  if (any(passed %in% FALSE) && !any(is_limited)) {
    inform("Some batches failed, so only blends with at least an even chance of a pass count.")
    limits <- c(limits, list(`chance of a pass` = response_limit(name, lower = 0.5, chance = 0.5)))
  }
  limits
}

refuse_unmeasured <- function(contents, name, call) {
  paths <- round_path(contents$folder, used_rounds(contents$record, contents$settings), "lab.csv")
  abort(c(
    "No batch has a value of {.val {name}} yet.",
    i = if (length(paths) > 0) "Type them in a column of that name in {.file {shown_path(paths)}}.",
    i = "Or go on without it: give another {.arg subject_to} or {.arg minimise}, or {.code NULL}."
  ), call)
}
