# The blends along a trace, from the amounts that the plot draws.
traced_blends <- function(trace, region) {
  blends <- data.frame(trace$amount, region_total(region) - trace$amount)
  setNames(blends, region$ingredients)
}

expect_band_of_predict <- function(fit, ...) {
  plot <- plot(fit, ...)
  drawn <- ggplot2::layer_data(plot, 1)
  blends <- traced_blends(list(amount = drawn$x), fit$model$region)
  predicted <- predict(fit, blends, interval = "confidence", ...)
  expect_s3_class(plot$layers[[1]]$geom, "GeomRibbon")
  expect_equal(drawn[c("ymin", "ymax")], predicted[c("lower", "upper")], ignore_attr = TRUE)
}

runs <- data.frame(x1 = rep(0:5 / 5, 4), x2 = rep(5:0 / 5, 4), day = rep(1:6, each = 4))
runs$y <- withr::with_seed(1, sin(3 * runs$x1) + rnorm(6, sd = 0.3)[runs$day] + rnorm(24, sd = 0.1))

test_that("the band is the confidence interval of predict(), for every kind of fit", {
  chosen <- sampled_fit(mixture_region(2), order = 2)
  expect_band_of_predict(chosen)
  expect_band_of_predict(chosen, reference = c(0.3, 0.7))
  expect_band_of_predict(fit_choices(chosen$data, smooth_model(2)))
  expect_band_of_predict(fit_mixture(runs[-3], smooth_model(2), "y"))
  expect_band_of_predict(fit_mixture(runs, scheffe_model(2, 2), "y", random = "day"))
})

test_that("with four ingredients, the band is that of lm()", {
  blends <- sample_region(4, 20, seed = 1)
  blends$y <- withr::with_seed(1, blends$x1 + rnorm(20))
  fit <- fit_mixture(blends, scheffe_model(4, 1), "y")
  best <- unlist(suppressWarnings(best_mixture(fit, 1))$mixture)
  traces <- plot(fit)$data
  plain <- lm(y ~ 0 + ., blends)
  for (k in 1:4) {
    path <- as.data.frame(t(cbind(best, trace_path(best, k, fit$model$region))))
    expect_equal(
      as.matrix(traces[traces$ingredient == names(best)[[k]], c("utility", "lower", "upper")]),
      predict(plain, path, interval = "confidence"),
      ignore_attr = TRUE
    )
  }
})

test_that("the thin lines are the interval of the change from the best blend", {
  fit <- sampled_fit(mixture_region(2), order = 2)
  plot <- plot(fit)
  trace <- plot$data
  terms <- function(x) cbind(x, x * (1 - x))
  change <- sweep(terms(trace$amount), 2, terms(trace$amount[trace$best]))
  expect_equal(trace$margin, qnorm(0.975) * sqrt(rowSums(change %*% vcov(fit) * change)))
  gap <- ggplot2::layer_data(plot, 3)$y - ggplot2::layer_data(plot, 2)$y
  expect_equal(gap, 2 * trace$margin[order(trace$amount)])
})

test_that("a prior's band holds 95% of its draws, and one without a spread has none", {
  model <- scheffe_model(2, 1)
  trace <- plot(prior_normal(1, sd = 2), model)$data
  expect_equal(trace$upper, qnorm(0.975, 1, 2) * trace$amount, tolerance = 0.05)
  expect_equal(trace$lower, qnorm(0.025, 1, 2) * trace$amount, tolerance = 0.05)
  expect_true(all(is.na(plot(prior_point(1), model)$data$lower)))
})

test_that("a fit without an estimate of its error has no band", {
  fit <- suppressWarnings(fit_mixture(runs[c(1, 3, 6), -3], scheffe_model(2, 2), "y"))
  plot <- plot(fit)
  expect_false(any(vapply(plot$layers, function(x) inherits(x$geom, "GeomRibbon"), NA)))
  expect_draws(plot)
})

test_that("a trace is grey where it has too many ingredients of a family", {
  runs <- measured_runs(lattice_blends(3, letters[1:4]), dome_at(c(0.4, 0.2, 0.2, 0.2)), 1e-3)
  fit <- fit_mixture(runs, scheffe_model(letters[1:4], 2), "y")
  rules <- design_rules(max_ingredients = 1, among = c("a", "b"))
  traces <- plot(best_mixture(fit, 5, rules = rules))$data
  between <- subset(traces, amount > 0.01 & amount < 0.99)
  expect_equal(as.vector(tapply(between$met, between$ingredient, mean)), c(1, 0, 1, 1))
})
