#' Collect the answers on tablets and phones
#'
#' A Shiny app for the booths, which needs the shiny package but no internet. A taster gives their
#' number and gets one question at a time. It works by keyboard and with a screen reader. Only codes
#' reach a browser, never a recipe.
#'
#' Print the app, or give it to `shiny::runApp()`, to start it. Stop it with Ctrl-C or Esc. Give
#' `file` to [read_choices()] with the plan as `key`, from another R session if the app is running.
#'
#' @section Where it is safe to run:
#' Run the app on a computer of your own that stays awake, with `file` on its disk. On a network
#' share, the app cannot be sure that an answer has reached a disk. Avoid a folder that OneDrive or
#' Dropbox synchronises, since they may replace the file. Do not publish the app to shinyapps.io,
#' Posit Connect or another hosted service, which may stop an idle process and discard the answers.
#'
#' @section Serving a room:
#' By default only this computer can reach the app. For tablets:
#' 1. Put them and this computer on one network of your own, such as a router without internet or a
#'    phone's hotspot. The traffic is not encrypted, and anyone on that network can answer.
#' 2. Start the app with `host = "0.0.0.0"`, and let it through the firewall if you are asked.
#' 3. Look up this computer's address in its network settings. If that is 192.168.1.20, open
#'    `http://192.168.1.20:8150` on each tablet.
#'
#' @section If something goes wrong:
#' An answer is on the disk before the next question shows. If it cannot be saved, the tablet says
#' so and keeps trying. Start the app again with the same plan and file, and everyone goes on where
#' they were. If one question is answered twice, as from two devices, the first answer counts.
#'
#' While Excel has the file open, the answers go on in one beside it, whose name ends in `.spare`.
#' Keep the two together until the app has brought the file up to date and removed the spare.
#'
#' @section The organiser:
#' Add `/?organiser` to the address, and give the PIN. That page shows each taster's progress, and
#' downloads the answers.
#'
#' It can void one answer, or all answers so far to a mixture that was made wrong. If you ask again,
#' it lists who needs which cups. Undoing a void makes the answer count again, in place of any later
#' one, unless another void has withdrawn it too.
#'
#' Five wrong PINs lock the page for a minute. Each further one doubles the wait, up to an hour.
#'
#' @inheritParams write_tasting
#' @param question,labels The words that tasters read, as in [write_tasting()].
#' @param file The path of a CSV file for the answers, which is created if need be.
#' @param pin The organiser's PIN, as text of 4 to 64 characters. By default a random one is
#'   shown in a message.
#' @param host,port Where the app listens.
#' @return A Shiny app.
#' @concept field work
#' @export
#' @examplesIf rlang::is_installed("shiny", version = "1.6.0")
#' plan <- tasting_plan(paper_example("sweetener", kappa = 5)$designs$I, 12, seed = 1)
#' app <- tasting_app(plan, tempfile(fileext = ".csv"))
#' if (interactive()) shiny::runApp(app)
tasting_app <- function(plan, file, ..., pin = NULL, question = NULL, labels = NULL,
                        host = "127.0.0.1", port = 8150) {
  call <- current_env()
  if (is_object(plan, "study")) {
    return(with_study(plan, "tasting_app", call))
  }
  check_dots_empty(...)
  if (!rlang::is_installed("shiny", version = "1.6.0")) {
    abort("{.fn tasting_app} needs the shiny package, from version 1.6. Install it first.", call)
  }
  if (!rlang::is_string(host) || !grepl("^[0-9a-fA-F.:]+$", host)) {
    abort_must(host, "an address such as \"127.0.0.1\" or \"0.0.0.0\"", "host", call)
  }
  options <- list(host = host, port = check_count(port, max = 65535), launch.browser = open_browser)
  app <- new_tasting(check_plan(plan), file, pin, question, labels, call)
  if (is.null(pin)) {
    inform(
      "The organiser's PIN is {app$pin}. Add {.code /?organiser} to the app's address to use it."
    )
  }
  handler <- function(request) {
    reply <- answer_request(app, request)
    headers <- c(reply$headers, safe_headers)
    shiny::httpResponse(reply$status, paste0(reply$type, "; charset=UTF-8"), reply$content, headers)
  }
  attr(handler, "http_methods_supported") <- c("GET", "POST")
  on_start <- function() shiny::onStop(function() close_store(app$store))
  shiny::shinyApp(handler, function(input, output) NULL, on_start, options)
}

# RStudio sets this option to show apps in a frame of its own, which the pages forbid.
open_browser <- function(url) {
  if (!isFALSE(getOption("shiny.launch.browser", interactive()))) {
    utils::browseURL(url)
  }
}

new_tasting <- function(plan, file, pin, question, labels, call) {
  words <- tasting_words(plan, question, labels, call)
  pin <- if (is.null(pin)) new_secret(6) else check_pin(pin, call)
  rlang::new_environment(list(
    words = words, pin = pin, store = open_store(plan, file, call),
    style = tasting_asset("app.css"), script = tasting_asset("app.js"), n_wrong = 0,
    locked_until = -Inf, sessions = numeric(), reports = list()
  ))
}

# No page is kept by a browser, loads anything from elsewhere, or can be put in a frame.
safe_headers <- list(
  `Cache-Control` = "no-store", `X-Content-Type-Options` = "nosniff",
  `Content-Security-Policy` = paste(
    "default-src 'none'; script-src 'self'; connect-src 'self'; style-src 'unsafe-inline';",
    "form-action 'self'; frame-ancestors 'none'"
  )
)

# Whatever fails, the taster is told that nothing was saved, and the organiser reads why in R.
answer_request <- function(app, request) {
  tryCatch(route_request(app, request), error = function(error) {
    problem <- conditionMessage(error)
    if (!identical(problem, app$problem) || clock() > app$reported + 30) {
      inform(c("A request failed, and nothing of it was saved.", x = "{problem}"))
      list2env(list(problem = problem, reported = clock()), app)
    }
    booth_page(app, app$words$unsaved, NULL, status = 503L)
  })
}

route_request <- function(app, request) {
  query <- read_form(sub("^[?]", "", request$QUERY_STRING %||% ""))
  if (!is.null(query[["script"]])) {
    return(new_reply(app$script, type = "text/javascript"))
  }
  is_post <- identical(request$REQUEST_METHOD, "POST")
  body <- if (is_post) request$rook.input$read(max_form_size)
  form <- read_form(rawToChar(c(raw(), body[body != 0])))
  # Pages come from memory while the file cannot be written. Whatever would add to it fails later.
  tryCatch(refresh_store(app$store, NULL), mixchoice_unsaved = function(error) NULL)
  if (!is.null(query[["organiser"]])) {
    organiser_reply(app, query, form, request$HTTP_COOKIE %||% "")
  } else if (is_post) {
    reply <- take_answer(app, form)
    if (is.null(query[["direct"]])) reply else without_redirect(app, reply)
  } else {
    taster_page(app, query)
  }
}

# The app's script gets the next page with the reply to its answer, which halves the requests.
without_redirect <- function(app, reply) {
  address <- reply$headers$Location
  if (is.null(address)) {
    return(reply)
  }
  page <- taster_page(app, read_form(substring(address, 2)))
  # A notice is left out of the address, since it may be untrue by the time of a reload.
  replace(page, "headers", list(list(`Content-Location` = sub("&.*", "", address))))
}
