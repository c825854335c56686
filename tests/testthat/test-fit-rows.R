model <- scheffe_model(3, 2)
design <- spread_design(model, 10, 3)
data <- simulate_choices(design, two_camps(), 60, seed = 1)
data <- data[withr::with_seed(1, sample(nrow(data))), ]
fit <- fit_choices(data, model)

test_that("fitted values and residuals follow the rows of the data", {
  odds <- exp(drop(table_terms(data, model) %*% coef(fit)))
  expect_equal(fitted(fit), odds / ave(odds, data$observation, FUN = sum))
  expect_equal(residuals(fit), data$chosen - fitted(fit))
  expect_equal(deviance(fit), -2 * sum(log(fitted(fit)[data$chosen == 1])))
  segments <- update(fit, segments = 2)
  expect_equal(fitted(segments), predict(segments, data, "share")$share)
  skipped <- suppressMessages(
    update(fit, data = transform(data, chosen = chosen * (observation > 1)))
  )
  expect_equal(is.na(fitted(skipped)), data$observation == 1)
})

test_that("simulated answers have the fitted chances, and can be fitted again", {
  drawn <- simulate(fit, 300, seed = 1)
  expect_equal(unname(rowMeans(drawn)), fitted(fit), tolerance = 0.08)
  segments <- update(fit, segments = 2)
  again <- update(segments, data = transform(data, chosen = simulate(segments, seed = 1)[[1]]))
  expect_equal(sort(sign(again$segments[, 1])), c(-1, 1), ignore_attr = TRUE)
  for (answer in c("rank", "best_worst", "count")) {
    other <- update(fit, answer = answer)
    expect_s3_class(
      update(other, data = transform(data, chosen = simulate(other, seed = 1)[[1]])),
      "mixchoice_fit"
    )
  }
})

test_that("every result is a table, and fits are tidy", {
  expect_warning(best <- best_mixture(fit, 5), "does not fit")
  results <- list(
    fit, summary(fit), best, design_power(design, 1), model, model$region,
    summary(prior_vague(model)), two_camps(), summary(paper_example()$designs$I)
  )
  for (result in results) {
    expect_gt(nrow(as.data.frame(result)), 0)
  }
  skip_if_not_installed("generics")
  tidied <- generics::tidy(fit, conf.int = TRUE)
  expect_equal(
    as.matrix(tidied[-1]), cbind(summary(fit)$coefficients, confint(fit)),
    ignore_attr = TRUE
  )
  expect_equal(generics::glance(fit)$BIC, BIC(fit))
  expect_equal(generics::augment(fit)$.resid, residuals(fit))
})

test_that("a fit that was saved without its data compares by what it holds", {
  old <- readRDS(stored("objects.rds"))$fit
  answers <- read_choices(stored("simulated-answers.csv"), old$model)
  smaller <- scheffe_model(old$model$region, terms = names(coef(old))[1:3], no_choice = TRUE)
  small <- fit_choices(answers, smaller, firth = TRUE)
  expect_equal(anova(small, old), anova(small, update(old, data = answers)), tolerance = 1e-6)
  other <- transform(answers, chosen = simulate(small, seed = 1)[[1]])
  expect_refusal(anova(update(small, data = other), old), "different answers")
  expect_refusal(fitted(old), "Fit the answers again")
})
