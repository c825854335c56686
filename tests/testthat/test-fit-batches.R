smooth <- smooth_model(3)
quadratic <- scheffe_model(3, 2)
blends <- sample_region(3, 15, seed = 1)
truth <- function(blends, ...) 4 * blends$x1 + 6 * blends$x1 * blends$x3

readings <- function(seed, batch_sd = 0.4) {
  withr::local_seed(seed)
  y <- truth(blends) + rnorm(15, sd = batch_sd) + rnorm(75, sd = 0.1)
  cbind(blends[rep(1:15, 5), ], y = y, lot = 1:15)
}

covers <- function(fit) {
  found <- predict(fit, blends, interval = "confidence")
  found$lower < truth(blends) & truth(blends) < found$upper
}

test_that("intervals cover when several readings share a batch's error", {
  seeds <- seq_len(repetitions(60, 12))
  share <- function(...) mean(sapply(seeds, function(k) covers(fit_mixture(readings(k)[-5], ...))))
  expect_gt(share(smooth, "y"), 0.88)
  expect_gt(share(quadratic, "y", batch = TRUE), 0.88)
  expect_gt(share(quadratic, "y", batch_sd = 0.3), 0.88)
  expect_lt(share(smooth, "y", batch = FALSE), 0.5)
})

test_that("with a known kernel, batches are a nugget that their readings share", {
  local_fixed_kernel()
  data <- readings(1)
  # A guess of this width is as good as known.
  local_value("guess_width", 1e-6)
  fit <- fit_mixture(data, smooth, "y", batch = "lot", batch_sd = 0.3)
  kernel <- plain_kernel("measured", 3)
  all <- var(data$y) * plain_covariance(rbind(data[1:3], vertices), kernel)
  across <- all[76:78, 1:75]
  total <- all[1:75, 1:75] + var(data$y) * diag(kernel$noise^2, 75) +
    0.3^2 * outer(data$lot, data$lot, "==")
  mean <- mean(data$y) + drop(across %*% solve(total, data$y - mean(data$y)))
  se <- sqrt(diag(all[76:78, 76:78] - across %*% solve(total, t(across))))
  expect_equal(predict(fit, vertices)$utility, unname(mean), tolerance = 0.005)
  expect_equal(predict(fit, vertices)$se, unname(se), tolerance = 0.01)
})

test_that("a polynomial with batches is lme4's fit, and without them it does not move", {
  skip_if_not_installed("lme4")
  data <- rated_panel(blends, 12, truth, batch_sd = 0.5)[-c(3, 20, 21, 77), ]
  formula <- y ~ 0 + x1 + x2 + x3 + x1:x2 + x1:x3 + x2:x3 + I(1 * (position == 1))
  theirs <- lme4::lmer(update(formula, ~ . + (1 | mixture) + (1 | respondent)), data)
  fit <- fit_mixture(data, quadratic, "y", batch = TRUE, random = "respondent", position = TRUE)
  order <- c(1:3, 5:7, 4)
  expect_equal(unname(coef(fit)), unname(lme4::fixef(theirs))[order], tolerance = 1e-4)
  expect_equal(unname(vcov(fit)), unname(as.matrix(vcov(theirs)))[order, order], tolerance = 1e-3)
  expect_equal(fit$batches$sd, sqrt(lme4::VarCorr(theirs)$mixture[[1]]), tolerance = 1e-3)
  expect_equal(as.vector(logLik(fit)), as.vector(logLik(theirs)), tolerance = 1e-6)
  expect_output(print(fit), "to 15 batches, rated by 12 people.*estimated from\\s+the\\s+data")

  plain <- fit_mixture(data, quadratic, "y", effects = character())
  expect_null(plain$batches)
  expect_equal(unname(coef(plain)), unname(coef(lm(y ~ 0 + (x1 + x2 + x3)^2, data))))
})

test_that("choices between batches agree with glmer(), where each pair has batches of its own", {
  skip_if_not_installed("lme4")
  withr::local_seed(1)
  linear <- scheffe_model(3, 1)
  served <- sample_region(3, 160, seed = 1)
  tallies <- tallied_pairs(served, 2 * served$x1 + rnorm(160, sd = 0.4), 100)
  first <- seq(1, 160, 2)
  pairs <- cbind(served[first, 1:2] - served[first + 1, 1:2], set = first)
  pairs$won <- tallies$chosen[first]
  theirs <- lme4::glmer(cbind(won, 100 - won) ~ 0 + x1 + x2 + (1 | set), pairs, binomial)
  fit <- fit_choices(tallies, linear, answer = "count", batch = TRUE)
  expect_equal(coef(fit), lme4::fixef(theirs), tolerance = 0.02)
  expect_equal(vcov(fit), as.matrix(vcov(theirs)), tolerance = 0.08, ignore_attr = TRUE)
  expect_equal(fit$batches$sd, sqrt(lme4::VarCorr(theirs)$set[[1]] / 2), tolerance = 0.04)
  expect_equal(
    as.vector(logLik(fit)) + sum(lchoose(100, pairs$won)), as.vector(logLik(theirs)),
    tolerance = 1e-3
  )
  plain <- fit_choices(tallies, linear, answer = "count")
  expect_lt(anova(plain, fit)[2, "Pr(>Chisq)"], 1e-6)

  flexible <- fit_choices(tallies, smooth, answer = "count")
  expect_equal(flexible$batches$sd, fit$batches$sd, tolerance = 0.15)
  expect_equal(c(fit$batches$decided_by, flexible$batches$decided_by), c("data", "data"))
})

test_that("a few answers leave the size of the errors to the prior, and say so", {
  answers <- simulate_choices(random_pairs(smooth, 4), truth, 5, seed = 1)
  fit <- fit_choices(answers, smooth, batch_sd = 0.3)
  expect_equal(fit$batches[c("n", "decided_by")], list(n = 8, decided_by = "prior"))
  expect_equal(fit$batches$sd, 0.3, tolerance = 0.2)
  expect_output(print(fit), "prior\\s+guess\\s+of\\s+0.3")
  expect_null(fit_choices(answers, smooth, batch = FALSE)$batches)
  expect_equal(update(fit)$batches, fit$batches)
})

test_that("a batch is a column, or a mixture, or a recipe, within a round", {
  data <- readings(1)
  count <- function(data, ...) fit_mixture(data, smooth, "y", ...)$batches$n
  expect_equal(count(data), 15)
  expect_equal(count(list(data, data)), 30)
  expect_equal(count(transform(data, mixture = lot + 15 * (seq_len(75) > 30))), 30)
  expect_equal(count(transform(data, mixture = 1)), 15)
  expect_equal(count(transform(data, lot = lot %% 5), batch = "lot"), 5)
  expect_null(count(data[1:15, ]))
  answers <- simulate_choices(random_pairs(smooth, 4), truth, 6, seed = 1)
  answers$batch <- paste(answers$x1, answers$respondent > 3)
  expect_caution(fit_choices(answers, smooth), "`batch = \"batch\"`")
  expect_equal(expect_silent(fit_choices(answers, smooth, batch = "batch"))$batches$n, 16)
})

test_that("batches work with groups, segments, random tastes, a none option and a prior", {
  model <- scheffe_model(3, 1, no_choice = TRUE)
  design <- next_round(model, n_batches = 10, n_cups = 10, n_respondents = 80, seed = 1)
  camps <- prior_segments(list(c(1.5, -1.5, 0), c(-1.5, 1.5, 0)))
  answers <- simulate_choices(design, camps, batch_sd = 0.5, seed = 1)
  answers$camp <- attr(answers, "segment")[answers$respondent]
  ways <- list(
    list(by = "camp"), list(segments = 2), list(random = TRUE), list(cluster = TRUE),
    list(prior = prior_vague(model))
  )
  for (way in ways) {
    fits <- lapply(list(FALSE, TRUE), function(batch) {
      suppressMessages(do.call(fit_choices, c(list(answers, model, batch = batch), way)))
    })
    expect_named(coef(fits[[2]]), names(coef(fits[[1]])))
    expect_gt(predict(fits[[2]], vertices[3, ])$se, predict(fits[[1]], vertices[3, ])$se)
  }
})

test_that("what cannot be fitted is refused", {
  data <- readings(1)
  fit <- function(...) fit_mixture(data, quadratic, "y", ...)
  expect_refusal(fit(batch = 2), "TRUE, FALSE or the name")
  expect_refusal(fit(batch = "oven"), "needs the column \"oven\"")
  expect_refusal(fit(batch = FALSE, batch_sd = 1), "only `batch = FALSE`")
  expect_refusal(fit(batch_sd = 1e6), "out of all proportion")
  expect_refusal(fit_mixture(data[1:15, ], quadratic, "y", batch = TRUE), "one run.*`batch_sd`")
  expect_equal(fit_mixture(data[1:15, ], quadratic, "y", batch_sd = 0.3)$batches$n, 15)
  answers <- simulate_choices(random_pairs(quadratic, 201), truth, 3, seed = 1)
  expect_refusal(fit_choices(answers, quadratic, batch = TRUE), "Up to 400 batches")
  expect_refusal(fit_choices(answers, quadratic, TRUE, batch = TRUE), "`firth` cannot go with")
})
