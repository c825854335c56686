region <- mixture_region(c("a", "b", "c"), c(0.2, 0.1, 0))
model <- scheffe_model(region, 2, "proportion")
runs <- withr::with_seed(1, {
  runs <- sample_region(region, 9, seed = 1)[sample(9, 60, TRUE), ]
  runs$who <- sample(7, 60, TRUE)
  runs$weekday <- sample(c("mon", "tue", "wed"), 60, TRUE)
  transform(runs, y = 50 + 3 * a + 20 * a * b + who / 3 + rnorm(60), noise = rnorm(60, 50))
})
blend <- factor(runs$a)

test_that("least squares agree with lm(), and R-squared is about the mean", {
  fit <- fit_mixture(runs, model, "y")
  full <- lm(y ~ 0 + (a + b + c)^2, runs)
  for (method in list(coef, vcov, confint, fitted, residuals, deviance, AIC, BIC, nobs)) {
    expect_equal(method(fit), method(full), ignore_attr = TRUE)
  }
  about_mean <- summary(lm(y ~ (a + b + c)^2 - c, runs))
  expect_equal(
    c(fit$r_squared, fit$adj_r_squared), c(about_mean$r.squared, about_mean$adj.r.squared)
  )
  expect_equal(anova(fit)["Model", "F value"], about_mean$fstatistic[["value"]])
  expect_equal(anova(fit)["Lack of fit", "Pr(>F)"], anova(full, lm(y ~ blend, runs))[2, "Pr(>F)"])
  expect_equal(predict(fit, runs)$se, predict(full, runs, se.fit = TRUE)$se.fit, ignore_attr = TRUE)
  linear <- update(fit, model = scheffe_model(region, 1, "proportion"))
  expect_equal(
    anova(fit, linear)[2, 5:6], anova(lm(y ~ a + b, runs), full)[2, 5:6],
    ignore_attr = TRUE
  )
  expect_lt(fit_mixture(runs, model, "noise")$r_squared, 0.2)
  expect_output(print(summary(fit)), "Lack of fit")
})

test_that("blocks and raters shift the response, and predictions are for their average", {
  fit <- fit_mixture(runs, model, "y", effects = c("weekday", "who"))
  shifts <- cbind(contr.sum(7)[runs$who, ], contr.sum(3)[factor(runs$weekday), ])
  full <- lm(y ~ 0 + (a + b + c)^2 + shifts, runs)
  expect_equal(coef(fit), coef(full)[names(coef(fit))])
  expect_equal(vcov(fit), vcov(full)[names(coef(fit)), names(coef(fit))])
  expect_equal(c(logLik(fit), residuals(fit)), c(logLik(full), residuals(full)), ignore_attr = TRUE)
  tests <- anova(lm(y ~ shifts, runs), full)$F[[2]]
  tests[[2]] <- anova(full, lm(y ~ blend + shifts, runs))$F[[2]]
  expect_equal(anova(fit)[c("Model", "Lack of fit"), "F value"], tests)
  nested <- transform(runs, respondent = who, block = who > 3)
  expect_equal(coef(fit_mixture(nested, model, "y")), coef(update(fit, effects = "who")))
  expect_refusal(fit_mixture(transform(runs, block = blend), model, "y"), "confounded")

  bare <- fit_mixture(
    runs, scheffe_model(region, terms = c("a", "b"), scale = "proportion"), "y",
    effects = "who"
  )
  expect_equal(
    residuals(bare), residuals(lm(y ~ 0 + a + b + shifts[, 1:6], runs)),
    ignore_attr = TRUE
  )
  expect_false("Model" %in% rownames(anova(bare)))
})

test_that("the highest and the lowest response are found, and the fit goes on to other work", {
  fit <- fit_mixture(runs, model, "y")
  values <- predict(fit, from_pseudo(plain_lattice(3, 100), region))$utility
  # Nine random blends leave the corners untested.
  best <- function(...) suppressWarnings(best_mixture(fit, 9, ...))
  found <- vapply(c("lowest", "highest"), function(goal) best(goal = goal)$utility, 1)
  expect_equal(found, range(values), tolerance = 1e-5, ignore_attr = TRUE)
  low <- best(at = list(c = 0.3), goal = "lowest")
  expect_equal(low$cost, low$utility - found[[1]])
  expect_output(print(low), "lowest y")
  expect_draws(plot(fit))
  expect_draws(plot(low))
  expect_gt(mixture_design(model, 8, "best", prior = as_prior(fit), control = quickly())$value, 0)
  expect_equal(sd(simulate(fit, 200, seed = 1)$sim_1 - fitted(fit)), fit$sigma, tolerance = 0.3)
})

test_that("missing measurements and exact fits are said", {
  expect_message(
    fit <- fit_mixture(transform(runs, y = replace(y, 2, NA)), model, "y"), "1 without"
  )
  expect_equal(which(is.na(fitted(fit))), 2)
  expect_caution(exact <- fit_mixture(runs[!duplicated(blend), ][1:6, ], model, "y"), "exactly")
  expect_identical(predict(exact, runs[1, ])$se, NA_real_)
  expect_output(print(summary(exact)), "NA")
  expect_output(print(suppressWarnings(best_mixture(exact, 5))), "standard error NA")
  expect_refusal(fit_mixture(runs[1:4, ], model, "y"), "cannot tell")
  expect_refusal(fit_mixture(runs, model, "z"), "needs the column")
})

test_that("a column of judges that the fit does not use is pointed out", {
  model <- scheffe_model(3, 1)
  runs <- cbind(sample_region(3, 12, seed = 1), y = sin(1:12))
  plain <- fit_mixture(runs, model, "y")
  for (name in c("panelist", "Judge", "assessor_id", "Taster No")) {
    rated <- replace(runs, name, list(rep(1:3, 4)))
    expect_caution(fit <- fit_mixture(rated, model, "y"), paste0("effects = \"", name))
    expect_identical(vcov(fit), vcov(plain))
    expect_silent(fit_mixture(rated, model, "y", effects = name))
    expect_silent(fit_mixture(rated, model, "y", effects = character()))
  }
  expect_silent(fit_mixture(cbind(runs, judge = 1), model, "y"))
  expect_silent(fit_mixture(cbind(runs, judge = 1:3, rater = 3:1), model, "y"))
})
