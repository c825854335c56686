test_that("a conditional logit on the model matrix is the fit, with none rows, groups and order", {
  skip_if_not_installed("survival")
  model <- survey_model(no_choice = TRUE)
  answers <- survey_answers(function(x) survey_utility(x) * (seq_len(nrow(x)) %% 3 > 0), n_alts = 3)
  answers$none <- c(0, 0, 1)
  answers$position <- ifelse(answers$set %% 2 == 0, 1:3, c(2, 1, 3))
  answers[answers$none == 1, c("car", "train", "bike", "price")] <- NA
  answers <- answers[withr::with_seed(1, sample(nrow(answers))), ]
  for (by in list(NULL, "commute")) {
    fit <- fit_choices(answers, model, position = TRUE, by = by)
    x <- model.matrix(fit)
    expect_equal(dimnames(x), list(rownames(model.frame(fit)), names(coef(fit))))
    expect_true(all(x[answers$none == 1, ] == 0))
    expect_equal(unname(coef(fit_clogit(x, answers))), unname(coef(fit)), tolerance = 1e-6)
  }
})

test_that("the model matrix of measurements gives lm() the same fit", {
  model <- scheffe_model(mixture_region(3, lower = c(0.2, 0.1, 0)), 2)
  runs <- cbind(sample_region(model$region, 15, seed = 1), y = c(NA, sin(1:14)))
  fit <- suppressMessages(fit_mixture(runs, model, "y"))
  expect_equal(stats::lm.fit(model.matrix(fit), runs$y[-1])$coefficients, coef(fit))
  expect_equal(model.matrix(fit, runs), model.matrix(model, runs, full = TRUE))
  pseudo <- (runs$x1 - 0.2) * (runs$x2 - 0.1) / 0.7^2
  expect_equal(model.matrix(model, runs)[, "x1:x2"], pseudo)
  expect_equal(colnames(model.matrix(model, runs)), model_terms(model))
})
