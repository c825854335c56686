# What a taster sees and sends. `app` is the environment of tasting_app(). The server keeps nothing
# about a browser, so a reload, another device and a restart all lead to the same next question.

# `whose` stands above the heading of a page that is for one taster, which also has a way out.
booth_page <- function(app, heading, body, notice = NULL, status = 200L, whose = NULL) {
  words <- app$words
  heading <- paste(
    c(element("small", whose), element("span", heading, dir = "auto")), collapse = " "
  )
  main <- joined(
    element("h1", heading, tabindex = -1),
    element(
      "p", paste(notice, collapse = " "), id = "notice", role = "alert",
      `data-unsaved` = words$unsaved
    ),
    body,
    if (!is.null(whose)) element("footer", element("a", words$not_you, href = "?"))
  )
  title <- gsub("<[^>]*>", "", heading)
  page <- html_page(
    title, element("main", main), app$style, words, "<script src=\"?script\" defer></script>"
  )
  new_reply(page, status)
}

welcome_page <- function(app, notice = NULL) {
  form <- joined(
    number_field("taster", `aria-label` = app$words$number, autofocus = TRUE),
    submit_button(app$words$start)
  )
  booth_page(app, app$words$number, element("form", form, method = "get"), notice)
}

# The next question of the taster in `query`, or the break before it, or the end. `go` in the query
# has the trial for which the taster has ended their break.
taster_page <- function(app, query) {
  ledger <- app$store$ledger
  words <- app$words
  taster <- form_number(query, "taster", max(ledger$respondent))
  if (is.na(taster)) {
    return(welcome_page(app, if (!is.null(query[["taster"]])) words$unknown))
  }
  place <- next_trial(ledger, taster)
  notice <- unlist(words[intersect(c("already", "withdrawn"), names(query))])
  whose <- taster_titles(words, taster)
  if (is.na(place)) {
    return(booth_page(app, words$done, button_link(words$again, ""), notice, whose = whose))
  }
  trial <- ledger$trial[[place]]
  if (ledger$n_answers[[place]] > 0) {
    return(question_page(app, place, list(), words$redo))
  }
  if (begins_sitting(trial, app$store$plan) && !form_number(query, "go", Inf) %in% trial) {
    link <- button_link(words$resume, paste0("taster=", taster, "&amp;go=", trial))
    return(booth_page(app, words$pause, link, notice, whose = whose))
  }
  question_page(app, place, list(), notice)
}

begins_sitting <- function(trial, plan) {
  trial > 1 && diff(sitting_of(trial - 1:0, plan$sets_per_sitting)) > 0
}

trial_codes <- function(store, place) {
  store$plan$sheet$code[store$ledger$rows[[place]]]
}

question_page <- function(app, place, form, notice, status = 200L) {
  ledger <- app$store$ledger
  plan <- app$store$plan
  words <- app$words
  taster <- ledger$respondent[[place]]
  trial <- ledger$trial[[place]]
  state <- hidden_fields(
    plan = plan$fingerprint, taster = taster, trial = trial, version = ledger$n_answers[[place]]
  )
  fields <- trial_fields(trial_codes(app$store, place), plan, words, form)
  body <- element(
    "form", joined(state, fields, submit_button(words$submit)), method = "post", action = "?",
    `data-answer` = TRUE
  )
  progress <- element("bdi", paste(trial, "/", sum(ledger$respondent == taster)), dir = "ltr")
  whose <- paste(taster_titles(words, taster), "&middot;", words$set, progress)
  booth_page(app, words$question, body, notice, status, whose)
}

# A form's `version` distinguishes a new answer to a question that was asked again from a stale copy
# of the first answer.
take_answer <- function(app, form) {
  store <- app$store
  ledger <- store$ledger
  taster <- form_number(form, "taster", max(ledger$respondent))
  place <- find_trials(ledger, taster, form_number(form, "trial", max(ledger$trial)))
  if (is.na(place) || !identical(form[["plan"]], store$plan$fingerprint)) {
    return(redirect_to(""))
  }
  answer <- read_trial(trial_codes(store, place), store$plan, form)
  is_current <- form_number(form, "version", Inf, 0) %in% ledger$n_answers[[place]]
  if (ledger$status[[place]] != "open" || !is_current) {
    return(take_stale_answer(store, place, answer))
  }
  if (is_refusal(answer)) {
    return(question_page(app, place, form, app$words[[answer]], 422L))
  }
  record_events(store, "answer", place, answer)
  redirect_to(paste0("taster=", taster))
}

# A trial that is open again says so itself, and needs no notice.
take_stale_answer <- function(store, place, answer) {
  ledger <- store$ledger
  is_other <- answer != ledger$answer[[place]]
  if (is_other && !is_refusal(answer)) {
    record_events(store, "repeat", place, answer)
  }
  notice <- switch(ledger$status[[place]], answered = if (is_other) "&already", void = "&withdrawn")
  redirect_to(paste0("taster=", ledger$respondent[[place]], notice))
}
