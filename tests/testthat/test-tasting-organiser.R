model <- scheffe_model(juice_region(), 1)
plan <- tasting_plan(recurring_design(4), 3, seed = 1)

signed_in <- function(app) {
  cookie <- sub(";.*", "", ask(app, "organiser", c(pin = "2468"))$headers$`Set-Cookie`)
  function(...) {
    form <- if (...length() > 0) c(token = sub(".*=", "", cookie), ...)
    ask(app, "organiser", form, cookie)
  }
}
answered_app <- function(frame = parent.frame()) {
  app <- local_tasting(plan, frame = frame)
  for (taster in rep(1:3, 4)) ask(app, form = next_form(app, taster, pick = 1))
  app
}
read <- function(file) suppressMessages(read_choices(file, model, plan))

test_that("five wrong PINs lock the page, even for the right one, but not the tasters", {
  app <- local_tasting(plan)
  statuses <- vapply(c(1:5, 2468), function(pin) ask(app, "organiser", c(pin = pin))$status, 1L)
  expect_equal(statuses, c(rep(403, 5), 429))
  expect_equal(ask(app, "taster=1")$status, 200)
  app$locked_until <- -Inf
  ask(app, "organiser", c(pin = 6))
  expect_gt(app$locked_until, clock() + 100)
  app$locked_until <- -Inf
  expect_match(signed_in(app)()$content, "0 of 12 answers")
})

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

test_that("a made-up PIN does not follow from R's seed", {
  skip_if_not_installed("shiny")
  pins <- replicate(3, withr::with_seed(1, {
    conditionMessage(rlang::catch_cnd(tasting_app(plan, withr::local_tempfile()), "message"))
  }))
  expect_match(pins, "PIN is [0-9]{6}")
  expect_gt(length(unique(pins)), 1)
})
