# Reading the runs of a measured response.

# The `rows` that have a measurement `y`, with their `points` and `factors`. Columns that are
# `random` are not among those. `rounds` names any column of rounds.
read_runs <- function(data, model, response, effects, call, random = NULL) {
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
  table <- keep_rows(data, rows)
  y <- as.vector(numeric_columns(table, column, "data", call, blank_cure))
  if (length(unique(y)) < 2 || max(abs(y)) > 1e100) {
    abort("{.val {response}} must vary from run to run, and lie within 1e100 of zero.", call)
  }
  used <- c(response, region_columns(model$region), loose_name(as.character(random)))
  list(
    rows = rows, y = y, points = read_alternatives(table, model, "data", call),
    factors = read_effects(table, effects, used, attr(data, "rounds"), call),
    rounds = attr(data, "rounds")
  )
}

stored_runs <- function(fit, call) {
  given <- fit$arguments
  quietly_read(read_runs(fit$data, rereading_model(fit), given$response, given$effects, call))
}
