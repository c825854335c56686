model <- scheffe_model(juice_region(), 1)

test_that("an error about a log names the taster, the question and the line of the file", {
  faults <- list(
    list(tasting_plan(recurring_design(3), 9), "1 0", c("1 1", "1 z", "1")),
    list(tasting_plan(recurring_design(3, 3), 9, answer = "rank"), "1 2 3", c("1 2 2", "1 2 7")),
    list(tasting_plan(rated_design(3), 9), "5", c("77", "five")),
    list(
      tasting_plan(rated_design(3), 9, questions = list(body = 1:3)), "5 | 1",
      c("5", "5 | 4", "5 | z")
    )
  )
  for (case in faults) {
    for (answer in case[[3]]) {
      store <- open_store(case[[1]], withr::local_tempfile(), NULL)
      record_events(store, "answer", 27, case[[2]])
      record_events(store, "answer", 23, answer)
      expect_refusal(
        suppressMessages(read_choices(store$path, model, case[[1]])), "Taster 8, question 2. Row 4 "
      )
    }
  }
})

test_that("a plan does not start on the answers to another scale", {
  plan <- function(scale) tasting_plan(rated_design(3), 2, scale = scale, seed = 1)
  app <- local_tasting(plan(1:9))
  ask(app, form = next_form(app, 1, pick = 3))
  expect_refusal(local_tasting(plan(1:5), app$store$path), "with the same scale")
  expect_refusal(read_choices(app$store$path, model, plan(1:5)), "with the same scale")
})
