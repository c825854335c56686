model <- scheffe_model(juice_region(), 1)
plan <- tasting_plan(recurring_design(4), 3, seed = 1)

answered_app <- function(frame = parent.frame()) {
  app <- local_tasting(plan, frame = frame)
  for (taster in rep(1:3, 4)) ask(app, form = next_form(app, taster, pick = 1))
  app
}
read <- function(file) suppressMessages(read_choices(file, model, plan))

test_that("nothing is shown or changed without a live session and its token", {
  app <- answered_app()
  organiser <- signed_in(app)
  cookie <- paste0("organiser=", names(app$sessions))
  void <- c(action = "void", taster = 1, trial = 1)
  ask(app, "organiser", c(void, token = names(app$sessions)))
  ask(app, "organiser", void, cookie)
  expect_equal(nrow(read(app$store$path)), 24)
  expect_equal(
    ask(app, "organiser&download=log", cookie = paste0("organiser=", strrep(1, 40)))$status, 403
  )
  organiser(action = "leave")
  expect_equal(ask(app, "organiser&download=log", cookie = cookie)$status, 403)
})

test_that("a wrong tap is asked again, and a stale copy of it does not come back", {
  app <- local_tasting(plan)
  wrong <- next_form(app, 1, pick = 1)
  ask(app, form = wrong)
  signed_in(app)(action = "redo", taster = 1, trial = 1)
  ask(app, form = wrong)
  ask(app, form = next_form(app, 1, pick = 2))
  expect_equal(
    subset(read(app$store$path), chosen == 1, c(trial, position)), data.frame(1, 2),
    ignore_attr = TRUE
  )
})

test_that("a voided batch leaves the analysis but not the file, and can be restored", {
  app <- answered_app()
  organiser <- signed_in(app)
  whole <- read(app$store$path)
  before <- readLines(app$store$path)
  organiser(action = "void", mixture = 2)
  expect_message(left <- read_choices(app$store$path, model, plan), "voided") |> suppressMessages()
  spoilt <- whole$choice_set[whole$mixture == 2]
  expect_equal(left$code, whole$code[!whole$choice_set %in% spoilt])
  expect_equal(head(readLines(app$store$path), length(before)), before)
  expect_match(ask(app, "taster=1")$content, "You have finished")

  download <- withr::local_tempfile(fileext = ".csv")
  cookie <- paste0("organiser=", names(app$sessions))
  writeLines(ask(app, "organiser&download=answers", cookie = cookie)$content, download)
  expect_equal(read(download), left)
  organiser(action = "restore", mixture = 2)
  expect_equal(read(app$store$path), whole)
})

test_that("a void that comes after the sign-in has lapsed is named, and done once confirmed", {
  app <- answered_app()
  organiser <- signed_in(app)
  app$sessions[] <- clock() - session_seconds - 1
  lapsed <- organiser(action = "void", taster = 2, trial = 3)
  expect_match(main_text(lapsed), "lapsed. This was not done: void taster 2, question 3")
  wrong <- ask(app, "organiser", c(hidden_values(lapsed$content), pin = "1111"))
  again <- ask(app, "organiser", c(hidden_values(wrong$content), pin = "2468"))
  page <- followed(app, again, session_of(again))
  expect_match(main_text(page), "not done: void taster 2, question 3. Do it now.*12 of 12")
  form <- hidden_values(sub("(?s)Do it now.*", "", page$content, perl = TRUE))
  ask(app, "organiser", form, session_of(again))
  expect_equal(which(app$store$ledger$status == "void"), 7)

  # A page from before the new sign-in has an old token.
  stale <- ask(app, "organiser", c(token = 1, action = "redo", mixture = 2), session_of(again))
  expect_match(
    main_text(followed(app, stale, session_of(again))), "not done: void mixture 2, and ask again"
  )
})

test_that("a double click is confirmed like a single one, and does no more", {
  app <- answered_app()
  organiser <- signed_in(app)
  codes <- toString(subset(plan$sheet, respondent == 2 & trial == 3)$code)
  for (click in 1:2) {
    page <- organiser(action = "redo", taster = 2, trial = 3)
    expect_match(
      main_text(page), paste0("^Organiser Taster 2, question 3 \\(", codes, "\\): .* void")
    )
  }
  ask(app, form = next_form(app, 2, pick = 2))
  seen <- hidden_values(organiser(action = "void", taster = 2, trial = 3)$content)["seen"]
  for (click in 1:2) {
    page <- organiser(action = "restore", taster = 2, trial = 3, seen)
    expect_match(main_text(page), "undone, and the answer counts")
  }
  expect_equal(tail(read.csv(app$store$path)$event, 4), c("redo", "answer", "void", "restore"))
  expect_equal(app$store$ledger$answer[[7]], "0 1")
})

test_that("the answers can be downloaded when their folder has gone", {
  folder <- withr::local_tempdir()
  app <- local_tasting(plan, file.path(folder, "log.csv"))
  for (taster in 1:3) ask(app, form = next_form(app, taster, pick = 1))
  whole <- read(app$store$path)
  unlink(folder, recursive = TRUE)
  form <- next_form(app, 1, pick = 2)
  expect_equal(suppressMessages(ask(app, form = form))$status, 503)
  organiser <- signed_in(app)
  expect_match(main_text(organiser()), "last write to .*log.csv failed.* 3 of 12 answers")
  expect_match(
    main_text(organiser(action = "void", taster = 1, trial = 1)),
    "not be written. This was not done"
  )
  for (what in c("log", "answers")) {
    download <- organiser(query = paste0("organiser&download=", what))$content
    expect_equal(read(withr::local_tempfile(lines = download)), whole)
  }
  dir.create(folder)
  ask(app, form = form)
  expect_equal(nrow(read(app$store$path)), 8)
  expect_false(grepl("failed", main_text(organiser())))
})
