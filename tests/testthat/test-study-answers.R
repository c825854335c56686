test_that("answers from tablets and from paper both count", {
  skip_if_not_installed("shiny", "1.6.0")
  study <- local_study(answer = "choice", n_cups = 2, question = "Welches?")
  expect_refusal(tasting_app(study), "no round yet")
  plan_quietly(study)
  expect_note(app <- tasting_app(study, pin = "2468"), "round-1/tablets.csv")
  expect_s3_class(app, "shiny.appobj")
  expect_refusal(tasting_app(study, "other.csv"), "Leave `file` out")
  expect_refusal(fit_choices(study), "no answers yet")

  plan <- readRDS(in_round(study, 1, "plan.rds"))
  store <- open_store(plan, in_round(study, 1, "tablets.csv"), NULL)
  record_events(store, "answer", 7:12, "1 0")
  expect_equal(suppressMessages(fit_choices(study))$n_respondents, 6)
  type_answers(study, 1, people = 1:6)
  table <- suppressMessages(as.data.frame(study))
  expect_equal(table$respondent, rep(1:12, each = 2))
  expect_equal(table$observation, rep(1:12, each = 2))
  expect_equal(table$chosen[13:24], as.integer(table$position[13:24] == 1))

  edit_sheet(study, 1, "answers.csv", function(table) within(table, chosen[13:14] <- 0:1))
  suppressMessages(expect_caution(table <- as.data.frame(study), "different answers from taster 7"))
  expect_equal(table$chosen[13:14], as.integer(table$position[13:14] == 2))
  unlink(in_round(study, 1, "tablets.csv"))
  suppressMessages(expect_refusal(fit_choices(study), "tablets.csv.* is missing"))
})

test_that("a sheet describes the people for a fit by groups", {
  study <- local_study(by = "age", products = 2, n_respondents = 40, n_cups = 6)
  run_round(study, liking = function(sheet) 5 * sheet$sugar * (-1)^sheet$respondent)
  edit_sheet(study, 1, "people.csv", function(table) {
    within(table, age <- c("young", "old")[1 + respondent %% 2])[40:1, ]
  })
  best <- suppressWarnings(best_mixture(study, 20))
  expect_gt(best$segments["young", "sugar"], best$segments["old", "sugar"] + 0.4)
  expect_equal(nrow(best$mixture), 2)
})

test_that("an earlier project's table is copied once, and read from the folder", {
  model <- small_model()
  design <- next_round(model, n_batches = 6, n_respondents = 10, answer = "rank", seed = 9)
  old <- simulate_choices(design, study_liking_at, seed = 1)
  old$brix <- 40 * old$sugar + old$mixture / 100
  study <- local_study(earlier = old)
  update(study, earlier = old)
  file <- dir(study$folder, "^earlier", full.names = TRUE)
  expect_length(file, 1)
  expect_same_fit(fit_choices(study), fit_choices(old, model))
  expect_equal(fit_mixture(study, response = "brix")$n_runs, 6)
  first <- run_round(study)
  expect_equal(first$round$number, 1)
  expect_output(print(first), "If you stop now")
  expect_same_fit(fit_choices(study), fit_choices(list(old, plain_round(study, 1)), model))
  write.csv(old[old$respondent < 6, ], file, row.names = FALSE)
  expect_equal(fit_choices(study)$n_respondents, 5 + 12)
  expect_refusal(update(study, earlier = structure(old, answer = NULL)), "read_choices")
  expect_refusal(update(study, earlier = 3), "must be a table")
  update(study, earlier = NULL)
  expect_equal(fit_choices(study)$n_respondents, 12)
  expect_true(file.exists(file))
})

test_that("the codes of an earlier plan stay out of use", {
  plan <- tasting_plan(recurring_design(150, n_blends = 150), 2, seed = 1)
  study <- local_study(earlier = plan)
  plan_quietly(study)
  expect_length(intersect(readRDS(in_round(study, 1, "plan.rds"))$codes$code, plan$codes$code), 0)
})

test_that("the advice for a tie that was not asked for can be followed", {
  study <- local_study()
  run_round(study)
  edit_sheet(study, 1, "answers.csv", function(table) within(table, chosen[1:4] <- c(1, 1, 3, 4)))
  expect_refusal(best_mixture(study), "update\\(study, ties = TRUE\\)")
  update(study, ties = TRUE)
  expect_equal(sort(as.data.frame(study)$chosen[1:4]), c(1, 1, 3, 4))
})

test_that("faults in the sheet of people are traced to it", {
  study <- local_study()
  run_round(study)
  expect_refusal(fit_choices(study, by = "age"), "people.csv.* is missing.*respondent.*age")
  describe_people <- function(age) {
    write.csv(
      data.frame(respondent = 1:12, age), in_round(study, 1, "people.csv"), row.names = FALSE
    )
    fit_choices(study, by = "age")
  }
  ages <- rep(c("young", "old"), 6)
  expect_refusal(describe_people(replace(ages, 4, "")), "people.csv.*blank for taster 4")
  expect_refusal(describe_people(replace(ages, 5, "Young")), "Row 6 .*other capitals")
  expect_equal(describe_people(ages)$shares, c(old = 0.5, young = 0.5))
})
