cocktail <- paper_example("cocktail")

test_that("two ingredients have the regret of the closed form", {
  # The wrong end is taken when the error exceeds the true difference, which is then lost.
  model <- scheffe_model(2, 1)
  runs <- design_regret(as_mixture_design(diag(2), model), 0.5, c(2, 8), sigma = 1.5)
  wrong <- pnorm(-0.5 / (1.5 * sqrt(2 / c(2, 8))))
  expect_lt(max(abs(runs$regret - 0.5 * wrong) / runs$se), 3)
  expect_equal(runs$prefer_best - 0.5, runs$regret / 0.5 * (pnorm(0.5 / 1.5 / sqrt(2)) - 0.5))

  # With five answers to one pair, it is taken when three or more of them favour it.
  pair <- design_regret(as_choice_design(array(diag(2), c(2, 2, 1)), model), 1, 5)
  expect_lt(abs(pair$regret - pbinom(2, 5, plogis(1))), 3 * pair$se)
  expect_equal(pair$prefer_best - 0.5, pair$regret * (plogis(1) - 0.5))
})

test_that("regret agrees with plain R", {
  truths <- as.matrix(cocktail$prior)
  for (design in cocktail$designs) {
    expected <- plain_regret(design, truths, 100, n_studies = 100)
    expect_equal(design_regret(design, n_respondents = 100)$regret / expected, 1, tolerance = 0.08)
  }
})

test_that("regret agrees with studies that are simulated, fitted and optimised in full", {
  model <- scheffe_model(drink_region(), terms = c("juice", "sugar", "juice:sugar", "temperature"))
  prior <- prior_vague(model, sd = 3, n_draws = 500)
  design <- block_design(choice_design(model, prior, 8, n_starts = 1, seed = 1), 2, seed = 1)
  loss <- function(k) {
    truth <- as.matrix(prior)[k, , drop = FALSE]
    fit <- fit_choices(simulate_choices(design, truth, 8, seed = k), model, firth = TRUE)
    best <- optimum_points(model, rbind(truth, coef(fit)), NULL)$points
    -diff(drop(model_utilities(model, truth, best, NULL, NULL)))
  }
  losses <- vapply(seq_len(repetitions(500, 40)), loss, 1)
  expected <- design_regret(design, n_respondents = 8)$regret
  expect_lt(abs(mean(losses) - expected), 3 * sd(losses) / sqrt(length(losses)))
  expect_gt(expected, 6 * sd(losses) / sqrt(500))
})

test_that("a number of respondents gives one result, whatever the threads and the other numbers", {
  regret <- function(n, threads) {
    withr::local_options(mixchoice.threads = threads)
    unlist(design_regret(cocktail$designs$I, n_respondents = n)[1, ])
  }
  expect_identical(regret(5, 1), regret(5, 2))
  expect_equal(regret(5, 2), regret(c(5, 50), 2), tolerance = 1e-3)
})

test_that("designs are compared by regret on request", {
  table <- compare_designs(cocktail$designs, n_respondents = 30)
  expect_equal(table$regret[[2]], design_regret(cocktail$designs$I, n_respondents = 30)$regret)
  runs <- as_mixture_design(diag(3), scheffe_model(3, 1))
  expect_equal(
    compare_designs(runs, prior = c(1, 0.5), n_respondents = 3, sigma = 2)$regret,
    design_regret(runs, c(1, 0.5), 3, sigma = 2)$regret
  )
  expect_refusal(compare_designs(runs, n_respondents = 3), "give `prior`")
})

test_that("regret is printed in words and drawn", {
  regrets <- lapply(cocktail$designs, design_regret, n_respondents = c(30, 60))
  expect_output(print(regrets$I), "With 30 respondents, 5[0-9.]+% of people would prefer")
  expect_draws(plot(regrets$D, I = regrets$I))
  expect_refusal(plot(regrets$D, 1), "results of design_regret")
})

test_that("what cannot be simulated is refused or pointed out", {
  design <- cocktail$designs$I
  expect_refusal(design_regret(design, 30), "number of sets or respondents")
  expect_refusal(design_regret(design, sigma = 2), "`sigma` is for a measured response")
  expect_refusal(design_regret(block_design(design, 4, 1), n_respondents = 3), "at least 4")
  few <- as_choice_design(as.array(design)[, , 1:3], cocktail$model, cocktail$prior)
  expect_caution(lost <- design_regret(few, n_respondents = 9), "singular")
  expect_equal(c(lost$regret, lost$prefer_best), c(Inf, NA))
  expect_length(capture.output(print(lost)), 2)
  expect_refusal(compare_designs(few, few, sigma = 2), "needs `n_respondents`")
})
