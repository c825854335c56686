# The settings of a study: a list of arguments by their names, which has only those that were given.

# Which function each setting is for. `own` has those that the study itself uses.
setting_names <- function() {
  others <- function(f, own) setdiff(names(formals(f)), c(own, "...", "seed"))
  fitting <- c("data", "model", "response", "answer", "ties")
  decision <- c(
    "region", "at", "rules", "products", "goal", "subject_to", "minimise", "margin", "chance"
  )
  list(
    own = c("model", "seed", "measure", "earlier", "leave_out"), decision = decision,
    round = others(next_round, c("fit", decision)),
    plan = others(tasting_plan, c("design", "n_respondents", "answer", "earlier")),
    sheets = others(write_tasting, c("plan", "folder")),
    fit_choices = others(fit_choices, fitting), fit_mixture = others(fit_mixture, fitting)
  )
}

settings_for <- function(settings, ...) {
  settings[intersect(names(settings), unlist(setting_names()[c(...)]))]
}

# Turns the arguments that were `given` into changes to the `settings`, in a form that can be
# stored. Those also remove whatever the new values make meaningless.
check_changes <- function(given, settings, call) {
  check_setting_names(given, unlist(setting_names()), call)
  if ("model" %in% names(given)) {
    check_model(given$model, "model", call)
  }
  model <- given$model %||% settings$model
  checks <- list(
    seed = function(seed) check_seed(seed, call),
    answer = function(x) if (!is.null(x)) check_choice(x, round_answers, "answer", call),
    products = function(n) if (!is.null(n)) check_count(n, 1, max_segments, "products", call),
    minimise = function(cost) storable_cost(cost, model, "minimise", call),
    subject_to = function(limits) as_limit_list(limits, call),
    covariates = function(formula) check_covariates(formula, model, NULL, call),
    measure = function(names) check_labels(names, "measure", call),
    leave_out = function(rounds) check_left_out(rounds, call)
  )
  checked <- intersect(names(given), names(checks))
  given[checked] <- Map(function(check, value) check(value), checks[checked], given[checked])
  outdated <- setdiff(intersect(outdated_settings(given, settings), names(settings)), names(given))
  changes <- c(given, lapply(stats::setNames(nm = outdated), function(name) NULL))
  check_measured_names(changed_settings(settings, changes), call)
  changes
}

check_setting_names <- function(given, known, call) {
  if (length(given) > 0 && !all(nzchar(rlang::names2(given)))) {
    abort("There are too many unnamed arguments: name those after {.arg ...}.", call)
  }
  check_names(names(given), "...", call)
  for (name in setdiff(names(given), known)) {
    near <- unique(known[utils::adist(name, known) <= 2 | startsWith(known, name)])
    abort(c(
      "There is no argument {.arg {name}}.",
      i = if (length(near) > 0) "Did you mean {.or {.arg {near}}}?"
    ), call)
  }
}

outdated_settings <- function(given, settings) {
  has <- function(...) length(unlist(given[intersect(c(...), names(given))])) > 0
  c(
    if (has("n_sets", "n_runs")) c("n_batches", "n_cups", "n_sets", "n_runs"),
    if (has("n_batches")) c("n_sets", "n_runs", "n_blocks"),
    if (has("answer") && !identical(given$answer, settings$answer)) c("n_alts", "ties"),
    if ("minimise" %in% names(given) && is.null(given$minimise)) c("margin", "chance")
  )
}

# A formula is compiled at once, since its variables will be gone on a later day. Text names a
# response that the lab measures.
storable_cost <- function(cost, model, arg, call) {
  if (is.null(cost) || is_wording(cost) && length(cost) == 1 || is_object(cost, "fit")) {
    return(cost)
  }
  structure(check_cost(cost, model, arg, call), class = "mixchoice_cost")
}

check_left_out <- function(rounds, call) {
  if (length(rounds) > 0) {
    rounds <- check_vector(rounds, "leave_out", call)
    sort(unique(vapply(unname(rounds), check_count, 1L, arg = "leave_out", call = call)))
  }
}

# The name of the response that a limit or a cost is on; NULL unless the lab could measure it.
response_named <- function(source) {
  if (is.character(source)) {
    return(source)
  }
  has_runs <- is_object(source, "fit") && !is.null(source[["data"]])
  if (has_runs && !any(is_named_like(names(source$data), people_words))) source$arguments$response
}

# The responses that need a column in the lab's sheet, besides the pass or fail.
measured_responses <- function(settings) {
  sources <- c(lapply(settings$subject_to, function(x) x$response %||% x$fit), settings["minimise"])
  names <- c(settings$measure, unlist(lapply(sources, response_named), use.names = FALSE))
  setdiff(names, c(pass_name(settings$model$region), names(settings$questions)))
}

pass_name <- function(region) {
  free_name("passed", region)
}

check_measured_names <- function(settings, call) {
  columns <- region_columns(settings$model$region)
  taken <- c(reserved_names, "plan", "rating", "round", columns, outer(columns, lab_ends, paste0))
  for (name in measured_responses(settings)) {
    if (loose_name(name) %in% loose_name(taken) || !nzchar(trim(name))) {
      abort(c(
        "A measured response cannot be called {.val {name}}, since tables have such a column.",
        i = if (name %in% columns) "For the amount itself, use a formula such as {.code ~ {name}}.",
        i = "Give the measurement a name of its own."
      ), call)
    }
  }
}

# What the names of the amounts and settings end in, in the lab's sheet.
lab_ends <- c(planned = "_planned", actual = "_actual")

# Whether the `changes` leave these settings as they are.
changes_nothing <- function(changes, settings) {
  all(vapply(names(changes), function(name) {
    isTRUE(all.equal(changes[[name]], settings[[name]]))
  }, NA))
}

# Calls an exported function on behalf of the user's `call`, which any error then names.
call_for <- function(verb, args, call) {
  withCallingHandlers(
    do.call(verb, args),
    mixchoice_error = function(error) {
      error$call <- rlang::error_call(call)
      stop(error)
    }
  )
}
