stored <- function(name) test_path("fixtures", "format-1", name)
saved <- readRDS(stored("objects.rds"))

test_that("objects of format 1 print, and give the numbers that they gave", {
  for (object in saved) {
    expect_output(print(object))
  }
  expect_equal(design_criteria(saved$design)$D, saved$design$value)
  expect_equal(design_power(saved$design)[names(saved$power)], unclass(saved$power))
  expect_equal(predict(saved$fit, saved$optimum$mixture)$utility, saved$optimum$utility)
  losses <- log(model_efficiencies(saved$runs)$value)
  expect_equal(mean(losses), saved$runs$value, tolerance = 1e-3)
})

test_that("objects of format 1 can start new work", {
  design <- choice_design(
    saved$model, saved$prior, 10, 2, saved$criterion,
    rules = saved$rules, n_starts = 1, seed = 1, control = search_control(start = saved$design)
  )
  expect_lte(design$value, saved$design$value + 1e-9)
  for (prior in saved[c("uniform", "point", "sample")]) {
    expect_gt(choice_design(scheffe_model(3, 1), prior, 2, control = saved$control)$value, 0)
  }
  expect_equal(scheffe_model(saved$region, 1, no_choice = TRUE)$terms, saved$model$terms)
})

test_that("files of format 1 hold what the objects hold", {
  design <- read_design(stored("choice-design.csv"), saved$model)
  expect_identical(as.data.frame(design), as.data.frame(saved$design))
  runs <- read_design(stored("measured-design.csv"), saved$runs$model)
  expect_identical(as.array(runs), as.array(saved$runs))
  answers <- read_choices(stored("simulated-answers.csv"), saved$model)
  expect_equal(coef(fit_choices(answers, saved$model, firth = TRUE)), coef(saved$fit))
})

test_that("objects with the elements that format 1 gained keep their meaning", {
  added <- readRDS(stored("added.rds"))
  for (object in added) {
    expect_output(print(object))
  }
  expect_equal(design_criteria(added$open)$I, added$open$value, tolerance = 0.02)
  again <- design_regret(added$best, n_respondents = 40)
  expect_equal(again$regret, c(added$regret$regret + added$best$value) / 2, tolerance = 0.05)
  expect_equal(design_power(added$best)$assurance, added$power$assurance, tolerance = 0.02)
  expect_equal(summary(added$vague)$intervals, added$summary$intervals, tolerance = 0.02)
  design <- choice_design(
    added$best$model, added$vague, 8, 2, added$criterion,
    n_starts = 1, seed = 2, control = added$control
  )
  expect_equal(design$value, added$best$value, tolerance = 0.15)
})

test_that("stored objects for people who differ keep their meaning", {
  tastes <- readRDS(stored("tastes.rds"))
  for (object in tastes) {
    expect_output(print(object))
  }
  expect_equal(design_criteria(tastes$design)$D, tastes$design$value, tolerance = 1e-3)
  expect_equal(
    design_criteria(tastes$design, tastes$segments)$D, tastes$design$value,
    tolerance = 1e-3
  )
  range <- best_mixture(tastes$classes, 5, products = 2)
  expect_equal(range$mixture, tastes$range$mixture, tolerance = 1e-4)
  expect_equal(dim(coef(tastes$random, by = "respondent")), c(40, 5))
  expect_equal(as_prior(tastes$random)$parameters, tastes$mixed$parameters)
})

test_that("an object from a later version is refused", {
  saved$design$format_version <- format_version + 1L
  expect_refusal(design_criteria(saved$design), "later version")
})
