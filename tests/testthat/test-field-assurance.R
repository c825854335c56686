pair <- as_choice_design(array(diag(2), c(2, 2, 1)), scheffe_model(2, 1))

test_that("the chance of success is the power integrated over the prior", {
  chance <- function(n, mean) {
    power <- function(b) pchisq(qchisq(0.95, 1), 1, n * b^2 * dlogis(b), lower.tail = FALSE)
    integrate(function(b) power(b) * dnorm(b, mean, 0.5), -6, 6, subdivisions = 1000)$value
  }
  for (mean in c(0, 0.7)) {
    found <- design_power(pair, prior_normal(mean, sd = 0.5), c(20, 200))$assurance
    expect_equal(found$terms$chance, c(chance(20, mean), chance(200, mean)), tolerance = 1e-3)
    expect_equal(chance(found$needed$n_respondents, mean), 0.8, tolerance = 3e-3)
  }
})

test_that("a precision is reached as often as the prior allows", {
  found <- design_power(pair, prior_uniform(0, 3), 100, prediction_se = 0.15)
  # The variance of the average prediction is that of the coefficient over 3.
  expect_equal(found$assurance$needed_for_precision, ceiling(1 / 3 / dlogis(2.4) / 0.15^2))
  expect_gt(found$assurance$needed_for_precision, found$needed_for_precision)
  limit <- uniroot(function(b) 1 / 3 / dlogis(b) / 100 - 0.15^2, c(0, 3), tol = 1e-8)$root
  expect_equal(found$assurance$precision$chance, limit / 3, tolerance = 1e-3)
  expect_output(print(found), "averaged over the prior.*for a\\s+chance\\s+of 0.8")
})

test_that("one vector of coefficients has none, and a sure zero is never found", {
  expect_null(design_power(pair, 1)$assurance)
  expect_equal(design_power(pair, cbind(c(0, 0, 1)))$assurance$needed$n_respondents, Inf)
})
