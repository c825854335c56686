model <- scheffe_model(mixture_region(c("a", "b", "c"), process = list(h = c(-1, 1))), 2)
fixed <- y ~ 0 + a + b + c + a:b + a:c + b:c + a:h + b:h + c:h + I(h^2)
in_lm_order <- c(1:3, 5:10, 4)

# A simulated split plot that has lost some runs, and whose runs were rated by five people.
split_plot <- function(seed, sd_plot = 1) {
  set.seed(seed)
  runs <- merge(data.frame(plot = 1:8, h = c(-1, 0, 1, 1)), lattice_blends(2))[-c(3, 20, 21), ]
  runs$judge <- sample(5, nrow(runs), TRUE)
  shifts <- sd_plot * rnorm(8)[runs$plot] + 0.7 * rnorm(5)[runs$judge]
  truth <- runs$b + runs$a * (3 + 4 * runs$c + runs$h)
  cbind(runs, y = truth + shifts + rnorm(nrow(runs), sd = 0.3))
}

test_that("one random factor gives the estimates and covariance of nlme", {
  skip_if_not_installed("nlme")
  runs <- split_plot(1)
  fit <- fit_mixture(runs[names(runs) != "judge"], model, "y", random = "plot")
  peer <- nlme::lme(fixed, runs, ~ 1 | plot)
  expect_equal(unname(coef(fit)), unname(nlme::fixef(peer)[in_lm_order]), tolerance = 1e-5)
  expect_equal(unname(vcov(fit)), unname(vcov(peer)[in_lm_order, in_lm_order]), tolerance = 1e-4)
  expect_equal(
    c(logLik(fit), AIC(fit), sigma(fit)), c(logLik(peer), AIC(peer), peer$sigma), tolerance = 1e-5
  )
})

test_that("crossed factors and fixed effects give the tests of lmerTest", {
  skip_if_not_installed("lmerTest")
  for (seed in 1:3) {
    runs <- split_plot(seed)
    fit <- fit_mixture(runs, model, "y", random = c("judge", "plot"))
    peer <- lmerTest::lmer(update(fixed, ~ . + (1 | plot) + (1 | judge)), runs)
    expect_equal(
      unname(summary(fit)$coefficients), unname(
        coef(summary(peer))[in_lm_order, ]
      ), tolerance = 1e-3
    )
    expect_equal(fit$components$sd, as.data.frame(lme4::VarCorr(peer))$sdcor, tolerance = 1e-3)
    expect_equal(residuals(fit), unname(residuals(peer)), tolerance = 1e-3)
    expect_equal(hatvalues(fit), unname(hatvalues(peer)), tolerance = 1e-3)

    blend <- data.frame(a = 0.2, b = 0.3, c = 0.5, h = 0.5, y = 0)
    test <- lmerTest::contest1D(peer, drop(model.matrix(fixed, blend)), confint = TRUE)
    own <- predict(fit, blend, interval = "confidence")
    expect_equal(c(own$lower, own$upper), c(test$lower, test$upper), tolerance = 1e-3)

    linear <- scheffe_model(model$region, terms = c("a", "b", "c", "a:b", "a:c", "b:c"))
    joint <- lmerTest::contestMD(peer, diag(10)[c(4, 8:10), ])
    own <- anova(update(fit, model = linear), fit)[2, ]
    expect_equal(c(own$`F value`, own$DenDF), c(joint$`F value`, joint$DenDF), tolerance = 1e-3)
  }
  both <- fit_mixture(runs, model, "y", effects = "judge", random = "plot")
  runs$shifts <- contr.sum(5)[runs$judge, ]
  peer <- lmerTest::lmer(update(fixed, ~ . + shifts + (1 | plot)), runs)
  expected <- coef(summary(peer))[c(1:3, 9:14, 4), ]
  expect_equal(unname(summary(both)$coefficients), unname(expected), tolerance = 1e-3)
})

test_that("intervals for the setting and for a new run hold, where least squares fails", {
  blend <- data.frame(a = 1 / 3, b = 1 / 3, c = 1 / 3, h = 0)
  truth <- 4 / 3 + 4 / 9
  covers <- function(limits, value) limits[[1]] < value && value < limits[[2]]
  held <- vapply(seq_len(repetitions(120)), function(seed) {
    runs <- split_plot(seed)
    fit <- fit_mixture(runs, model, "y", random = c("plot", "judge"))
    new_run <- truth + rnorm(1, sd = sqrt(1 + 0.49 + 0.09))
    c(
      covers(confint(fit, "h^2"), 0),
      covers(predict(fit, blend, interval = "prediction")[c("lower", "upper")], new_run),
      covers(confint(fit_mixture(runs, model, "y", effects = "judge"), "h^2"), 0)
    )
  }, logical(3))
  expect_gt(min(rowMeans(held)[1:2]), 0.89)
  if (is_long_run()) {
    expect_lt(rowMeans(held)[[3]], 0.8)
  }
})

test_that("a variance of zero gives least squares", {
  runs <- split_plot(1, sd_plot = 0)[-c(6)]
  plain <- fit_mixture(runs, model, "y", effects = character())
  runs$y <- runs$y - ave(residuals(plain), runs$plot)
  fit <- fit_mixture(runs, model, "y", random = "plot")
  plain <- update(plain, data = runs)
  expect_lt(fit$components$sd[[1]], 1e-3)
  expect_equal(confint(fit), confint(plain), tolerance = 1e-3)
})

test_that("it works with rounds, decisions, selection and the other generics", {
  rounds <- list(split_plot(1), split_plot(2))
  fit <- fit_mixture(rounds, model, "y", random = c("plot", "judge"), same_respondents = TRUE)
  expect_identical(fit$components$levels, c(16, 5, 90))
  expect_identical(fit$arguments$effects, "round")
  expect_output(print(summary(fit)), "Satterthwaite")
  expect_true("a:c" %in% names(coef(reduce_model(fit))))
  expect_named(drop1(fit), c("Df", "DenDF", "F value", "Pr(>F)"))
  best <- best_mixture(fit, 20, subject_to = response_limit(fit, upper = 3))
  expect_gte(best$chance, 0.9)
  expect_s3_class(next_round(fit, n_runs = 4, seed = 1), "mixchoice_round")
  expect_identical(dim(simulate(fit, 2, seed = 1)), c(90L, 2L))
  expect_true(all(c("plot", "judge") %in% names(model.frame(fit))))
  expect_identical(nrow(glance.mixchoice_fit(fit)), 1L)
  expect_true(is.finite(compare_fits(fit, folds = 18)$rmse))
  expect_s3_class(plot(fit, type = "diagnostics"), "ggplot")
})

test_that("random effects that cannot be estimated are refused with the reason", {
  runs <- transform(split_plot(1), one = 1, each = seq_along(y), twin = 9 - plot, level = h)
  fit <- function(random, ..., own = model) {
    fit_mixture(runs[names(runs) != "judge"], own, "y", random = random, ...)
  }
  expect_error(fit("one"), "has one level")
  expect_error(fit("each"), "a level for\\s+every")
  expect_error(fit(c("plot", "twin")), "groups the runs as another")
  expect_error(fit("level"), "variance\\s+of\\s+\"level\"")
  expect_error(fit("plot", effects = "plot"), "cannot be in both")
  expect_error(fit("oven"), "oven", class = "mixchoice_error")
  expect_error(anova(fit(NULL), fit("plot")), "only for their terms")
})

test_that("tables and diagnostics of random effects are complete, and match lme4's", {
  skip_if_not_installed("lme4")
  skip_if_not_installed("generics")
  runs <- merge(lattice_blends(3), data.frame(judge = 1:8))[-(1:3), ]
  runs$y <- withr::with_seed(1, 6 * runs$a * runs$c + rnorm(8, sd = 2)[runs$judge] + rnorm(77) / 3)
  quadratic <- scheffe_model(c("a", "b", "c"), 2)
  fit <- fit_mixture(runs, quadratic, "y", random = "judge")
  peer <- lme4::lmer(y ~ 0 + (a + b + c)^2 + (1 | judge), runs)
  expect_equal(cooks.distance(fit) / unname(cooks.distance(peer)), rep(1, 77), tolerance = 1e-3)
  expect_equal(generics::tidy(fit, conf.int = TRUE), as.data.frame(fit))
  expect_equal(generics::tidy(fit)$p.value, unname(summary(fit)$coefficients[, 5]))
  for (diagnostic in list(dffits, influence.measures, lm.influence)) {
    expect_refusal(diagnostic(fit), "needs the result of `lm\\(\\)`.*DFFITS")
  }
  fixed <- update(fit, random = NULL, effects = "judge")
  h <- hatvalues(fixed)
  plain <- lm(y ~ 0 + (a + b + c)^2 + factor(judge), runs)
  expect_equal(rstudent(fixed) * sqrt(h / (1 - h)), unname(dffits(plain)))

  blend <- paste(runs$a, runs$b)
  errors <- unlist(lapply(unique(blend), function(own) {
    trained <- update(peer, data = runs[blend != own, ])
    runs$y[blend == own] - predict(trained, runs[blend == own, ])
  }))
  expect_equal(compare_fits(fit, fixed)$rmse[[1]], sqrt(mean(errors^2)), tolerance = 1e-3)
  expect_refusal(anova(fit, fixed), "`compare_fits\\(\\)`")
})
