# The order in which the events of a tasting happened. A spreadsheet may have sorted the lines.

# Times are milliseconds since 1970 in UTC.
format_log_time <- function(time) {
  seconds <- format(.POSIXct(time %/% 1000, "UTC"), "%Y-%m-%dT%H:%M:%S")
  sprintf("%s.%03.0fZ", seconds, time %% 1000)
}

# NA for a time in any other notation, whose day and month could be either way round.
log_times <- function(cells) {
  text <- sub("^([0-9]{4}-[0-9]{2}-[0-9]{2})T", "\\1 ", toupper(plain_text(cells)))
  text[!grepl("^[0-9]{4}-[0-9]{2}-[0-9]{2} [0-9]{2}:[0-9]{2}:[0-9]{2}", text)] <- NA
  round(1000 * as.double(as.POSIXct(text, "UTC", format = "%Y-%m-%d %H:%M:%OS")))
}

# The numbers of the lines that can change a trial, with those of each trial in their true order.
# `lines` has the `event`, the `answer` and the `time` of each, and `places` its trial.
true_order <- function(table, lines, places, call) {
  rows <- which(lines$event != "repeat")
  is_single <- !places[rows] %in% places[rows][duplicated(places[rows])]
  is_in_order <- isFALSE(is.unsorted(lines$time))
  ordered <- lapply(split(rows[!is_single], places[rows[!is_single]]), function(own) {
    trial_order(lines, own, is_in_order) %||% abort(c(
      "{place_of(table, own[[1]])}The times of rows {enumerate(sort(row_number(table, own)))} of
       {.arg file} do not show which came first, and that decides which answer counts.",
      i = "The file may have been sorted or saved by a spreadsheet. Use it as the app wrote it."
    ), call)
  })
  c(rows[is_single], unlist(ordered, use.names = FALSE))
}

# The app writes an event only if it has an effect. That tells apart lines with the same time, and
# shows when the clock was set back. NULL if several orders remain that end differently.
trial_order <- function(lines, rows, is_in_order) {
  times <- if (anyNA(lines$time[rows])) numeric(length(rows)) else lines$time[rows]
  if (is_in_order && replay_trial(lines, rows)$is_possible) {
    return(rows)
  }
  orders <- orders_in_time(split(rows, times))
  outcomes <- lapply(orders, replay_trial, lines = lines)
  is_possible <- vapply(outcomes, `[[`, NA, "is_possible")
  if (any(is_possible)) {
    orders <- orders[is_possible]
    outcomes <- outcomes[is_possible]
  } else if (is_in_order || (length(orders) > 0 && replay_trial(lines, rows)$is_possible)) {
    return(rows)
  }
  if (length(unique(lapply(outcomes, `[`, c("status", "answer")))) == 1) orders[[1]]
}

# How a trial ends if its `rows` come in this order, and whether each of them has an effect.
replay_trial <- function(lines, rows) {
  state <- untouched_trial
  is_possible <- TRUE
  for (row in rows) {
    after <- next_state(state, lines$event[[row]], lines$answer[[row]])
    is_possible <- is_possible && !is.null(after)
    state <- after %||% state
  }
  c(trial_outcome(state), is_possible = is_possible)
}

most_orders <- 1000

# Every order of the rows that keeps their `groups` in turn; none if those are too many to try.
orders_in_time <- function(groups) {
  if (sum(lfactorial(lengths(groups))) > log(most_orders)) {
    return(list())
  }
  extend <- function(start, rows) {
    if (length(rows) == 0) {
      return(list(start))
    }
    do.call(c, lapply(seq_along(rows), function(k) extend(c(start, rows[[k]]), rows[-k])))
  }
  Reduce(function(starts, rows) do.call(c, lapply(starts, extend, rows)), groups, list(NULL))
}
