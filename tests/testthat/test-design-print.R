test_that("a design prints its criterion, average and reference", {
  withr::local_options(width = 200)
  find <- function(criterion) choice_design(scheffe_model(3, 1), diag(2), 3, 2, criterion, seed = 1)
  expect_output(print(find("I")), "Bayesian I-optimal.*mean over the draws.*x3 vertex .the last")
  expect_output(print(find(criterion_i("average", "log"))), "mean of the log.*average utility")
  expect_output(print(find(criterion_i(c(0.5, 0.5, 0)))), "mixture x1 0.5, x2 0.5, x3 0")
})

test_that("a long design is cut short", {
  expect_output(print(paper_example("cocktail")$designs$D, n = 2), "28 more rows")
})

test_that("a prior that was converted from the full form says so", {
  find <- function(mean) choice_design(scheffe_model(3, 1), prior_normal(mean, sd = 1), 3, seed = 1)
  expect_output(print(find(1:3)), "given in the full form")
  expect_no_match(capture_output(print(find(1:2))), "full form")
})
