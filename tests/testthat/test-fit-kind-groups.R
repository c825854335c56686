line <- scheffe_model(c("a", "b"), 1)
pairs <- function(n) data.frame(choice_set = rep(seq_len(n), each = 2), a = 1:0, b = 0:1)

test_that("tallies give the shares, and the best blend, of the people whom they count", {
  tally <- cbind(pairs(2), g = rep(c("x", "y"), each = 2), chosen = c(630, 270, 10, 90))
  fit <- fit_choices(tally, line, answer = "count", by = "g")
  expect_equal(fit$shares, c(x = 0.9, y = 0.1))
  expect_equal(best_mixture(fit, 5)$mixture$a, 1)
  tally$w <- c(1, 1, 9, 9)
  weighted <- fit_choices(tally, line, answer = "count", by = "g", weights = "w")
  expect_equal(weighted$shares, c(x = 0.5, y = 0.5))
})

test_that("a respondent counts by their mean tally, however many sets they answered", {
  tally <- cbind(pairs(3), g = rep(c("x", "y"), c(4, 2)), chosen = c(20, 10, 25, 5, 30, 60))
  expect_message(fit_choices(tally, line, answer = "count", by = "g"), "different numbers of sets")
  fit <- fit_choices(cbind(tally, respondent = tally$g), line, answer = "count", by = "g")
  expect_equal(fit$shares, c(x = 0.25, y = 0.75))
})

test_that("weights that differ within a respondent count by their mean, in any order", {
  answers <- data.frame(
    respondent = rep(1:2, each = 4), g = rep(c("x", "y"), each = 4), pairs(2),
    chosen = c(1, 0, 0, 1), w = rep(c(90, 10, 10, 290), each = 2)
  )
  for (sets in list(answers$choice_set, 3 - answers$choice_set)) {
    fit <- fit_choices(transform(answers, choice_set = sets), line, by = "g", weights = "w")
    expect_equal(fit$shares, c(x = 0.25, y = 0.75))
  }
})
