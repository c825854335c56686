# What each event in the file of a tasting does to its trial.
#
# A trial's state has all the `answers` that it was given, and the `voids` that stand. A void has a
# `name`, withdraws the answers from its `first` to its `last`, and `asks` for another or does not.
# The earliest answer that no void withdraws is the one that counts.

log_events <- c("start", "answer", "repeat", "void", "redo", "restore")

untouched_trial <- list(answers = character(), voids = list())

# The name by which the file knows a void. That of a batch ends in its mixture.
void_name <- function(number, mixture = NULL) {
  paste(c("void", number, if (!is.null(mixture)) c("mixture", mixture)), collapse = " ")
}

# The numbers of some voids, and their mixtures. Each is NA if the name has none.
void_number <- function(names) {
  parse_numbers(sub("^void ([0-9]+).*", "\\1", names))
}

void_mixture <- function(names) {
  parse_numbers(sub("^void [0-9]+ mixture ", "", names))
}

# The number of the answer that counts; NA if none does.
counted_answer <- function(state) {
  counts <- rep(TRUE, length(state$answers))
  for (void in state$voids) {
    counts[void$first:void$last] <- FALSE
  }
  match(TRUE, counts)
}

# The `status` of a trial, and the `answer` that counts or else was given last.
trial_outcome <- function(state) {
  n <- length(state$answers)
  counted <- counted_answer(state)
  if (!is.na(counted)) {
    return(list(status = "answered", answer = state$answers[[counted]]))
  }
  asks <- vapply(state$voids, function(void) void$asks && void$last == n, NA)
  list(status = if (n == 0 || any(asks)) "open" else "void", answer = c("", state$answers)[[n + 1]])
}

# The state after an event; NULL if the event has no effect. `text` is the answer, or the name of
# the void.
next_state <- function(state, event, text) {
  if (event == "answer") {
    is_open <- trial_outcome(state)$status == "open"
    return(if (is_open) replace(state, "answers", list(c(state$answers, text))))
  }
  if (event == "repeat" || length(state$answers) == 0) {
    return(NULL)
  }
  if (!nzchar(text)) {
    return(after_nameless_event(state, event))
  }
  if (event == "restore") without_voids(state, text) else with_void(state, event, text)
}

# A wrong tap is the answer that counts, and no later one may take its place. A wrong batch spoils
# every answer so far, whether or not another void has withdrawn it already.
new_void <- function(state, event, name) {
  n <- length(state$answers)
  first <- if (is.na(void_mixture(name))) min(counted_answer(state), n, na.rm = TRUE) else 1L
  list(name = name, first = first, last = n, asks = event == "redo")
}

with_void <- function(state, event, name) {
  if (is.null(without_voids(state, name))) {
    replace(state, "voids", list(c(state$voids, list(new_void(state, event, name)))))
  }
}

# Whether a void for the same reason, and with the same effect, stands already.
repeats_void <- function(state, event, name) {
  void <- new_void(state, event, name)
  any(vapply(state$voids, function(other) {
    other$first <= void$first && other$last == void$last && other$asks == void$asks &&
      identical(void_mixture(other$name), void_mixture(name))
  }, NA))
}

without_voids <- function(state, names) {
  is_named <- vapply(state$voids, function(void) void$name %in% names, NA)
  if (any(is_named)) replace(state, "voids", list(state$voids[!is_named]))
}

# A file may have voids without names. They are about the latest answer, and a restore without a
# name undoes all of them. The names that they get here are unique within their trial.
after_nameless_event <- function(state, event) {
  status <- trial_outcome(state)$status
  name <- function(events) paste("nameless", events, length(state$answers))
  switch(event,
    void = if (status == "answered") with_void(state, event, name(event)),
    redo = if (status != "open") with_void(state, event, name(event)),
    restore = without_voids(state, name(c("void", "redo")))
  )
}
