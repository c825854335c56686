test_that("leaving out each run gives the PRESS of lm()", {
  runs <- cbind(sample_region(3, 14, seed = 1), y = sin(1:14), day = 1:2)
  for (effects in list(character(), "day")) {
    plain <- lm(if (length(effects) > 0) y ~ 0 + x1 + x2 + x3 + day else y ~ 0 + x1 + x2 + x3, runs)
    press <- mean((residuals(plain) / (1 - hatvalues(plain)))^2)
    table <- compare_fits(
      fit_mixture(runs, scheffe_model(3, 1), "y", effects = effects), folds = 99
    )
    expect_equal(table$rmse, sqrt(press))
    expect_equal(table$r_squared, 1 - press / mean((runs$y - mean(runs$y))^2))
  }
})

test_that("all answers to a set are held out together, as with glm()", {
  model <- scheffe_model(3, 1)
  answers <- simulate_choices(random_pairs(model, 7), c(2, 1), 20, seed = 1)
  first <- answers[answers$alternative == 1, ]
  first[c("x1", "x2")] <- first[c("x1", "x2")] - answers[answers$alternative == 2, c("x1", "x2")]
  p <- unsplit(lapply(1:7, function(k) {
    plain <- glm(chosen ~ 0 + x1 + x2, binomial, first[first$choice_set != k, ])
    predict(plain, first[first$choice_set == k, ], type = "response")
  }), first$choice_set)
  fits <- lapply(list(answers, answers[rev(seq_len(nrow(answers))), ]), fit_choices, model)
  expect_equal(compare_fits(fits, folds = 3)$excess_se, c(0, 0))
  table <- compare_fits(fits[[2]])
  expect_equal(table$log_loss, -mean(dbinom(first$chosen, 1, p, log = TRUE)), tolerance = 1e-6)
  expect_equal(table$hit_rate, mean((p > 0.5) == first$chosen))
})

test_that("a smooth fit wins on a peak, and a fit that cannot be repeated gets NA", {
  runs <- sample_region(3, 40, seed = 1)
  runs$y <- exp(-20 * (runs$x1 - 0.4)^2) + sin(1:40) / 30
  fits <- lapply(
    list(smooth = smooth_model(3), cubic = scheffe_model(3, 3)), fit_mixture, data = runs,
    response = "y"
  )
  table <- compare_fits(fits)
  expect_equal(table$fit, c("smooth", "cubic"))
  expect_equal(table$excess, table$rmse^2 - table$rmse[[1]]^2)
  expect_gt(table$excess[[2]], 2 * table$excess_se[[2]])
  expect_equal(summary(fits$smooth)$held_out, compare_fits(fits$smooth, folds = 5)[4:5])

  few <- lapply(fits, update, data = runs[1:8, ])
  expect_warning(table <- compare_fits(few, folds = 2), "no score")
  expect_equal(is.na(table$rmse), c(FALSE, TRUE))
  expect_error(compare_fits(fits$smooth, few$cubic), "different answers")
  expect_error(compare_fits(fits$smooth, 1), class = "mixchoice_error")
})

test_that("pooling equal answers changes no score", {
  model <- scheffe_model(3, 2)
  answers <- simulate_choices(spread_design(model, 12), c(1, 0.5, 2, 0, 1), 60, seed = 1)
  answers$position <- ifelse(
    answers$respondent %% 2 == 0, answers$alternative, 3 - answers$alternative
  )
  answers$importance <- 1 + answers$respondent %% 3
  answers$kind <- answers$respondent > 30
  fits <- list(
    fit_choices(answers, model, position = TRUE, weights = "importance", by = "kind"),
    fit_choices(list(answers, answers[answers$respondent > 20, ]), smooth_model(3))
  )
  for (fit in fits) {
    pooled <- with_pooled_answers(fit, NULL)
    expect_lt(nrow(pooled$data), nrow(fit$data) / 2)
    scores <- lapply(list(fit, pooled), function(own) {
      cross_validate(own, held_out_units(own, NULL), 4, 1, NULL)
    })
    expect_equal(scores[[2]], scores[[1]], tolerance = 1e-5)
  }
})
