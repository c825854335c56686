blends <- sample_region(3, 24, seed = 1)
design <- as_choice_design(cbind(choice_set = rep(1:12, each = 2), blends), scheffe_model(3, 1))
answers <- simulate_choices(design, c(1, 0.5), 40, seed = 1)
fit <- function(order, current = NULL, data = answers, ...) {
  fit_choices(data, scheffe_model(3, order, current = current), ...)
}

test_that("fits with different current products are not nested", {
  expect_refusal(anova(fit(1, blends[1, ]), fit(2, blends[3, ])), "same `current`")
  expect_refusal(anova(fit(1, blends[1, ]), fit(2)), "not nested")
  expect_equal(anova(fit(1, blends[1, ]), fit(2, blends[1, ]))$Df, c(NA, 3))
  expect_equal(anova(fit(2), fit(2, blends[1, ]))$Df, c(NA, 1))
})

test_that("the same picks of other blends, or in other groups, are other data", {
  swapped <- transform(answers, x1 = x2, x2 = x1)
  expect_refusal(anova(fit(1), fit(2, data = swapped)), "different answers")
  halves <- transform(answers, g = respondent > 20)
  odd <- transform(answers, g = respondent %% 2)
  expect_refusal(anova(fit(1, data = halves, by = "g"), fit(2, data = odd, by = "g")), "different")
  expect_equal(anova(fit(1), fit(1, data = odd, by = "g"))$Df, c(NA, 2))
})
