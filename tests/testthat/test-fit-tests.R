model <- scheffe_model(3, 2)
pairs <- random_pairs(model, 15)

test_that("for tallies it is Pearson's test", {
  answers <- simulate_choices(pairs, cone_at(c(0.5, 0.3, 0.2), 2), 200, seed = 1)
  tallies <- aggregate(chosen ~ choice_set + x1 + x2 + x3, answers, sum)
  fit <- fit_choices(tallies, model, answer = "count")
  pearson <- sum((tallies$chosen - 200 * fitted(fit))^2 / (200 * fitted(fit)))
  expect_equal(fit$lack_of_fit$statistic, pearson, tolerance = 1e-6)
  expect_equal(fit$lack_of_fit$df, 10)
})

test_that("it has its level when answers are independent, rare or repeated by one person", {
  p_values <- function(beta, n, change = identity) {
    vapply(seq_len(repetitions(150)), function(seed) {
      answers <- change(simulate_choices(pairs, beta, n, seed = seed))
      fit_choices(answers, model, firth = TRUE)$lack_of_fit$p_value
    }, 1)
  }
  expect_gt(ks.test(p_values(c(1, 0, 3, 3, 2), 40), "punif")$p.value, 0.01)
  expect_lt(mean(p_values(c(12, 0, 20, 3, 2), 20) < 0.05), 0.1)
  thrice <- function(x) {
    do.call(rbind, lapply(1:3, function(k) replace(x, "choice_set", x$choice_set + 20 * k)))
  }
  expect_lt(mean(p_values(c(1, 0, 3, 3, 2), 40, thrice) < 0.05), 0.1)
})

test_that("a wrong model is named by the summary and by best_mixture()", {
  bell <- function(x) 3 * exp(-((x$x1 - 0.5)^2 + (x$x2 - 0.3)^2) / 0.03)
  fit <- fit_choices(simulate_choices(pairs, bell, 60, seed = 1), model)
  expect_output(print(summary(fit)), "does not fit the data")
  expect_warning(best <- best_mixture(fit, 10), "smooth_model")
  expect_output(print(best), "assumes that the second-order")

  runs <- sample_region(3, 12, seed = 1)[rep(1:12, 2), ]
  runs$y <- bell(runs) + sin(1:24) / 50
  expect_warning(best_mixture(fit_mixture(runs, model, "y"), 10), "does not fit")
})

test_that("hidden tastes are tested by the population's shares", {
  design <- spread_design(model, 14)
  p <- vapply(1:20, function(seed) {
    fit_choices(
      simulate_choices(design, two_camps(), 80, seed = seed), model, segments = 2
    )$lack_of_fit$p_value
  }, 1) |> suppressWarnings()
  expect_lte(sum(p < 0.05), 3)
})

test_that("there is no test without repeated sets, or without sets to spare", {
  expect_null(
    fit_choices(simulate_choices(random_pairs(model, 99), 1:5, 1, seed = 1), model)$lack_of_fit
  )
  expect_null(
    fit_choices(simulate_choices(random_pairs(model, 5), 0, 50, seed = 1), model)$lack_of_fit
  )
})
