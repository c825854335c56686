test_that("covariates give the conditional logit with their interactions", {
  skip_if_not_installed("survival")
  answers <- survey_answers()
  fit <- fit_choices(answers, survey_model(), covariates = ~ age + commute)
  terms <- model.matrix(survey_model(), answers)
  people <- scale(stats::model.matrix(~ age + commute, answers)[, -1], scale = FALSE)
  other <- fit_clogit(
    cbind(terms, people[, 1] * terms, people[, 2] * terms, people[, 3] * terms), answers
  )
  expect_equal(unname(coef(fit)), unname(coef(other)), tolerance = 1e-6)
  expect_equal(unname(vcov(fit)), unname(vcov(other)), tolerance = 1e-5)
  expect_equal(sum(log(fitted(fit)[answers$chosen == 1])), other$loglik[[2]])
  expect_equal(
    unname(coef(fit_clogit(model.matrix(fit), answers))), unname(coef(fit)), tolerance = 1e-6
  )

  plain <- fit_choices(answers, survey_model())
  expect_equal(anova(plain, fit)$Df[[2]], 3 * ncol(terms))
  expect_equal(compare_fits(update(fit, covariates = ~age), plain, folds = 4)$excess[[1]], 0)
  expect_output(print(summary(fit)), "a covariate makes no difference")
})

test_that("predictions are for a kind of person, or for the panel as it was", {
  answers <- survey_answers()
  fit <- fit_choices(answers, survey_model(), covariates = ~ poly(age, 2) + commute)
  expect_equal(predict(fit, type = "share")$share, fitted(fit))
  blends <- data.frame(car = c(1, 0), train = c(0, 1), bike = 0, price = c(20, 30))
  people <- answers[!duplicated(answers$respondent), c("respondent", "age", "commute")]
  each <- merge(blends, people)
  mean_of <- function(values) as.vector(tapply(values, -each$car, mean))
  for (type in c("utility", "share")) {
    expect_equal(predict(fit, blends, type)[[1]], mean_of(predict(fit, each, type)[[1]]))
    expect_equal(
      predict(fit, cbind(blends, age = 60), type)[[1]],
      mean_of(predict(fit, transform(each, age = 60), type)[[1]])
    )
  }
  best <- function(...) best_mixture(fit, n_draws = 50, at = list(price = 10, ...))
  expect_equal(best(age = 65, commute = "short")$mixture$car, 1)
  expect_equal(best(age = 25, commute = "long")$mixture$train, 1)
  expect_output(print(best(age = 25)), "For people with age = 25")
  report <- write_report(best(age = 25), withr::local_tempfile(fileext = ".html"))
  expect_match(paste(readLines(report), collapse = ""), "This is for people with age = 25")
  expect_caution(best(age = 100), "extrapolation")
  expect_refusal(best(commute = "far"), "not among the kinds of commute")
  expect_refusal(next_round(fit, 6, at = list(age = 30)), "whole panel")
  expect_refusal(best_mixture(fit, products = 2), "cannot allow for the differences")
})

test_that("the units of a covariate change nothing but its coefficients", {
  answers <- survey_answers(n = 60)
  blends <- cbind(sample_region(survey_model()$region, 3, seed = 1), age = 30)
  for (model in list(survey_model(), smooth_model(survey_model()$region))) {
    fit <- fit_choices(answers, model, covariates = ~age)
    other <- update(fit, covariates = ~ I(1e6 + 1e4 * age))
    expect_equal(predict(other, blends), predict(fit, blends), tolerance = 1e-5)
  }
})

test_that("with random tastes, covariates shift the mean", {
  answers <- survey_answers(function(x) survey_utility(x) + 2 * x$trait * x$car, 300, 16)
  fit <- fit_choices(answers, survey_model(), random = "car", covariates = ~ age + commute)
  truth <- c(`car by age` = 0.05, `sd(car)` = 2, `train by commuteshort` = -1.5)
  expect_true(all(abs(coef(fit)[names(truth)] - truth) < 3 * sqrt(diag(vcov(fit)))[names(truth)]))
  people <- answers[!duplicated(answers$respondent), ]
  expect_gt(
    stats::cor(coef(fit, by = "respondent")[, "car"], 0.05 * people$age + 2 * people$trait), 0.75
  )
  expect_equal(fitted(fit)[1:40], predict(fit, answers[1:40, ], "share")$share, tolerance = 0.01)
})

two_kinds <- function(x) stats::qnorm(stats::plogis(0.1 * (x$age - 50))) > x$trait

test_that("with segments, covariates predict membership as in flexmix", {
  skip_if_not_installed("flexmix")
  answers <- survey_answers(function(x) ifelse(two_kinds(x), 3, -3) * x$car + x$train, 200, 14)
  model <- survey_model(terms = c("car", "train", "bike"))
  fit <- fit_choices(answers, model, segments = 2, covariates = ~age)
  first <- !duplicated(answers$set)
  terms <- model.matrix(model, answers)
  pairs <- data.frame(
    answers[first, c("respondent", "age", "chosen")], terms[first, ] - terms[!first, ]
  )
  other <- flexmix::flexmix(
    cbind(chosen, 1 - chosen) ~ 0 + car + train | respondent, pairs,
    cluster = max.col(fit$membership)[pairs$respondent], control = list(tolerance = 1e-10),
    model = flexmix::FLXMRglm(family = "binomial"), concomitant = flexmix::FLXPmultinom(~age)
  )
  expect_equal(fit$log_likelihood, other@logLik, tolerance = 1e-4)
  expect_equal(unname(t(fit$segments)), unname(flexmix::parameters(other)), tolerance = 0.02)
  slope <- flexmix::parameters(other, which = "concomitant")["age", 2]
  expect_equal(coef(fit)[["log(segment 2 / segment 1) by age"]], slope, tolerance = 0.03)
  expect_equal(fit$shares, colMeans(fit$membership), tolerance = 0.01)
  expect_equal(predict(fit, type = "share")$share, fitted(fit))
  best <- function(age) best_mixture(fit, n_draws = 50, at = list(age = age, price = 10))$mixture
  expect_equal(c(suppressWarnings(best(68)$car), suppressWarnings(best(22)$car)), c(1, 0))
  expect_equal(dim(simulate(fit, 2, seed = 1)), c(nrow(answers), 2))
})

test_that("the errors of the panel's shares of segments are those of the delta method", {
  answers <- survey_answers(function(x) 3 * (two_kinds(x) - (x$trait > 0.5)) * x$car, 150, 16)
  model <- survey_model(terms = c("car", "train", "bike"))
  fit <- suppressWarnings(fit_choices(answers, model, segments = 3, covariates = ~ age + commute))
  moved <- apply(fit$root, 2, function(error) {
    fit_surface(replace(fit, "coefficients", list(fit$coefficients + 1e-7 * error)))$estimate
  })
  surface <- fit_surface(fit)
  expect_equal((moved - as.vector(surface$estimate)) / 1e-7, unname(surface$root), tolerance = 1e-4)
})

test_that("a smooth model finds each kind of person's own peak", {
  peak <- function(age) 0.15 + 0.6 * (age - 20) / 50
  utility <- function(x) -10 * ((x$car - peak(x$age))^2 + (x$train - (1 - peak(x$age)) / 2)^2)
  model <- smooth_model(c("car", "train", "bike"))
  answers <- survey_answers(utility, 250, 12, model = model)
  for (random in list(NULL, TRUE)) {
    fit <- fit_choices(answers, model, covariates = ~age, random = random, batch = FALSE)
    best <- vapply(c(25, 65), function(age) {
      best_mixture(fit, n_draws = 20, at = list(age = age))$mixture$car
    }, 1)
    expect_lt(max(abs(best - peak(c(25, 65)))), 0.1)
    expect_equal(predict(fit, answers[1:48, ], "share")$share, fitted(fit)[1:48], tolerance = 0.02)
  }
})

survey_ratings <- function(liking, n = 100, n_sets = 4) {
  model <- scheffe_model(c("car", "train", "bike"), 1)
  table <- survey_answers(function(x) 0, n, n_sets, model = model)
  withr::local_seed(2)
  table$rating <- liking(table) + stats::rnorm(n)[table$respondent] + stats::rnorm(nrow(table))
  table[setdiff(names(table), c("choice_set", "chosen", "set"))]
}

test_that("covariates shift ratings as in a mixed model, and as in lm() for one rating each", {
  skip_if_not_installed("nlme")
  ratings <- survey_ratings(function(x) 5 + 0.02 * x$age + 0.06 * (x$age - 45) * x$car)
  model <- scheffe_model(c("car", "train", "bike"), 1)
  fit <- fit_mixture(ratings, model, "rating", covariates = ~age)
  ratings$x <- model.matrix(fit)
  other <- nlme::lme(rating ~ 0 + x, ratings, random = ~ 1 | respondent)
  expect_equal(unname(coef(fit)), unname(nlme::fixef(other)), tolerance = 0.01)
  expect_equal(unname(diag(vcov(fit))), unname(diag(vcov(other))), tolerance = 0.15)

  single <- ratings[c("car", "train", "bike", "age", "rating")]
  fit <- fit_mixture(single, model, "rating", covariates = ~age)
  other <- stats::lm(rating ~ 0 + car + train + bike + (car + train + bike):age, single)
  own <- predict(other, single[1:5, ], se.fit = TRUE)
  expect_equal(predict(fit, single[1:5, ])$utility, unname(own$fit), tolerance = 1e-4)
  expect_equal(predict(fit, single[1:5, ])$se, unname(own$se.fit), tolerance = 0.05)
})

test_that("covariates work with smooth ratings, random tastes and segments of raters", {
  liking <- function(x) 5 + 0.03 * x$age + 0.1 * (x$age - 45) * x$car
  ratings <- survey_ratings(liking, 150, 5)
  blends <- merge(
    data.frame(car = c(0.6, 0.1), train = 0.2, bike = c(0.2, 0.7)), data.frame(age = c(25, 65))
  )
  region <- mixture_region(c("car", "train", "bike"))
  for (model in list(smooth_model(region), scheffe_model(region, 2))) {
    for (random in c(FALSE, TRUE)) {
      fit <- fit_mixture(ratings, model, "rating", covariates = ~age, random = random)
      predicted <- predict(fit, blends)
      expect_lt(max(abs(predicted$utility - liking(blends)) / predicted$se), 3.5)
      expect_lt(max(predicted$se), 0.35)
    }
  }
  ratings <- survey_ratings(function(x) 5 + ifelse(two_kinds(x), 4, -4) * x$car, 200, 5)
  fit <- fit_mixture(ratings, scheffe_model(region, 1), "rating", segments = 2, covariates = ~age)
  row <- as.data.frame(fit)[length(coef(fit)), ]
  expect_equal(row$term, "log(segment 2 / segment 1) by age")
  expect_lt(abs(row$estimate - 0.1), 3 * row$std.error)
  expect_lt(row$std.error, 0.03)
})

test_that("covariates go with ranks, ties, order and weights", {
  answers <- survey_answers(n = 60)
  answers$position <- 1:2
  answers$chosen[answers$set %% 7 == 0] <- 1
  answers$w <- 1 + answers$respondent %% 2
  fit <- fit_choices(
    answers, survey_model(), covariates = ~age, ties = TRUE, position = TRUE, weights = "w"
  )
  p <- fitted(fit)
  chance <- ifelse(answers$set %% 7 == 0, sqrt(1 - stats::ave(p, answers$set, FUN = sum)), p)
  expect_equal(sum((answers$w * log(chance))[answers$chosen == 1]), fit$log_likelihood)
  expect_equal(fit$covariates$centre[["age"]], stats::weighted.mean(answers$age, answers$w))
})

test_that("faulty covariates are refused with their cause", {
  answers <- survey_answers(n = 20)
  fit <- function(covariates, data = answers, ...) {
    fit_choices(data, survey_model(), covariates = covariates, ...)
  }
  expect_refusal(fit("age"), "one-sided formula")
  expect_refusal(fit(~income), "needs the column \"income\"")
  expect_refusal(fit(~price), "must describe respondents")
  expect_refusal(fit(~set), "Row 3 of `data` has another `set`")
  expect_refusal(fit(~age, within(answers, age[25] <- NA)), "Row 25 of `data` has no `age`")
  expect_refusal(
    fit(~age, within(answers, age[25] <- "4o")), "Row 25 of `data` has no finite number"
  )
  expect_refusal(fit(~ age + I(2 * age)), "cannot tell")
  expect_refusal(fit(~ I(age > 0)), "Everyone has the same")
  expect_refusal(fit(~ log(age - 40)), "cannot be evaluated")
  expect_refusal(fit(~ I(age > median(age))), "depends on other people")
  expect_refusal(fit(~ cut(age, 3)), "depends on other people")
  expect_s3_class(fit(~ cut(age, c(0, 40, 100))), "mixchoice_fit")
  expect_refusal(fit(~age, by = "commute"), "not both")
})
