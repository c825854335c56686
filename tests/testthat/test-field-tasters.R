smooth <- smooth_model(3)
flat <- function(blends) 5 + 0 * blends$x1
rated <- next_round(
  smooth, n_batches = 40, n_cups = 10, n_respondents = 800, answer = "rating", seed = 1
)

test_that("simulated ratings have the errors that were asked for", {
  skip_if_not_installed("lme4")
  data <- simulate_choices(
    rated, flat, batch_sd = 0.5, position = 0.7, sigma = 0.8, generosity = 2, seed = 1
  )
  fit <- lme4::lmer(rating ~ I(position == 1) + (1 | respondent) + (1 | mixture), data)
  expect_equal(as.data.frame(lme4::VarCorr(fit))$sdcor, c(2, 0.5, 0.8), tolerance = 0.08)
  expect_equal(unname(lme4::fixef(fit)), c(5, 0.7), tolerance = 0.05)
})

test_that("without noise, a rating is the liking with its carry-over and the rater's slopes", {
  exact <- function(...) simulate_choices(rated, ..., sigma = 0, generosity = 0, seed = 1)
  data <- exact(function(blends) blends$x1, carry_over = -0.25)
  before <- c(0, head(data$x1 - mean(data$x1), -1)) * (data$position > 1)
  expect_equal(data$rating, data$x1 - 0.25 * before)
  sloped <- split(exact(flat, taste_sd = 2), ~respondent)
  slopes <- sapply(sloped, function(own) coef(lm(rating ~ x1 + x2, own))[["x1"]])
  expect_equal(sd(slopes), 2 * sqrt(2), tolerance = 0.08)
  scaled <- exact(function(blends) 12 * blends$x1, scale = 1:9)
  expect_equal(scaled$rating, pmin(9, pmax(1, round(12 * scaled$x1))))
})

test_that("careless people answer at random, and the others do not", {
  design <- next_round(smooth, n_batches = 8, n_cups = 8, n_respondents = 2000, seed = 1)
  data <- simulate_choices(design, function(x) 1e4 * (x$x1 + x$x2 / pi), careless = 0.3, seed = 1)
  is_best <- with(data, (x1 + x2 / pi) == ave(x1 + x2 / pi, observation, FUN = max))
  is_careless <- data$respondent %in% attr(data, "careless")
  expect_equal(mean(is_careless), 0.3, tolerance = 0.1)
  shares <- tapply(data$chosen[is_best], is_careless[is_best], mean)
  expect_equal(as.vector(shares), c(1, 0.5), tolerance = 0.03)
})

test_that("any design can be simulated with faults, and bad sizes are refused", {
  runs <- mixture_design(scheffe_model(3, 1), 5, seed = 1)
  data <- simulate_choices(runs, c(4, 5, 6), 3, sigma = 0, generosity = 0, seed = 1)
  expect_equal(data$rating, with(data, 4 * x1 + 5 * x2 + 6 * x3))
  pairs <- random_pairs(smooth_model(3, no_choice = TRUE), 6)
  ranked <- simulate_choices(pairs, flat, 10, answer = "rank", batch_sd = 1, seed = 1)
  expect_equal(fit_choices(ranked, pairs$model)$n_choices, 60)
  expect_refusal(simulate_choices(pairs, flat, 10, careless = 2), "from 0 to 1")
  expect_refusal(simulate_choices(pairs, flat, 10, answer = "rating"), "does not suit")
})
