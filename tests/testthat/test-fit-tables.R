skip_if_not_installed("generics")
model <- scheffe_model(3, 1)
runs <- cbind(sample_region(3, 12, seed = 1), y = sin(1:12))
measured <- fit_mixture(runs, model, "y")
choices <- fit_choices(simulate_choices(spread_design(model, 6), c(1, 0.5), 20, seed = 1), model)
corners <- region_vertices(3)

test_that("tidy() exponentiates the estimates and their intervals alone", {
  odds <- generics::tidy(choices, conf.int = TRUE, exponentiate = TRUE)
  expect_equal(odds$estimate, unname(exp(coef(choices))))
  expect_equal(cbind(odds$conf.low, odds$conf.high), unname(exp(confint(choices))))
  expect_equal(odds$std.error, unname(sqrt(diag(vcov(choices)))))
})

test_that("augment() has the errors and the intervals of lm()", {
  plain <- lm(y ~ x1 + x2, runs)
  for (interval in c("confidence", "prediction")) {
    for (newdata in list(NULL, corners)) {
      found <- generics::augment(
        measured, newdata,
        se_fit = TRUE, interval = interval, conf.level = 0.8
      )
      expected <- predict(plain, newdata %||% runs, se.fit = TRUE, interval = interval, level = 0.8)
      expect_equal(cbind(found$.fitted, found$.lower, found$.upper), unname(expected$fit))
      expect_equal(found$.se.fit, unname(expected$se.fit))
    }
  }
  pearson <- generics::augment(choices, type.residuals = "pearson")$.resid
  expect_equal(pearson, residuals(choices, "pearson"))
})

test_that("an argument of broom's that is not honoured gets a warning", {
  expect_caution(generics::tidy(choices, quick = TRUE), "`quick`")
  expect_caution(generics::glance(choices, digits = 2), "`digits`")
  expect_caution(generics::augment(choices, type.predict = "link"), "`type.predict`")
  expect_caution(generics::augment(choices, interval = "confidence"), "ignored")
  expect_caution(generics::augment(choices, corners, interval = "prediction"), "ignored")
})
