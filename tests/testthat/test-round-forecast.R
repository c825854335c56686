# Truths from the fit's own distribution, real answers to the round, and a real fit to both rounds.
replayed <- function(round, fit_again, n_studies = repetitions(400, 40)) {
  fit <- round$round$fit
  lattice <- setNames(as.data.frame(plain_lattice(3, 60)), paste0("x", 1:3))
  terms <- plain_terms(as.matrix(lattice), 2, full = length(coef(fit)) == 6)
  best <- function(beta) which.max(terms %*% beta)
  withr::local_seed(1)
  rowMeans(replicate(n_studies, {
    truth <- coef(fit) + drop(rnorm(length(coef(fit))) %*% chol(vcov(fit)))
    places <- c(best(coef(fit)), best(coef(fit_again(truth))))
    utility <- drop(terms %*% truth)
    c(
      max(utility) - utility[places],
      max(abs(lattice[places[[1]], ] - lattice[places[[2]], ])) > 0.05
    )
  }))
}

expect_forecast <- function(round, replay) {
  forecast <- round$forecast
  slack <- if (is_long_run()) 1 else 2
  expect_equal(c(forecast$now, forecast$after) / replay[1:2], c(1, 1), tolerance = 0.25 * slack)
  expect_lt(abs(forecast$change - replay[[3]]), 0.12 * slack)
  expect_lt(forecast$after, 0.6 * forecast$now)
}

quadratic <- scheffe_model(3, 2)

test_that("the forecast for choices is what real answers and fits give", {
  fit <- first_fit(quadratic, dome_at(c(0.4, 0.3, 0.3), 4), 12, n = 30)
  round <- next_round(fit, 5, 40, seed = 1)
  expect_forecast(round, replayed(round, function(truth) {
    fit_choices(list(fit$data, simulate_choices(round, truth, 40)), quadratic)
  }))
})

test_that("the forecast for measurements allows for the level of each block", {
  runs <- measured_runs(sample_region(3, 40, seed = 1), dome_at(c(0.4, 0.3, 0.3), 4), sd = 0.5)
  fit <- fit_mixture(runs, quadratic, "y")
  round <- next_round(fit, n_runs = 16, n_blocks = 2, seed = 1)
  expect_forecast(round, replayed(round, function(truth) {
    more <- as.data.frame(round)
    means <- drop(plain_terms(as.matrix(more[2:4]), 2, full = TRUE) %*% truth)
    more$y <- means + 10 * more$block + rnorm(16, sd = sigma(fit))
    fit_mixture(list(runs, more), quadratic, "y")
  }))
  same <- replace(round, "mixtures", list(round$mixtures[, , round$blocks, drop = FALSE]))
  idle <- design_regret(same, n_respondents = 1000)
  expect_equal(
    c(idle$regret / round$forecast$now, idle$se / round$forecast$now_se), c(1, 1), tolerance = 0.01
  )
})

test_that("the regret now is that of best_mixture(), and more people leave less", {
  fit <- first_fit(smooth_model(3), cone_at(c(0.5, 0.3, 0.2)), batch = FALSE)
  round <- next_round(fit, 6, seed = 1, at = list(x3 = 0.4))
  best <- best_mixture(fit, at = list(x3 = 0.4))
  expect_equal(round$forecast$now / mean(best$regret), 1, tolerance = 0.25)
  table <- design_regret(round, n_respondents = c(1, 60, 6000))
  regrets <- table$regret
  expect_equal(regrets[[2]], round$value)
  # The regret after a round is capped at that before it, but its standard error is not.
  expect_equal(table$se[[1]] / round$forecast$now_se, 1, tolerance = 0.15)
  expect_gt(regrets[[1]] / round$forecast$now, 0.8)
  expect_lt(max(regrets[-1] / regrets[-3]), 0.7)
  expect_output(print(round), "If you stop now.*After this round.*changes the")
})

test_that("a study that is sure of a vertex is told that nothing will change", {
  fit <- first_fit(scheffe_model(3, 1), function(x) 3 * x$x1, n = 500)
  round <- next_round(fit, 2, seed = 1)
  expect_equal(unlist(round$forecast[c("now", "after", "change")]), numeric(3), ignore_attr = TRUE)
  expect_output(print(round), "under\\s1%")
})
