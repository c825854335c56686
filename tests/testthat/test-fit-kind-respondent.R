test_that("respondents' intervals cover their own coefficients", {
  answers <- survey_answers(function(x) survey_utility(x) + 2 * x$trait * x$car, 300, 16)
  fit <- fit_choices(answers, survey_model(), random = "car", covariates = ~ age + commute)
  table <- as.data.frame(fit, by = "respondent", level = 0.9)
  car <- table[table$term == "car", ]
  people <- answers[!duplicated(answers$respondent), ]
  truth <- 1 + 0.05 * (people$age - 45) + 2 * people$trait
  expect_equal(mean(car$conf.low < truth & truth < car$conf.high), 0.9, tolerance = 0.06)
  expect_equal(car$estimate, unname(coef(fit, by = "respondent")[, "car"]))

  blends <- data.frame(car = 1, train = 0, bike = 0, price = 30)
  reference <- list(car = 0, train = 0, bike = 1, price = 30)
  own <- predict(fit, blends[c(1, 1), ], reference = reference, respondent = c(7, 3))
  expect_equal(own, data.frame(utility = car$estimate[c(7, 3)], se = car$std.error[c(7, 3)]))
  expect_refusal(predict(fit, blends, respondent = "nobody"), "not among the fit's respondents")
})

test_that("a rater's errors are those of the mixed-model equations", {
  model <- scheffe_model(3, 1)
  ratings <- withr::with_seed(1, {
    table <- merge(sample_region(model$region, 8, seed = 1), data.frame(respondent = 1:60))
    own <- matrix(stats::rnorm(240), 60)[table$respondent, ]
    cbind(
      table, y = 5 + own[, 4] + 2 * rowSums(own[, 1:3] * table[1:3]) + stats::rnorm(480, sd = 0.5)
    )
  })
  fit <- fit_mixture(ratings, model, "y", random = TRUE)
  x <- unname(as.matrix(ratings[1:8, 1:3]))
  between <- unname(fit$cov) + fit$panel$generosity^2
  left <- solve(solve(between) + crossprod(x) / fit$sigma^2)
  passed <- left %*% solve(between)
  cov <- left + passed %*% vcov(fit)[1:3, 1:3] %*% t(passed)
  expect_equal(as.data.frame(fit, by = "respondent")$std.error[1:3], sqrt(diag(cov)))
})

test_that("in segments, a respondent's error has the doubt about their segment", {
  answers <- survey_answers(function(x) 3 * sign(x$trait) * x$car, 100, 8)
  fit <- fit_choices(answers, survey_model(terms = c("car", "train", "bike")), segments = 2)
  p <- fit$membership
  variances <- p %*% diag(vcov(fit))[c(1, 3)] + p[, 1] * p[, 2] * diff(fit$segments[, "car"])^2
  table <- as.data.frame(fit, by = "respondent")
  expect_equal(table$std.error[table$term == "car"], sqrt(as.vector(variances)))
})

test_that("predict() without new data is for the fit's own rows", {
  answers <- survey_answers(n = 20)
  answers$chosen[3:4] <- 0
  fit <- suppressMessages(fit_choices(answers, survey_model()))
  expect_equal(predict(fit, type = "share")$share, fitted(fit))
  expect_equal(predict(fit)[-(3:4), ], predict(fit, answers[-(3:4), ]), ignore_attr = TRUE)
  runs <- cbind(sample_region(mixture_region(3), 12, seed = 1), y = sin(1:12))
  fit <- fit_mixture(runs, scheffe_model(3, 2), "y")
  expect_equal(predict(fit)$utility, fitted(fit))
})

test_that("without random tastes, a respondent is their kind of person", {
  answers <- survey_answers(n = 40)
  answers$y <- answers$chosen + sin(answers$respondent)
  fits <- list(
    fit_choices(answers, survey_model(), covariates = ~age),
    fit_mixture(answers, survey_model(), "y", covariates = ~age, random = "respondent")
  )
  rows <- answers[answers$respondent == 3, c("car", "train", "bike", "price", "age")]
  for (fit in fits) {
    expect_equal(predict(fit, rows[1:4], respondent = 3), predict(fit, rows))
  }
  skip_if_not_installed("nlme")
  expect_equal(nlme::VarCorr(fits[[2]])$respondent[[1]], fits[[2]]$panel$generosity^2)
})
