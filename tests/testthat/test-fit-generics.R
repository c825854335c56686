model <- scheffe_model(3, 1)
runs <- cbind(sample_region(3, 12, seed = 1), y = c(sin(1:11), NA), block = rep(1:3, 4))
measured <- suppressMessages(fit_mixture(runs, model, "y"))
answers <- simulate_choices(spread_design(model, 6), c(1, 0.5), 20, seed = 1)
answers$w <- answers$respondent %% 3
weighted <- fit_choices(answers, model, weights = "w")

test_that("a fit to measurements agrees with lm() about the mean", {
  plain <- lm(y ~ x1 + x2 + factor(block), runs, na.action = na.exclude)
  for (generic in list(sigma, df.residual, deviance, nobs, AIC, BIC, weights, na.action)) {
    expect_equal(generic(measured), generic(plain))
  }
  for (element in c("r.squared", "adj.r.squared", "sigma", "df")) {
    expect_equal(summary(measured)[[element]], summary(plain)[[element]])
  }
  expect_equal(case.names(measured), rownames(model.frame(plain)))
  expect_equal(model.response(model.frame(measured)), model.response(model.frame(plain)))
  expect_named(model.frame(measured), c("y", "x1", "x2", "x3", "block"))
  unblocked <- suppressMessages(update(measured, effects = character()))
  expect_equal(summary(unblocked)$fstatistic, summary(lm(y ~ x1 + x2, runs))$fstatistic)
})

test_that("a fit to pairs agrees with glm()", {
  first <- answers[answers$alternative == 1, ]
  x <- as.matrix(first[c("x1", "x2")] - answers[answers$alternative == 2, c("x1", "x2")])
  plain <- glm(first$chosen ~ 0 + x, binomial, weights = first$w)
  for (generic in list(df.residual, deviance)) {
    expect_equal(generic(weighted), generic(plain))
  }
  # Newer versions of R give 1 as the sigma() of a binomial glm().
  expect_equal(sigma(weighted), sqrt(deviance(plain) / df.residual(plain)))
  for (element in c("deviance", "null.deviance", "df.residual", "df.null", "aic")) {
    expect_equal(summary(weighted)[[element]], summary(plain)[[element]])
  }
  expect_equal(weights(weighted), answers$w)
  expect_equal(model.weights(model.frame(weighted)), answers$w)
  expect_equal(model.frame(weighted)$x1, answers$x1)
  expect_equal(variable.names(weighted), c("x1", "x2"))
})

test_that("no generic of stats reaches its default method, but for AIC() and BIC()", {
  has_default <- function(name) exists(paste0(name, ".default"), asNamespace("stats"))
  generics <- Filter(has_default, getNamespaceExports("stats"))
  expect_gt(length(generics), 50)
  has_method <- function(name) !is.null(getS3method(name, "mixchoice_fit", optional = TRUE))
  expect_setequal(Filter(Negate(has_method), generics), c("AIC", "BIC"))
  for (generic in list(formula, terms, getCall, add1, na.omit, median, start)) {
    expect_refusal(generic(measured), "does not apply to a fit")
  }
})

test_that("an argument that a method does not use is pointed out", {
  expect_caution(logLik(measured, REML = TRUE), "`REML` is not used")
  expect_caution(summary(measured, correlation = TRUE), "`correlation`")
})
