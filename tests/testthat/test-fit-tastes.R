model <- scheffe_model(3, 2)
design <- spread_design(model, 24, n_blocks = 2)
camps <- simulate_choices(design, two_camps(c(0.65, 0.35)), 240, seed = 1)
mixed <- simulate_choices(design, prior_mixed(c(1, -1, 3, 3, 3), c(2, 1.5, 0, 0, 0)), 240, seed = 1)

# A row for each pair: whether the first was chosen, and the differences of their terms.
as_pairs <- function(data) {
  terms <- table_terms(data, model)
  first <- data$alternative == 1
  data.frame(
    y = data$chosen[first], id = data$respondent[first], d = I(terms[first, ] - terms[!first, ])
  )
}

test_that("one random coefficient gives lme4's fit by quadrature", {
  skip_if_not_installed("lme4")
  pairs <- as_pairs(mixed)
  pairs$x1 <- pairs$d[, 1]
  theirs <- lme4::glmer(y ~ 0 + d + (0 + x1 | id), pairs, binomial, nAGQ = 15)
  fit <- fit_choices(mixed, model, random = "x1")
  expect_equal(
    unname(coef(fit)), unname(c(lme4::fixef(theirs), lme4::getME(theirs, "theta"))),
    tolerance = 2e-3
  )
  expect_equal(fit$log_likelihood, as.numeric(logLik(theirs)), tolerance = 2e-5)
  expect_equal(unname(vcov(fit)[1:5, 1:5]), unname(as.matrix(vcov(theirs))), tolerance = 0.01)
  expect_gt(cor(coef(fit, by = "respondent")[, 1], lme4::ranef(theirs)$id[, 1]), 0.999)
})

test_that("segments give flexmix's fit", {
  skip_if_not_installed("flexmix")
  withr::local_seed(1)
  theirs <- flexmix::flexmix(
    cbind(y, 1 - y) ~ 0 + d | id, as_pairs(camps),
    k = 2, model = flexmix::FLXMRglm(family = "binomial"), control = list(tolerance = 1e-12)
  )
  order <- order(theirs@prior, decreasing = TRUE)
  fit <- fit_choices(camps, model, segments = 2)
  expect_equal(fit$log_likelihood, theirs@logLik, tolerance = 1e-8)
  expect_equal(
    unname(t(fit$segments)), unname(flexmix::parameters(theirs)[, order]),
    tolerance = 1e-4
  )
  expect_equal(unname(fit$shares), theirs@prior[order], tolerance = 1e-4)
})

test_that("likelihoods, covariances and sandwiches agree with plain R, with sets of any size", {
  none <- scheffe_model(3, 1, no_choice = TRUE)
  cov <- rbind(c(4, 1.5, 0), c(1.5, 3, 0), 0)
  cases <- list(
    list(
      truth = prior_mixed(c(1, 0, 0.5), cov = cov),
      args = list(random = c("x1", "x2"), correlated = TRUE, n_draws = 4096),
      population = function(x) plain_normal(x[1:3], rbind(c(x[[4]], 0), x[5:6], 0), 0.65)
    ),
    list(
      truth = prior_segments(list(c(3, -2, 0), c(-2, 2, 0), c(0, 0, 4))), args = list(segments = 3),
      population = function(x) plain_segments(x, 3)
    )
  )
  for (case in cases) {
    data <- simulate_choices(spread_design(none, 10, 3), case$truth, 40, seed = 2)
    data <- data[data$chosen == 1 | data$alternative > 1 | data$choice_set > 4, ]
    fit <- do.call(fit_choices, c(list(data, none), case$args))
    terms <- table_terms(data, none)
    each <- function(theta) plain_respondents(data, terms, case$population(theta))
    expect_equal(fit$log_likelihood, sum(each(coef(fit))), tolerance = 2e-4)
    scores <- plain_slopes(each, unname(coef(fit)))
    expect_lt(max(abs(crossprod(fit$root, colSums(scores)))), 0.02)
    covariance <- solve(-optimHess(unname(coef(fit)), function(theta) sum(each(theta))))
    expect_equal(unname(vcov(fit)), covariance, tolerance = 0.02)
    clustered <- do.call(fit_choices, c(list(data, none, cluster = TRUE), case$args))
    sandwich <- crossprod(scores %*% covariance)
    expect_lt(mean(abs(vcov(clustered) - sandwich)) / mean(abs(sandwich)), 0.03)
  }
})

test_that("intervals cover simulated truths about 95% of the time", {
  covered <- function(truth, theta, ...) {
    mean(vapply(seq_len(repetitions(40, 3)), function(seed) {
      fit <- suppressMessages(
        fit_choices(simulate_choices(design, truth, 150, seed = seed), model, ...)
      )
      abs(coef(fit) - theta) < 1.96 * sqrt(diag(vcov(fit)))
    }, theta > 0))
  }
  tolerance <- if (is_long_run()) 0.035 else 0.12
  normal <- covered(
    prior_mixed(c(1, -1, 3, 3, 3), c(2, 2, 0, 0, 0)), c(1, -1, 3, 3, 3, 2, 2),
    random = c("x1", "x2")
  )
  expect_equal(normal, 0.95, tolerance = tolerance)
  theta <- c(3, -3, 1, 1, 1, -3, 3, 1, 1, 1, log(0.3 / 0.7))
  expect_equal(covered(two_camps(c(0.7, 0.3)), theta, segments = 2), 0.95, tolerance = tolerance)
})

test_that("the default does not depend on the order of the ingredients, or on threads", {
  fit <- function(order, threads = 2, ...) {
    withr::local_options(mixchoice.threads = threads)
    suppressMessages(fit_choices(mixed, scheffe_model(c("x1", "x2", "x3")[order], 1), ...))
  }
  expect_equal(
    fit(1:3, random = TRUE)$log_likelihood, fit(3:1, random = TRUE)$log_likelihood,
    tolerance = 1e-6
  )
  expect_identical(fit(1:3, 1, random = TRUE), fit(1:3, 3, random = TRUE))
  expect_identical(fit(1:3, 1, segments = 3), fit(1:3, 3, segments = 3))
  two <- simulate_choices(spread_design(scheffe_model(2, 1), 8), prior_mixed(1, 2), 100, seed = 1)
  expect_named(coef(fit_choices(two, scheffe_model(2, 1), random = TRUE)), c("x1", "sd(x1)"))
})

test_that("BIC picks the number of segments, which come in order of size", {
  fit <- fit_choices(camps, model, segments = 3:1)
  expect_equal(fit$selection$segments, 1:3)
  expect_equal(BIC(fit), fit$selection$BIC[[2]])
  expect_gt(fit$shares[[1]], fit$shares[[2]])
  expect_gt(mean(max.col(fit$membership) == attr(camps, "segment")), 0.95)
  expect_equal(coef(fit, by = "respondent"), fit$membership %*% fit$segments)
  expect_output(print(summary(fit)), "chosen by BIC")
  alike <- simulate_choices(design, c(1, -1, 3, 3, 3), 100, seed = 1)
  one <- fit_choices(alike, model, segments = 1:2)
  expect_equal(coef(one), coef(fit_choices(alike, model)))
  expect_equal(dim(coef(one, by = "respondent")), c(100, 5))
})

test_that("predictions are means over people, with errors by the delta method", {
  fit <- fit_choices(camps, model, segments = 2)
  blends <- rbind(diag(3), 1 / 3)
  terms <- plain_terms(blends, 2)
  by_plain <- list(
    utility = function(theta) with(plain_segments(theta, 2), drop(terms %*% people %*% weights)),
    share = function(theta) {
      with(plain_segments(theta, 2), drop(proportions(exp(terms %*% people), 2) %*% weights))
    }
  )
  for (type in names(by_plain)) {
    se <- sqrt(rowSums((plain_slopes(by_plain[[type]], unname(coef(fit))) %*% fit$root)^2))
    expected <- cbind(by_plain[[type]](unname(coef(fit))), se)
    expect_equal(
      as.matrix(predict(fit, blends, type)), expected,
      tolerance = 1e-5, ignore_attr = TRUE
    )
  }
  fit <- fit_choices(mixed, model, random = c("x1", "x2"))
  grid <- plain_normal(coef(fit)[1:5], rbind(diag(coef(fit)[6:7]), 0, 0, 0))
  shares <- drop(proportions(exp(terms %*% grid$people), 2) %*% grid$weights)
  expect_equal(predict(fit, blends, "share")$share, shares, tolerance = 2e-3)
})

test_that("fits can be tested against each other, and become priors", {
  fits <- suppressMessages(list(
    fit_choices(mixed, model), fit_choices(mixed, model, random = c("x1", "x2")),
    fit_choices(mixed, model, random = c("x1", "x2"), correlated = TRUE)
  ))
  table <- do.call(anova, fits)
  expect_equal(table$Chisq[-1], 2 * diff(vapply(fits, logLik, 1)))
  expect_equal(table$Df[-1], 2:1)
  segments <- fit_choices(camps, model, segments = 2)
  expect_refusal(anova(fit_choices(camps, model), segments), "no valid test")
  expect_refusal(
    anova(suppressMessages(fit_choices(mixed, model, random = "x1:x2")), fits[[2]]), "not nested"
  )
  for (fit in c(fits[-1], list(segments))) {
    prior <- align_prior(mean_prior(as_prior(fit)), model)
    expect_equal(drop(prior$draws), coef(fit), ignore_attr = "tastes")
    expect_equal(rownames(confint(fit)), names(coef(fit)))
  }
})

test_that("an ordinary fit says when people differ, and seldom when they do not", {
  expect_output(print(summary(fit_choices(camps, model))), "People differ.*segments")
  expect_lt(summary(fit_choices(mixed, model))$p_alike, 1e-4)
  p <- vapply(seq_len(repetitions(100)), function(seed) {
    summary(
      fit_choices(simulate_choices(design, c(1, -1, 3, 3, 3), 60, seed = seed), model)
    )$p_alike
  }, 1)
  expect_gt(p[[1]], 0.01)
  if (is_long_run()) {
    expect_lte(sum(p < 0.05), 8)
  }
})

test_that("answers that cannot carry the tastes get a clear message", {
  alike <- simulate_choices(design, c(1, -1, 3, 3, 3), 60, seed = 1)
  expect_message(
    fit <- fit_choices(alike, model, random = TRUE), "is zero",
    class = "mixchoice_message"
  )
  expect_true(all(is.finite(vcov(fit))))
  expect_no_error(design_criteria(design, mean_prior(as_prior(fit))))

  certain <- prior_segments(list(c(1, -1, 3, 3, 3), c(-900, 900, 0, 0, 0)))
  data <- simulate_choices(design, certain, 60, seed = 1)
  expect_caution(fit <- fit_choices(data, model, segments = 2), "separated")
  expect_true(all(is.finite(vcov(fit))))
  expect_refusal(as_prior(fit), "separated")
  clones <- do.call(
    rbind, lapply(1:4, function(k) transform(alike[alike$respondent <= 1, ], respondent = k))
  )
  expect_caution(fit_choices(clones, scheffe_model(3, 1), segments = 2), "empty|told apart")

  expect_refusal(
    fit_choices(transform(mixed, respondent = observation), model, random = TRUE), "one answer"
  )
  nameless <- transform(mixed, respondent = NULL, choice_set = observation)
  expect_refusal(fit_choices(nameless, model, segments = 2), "no column .respondent")
  expect_refusal(fit_choices(mixed, model, random = "lime"), "lime")
  expect_refusal(fit_choices(mixed, model, random = TRUE, segments = 2), "not both")
  expect_refusal(fit_choices(mixed, model, correlated = TRUE), "random = TRUE")
  expect_refusal(fit_choices(mixed, model, firth = TRUE, segments = 2), "firth")
  expect_refusal(fit_choices(mixed, model, n_draws = 100), "n_draws")
  expect_refusal(coef(fit_choices(mixed, model), by = "respondent"), "same tastes")
})

test_that("the scale of survey weights does not change how many segments are chosen", {
  model <- scheffe_model(3, 2)
  answers <- simulate_choices(spread_design(model, 12), two_camps(), 80, seed = 1)
  weight <- withr::with_seed(1, runif(80, 0.5, 1.5))
  fit <- function(scale, cluster = TRUE) {
    answers$w <- scale * (weight / mean(weight))[answers$respondent]
    suppressWarnings(fit_choices(answers, model, cluster = cluster, segments = 1:3, weights = "w"))
  }
  unit <- fit(1)
  expect_length(unit$shares, 2)
  for (scale in c(1e-4, 5000)) {
    scaled <- fit(scale)
    expect_equal(scaled$selection$BIC, unit$selection$BIC, tolerance = 1e-6)
    expect_equal(scaled$selection$BIC_people, unit$selection$BIC_people, tolerance = 1e-6)
    expect_equal(c(logLik(scaled)) / scale, c(logLik(unit)), tolerance = 1e-6)
    expect_equal(nobs(scaled) / scale, 80 * 12)
  }
  counts <- fit(3, cluster = FALSE)$selection
  expect_equal(counts$BIC, counts$parameters * log(3 * 80 * 12) - 2 * counts$log_likelihood)
  expect_equal(counts$BIC_people, counts$parameters * log(3 * 80) - 2 * counts$log_likelihood)
})
