# Voiding answers and undoing that, and saying in words what came of it.

# What an organiser's form asks for, as named text; NULL if it asks for nothing. That is an `action`
# on the `trial` of a `taster` or on a `mixture`. A restore may name its `void`, and `seen` tells
# the page that sent it from later ones.
read_action <- function(form) {
  if (!isTRUE(form[["action"]] %in% c("void", "redo", "restore"))) {
    return(NULL)
  }
  subject <- if (is.null(form[["mixture"]])) c("taster", "trial") else "mixture"
  numbers <- vapply(subject, function(name) as.character(form_number(form, name, Inf, 0)), "")
  marks <- unlist(form[intersect(c("void", "seen"), names(form))])
  c(action = form[["action"]], replace(numbers, is.na(numbers), "?"), marks)
}

# NA for a wrong tap.
action_mixture <- function(action) {
  parse_numbers(unname(action["mixture"]))
}

action_subject <- function(action) {
  if ("mixture" %in% names(action)) {
    paste("mixture", action[["mixture"]])
  } else {
    paste0("taster ", action[["taster"]], ", question ", action[["trial"]])
  }
}

describe_action <- function(action) {
  verbs <- c(void = "void %s", redo = "void %s, and ask again", restore = "undo the void of %s")
  sprintf(verbs[[action[["action"]]]], action_subject(action))
}

# The trials that an action is about; none if the plan has no such thing.
action_places <- function(store, action) {
  ledger <- store$ledger
  if ("mixture" %in% names(action)) {
    served <- store$plan$sheet$mixture %in% stats::na.omit(action_mixture(action))
    return(unique(rep(seq_along(ledger$rows), lengths(ledger$rows))[served]))
  }
  numbers <- parse_numbers(action[c("taster", "trial")])
  setdiff(find_trials(ledger, numbers[[1]], numbers[[2]]), NA)
}

# Carries out an action. The report has lines of `text`, and the action as `done` if it had any
# effect.
take_action <- function(store, action) {
  event <- action[["action"]]
  about <- action_places(store, action)
  mixture <- action_mixture(action)
  name <- if (event == "restore") {
    named_void(store$ledger, about, action)
  } else {
    void_name(store$ledger$n_voids + 1, if (!is.na(mixture)) mixture)
  }
  changes <- function(state) !is.na(name) && !is.null(next_state(state, event, name))
  places <- about[vapply(store$ledger$states[about], changes, NA)]
  is_new <- function(state) event == "restore" || !repeats_void(state, event, name)
  if (!any(vapply(store$ledger$states[places], is_new, NA))) {
    return(list(text = why_unchanged(store, action, about)))
  }
  before <- store$ledger$answer[places]
  was_counted <- store$ledger$status[places] == "answered"
  record_events(store, event, places, name)
  outcome <- store$ledger$status[places]
  is_same <- before == store$ledger$answer[places]
  outcome[was_counted & outcome == "answered"] <- "replaced"
  outcome[outcome == "replaced" & is_same] <- "same"
  list(done = action, text = confirmation(store, action, places, outcome))
}

# The void that a restore names, or else the latest of its question or its mixture; NA if none.
named_void <- function(ledger, places, action) {
  voids <- standing_voids(ledger, places)
  names <- voids$name[voids$mixture %in% action_mixture(action)]
  if (is.na(action["void"])) names[1] else intersect(names, action[["void"]])[1]
}

# A row for each void and each of its trials, from the latest void to the first.
standing_voids <- function(ledger, places = seq_along(ledger$states)) {
  voids <- lapply(ledger$states[places], `[[`, "voids")
  each <- unlist(voids, recursive = FALSE)
  names <- vapply(each, `[[`, "", "name")
  table <- data.frame(
    place = rep(places, lengths(voids)), name = names, asks = vapply(each, `[[`, NA, "asks"),
    first = vapply(each, `[[`, 1L, "first"), mixture = void_mixture(names)
  )
  take_rows(table, order(-void_number(names), table$place, -seq_along(names)))
}

describe_trials <- function(store, places) {
  codes <- vapply(places, function(place) toString(stats::na.omit(trial_codes(store, place))), "")
  paste0(
    "Taster ", store$ledger$respondent[places], ", question ", store$ledger$trial[places], " (",
    codes, ")", recycle0 = TRUE
  )
}

# The main part of a trial's `nth` answer.
describe_answer <- function(store, place, nth) {
  words <- answer_words(store$ledger$states[[place]]$answers[[nth]])[[1]][[1]]
  labels <- option_labels(trial_codes(store, place), list(none = "none"))
  as_html(switch(store$plan$answer,
    choice = paste("chose", paste(labels[words != "0"], collapse = " and ")),
    best_worst = toString(paste(labels, words)[words != "0"]),
    paste("gave", toString(words))
  ))
}

describe_mixtures <- function(plan, mixtures) {
  codes <- vapply(split(plan$codes$code, plan$codes$mixture), toString, "")
  paste0("Mixture ", mixtures, " (", codes[as.character(mixtures)], ")", recycle0 = TRUE)
}

# The first line sums up, and any others are about one trial each.
confirmation <- function(store, action, places, outcome) {
  is_undone <- action[["action"]] == "restore"
  outcomes <- if (is_undone) {
    c(
      answered = "the void is undone, and the answer counts.",
      replaced = "the void is undone, and the earlier answer counts in place of the later.",
      same = "the void is undone, but the answer that counts stays the same.",
      void = "the void is undone, but another still stands, so no answer counts.",
      open = "the void is undone, but another still stands, so it will be asked again."
    )
  } else {
    c(void = "the answer is void.", open = "the answer is void, and it will be asked again.")
  }
  lines <- paste0(describe_trials(store, places), ": ", outcomes[outcome])
  mixture <- action_mixture(action)
  if (is.na(mixture)) {
    return(lines)
  }
  total <- paste0(
    describe_mixtures(store$plan, mixture), ": ",
    if (is_undone) "undid the void of " else "voided ",
    count_of(length(places), "answer"), "."
  )
  c(total, lines)
}

why_unchanged <- function(store, action, places) {
  ledger <- store$ledger
  mixture <- action_mixture(action)
  if (length(places) == 0) {
    return(paste("Nothing changed:", why_unknown(ledger, action)))
  }
  is_tap <- is.na(mixture)
  cause <- if (all(ledger$n_answers[places] == 0)) {
    if (is_tap) "has not been answered yet." else "is in no answer yet."
  } else if (action[["action"]] != "restore") {
    if (is_tap) "is void already." else "is void already in every answer so far."
  } else {
    "has no such void. Any that stand are listed below."
  }
  subject <- if (is_tap) describe_trials(store, places) else describe_mixtures(store$plan, mixture)
  paste("Nothing changed.", subject, cause)
}

why_unknown <- function(ledger, action) {
  if ("mixture" %in% names(action)) {
    return(paste0("the plan has no ", action_subject(action), "."))
  }
  if ("?" %in% action[c("taster", "trial")]) {
    return("give the taster and the question as numbers.")
  }
  n_trials <- sum(ledger$respondent %in% parse_numbers(action[["taster"]]))
  if (n_trials == 0) {
    sprintf(
      "there is no taster %s. They are numbered from 1 to %d.", action[["taster"]],
      max(ledger$respondent)
    )
  } else {
    sprintf(
      "taster %s has no question %s. Theirs are numbered from 1 to %d.", action[["taster"]],
      action[["trial"]], n_trials
    )
  }
}
