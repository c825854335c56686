model <- scheffe_model(juice_region(), 1)
plan <- tasting_plan(recurring_design(3), 4, seed = 1)
answer <- function(app, taster, pick = 1) ask(app, form = next_form(app, taster, pick = pick))
picks_in <- function(file) {
  answers <- suppressMessages(read_choices(file, model, plan))
  sort(do.call(paste, answers[answers$chosen == 1, c("respondent", "trial", "position")]))
}

test_that("a double tap, a reload and a second device count nothing twice", {
  app <- local_tasting(plan)
  form <- next_form(app, 2)
  replies <- lapply(c(2, 2, 1), function(pick) ask(app, form = c(form, pick = pick)))
  expect_equal(
    vapply(replies, function(x) x$headers$Location, ""), paste0("?taster=2", c("", "", "&already"))
  )
  expect_equal(picks_in(app$store$path), "2 1 2")
  expect_equal(read.csv(app$store$path)$event, c("start", "answer", "repeat"))
  expect_equal(next_form(app, 2)[["trial"]], "2")
})

test_that("wherever a write is cut off, what was confirmed is kept and the tasting goes on", {
  app <- local_tasting(plan)
  answer(app, 1)
  confirmed <- file.size(app$store$path)
  answer(app, 1, 2)
  bytes <- app$store$bytes
  for (n in c(0, 9, 60, confirmed:length(bytes))) {
    writeBin(bytes[seq_len(n)], app$store$path)
    again <- local_tasting(plan, app$store$path)
    answer(again, 3)
    kept <- c(if (n >= confirmed) "1 1 1", if (n >= length(bytes) - 1) "1 2 2", "3 1 1")
    expect_equal(picks_in(app$store$path), kept)
    expect_identical(readBin(app$store$path, "raw", n), bytes[seq_len(n)])
  }
})

test_that("an answer that cannot be written is not confirmed, and can be sent again", {
  skip_if_not(file.exists("/dev/full"))
  app <- local_tasting(plan)
  form <- next_form(app, 1, pick = 2)
  path <- app$store$path
  app$store$path <- "/dev/full"
  expect_message(reply <- ask(app, form = form), "No space left")
  expect_equal(reply$status, 503)
  expect_refusal(record_events(app$store, "answer", 1, "0 1"), "No space left")
  app$store$path <- path
  expect_equal(next_form(app, 1), form[1:4])
  ask(app, form = form)
  expect_equal(picks_in(path), "1 1 2")
})

test_that("a deleted file comes back, and two apps on one file agree", {
  app <- local_tasting(plan)
  answer(app, 1)
  unlink(app$store$path)
  answer(app, 1, 2)
  other <- local_tasting(plan, app$store$path)
  answer(other, 2)
  answer(app, 2, 2)
  expect_equal(picks_in(app$store$path), c("1 1 1", "1 2 2", "2 1 1", "2 2 2"))
})

test_that("another plan's file, any other file and another plan's page are refused", {
  app <- local_tasting(plan)
  other <- tasting_plan(recurring_design(3), 4, seed = 2)
  expect_refusal(local_tasting(other, app$store$path), "belongs to the tasting plan")
  expect_refusal(read_choices(app$store$path, model, other), "belongs to the tasting plan")
  sheet <- write_tasting(plan, withr::local_tempdir())[["answers.csv"]]
  expect_refusal(local_tasting(plan, sheet), "left as it is")
  ask(app, form = next_form(local_tasting(other), 1, pick = 1))
  expect_equal(read.csv(app$store$path)$event, "start")
})

test_that("a log that a spreadsheet has saved is still read", {
  app <- local_tasting(plan)
  answer(app, 4, 2)
  copy <- withr::local_tempfile(fileext = ".csv")
  write.csv2(
    transform(read.csv(app$store$path), time = "24.12.2026 10:00"), copy, row.names = FALSE
  )
  expect_equal(picks_in(copy), "4 1 2")
  expect_equal(picks_in(read.csv(app$store$path)), "4 1 2")
})
