abc <- c("a", "b", "c")
stable_runs <- function(n, odds, seed = 1) {
  runs <- sample_region(mixture_region(abc), n, seed = seed)
  cbind(runs, ok = withr::with_seed(seed + 100, runif(n)) < plogis(odds(runs)))
}

test_that("a polynomial is glm()'s logistic regression", {
  runs <- stable_runs(200, function(x) 2 - 6 * x$a + 8 * x$b * x$c)
  runs$count <- rep(1:2, 100)
  fit <- fit_mixture(runs, scheffe_model(abc, 2), "ok", weights = "count")
  plain <- glm(ok ~ 0 + (a + b + c)^2, binomial, runs, count, epsilon = 1e-12)
  expect_equal(coef(fit), coef(plain), tolerance = 1e-5, ignore_attr = TRUE)
  expect_equal(vcov(fit), vcov(plain), tolerance = 1e-4, ignore_attr = TRUE)
  expect_equal(c(AIC(fit), deviance(fit)), c(AIC(plain), deviance(plain)))
  expect_equal(fitted(fit), fitted(plain), tolerance = 1e-5, ignore_attr = TRUE)
  blends <- lattice_blends(3)
  chances <- predict(plain, blends, "response", TRUE)
  expect_equal(predict(fit, blends), data.frame(chances[1:2]), tolerance = 1e-4, ignore_attr = TRUE)
  limits <- predict(fit, blends, interval = "confidence")
  expect_true(all(limits$lower > 0 & limits$upper < 1))
})

test_that("separated passes get finite estimates, and a batch counts once however it is rated", {
  runs <- stable_runs(40, function(x) 1e4 * (0.4 - x$a))
  expect_message(fit <- fit_mixture(runs, scheffe_model(abc, 1), "ok"), "Firth")
  expect_equal(predict(fit, diag(3))$utility, c(0, 1, 1), tolerance = 0.02)
  rated <- cbind(runs[rep(1:40, 5), ], respondent = rep(1:5, each = 40))
  again <- suppressMessages(fit_mixture(rated, fit$model, "ok"))
  expect_equal(vcov(again), vcov(fit), tolerance = 1e-4)
  labelled <- cbind(runs[rep(1:40, 3), ], batch = rep(1:4, 10))
  again <- suppressMessages(fit_mixture(labelled, fit$model, "ok"))
  expect_equal(vcov(again), vcov(fit), tolerance = 1e-4)
})

test_that("a smooth fit finds an island of stable blends, and its limit keeps inside", {
  odds <- function(x) 200 * (0.09 - (x$a - 0.3)^2 - (x$b - 0.3)^2)
  dense <- lattice_blends(30)
  for (seed in seq_len(repetitions(10, 2))) {
    fit <- fit_mixture(stable_runs(100, odds, seed), smooth_model(abc), "ok")
    expect_gt(mean((predict(fit, dense)$utility > 0.5) == (odds(dense) > 0)), 0.85)
    liked <- simulated_fit(10 * a)
    best <- best_mixture(liked, 5, subject_to = response_limit(fit, lower = 0.8))
    expect_gt(plogis(odds(best$mixture)), 0.8)
    expect_gt(best$mixture$a, 0.4)
    ends <- predict(fit, best$mixture, interval = "confidence", level = 0.8)
    expect_equal(ends$lower, 0.8, tolerance = 1e-3)
    expect_equal(best$responses$estimate, ends$utility)
  }
})

test_that("a smooth fit to many batches of a few blends gives their shares of passes", {
  blends <- lattice_blends(2)
  passed <- c(10, 60, 100, 140, 190, 200)
  runs <- cbind(
    rbind(blends, blends), ok = rep(c(TRUE, FALSE), each = 6), n = c(passed, 200 - passed)
  )
  found <- predict(fit_mixture(runs, smooth_model(abc), "ok", weights = "n"), blends)
  expect_lt(max(abs(found$utility - passed / 200)), 0.025)
  expect_equal(found$se[[3]] / sqrt(0.25 / 200), 1, tolerance = 0.15)
})

test_that("a fit to passes has the usual methods, or says why not", {
  runs <- stable_runs(60, function(x) 2 - 6 * x$a)
  for (model in list(scheffe_model(abc, 1), smooth_model(abc))) {
    fit <- fit_mixture(list(runs[1:30, ], runs[31:60, ]), model, "ok")
    expect_output(print(summary(fit)), "ok")
    expect_equal(residuals(fit), runs$ok - fitted(fit), ignore_attr = TRUE)
    expect_equal(mean(as.matrix(simulate(fit, 200, seed = 1))), mean(fitted(fit)), tolerance = 0.03)
    expect_true(is.finite(compare_fits(fit, folds = 3)[[4]]))
    expect_s3_class(ggplot2::ggplot_build(plot(fit, engine = "ggplot2")), "ggplot_built")
    expect_refusal(anova(fit), "compare_fits")
    expect_refusal(next_round(fit, n_runs = 4), "response_limit")
    expect_refusal(response_limit(fit, lower = 80), "between 0 and 1")
    expect_refusal(fit_mixture(runs, model, "ok", random = TRUE), "does not apply")
  }
  all_pass <- fit_mixture(transform(runs, ok = TRUE), model, "ok")
  expect_gt(min(fitted(all_pass)), 0.8)
})

test_that("a process variable that is called batch labels no batches", {
  region <- mixture_region(2, process = list(batch = c("small", "large")))
  runs <- cbind(sample_region(region, 10, seed = 1), ok = c(TRUE, FALSE, TRUE, TRUE, FALSE))
  expect_equal(fit_mixture(rbind(runs, runs), smooth_model(region), "ok")$n_runs, 20)
})
