abc <- c("a", "b", "c")
model <- smooth_model(abc)
body <- function(x) 10 * exp(-4 * ((x$a - 0.3)^2 + (x$b - 0.5)^2))
measure <- function(blends, seed) {
  runs <- measured_runs(blends[abc], function(x) 3 * x$a, 0.1, seed = seed)
  cbind(runs, body = body(runs) + withr::with_seed(seed + 50, rnorm(nrow(runs), sd = 0.15)))
}
limit_on <- function(runs, lower) response_limit(fit_mixture(runs, model, "body"), lower = lower)
first <- measure(lattice_blends(3), 1)
liked <- fit_mixture(first, model, "y")

test_that("a round keeps within the limits unless it explores", {
  limit <- limit_on(first, 6)
  kept <- next_round(liked, n_runs = 8, subject_to = limit, seed = 1)
  free <- next_round(liked, n_runs = 8, subject_to = limit, explore = TRUE, seed = 1)
  expect_true(all(plainly_met(list(limit), blends_of(kept), 1e-6)))
  expect_false(all(plainly_met(list(limit), blends_of(free)[-(1:2), ])))
  expect_lt(median(abs(body(blends_of(free)) - 6)), 2)
  expect_output(print(kept), "Record\\sbody.*`explore\\s=\\sTRUE`")
})

test_that("the forecast is the shortfall from the best blend that truly meets the limit", {
  # The fits are right by construction: the truths are drawn from them.
  runs <- lattice_blends(3)
  taste <- simulated_fit(3 * a, sd = 0.01, runs = runs)
  thick <- simulated_fit(a + a * b, "thick", 0.15, runs = runs[rep(1:10, 3), ])
  limit <- response_limit(thick, upper = 0.6)
  round <- next_round(taste, n_runs = 10, subject_to = limit, explore = TRUE, seed = 1)
  best <- best_mixture(taste, 5, subject_to = limit)
  dense <- lattice_blends(60)
  set.seed(1)
  draws <- coef(thick) + t(chol(vcov(thick))) %*% matrix(rnorm(6 * 1000), 6)
  allowed <- model.matrix(~ 0 + (a + b + c)^2, dense) %*% draws <= 0.6
  shortfalls <- pmax(apply(allowed * 3 * dense$a, 2, max) - best$utility, 0)
  expect_equal(round$forecast$now / mean(shortfalls), 1, tolerance = 0.2)
  expect_gt(round$forecast$now, 10 * mean(best_mixture(taste, subject_to = limit)$regret))
  expect_lt(round$forecast$after, 0.95 * round$forecast$now)
})

test_that("if no blend is sure to meet a limit, rounds find one", {
  runs <- first[-6, ]
  limit <- limit_on(runs, 9.6)
  fit <- fit_mixture(runs, model, "y")
  expect_message(
    round <- next_round(fit, n_runs = 6, subject_to = limit, seed = 1), "looks for one"
  )
  expect_output(print(round), "No blend can be recommended yet")
  expect_s3_class(ggplot2::ggplot_build(plot(round, engine = "ggplot2")), "ggplot_built")
  expect_true(round$forecast$found > 0 && round$forecast$found <= round$forecast$feasible + 0.1)
  for (seed in 2:3) {
    runs <- rbind(runs, measure(blends_of(round), seed))
    fit <- fit_mixture(runs, model, "y")
    round <- suppressMessages(
      next_round(fit, n_runs = 6, subject_to = limit_on(runs, 9.6), seed = 1)
    )
  }
  best <- best_mixture(fit, 5, subject_to = limit_on(runs, 9.6))
  expect_null(best$conflict)
  expect_gt(body(best$mixture), 9.6)
})

test_that("a limit that no round could meet is refused", {
  expect_refusal(next_round(liked, n_runs = 6, subject_to = limit_on(first, 1000)), "No blend")
})
