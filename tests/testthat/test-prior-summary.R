test_that("a parabola's prior has the peaks and the changes of the closed form", {
  found <- summary(prior_normal(c(1, 6), sd = c(1, 0)), scheffe_model(2, 2))
  peaks <- 0.5 + (1 + qnorm(c(0.5, 0.05, 0.95))) / 12
  expect_equal(unlist(found$intervals["x1", ]), peaks, tolerance = 0.005, ignore_attr = TRUE)
  expect_equal(found$crossings$change, rep(sqrt(2), 2), tolerance = 0.005)
  expect_output(print(found), "best blend, with 90% intervals")
})

test_that("any prior is drawn, for any number of ingredients", {
  regions <- list(
    mixture_region(2), mixture_region(3), trace_region(), flare_region(), drink_region()
  )
  for (region in regions) {
    model <- scheffe_model(region, 1)
    expect_draws(plot(prior_vague(model, n_draws = 20)))
    expect_draws(plot(prior_uniform(0, 2, n_draws = 20), model))
  }
})

test_that("a prior that has no model asks for one", {
  expect_refusal(plot(prior_point(1:2)), "Give `model`")
  expect_message(summary(prior_point(1:2)), "Give `model`")
})
