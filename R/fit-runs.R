# Reading the runs of a measured response, or ratings.

# The `rows` that count, with their measurements `y`, their `points`, their `batches` and any
# `weights`. `factors` has the levels of the fixed effects, and `random` those of the random ones.
# `rounds` names any column of rounds. with_raters() adds who gave them.
read_runs <- function(data, model, arguments, call) {
  response <- arguments$response
  column <- named_column(data, response, "response", call)
  if (response %in% region_columns(model$region)) {
    abort("{.arg response} is {.val {response}}, which is part of the mixture.", call)
  }
  cells <- data[[column]]
  rows <- if (is.atomic(cells)) which(!is.na(cells) & !cells %in% "") else seq_len(nrow(data))
  if (length(rows) < nrow(data)) {
    inform(
      "Of {nrow(data)} rows, {nrow(data) - length(rows)} without a measurement {?was/were} left
       out."
    )
  }
  weights <- read_run_weights(keep_rows(data, rows), data_rounds(data)[rows], arguments, call)
  rows <- rows[(weights %||% 1) > 0]
  table <- keep_rows(data, rows)
  y <- as.vector(numeric_columns(table, column, "data", call, blank_cure))
  if (length(unique(y)) < 2 || max(abs(y)) > 1e100) {
    abort("{.val {response}} must vary from run to run, and lie within 1e100 of zero.", call)
  }
  random <- random_columns(arguments)
  batch <- arguments[["batch"]]
  if (!is.null(arguments$by)) {
    named_column(table, arguments$by, "by", call)
  }
  named <- c(random, arguments$by, batch, all.vars(arguments$covariates))
  used <- c(response, region_columns(model$region), loose_name(named))
  effects <- effect_columns(table, arguments$effects, used, attr(data, "rounds"), call)
  points <- read_alternatives(table, model, "data", call)
  rounds <- data_rounds(data)[rows]
  runs <- list(
    rows = rows, y = y, points = points, factors = read_effects(table, effects, call),
    rounds = attr(data, "rounds"), weights = weights[weights > 0],
    random = random_factors(table, random, call),
    batches = read_batches(table, rounds, points, model, batch, call)
  )
  with_raters(runs, table, effects, rounds, arguments, call)
}

read_run_weights <- function(table, rounds, arguments, call) {
  if (is.null(arguments$weights)) {
    return(NULL)
  }
  check_rounds_have_columns(table, rounds, c(arguments["weights"], position = FALSE), call)
  column <- named_column(table, arguments$weights, "weights", call)
  weights <- as.vector(numeric_columns(table, column, "data", call))
  refuse_row(table, weights < 0 | weights > 1e12, "has a weight outside 0 to 1e12.", call)
  if (sum(weights) < 3) {
    abort(c(
      "The {.arg weights} add up to {format_number(sum(weights))}, which is too little to fit.",
      i = "They say how often each run counts. Scale survey weights to average one."
    ), call)
  }
  weights
}

run_weights <- function(runs) {
  runs$weights %||% rep(1L, length(runs$y))
}

count_runs <- function(runs) {
  sum(run_weights(runs))
}

stored_runs <- function(fit, call) {
  read <- function(model) read_runs(fit$data, model, fit$arguments, call)
  runs <- with_carry_over(stored_data(fit, read), fit$carried)
  with_covariates(runs, fit$covariates, fit$model, "measured", call)
}

# Adds the `people` who gave the runs, if a `person_column` says, and the fixed effects `beside`
# theirs. It also adds any `traits`, each run's `group`, whether it was tasted `first`, and the
# `order` for a carry-over.
with_raters <- function(runs, table, effects, rounds, arguments, call) {
  asking <- intersect(c("segments", "position", "carry_over"), names(arguments))
  asking <- c(asking, if (isTRUE(arguments$random)) "random")
  is_sought <- length(asking) > 0 || is_monadic(table) || !is.null(arguments$covariates)
  named <- c(effects, names(runs$random), if (is_sought) names(table))
  runs$person_column <- Find(function(name) is_named_like(name, people_words), named)
  if (!is.null(runs$person_column)) {
    column <- named_column(table, runs$person_column, "effects", call)
    people <- read_labels(column, table, "data", call)
    runs[c("people", "person_labels")] <- list(as.integer(people), levels(people))
  }
  if (length(asking) > 0 && anyDuplicated(runs$people) == 0) {
    abort(c(
      "{.arg {asking[[1]]}} needs several ratings by each person.",
      i = "Say who gave each rating in a column {.val respondent}."
    ), call)
  }
  is_own <- vapply(read_factors(table, effects, "effects", call), same_levels, NA, runs$people)
  runs$beside <- if (any(is_own)) read_effects(table, effects[!is_own], call) else runs$factors
  runs$group <- if (!is.null(arguments$by)) {
    read_groups(table, arguments$by, runs$people %||% seq_along(runs$y), call)
  }
  runs$traits <- if (!is.null(arguments$covariates)) {
    read_people(
      table, arguments$covariates, runs$person_labels[runs$people], seq_along(runs$y), call
    )
  }
  with_tasting_order(runs, table, rounds, asking, call)
}

with_tasting_order <- function(runs, table, rounds, asking, call) {
  if (any(c("position", "carry_over") %in% asking)) {
    arg <- intersect(asking, c("position", "carry_over"))[[1]]
    columns <- order_columns(table, list("position", "trial"), arg, call)
    order <- read_order(table, runs$people, rounds, columns, call)
    runs$first <- if ("position" %in% asking) order$first
    runs$order <- if ("carry_over" %in% asking) check_some_follow(order, call)
  }
  runs
}
