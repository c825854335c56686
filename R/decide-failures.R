# Runs without a measurement. If their batches failed, a fit that leaves them out knows nothing of
# that, and may well recommend them.

# Warns if the nearest run to any of the `points` (columns) is one that was never measured. A limit
# on a pass has already taken care of those. `subject` names the points in the message.
warn_near_failures <- function(points, fit, wanted, subject, call) {
  fits <- c(list(fit), lapply(other_responses(wanted), `[[`, "fit"))
  if (any(vapply(fits, is_pass_fit, NA))) {
    return(invisible())
  }
  for (own in fits) {
    nearest <- nearest_unmeasured(own_points(own, points, fit$model$region), own, call)
    if (!is.null(nearest)) {
      return(warn(c(
        "{subject} is near a run that has no measurement of {fit_words(own)$noun}:
         {format_point(nearest, own$model$region)}.",
        i = "If that batch failed, so may this one. Mark the batches that passed, as in
             {.code data$ok <- !is.na(data[[{deparse1(fit_words(own)$noun)}]])}, and fit that:
             {.code ok <- fit_mixture(data, model, \"ok\")}.",
        i = "Then give {.code subject_to = response_limit(ok, lower = 0.8)}. If the measurement was
             merely lost, delete its row."
      )))
    }
  }
}

# NULL if each of the `points` is nearer to a run that was measured.
nearest_unmeasured <- function(points, fit, call) {
  tested <- if (is_scaled_fit(fit)) tested_blends(fit, call)
  missed <- if (!is.null(tested)) unmeasured_blends(fit, tested, call)
  if (length(missed) == 0) {
    return(NULL)
  }
  runs <- cbind(t(unique(tested$points)), missed)
  widths <- column_widths(fit$model$region)
  nearest <- apply(points, 2, function(point) which.min(colSums(((runs - point) / widths)^2)))
  first <- Find(function(k) k > ncol(runs) - ncol(missed), nearest)
  if (!is.null(first)) runs[, first]
}

# The blends, in a column each, that have rows in the data but no measurement in any of them. A row
# that does not even hold a blend is ignored.
unmeasured_blends <- function(fit, tested, call) {
  region <- fit$model$region
  blank <- which(is.na(fit_rows(fit, call)$observed))
  if (length(blank) == 0) {
    return(NULL)
  }
  columns <- find_columns(fit$data, region_columns(region), "data", call)
  table <- unique(take_rows(fit$data[columns[!is.na(columns)]], blank))
  read <- function(rows) {
    tryCatch(
      t(quietly_read(read_mixtures(take_rows(table, rows), open_region(region), "data", call))),
      mixchoice_error = function(error) NULL
    )
  }
  rows <- seq_len(nrow(table))
  points <- read(rows) %||% do.call(cbind, lapply(utils::head(rows, 200), read))
  if (!is.null(points)) {
    points[, !blend_keys(t(points), region) %in% blend_keys(tested$points, region), drop = FALSE]
  }
}
