# What the organiser's page shows: the state of the file, each taster's questions, and the voids.

organiser_form <- function(...) {
  element("form", joined(...), method = "post", action = "?organiser")
}

progress_body <- function(store, token) {
  ledger <- store$ledger
  n_tasters <- max(ledger$respondent)
  n_busy <- length(unique(ledger$respondent[ledger$status == "open"]))
  joined(
    element("p", as_html(file_notes(store)), class = "warning", role = "alert"),
    element("p", paste0(
      sum(ledger$status == "answered"), " of ", length(ledger$status), " answers are in, and ",
      n_tasters - n_busy, " of ", n_tasters, " tasters have finished (", store$plan$fingerprint,
      ")."
    )),
    element("p", joined(button_link(
      c("Refresh", "Download the answers", "Download the whole log"),
      paste0("organiser", c("", "&amp;download=answers", "&amp;download=log"))
    ))),
    cups_needed(store), void_forms(store, token), void_list(store, token),
    "<h2>Each taster's questions</h2>", questions_table(ledger),
    organiser_form(
      hidden_fields(token = token), element("button", "Sign out", name = "action", value = "leave")
    )
  )
}

file_notes <- function(store) {
  c(
    if (!is.null(store$fault)) {
      paste0(
        "The last write to ", store$path, " failed: ", store$fault, ". The tablets keep trying. ",
        "The app has all answers so far in memory, so download the whole log before you stop it."
      )
    } else if (store$is_locked) {
      lock_note(store)
    },
    if (length(store$set_aside) > 0) aside_note(toString(store$set_aside))
  )
}

# A report has lines of `text`, and may have an action that is `pending`.
report_body <- function(report, token) {
  if (!is.null(report)) {
    joined(
      element("p", report$text[[1]]), folded_list(report$text[-1]),
      if (!is.null(report$pending)) {
        organiser_form(hidden_fields(token = token, report$pending), submit_button("Do it now"))
      }
    )
  }
}

# A list that is too long to show at once can be opened.
folded_list <- function(lines, most = 8) {
  if (length(lines) > 0) {
    items <- element("ul", joined(element("li", lines)))
    summary <- element("summary", paste("Show", count_of(length(lines), "question")))
    if (length(lines) > most) element("details", joined(summary, items)) else items
  }
}

# The cups of the questions that are to be asked again, for each taster and in all.
cups_needed <- function(store) {
  ledger <- store$ledger
  places <- which(ledger$status == "open" & ledger$n_answers > 0)
  if (length(places) == 0) {
    return(NULL)
  }
  cups <- lapply(places, function(place) stats::na.omit(trial_codes(store, place)))
  codes <- store$plan$codes
  counts <- tabulate(match(unlist(cups), codes$code), nrow(codes))
  totals <- paste0(counts, " &times; ", codes$code, " (mixture ", codes$mixture, ")")[counts > 0]
  joined(
    "<h2>Cups to serve again</h2>", element("p", paste0("In all: ", toString(totals), ".")),
    html_table(list(
      Taster = ledger$respondent[places], Question = ledger$trial[places],
      `Cups, in order` = vapply(cups, toString, "")
    ), id = "cups"),
    "<p>A taster who has left their page gets the question when they give their number again. To",
    "call it off, undo the void, and void without asking again.</p>"
  )
}

void_forms <- function(store, token) {
  plan <- store$plan
  hidden <- hidden_fields(token = token, seen = sprintf("%.0f", store$ledger$latest))
  form <- function(...) {
    actions <- element(
      "button", c("Void, and ask again", "Void", "Undo the last void"), name = "action",
      value = c("redo", "void", "restore")
    )
    organiser_form(hidden, ..., element("div", joined(actions)))
  }
  mixtures <- unique(plan$codes$mixture)
  options <- element("option", c("", describe_mixtures(plan, mixtures)), value = c("", mixtures))
  joined(
    "<h2>A wrong tap</h2>",
    form(element("label", paste(c("Taster", "Question"), number_field(c("taster", "trial"))))),
    "<h2>A batch that was made wrong</h2>",
    "<p>This is for every answer so far that had the mixture. Later answers count as usual, so",
    "replace the cups that have not been tasted yet.</p>",
    form(element("label", paste(
      "Batch", element("select", joined(options), name = "mixture", required = TRUE)
    )))
  )
}

# Each void that stands, with a button that undoes it alone.
void_list <- function(store, token) {
  voids <- standing_voids(store$ledger)
  if (nrow(voids) == 0) {
    return(NULL)
  }
  ids <- paste(voids$name, ifelse(is.na(voids$mixture), voids$place, ""))
  items <- vapply(split(seq_along(ids), factor(ids, unique(ids))), function(rows) {
    void_item(store, take_rows(voids, rows), token)
  }, "")
  joined(
    "<h2>Voids</h2>",
    "<p>Undoing a void makes its answer count again, also in place of a later one.</p>",
    element("ul", joined(element("li", items)), id = "voids")
  )
}

void_item <- function(store, void, token) {
  mixture <- void$mixture[[1]]
  trials <- describe_trials(store, void$place)
  ledger <- store$ledger
  if (is.na(mixture)) {
    title <- paste0(trials, ", ", describe_answer(store, void$place, void$first))
    subject <- c(taster = ledger$respondent[[void$place]], trial = ledger$trial[[void$place]])
  } else {
    title <- paste0(describe_mixtures(store$plan, mixture), ", ", count_of(nrow(void), "answer"))
    subject <- c(mixture = mixture)
  }
  title <- paste0(title, ": voided", if (void$asks[[1]]) ", and asked again")
  organiser_form(
    element("div", joined(title, if (!is.na(mixture)) folded_list(trials, 0))),
    hidden_fields(token = token, subject, void = void$name[[1]]),
    element(
      "button", "Undo", name = "action", value = "restore", `aria-label` = paste("Undo:", title)
    )
  )
}

questions_table <- function(ledger) {
  tasters <- factor(ledger$respondent)
  listed <- lapply(c(Answered = "answered", Open = "open", Void = "void"), function(status) {
    own <- ledger$status == status
    vapply(split(ledger$trial[own], tasters[own]), format_runs, "")
  })
  html_table(c(list(Taster = levels(tasters)), listed), id = "questions")
}

# Rising whole numbers, with three or more in a row written as a range.
format_runs <- function(numbers) {
  runs <- split(numbers, cumsum(c(0, diff(numbers))[seq_along(numbers)] != 1))
  toString(vapply(runs, function(run) {
    if (length(run) > 2) paste0(run[[1]], "&ndash;", max(run)) else toString(run)
  }, ""))
}
