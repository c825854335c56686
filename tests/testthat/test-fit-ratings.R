smooth <- smooth_model(3)
linear <- scheffe_model(3, 1)
quadratic <- scheffe_model(3, 2)
blends <- quarter_blends()
camps <- transform(rated_panel(blends, 60, opposed_camps(36)), camp = 1 + (respondent > 36))

test_that("intervals for mean ratings cover when people differ in ways that the model lacks", {
  hill <- function(blends) 6 + cone_at(c(0.5, 0.3, 0.2), 2)(blends)
  covered <- sapply(seq_len(repetitions(150, 25)), function(seed) {
    # Each has a sweet spot of their own, whose mean over the people is known by symmetry.
    sides <- withr::with_seed(seed + 1000, matrix(sample(c(-1, 1), 60, TRUE), 30))
    liking <- function(blends, who) {
      hill(blends) + 1.5 * sides[who, 1] * (blends$x1 > 0.4) + sides[who, 2] * sqrt(blends$x2)
    }
    fit <- fit_mixture(rated_panel(blends, 30, liking, seed = seed), smooth, "y")
    with(predict(fit, blends, interval = "confidence"), lower < hill(blends) & hill(blends) < upper)
  })
  expect_gt(mean(covered), 0.95 - 2.5 * sd(colMeans(covered)) / sqrt(ncol(covered)))
  expect_lt(mean(covered), 0.995)
})

test_that("random tastes and generosity are lme4's", {
  skip_if_not_installed("lme4")
  slopes <- withr::with_seed(2, matrix(rnorm(600), 200) %*% diag(c(2, 1, 1.5)))
  liking <- function(blends, who) 3 * blends$x1 + rowSums(slopes[who, ] * blends)
  data <- rated_panel(blends, 200, liking)[-seq(1, 3000, 7), ]
  theirs <- lme4::lmer(y ~ 0 + x1 + x2 + x3 + (x1 + x2 + x3 || respondent), data)
  fit <- fit_mixture(data, linear, "y", random = TRUE)
  sds <- as.data.frame(lme4::VarCorr(theirs))$sdcor
  expect_equal(coef(fit)[1:3], lme4::fixef(theirs), tolerance = 1e-3)
  expect_equal(unname(c(fit$panel$generosity, coef(fit)[4:6], sigma(fit))), sds, tolerance = 0.02)
  expect_equal(vcov(fit)[1:3, 1:3], as.matrix(vcov(theirs)), tolerance = 0.03, ignore_attr = TRUE)
  own <- as.matrix(coef(theirs)$respondent)
  expect_equal(
    coef(fit, by = "respondent"), own[, c("x1", "x2", "x3")] + own[, "(Intercept)"],
    tolerance = 0.01
  )
  expect_equal(residuals(fit), unname(residuals(theirs)), tolerance = 0.01)
  range <- best_mixture(fit, 50, products = 2)
  expect_equal(unlist(range$mixture[1, ]), c(x1 = 1, x2 = 0, x3 = 0))
})

test_that("raters and whole plots can be random with a smooth model", {
  data <- rated_panel(blends, 20, function(blends, who) 2 * blends$x1, generosity = 2)
  fit <- fit_mixture(data, smooth, "y", random = "respondent")
  means <- tapply(data$y, data$respondent, mean)
  expect_equal(fit$panel$generosity, sd(means), tolerance = 0.06)
  expect_equal(predict(fit, vertices), predict(fit_mixture(data, smooth, "y"), vertices))
  expect_gt(min(predict(fit, blends)$se), sd(means) / sqrt(20))
  names(data)[[1]] <- "plot"
  plots <- fit_mixture(data, smooth, "y", random = "plot")
  expect_equal(plots$components$sd, c(sd(means), 1), tolerance = 0.1)
  expect_equal(predict(plots, blends)$se, predict(fit, blends)$se, tolerance = 0.15)
  expect_output(print(summary(plots)), "plot \\(20 levels")
})

test_that("two camps are reported, found and served", {
  for (model in list(smooth, quadratic)) {
    alike <- fit_mixture(camps, model, "y")
    expect_output(print(summary(alike)), "People differ")
    expect_output(print(best_mixture(alike, 20)), "People differ")
    expect_refusal(best_mixture(alike, products = 2), "its people differ.*`segments`")

    fit <- update(alike, segments = 1:4)
    expect_equal(fit$shares, c(`segment 1` = 0.6, `segment 2` = 0.4), tolerance = 0.02)
    expect_equal(max.col(fit$membership), rep(1:2, c(36, 24)))
    expect_equal(BIC(fit), min(fit$selection$BIC))
    range <- best_mixture(fit, 50, products = 2)
    expect_equal(unname(as.matrix(range$mixture)), diag(3)[1:2, ], tolerance = 0.1)
    expect_output(print(range), "mean y of no other range")
    expect_output(print(summary(fit)), "rated by 60 people.*chosen by BIC")
    scores <- compare_fits(alike, fit = update(alike, segments = 2), folds = 3)
    expect_lt(scores$rmse[[2]], 0.8 * scores$rmse[[1]])
    plots <- list(plot(fit), plot(fit, by = "respondent"), plot(range))
    plots <- c(plots, list(plot(best_mixture(update(alike, random = TRUE), 20, products = 2))))
    lapply(plots, expect_s3_class, "ggplot")
    expect_length(simulate(fit, seed = 1)[[1]], nrow(camps))
  }
})

test_that("segments follow what people like, and not how high they score", {
  high_or_low <- function(blends, who) 2 * blends$x1 + 6 * (who %% 2)
  alike <- fit_mixture(rated_panel(blends, 60, high_or_low), smooth, "y", segments = 1:3)
  expect_null(alike$segments)
  expect_false(misses_differences(alike))
  shifted <- transform(camps, y = y + 6 * (respondent %% 2))
  fits <- lapply(list(camps, shifted), fit_mixture, quadratic, "y", segments = 2)
  expect_equal(fits[[2]]$membership, fits[[1]]$membership, tolerance = 1e-4)
})

test_that("people who differ only in how widely they score are not said to differ in taste", {
  scores <- sapply(seq_len(repetitions(200, 40)), function(seed) {
    data <- rated_panel(blends, 30, function(blends, who) 0, seed = seed)
    data$y <- data$y * (1 + data$respondent %% 3) + 5 * data$x1^2
    fit_mixture(data, linear, "y")$difference
  })
  expect_lt(mean(scores > qnorm(0.95)), 0.1)
})

test_that("known groups get their own surfaces, and a level between them is no difference", {
  fit <- fit_mixture(camps, quadratic, "y", by = "camp")
  for (k in 1:2) {
    apart <- lm(y ~ 0 + (x1 + x2 + x3)^2, camps[camps$camp == k, ])
    expect_equal(fit$segments[k, ], coef(apart), tolerance = 1e-5)
  }
  expect_equal(unname(fit$shares), c(0.6, 0.4))
  for (model in list(smooth, quadratic)) {
    fit <- fit_mixture(camps, model, "y", by = "camp")
    expect_lt(fit$by_test$p_value, 1e-6)
    own <- predict(fit, cbind(vertices[c(1, 1), ], camp = 1:2))$utility
    expect_equal(own, c(7, 3), tolerance = 0.1)
    expect_output(print(summary(fit)), "Do tastes differ by camp")
    generous <- transform(rated_panel(blends, 40, opposed_camps(40)), odd = respondent %% 2)
    generous$y <- generous$y + 3 * generous$odd
    expect_gt(fit_mixture(generous, model, "y", by = "odd")$by_test$p_value, 0.05)
  }
})

test_that("a weight says how often a run or a rater counts", {
  data <- transform(camps, w = rep_len(c(1, 3, 0, 2), nrow(camps)))
  copies <- data[rep(seq_len(nrow(data)), data$w), ]
  for (more in list(list(), list(random = "respondent", batch = TRUE))) {
    weighted <- do.call(fit_mixture, c(list(data, quadratic, "y", weights = "w"), more))
    repeated <- do.call(fit_mixture, c(list(copies, quadratic, "y"), more))
    for (part in list(coef, vcov, sigma, nobs, logLik, anova)) {
      expect_equal(part(weighted), part(repeated), tolerance = 1e-5)
    }
  }
  data$w <- data$camp
  copies <- rbind(data, transform(data[data$camp == 2, ], respondent = respondent + 100))
  for (more in list(list(), list(segments = 2))) {
    weighted <- do.call(fit_mixture, c(list(data, smooth, "y", weights = "w"), more))
    repeated <- do.call(fit_mixture, c(list(copies, smooth, "y"), more))
    expect_equal(predict(weighted, vertices), predict(repeated, vertices), tolerance = 0.02)
    expect_equal(weighted$shares, repeated$shares, tolerance = 1e-3)
  }
})

test_that("a fit to ratings does not depend on their unit, their order or the threads", {
  data <- camps[camps$respondent %% 2 == 0, ]
  for (model in list(smooth, quadratic)) {
    fit <- function(data) {
      fit_mixture(data, model, "y", segments = 2, batch = TRUE, position = TRUE, carry_over = TRUE)
    }
    usual <- fit(data)
    expect_identical(withr::with_options(list(mixchoice.threads = 1), fit(data)), usual)
    other <- fit(transform(data, y = 1e-6 * (y + 100))[rev(seq_len(nrow(data))), ])
    expect_equal(
      1e6 * predict(other, vertices)$utility - 100, predict(usual, vertices)$utility,
      tolerance = 0.01
    )
    expect_equal(
      shared_estimates(other)$coefficients * c(1e6, 1), shared_estimates(usual)$coefficients,
      tolerance = 0.02
    )
  }
})

test_that("a summary counts batches and people, and has one R-squared", {
  data <- rated_panel(blends, 72, function(blends, who) 3 * blends$x1, batch_sd = 0.4)
  for (model in list(smooth, linear)) {
    found <- summary(fit_mixture(data, model, "y"))
    text <- capture.output(print(found))
    expect_match(text[[1]], "15 batches, rated by 72 people")
    expect_length(grep("R-squared", text), 1)
    expect_length(grep("1,080", text), 0)
  }
  means <- aggregate(y ~ x1 + x2 + x3, data, mean)
  expect_equal(found$batch_r_squared, summary(lm(y ~ x1 + x2, means))$r.squared)
})

test_that("differences that the ratings cannot show are refused", {
  fit <- function(data = camps, ...) fit_mixture(data, quadratic, "y", ...)
  expect_refusal(fit(by = "camp", segments = 2), "only one of")
  expect_refusal(fit(camps[-1], segments = 2), "several ratings by each person")
  expect_refusal(fit(camps[1:30, ], segments = 3), "2 respondents, and these tastes need 3")
  expect_refusal(fit(by = ~camp), "the name of a column")
  expect_refusal(fit(by = "position"), "another group")
  expect_refusal(fit(camps[camps$camp == 1 | camps$x3 == 0, ], by = "camp"), "of some group")
  expect_refusal(fit(transform(camps, w = -1), weights = "w"), "outside 0")
  expect_refusal(fit(transform(camps, w = 1 / 900), weights = "w"), "average one")
  expect_refusal(anova(fit(random = TRUE)), "no tests of several terms")
})
