test_that("a summary leads with the best blend and each ingredient's effect over its range", {
  region <- mixture_region(
    3, lower = c(0.9, 0.02, 0.001), upper = c(x3 = 0.003), process = list(heat = c(10, 30))
  )
  runs <- sample_region(region, 40, seed = 1)
  runs$y <- 1000 * runs$x3 - ((runs$heat - 15) / 10)^2 + sin(1:40) / 1e4
  fit <- fit_mixture(runs, scheffe_model(region, 2), "y")
  summary <- summary(fit)
  expect_equal(
    unlist(summary$best[c("x3", "heat")]) / c(0.003, 15), c(x3 = 1, heat = 1), tolerance = 1e-3
  )
  expect_equal(
    unname(unlist(summary$ranges["x3", c(1:3, 5)])) / c(0.001, 0.003, 2, 2), rep(1, 4),
    tolerance = 1e-3
  )
  expect_equal(
    unlist(summary$ranges["heat", c("change", "span")]), c(change = -2, span = 2.25),
    tolerance = 1e-3
  )
  expect_equal(summary$ranges$se[1:3], mixture_effects(fit)$change_se)
  lines <- capture.output(print(summary))
  expect_lt(grep("The highest y", lines), grep("Estimate", lines))
})

test_that("under an equality the ingredients cross their ranges without breaking it", {
  region <- mixture_region(4, constraints = list(~ x1 + x2 == 0.5))
  runs <- sample_region(region, 20, seed = 1)
  runs$y <- 4 * runs$x1 + sin(1:20) / 1000
  summary <- summary(fit_mixture(runs, smooth_model(region), "y"))
  expect_lt(max(abs(summary$ranges$change - c(2, -2, 0, 0))), 0.1)
  expect_equal(as.data.frame(summary)$to, rep(0.5, 4))
  expect_output(print(summary), "Held-out blends")
})
