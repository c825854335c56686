test_that("a column of people in newdata gets a warning wherever people differ", {
  runs <- merge(lattice_blends(2), data.frame(respondent = 1:4))
  runs$y <- runs$a + runs$respondent + sin(1:24) / 9
  linear <- scheffe_model(c("a", "b", "c"), 1)
  answers <- simulate_choices(random_pairs(linear, 8), prior_mixed(c(1, 0), 2), 40, seed = 1)
  fits <- list(
    fit_mixture(runs, linear, "y"), fit_mixture(runs, linear, "y", random = "respondent"),
    fit_mixture(runs, smooth_model(c("a", "b", "c")), "y"),
    fit_choices(answers, linear, segments = 2)
  )
  for (fit in fits) {
    expect_caution(named <- predict(fit, runs), "\"respondent\" of `newdata` is not used")
    expect_equal(named, expect_silent(predict(fit, runs[1:3])))
  }
  expect_silent(predict(fit_choices(answers, linear), answers))
})
