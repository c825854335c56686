model <- smooth_model(c("a", "b", "c"))
runs <- measured_runs(lattice_blends(5), function(x) 10 * x$a, 0.1)
runs$y[runs$a > 0.6] <- NA
liked <- suppressMessages(fit_mixture(runs, model, "y"))

test_that("a decision or a round beside runs without a measurement warns", {
  suppressWarnings({
    expect_caution(best_mixture(liked, 5), "no measurement of y.*response_limit")
    expect_caution(next_round(liked, n_runs = 6, seed = 1), "A blend of this round")
    expect_caution(trade_off(liked, ~a), "A blend of the front")
  })
  expect_no_warning(best_mixture(liked, 5, goal = "lowest"))
})

test_that("following that advice keeps rounds and the decision away from the failures", {
  runs$ok <- !is.na(runs[["y"]])
  limit <- response_limit(fit_mixture(runs, model, "ok"), lower = 0.8)
  expect_no_warning(best <- best_mixture(liked, 5, subject_to = limit))
  expect_true(best$mixture$a > 0.3 && best$mixture$a <= 0.6)
  round <- function(explore) {
    next_round(liked, n_runs = 6, subject_to = limit, explore = explore, seed = 1)
  }
  expect_lte(max(blends_of(round(FALSE))$a), 0.6)
  expect_gte(min(predict(limit$fit, blends_of(round(TRUE)))$utility), 0.5)
})
