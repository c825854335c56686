# The organiser's requests. Each session keeps a report on its last action, which the page after it
# shows.

organiser_reply <- function(app, query, form, cookies) {
  token <- session_token(app, cookies)
  action <- read_action(form)
  if (!is.null(form[["pin"]])) {
    return(pin_reply(app, form[["pin"]], action))
  }
  if (is.null(token)) {
    is_plain <- length(query) + length(form) == 1
    notice <- if (!is_plain) "You are not signed in, or your sign-in has lapsed."
    return(pin_page(app, notice, if (is_plain) 200L else 403L, action))
  }
  # Another site can make a browser send its cookie, but cannot read the token in the form.
  is_own <- identical(form[["token"]], token)
  if (!is.null(action)) {
    app$reports[[token]] <- if (is_own) act(app, token, action) else postponed(action)
    return(redirect_to("organiser&report"))
  }
  if (is_own) {
    sign_out(app, token)
    return(redirect_to("organiser"))
  }
  if (!is.null(query[["download"]])) {
    return(download_reply(app$store, query[["download"]]))
  }
  report <- if (!is.null(query[["report"]])) app$reports[[token]]
  organiser_page(app, progress_body(app$store, token), report_body(report, token))
}

# The second click of a double click changes nothing, and keeps the report on the first. Without
# that, a second restore could undo an earlier void too.
act <- function(app, token, action) {
  last <- app$reports[[token]]
  is_repeated <- identical(last$done, action)
  if (is_repeated && action[["action"]] == "restore" && "seen" %in% names(action)) {
    return(last)
  }
  tryCatch(
    {
      report <- take_action(app$store, action)
      if (is_repeated && is.null(report$done)) last else report
    },
    mixchoice_unsaved = function(error) postponed(action, "The file could not be written.")
  )
}

# An action that came without a live session is not carried out until the organiser confirms it.
postponed <- function(action, cause = "Your sign-in had lapsed.") {
  list(text = paste(cause, not_done(action)), pending = action)
}

not_done <- function(action) {
  paste0("This was not done: ", describe_action(action), ".")
}

pin_reply <- function(app, pin, action) {
  wait <- seconds_locked(app)
  if (wait > 0) {
    return(
      pin_page(app, paste("Too many wrong PINs. Try again in", wait, "seconds."), 429L, action)
    )
  }
  token <- sign_in(app, pin)
  if (is.null(token)) {
    return(pin_page(app, "That PIN is wrong.", 403L, action))
  }
  app$reports[[token]] <- if (!is.null(action)) postponed(action)
  redirect_to(paste0("organiser", if (!is.null(action)) "&report"), session_cookie(token))
}

organiser_page <- function(app, body, notice = NULL, status = 200L) {
  main <- joined(
    element("h1", "Organiser"), element("div", notice %||% "", id = "notice", role = "alert"), body
  )
  new_reply(html_page("Organiser", element("main", main, class = "organiser"), app$style), status)
}

pin_page <- function(app, notice, status, action) {
  form <- organiser_form(
    hidden_fields(action), "<label for=\"pin\">PIN</label>",
    "<input id=\"pin\" name=\"pin\" type=\"password\" autocomplete=\"off\" required autofocus>",
    submit_button("Sign in")
  )
  pending <- if (!is.null(action)) paste(not_done(action), "Sign in to do it.")
  organiser_page(app, form, paste(c(notice, pending), collapse = " "), status)
}

# These come from memory, so they work when the file does not.
download_reply <- function(store, what) {
  is_log <- what == "log"
  bytes <- if (is_log) store$bytes else csv_bytes(filled_sheet(store$plan, store$ledger))
  name <- paste0(store$plan$fingerprint, if (is_log) "-log.csv" else "-answers.csv")
  headers <- list(`Content-Disposition` = sprintf("attachment; filename=\"%s\"", name))
  new_reply(`Encoding<-`(rawToChar(bytes), "UTF-8"), type = "text/csv", headers = headers)
}
