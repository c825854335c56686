runs <- rbind(lattice_blends(4), lattice_blends(3))
model <- scheffe_model(c("a", "b", "c"), 2)
set.seed(1)
runs$y <- with(runs, 5 + 2 * a + 4 * a * c + rnorm(25, sd = 0.3))
quadratic <- y ~ 0 + a + b + c + a:b + a:c + b:c
measures <- list(hatvalues, rstandard, rstudent, cooks.distance)

test_that("leverages, residuals and distances equal those of lm(), with effects too", {
  blocked <- transform(runs, block = rep_len(c(1, 2, 2, 3), 25), rater = rep(1:5, c(3, 4, 5, 6, 7)))
  pairs <- list(
    list(fit_mixture(runs, model, "y"), lm(quadratic, runs)),
    list(
      fit_mixture(blocked, model, "y"),
      lm(update(quadratic, ~ . + factor(block) + factor(rater)), blocked)
    )
  )
  for (pair in pairs) {
    for (measure in measures) {
      expect_equal(measure(pair[[1]]), unname(measure(pair[[2]])))
    }
  }
})

test_that("a row without a measurement gets NA, and one that fits itself NaN", {
  gappy <- suppressMessages(fit_mixture(transform(runs, y = replace(y, 3, NA)), model, "y"))
  expect_equal(rstudent(gappy), append(unname(rstudent(lm(quadratic, runs[-3, ]))), NA, 2))
  lone <- transform(lattice_blends(2)[c(1:6, 1:3), ], y = runs$y[1:9])
  fit <- fit_mixture(lone, model, "y")
  expect_identical(is.nan(rstandard(fit)), 1:9 %in% 4:6)
  expect_identical(summary(fit)$press, NA_real_)
  expect_output(print(summary(fit)), "no predicted R-squared")
})

test_that("PRESS is the error of really leaving each run out", {
  errors <- vapply(1:25, function(k) runs$y[k] - predict(lm(quadratic, runs[-k, ]), runs[k, ]), 1)
  found <- summary(fit_mixture(runs, model, "y"))
  expect_equal(found$press, sum(errors^2))
  expect_equal(found$pred.r.squared, 1 - sum(errors^2) / sum((runs$y - mean(runs$y))^2))
  expect_null(found$outlier)
})

test_that("a wrong value is named, in a smooth fit too", {
  wrong <- transform(runs, y = replace(y, 7, y[7] + 3))
  for (own in list(model, smooth_model(model$region))) {
    fit <- fit_mixture(wrong, own, "y")
    expect_identical(summary(fit)$outlier, 7L)
    expect_output(print(summary(fit)), "Row\\s+7\\s+of\\s+the\\s+data\\s+stands")
    expect_equal(sum(hatvalues(fit)), fit$n_runs - fit$df_residual, tolerance = 0.15)
    expect_true(7 %in% rev(plot(fit, type = "diagnostics")$layers)[[1]]$data$row)
  }
})

test_that("Box and Cox's power equals that of MASS, and a logarithm is suggested", {
  skip_if_not_installed("MASS")
  skewed <- transform(runs, y = exp(1.5 * y))
  profile <- MASS::boxcox(quadratic, data = skewed, lambda = seq(-1, 1, 0.001), plotit = FALSE)
  inside <- profile$x[profile$y > max(profile$y) - qchisq(0.95, 1) / 2]
  found <- summary(fit_mixture(skewed, model, "y"))
  expect_lt(max(abs(found$box_cox - c(profile$x[which.max(profile$y)], range(inside)))), 2e-3)
  expect_output(print(found), "the\\s+logarithm\\s+of\\s+y")
  expect_null(summary(fit_mixture(transform(runs, y = y - 6), model, "y"))$box_cox)
})

test_that("for pairs the measures equal those of glm(), and other answers are refused", {
  design <- choice_design(model, rep(0, 5), 10, seed = 1)
  answers <- simulate_choices(design, c(1, -1, 2, 0, 1), 12, seed = 1)
  fit <- fit_choices(answers, model)
  terms <- with(answers, cbind(a, b, a * b, a * c, b * c))
  first <- answers$alternative == 1
  gaps <- terms[first, ] - terms[!first, ]
  plain <- glm(answers$chosen[first] ~ 0 + gaps, binomial, control = list(epsilon = 1e-14))
  expect_equal(hatvalues(fit)[first], unname(hatvalues(plain)), tolerance = 1e-5)
  expect_equal(rstandard(fit)[first], unname(rstandard(plain, type = "pearson")), tolerance = 1e-5)
  expect_equal(cooks.distance(fit)[first], unname(cooks.distance(plain)), tolerance = 1e-5)
  expect_lte(nrow(plot(fit, type = "diagnostics")$data), 20)
  distinct <- simulate_choices(random_pairs(model, 10), c(1, -1, 2, 0, 1), 12, seed = 1)
  points <- plot(fit_choices(distinct, model), type = "diagnostics")$data
  expect_equal(points$observed, with(distinct, ave(chosen, choice_set, alternative))[points$row])
  expect_equal(nrow(points), 20)
  grouped <- fit_choices(
    transform(answers, half = respondent %% 2), model, by = "half", firth = TRUE
  )
  expect_error(hatvalues(grouped), "people who\\s+are\\s+alike")
  expect_s3_class(plot(grouped, type = "diagnostics"), "ggplot")
})
