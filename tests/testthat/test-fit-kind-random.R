test_that("the random effects of measurements are those of lme4", {
  skip_if_not_installed("lme4")
  model <- scheffe_model(3, 1)
  runs <- cbind(
    sample_region(model$region, 48, seed = 1), plot = letters[1:8], day = rep(1:6, each = 8)
  )
  runs$y <- withr::with_seed(
    1, runs$x1 + stats::rnorm(8) + stats::rnorm(6)[runs$day] + stats::rnorm(48)
  )
  fit <- fit_mixture(runs, model, "y", random = c("plot", "day"))
  other <- lme4::lmer(y ~ 0 + x1 + x2 + x3 + (1 | plot) + (1 | day), runs)
  expect_equal(nlme::fixef(fit), lme4::fixef(other), tolerance = 1e-4)
  for (name in c("plot", "day")) {
    own <- lme4::ranef(other, condVar = FALSE)[[name]]
    expect_equal(nlme::ranef(fit)[[name]], own, tolerance = 1e-3)
    expect_equal(nlme::VarCorr(fit)[[name]], lme4::VarCorr(other)[[name]], tolerance = 1e-3)
  }
  expect_refusal(nlme::ranef(fit_mixture(runs, model, "y", effects = "day")), "no random effects")
})

test_that("fixed and random effects add up to each respondent's coefficients", {
  skip_if_not_installed("nlme")
  answers <- survey_answers(function(x) survey_utility(x) + 2 * x$trait * x$car, 80, 12)
  fit <- fit_choices(answers, survey_model(), random = "car", covariates = ~age)
  fixed <- nlme::fixef(fit)
  expect_equal(setdiff(names(coef(fit)), names(fixed)), "sd(car)")
  ages <- answers$age[!duplicated(answers$respondent)]
  own <- fixed[["car"]] + fixed[["car by age"]] * (
    ages - mean(ages)
  ) + nlme::ranef(fit)$respondent$car
  expect_equal(own, unname(coef(fit, by = "respondent")[, "car"]))
  expect_equal(attr(nlme::VarCorr(fit)$respondent, "stddev"), c(car = coef(fit)[["sd(car)"]]))
})

test_that("raters who are a sample have their generosity as a random effect", {
  skip_if_not_installed("nlme")
  ratings <- merge(sample_region(mixture_region(3), 8, seed = 1), data.frame(respondent = 1:40))
  generosity <- withr::with_seed(1, stats::rnorm(40))
  ratings$y <- withr::with_seed(
    2, ratings$x1 + generosity[ratings$respondent] + stats::rnorm(320, sd = 0.4)
  )
  effects <- nlme::ranef(fit_mixture(ratings, smooth_model(3), "y"))$respondent[[1]]
  expect_lt(stats::sd(effects - generosity), 0.2)
  effects <- nlme::ranef(fit_mixture(ratings, scheffe_model(3, 1), "y", random = TRUE))$respondent
  expect_lt(stats::sd(rowMeans(effects) - generosity), 0.2)
})
