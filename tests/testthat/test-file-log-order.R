model <- scheffe_model(juice_region(), 1)
plan <- tasting_plan(recurring_design(2), 3, seed = 1)

answers_in <- function(log, header_last = FALSE) {
  lines <- c(toString(names(log)), do.call(paste, c(log, sep = ",")))
  file <- withr::local_tempfile(lines = if (header_last) c(lines[-1], lines[[1]]) else lines)
  found <- suppressMessages(read_choices(file, model, plan))
  sort(paste(found$respondent, found$trial, found$position)[found$chosen == 1])
}
short_log <- function(time, event = c("answer", "redo", "answer", "answer", "void")) {
  data.frame(
    plan = plan$fingerprint, time, event, respondent = c(1, 1, 1, 2, 2), trial = 1, codes = "",
    answer = c("1 0", "", "0 1", "1 0", ""), end = "ok"
  )
}

# Without an `organiser`, the voids have no names. The last trial is never touched.
add_random_event <- function(store, place, organiser) {
  event <- sample(c("answer", "void", "redo", "restore"), 1, prob = c(3, 1, 2, 1))
  text <- if (event == "answer") sample(c("1 0", "0 1"), 1) else ""
  if (!is.null(organiser) && event != "answer") {
    tap <- c(taster = store$ledger$respondent[[place]], trial = store$ledger$trial[[place]])
    batch <- c(mixture = setdiff(plan$sheet$mixture, tail(plan$sheet$mixture, 2))[[1]])
    organiser(action = event, if (runif(1) < 0.7) tap else batch)
  } else if (!is.null(next_state(store$ledger$states[[place]], event, text))) {
    record_events(store, event, place, text)
  }
}

test_that("the app's file gives what the app counted, however it is sorted", {
  withr::local_seed(1)
  for (k in seq_len(repetitions(30, 4))) {
    app <- local_tasting(plan)
    store <- app$store
    organiser <- signed_in(app)
    record_events(store, "answer", 6, "1 0")
    for (place in sample(5, 40, TRUE)) {
      add_random_event(store, place, if (k %% 2 == 0) organiser)
    }
    counted <- with(as.list(store$ledger), {
      paste(respondent, trial, 1 + (answer == "0 1"))[status == "answered"]
    })
    log <- read.csv(store$path, colClasses = "character")
    for (rows in list(rev(seq_len(nrow(log))), order(log$event), sample(nrow(log)))) {
      expect_equal(answers_in(log[rows, ]), counted)
    }
    expect_equal(answers_in(log, header_last = TRUE), counted)
  }
})

test_that("times in whole seconds give the order too, with what can follow what", {
  log <- short_log(sprintf("2026-01-01T10:0%d:00Z", c(1, 2, 3, 4, 4)))
  expect_equal(answers_in(log[5:1, ]), "1 1 2")
  set_back <- short_log(sprintf("2026-01-01T10:0%d:00Z", c(5, 6, 1, 4, 3)))
  expect_equal(answers_in(set_back), "1 1 2")
  expect_equal(answers_in(short_log("2026-01-01T10:00:00Z")), "1 1 2")
})

test_that("a file whose times do not show which answer counts is refused", {
  tied <- short_log(sprintf("2026-01-01T10:0%d:00Z", c(1, 1, 1, 4, 5)))
  expect_refusal(answers_in(tied[5:1, ]), "Taster 1, question 1.* rows 4, 5, 6 .*came first")
  expect_refusal(answers_in(short_log("01/02/2026 10:00")), "as the app wrote it")
})
