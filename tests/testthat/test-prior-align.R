model <- scheffe_model(4, 2)
aligned <- function(prior) align_prior(prior, model)

test_that("a single number stands for every coefficient", {
  expect_identical(aligned(0.5), aligned(rep(0.5, 9)))
  expect_identical(aligned(prior_normal(0, sd = 2)), aligned(prior_normal(numeric(9), sd = 2)))
  expect_identical(aligned(prior_uniform(0, 1, 20)), aligned(prior_uniform(numeric(9), 1, 20)))
  expect_identical(prior_normal(1, sd = c(a = 1, b = 2)), prior_normal(c(a = 1, b = 1), sd = 1:2))
  expect_identical(prior_normal(1, diag(2)), prior_normal(c(1, 1), diag(2)))
})

test_that("a named number, given draws and a likely count do not", {
  expect_refusal(aligned(c(x1 = 1)), "1 coefficient, but the model needs 9")
  expect_refusal(aligned(cbind(1:3)), "1 coefficient, but the model needs 9")
  expect_refusal(aligned(60), "argument's name")
})
