test_that("asymptotic errors and power match simulated studies of a blocked design", {
  model <- scheffe_model(3, 2)
  beta <- c(0.5, 0.2, 1.5, 0, -1)
  design <- block_design(choice_design(model, beta, 10, n_starts = 1, seed = 1), 2, seed = 1)
  z <- sapply(seq_len(repetitions(400)), function(seed) {
    fit <- fit_choices(simulate_choices(design, beta, 100, seed = seed), model)
    summary(fit)$coefficients[, c("Estimate", "z value")]
  })
  power <- design_power(design, n_respondents = 100)$terms
  expect_lt(max(abs(z[1:5, 1] / z[6:10, 1] / power$se - 1)), 0.12)
  expect_lt(max(abs(z[1:5, 1] - beta) / power$se), 3)
  if (is_long_run()) {
    expect_lt(max(abs(apply(z[1:5, ], 1, sd) / power$se - 1)), 0.12)
    expect_lt(max(abs(rowMeans(abs(z[6:10, ]) > 1.96) - power$power)), 0.07)
  }
})

test_that("the numbers needed are the least that reach the targets", {
  design <- paper_example("cocktail")$designs$I
  power <- design_power(design, prediction_se = 0.2)
  around <- function(n) design_power(design, n_respondents = n - 1:0)
  expect_equal(around(power$needed$n_respondents[[3]])$terms$power[c(3, 9)] >= 0.8, c(FALSE, TRUE))
  expect_equal(around(power$needed_for_precision)$precision$prediction_se <= 0.2, c(FALSE, TRUE))
  expect_output(print(power), "needed for 0.8.*Reaching 0.2")
  expect_draws(plot(power))
})
