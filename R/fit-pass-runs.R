# The runs of a response that is a pass or a fail.

# As read_runs(), with the `counts` of the rows. Those that share a batch, as when each of its
# raters has a row, count once in all.
read_passes <- function(data, model, arguments, call) {
  column <- named_column(data, arguments$response, "response", call)
  rows <- which(!is.na(data[[column]]))
  if (length(rows) < nrow(data)) {
    inform(c(
      "Of {nrow(data)} rows, {nrow(data) - length(rows)} with {.val {NA}} {?was/were} left out.",
      i = "If such a batch failed, mark it {.val {FALSE}}."
    ))
  }
  table <- keep_rows(data, rows)
  rounds <- data_rounds(data)[rows]
  points <- read_alternatives(table, model, "data", call)
  weights <- read_run_weights(table, rounds, arguments, call)
  counts <- weights %||% rep(1, length(rows))
  labels <- if (is.null(arguments[["batch"]])) named_batches(table, model$region)
  is_rated <- any(is_named_like(names(table), people_words))
  if (is_rated || !is.null(labels) || !is.null(arguments[["batch"]])) {
    batches <- read_batches(table, rounds, points, model, arguments[["batch"]], call)
    batches <- combined_levels(batches, labels)
    counts <- counts / tabulate(batches)[batches]
  }
  list(rows = rows, y = 1 * table[[column]], points = points, weights = weights, counts = counts)
}

stored_passes <- function(fit, call) {
  stored_data(fit, function(model) read_passes(fit$data, model, fit$arguments, call))
}

# The fitted log odds for each of the `points` (rows).
pass_odds <- function(fit, points, call) {
  model <- fitted_model(fit)
  at <- engine_points(t(points), model)
  drop(model_utilities(model, t(fit$coefficients), at, NULL, call, "measured"))
}
