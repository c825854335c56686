pure <- data.frame(car = c(0, 1, 0), train = c(0, 0, 1), bike = c(1, 0, 0))
additive <- function() survey_model(terms = c("car", "train", "bike", "price"))

test_that("the interval is Fieller's, at whose ends a test of equal utility just rejects", {
  model <- survey_model(terms = c("car", "train", "bike", "price", "car:price"))
  fit <- fit_choices(survey_answers(function(x) 0.6 * x$car - 0.04 * x$price, 400), model)
  valued <- willingness_to_pay(fit, pure, "price", at = list(price = 10))
  expect_equal(unlist(valued[1, c("wtp", "lower", "upper")]), c(wtp = 0, lower = 0, upper = 0))
  z <- function(rise) {
    blend <- cbind(pure[2, ], price = 10 + rise)
    predicted <- predict(fit, blend, reference = as.list(cbind(pure[1, ], price = 10)))
    predicted$utility / predicted$se
  }
  ends <- unlist(valued[2, c("wtp", "lower", "upper")])
  expect_equal(unname(vapply(ends, z, 1)), c(0, 1, -1) * stats::qnorm(0.975), tolerance = 1e-6)
  shifted <- willingness_to_pay(
    fit, pure[1, ], "price", shift = c(bike = -1, car = 1), at = c(price = 10)
  )
  expect_equal(shifted[5:7], valued[2, 5:7], ignore_attr = TRUE)
})

test_that("the interval keeps its coverage when the price effect is weak", {
  n <- repetitions(150, 1500)
  limits <- vapply(seq_len(n), function(seed) {
    answers <- survey_answers(function(x) x$car - 0.008 * x$price, n = 40, seed = seed)
    valued <- quietly_read(
      willingness_to_pay(fit_choices(answers, additive()), pure[1:2, ], "price")
    )
    turned <- coef(fit_choices(answers, additive()))[["price"]] > 0
    if (turned) {
      -c(valued$upper[[2]], valued$lower[[2]])
    } else {
      c(valued$lower[[2]], valued$upper[[2]])
    }
  }, numeric(2))
  expect_gt(mean(limits[1, ] < 125 & 125 < limits[2, ]), 0.92)
  expect_true(mean(is.infinite(limits)) > 0.3 && mean(is.finite(limits)) > 0.05)
})

test_that("a curved effect of the price is followed within its range", {
  utility <- function(x) 0.8 * x$car + 4 * x$train - 1.5 * log(x$price)
  answers <- survey_answers(utility, n = 400)
  region <- survey_model()$region
  for (model in list(scheffe_model(region, 2), smooth_model(region))) {
    fit <- fit_choices(answers, model, batch = FALSE)
    blends <- data.frame(car = c(0.1, 0.8, 0.1), train = c(0.1, 0.1, 0.8), bike = c(0.8, 0.1, 0.1))
    expect_caution(
      valued <- willingness_to_pay(fit, blends, "price", at = list(price = 20)), "outside 10 to 50"
    )
    truth <- 20 * (exp(0.56 / 1.5) - 1)
    expect_true(valued$lower[[2]] < truth && truth < valued$upper[[2]])
    expect_lt(valued$upper[[2]] - valued$lower[[2]], 20)
    expect_equal(unlist(valued[3, 5:7]), c(wtp = NA, lower = 30, upper = Inf))
  }
})

test_that("a budget is given up, and kinds of people have values of their own", {
  answers <- survey_answers(function(x) survey_utility(x) + 0.1 * x$price, n = 300)
  fit <- fit_choices(answers, additive(), covariates = ~ age + commute)
  value <- function(...) {
    willingness_to_pay(fit, pure[1:2, ], "price", at = list(price = 50, ...))[2, ]
  }
  expect_note(old <- value(age = 60), "would give up")
  expect_true(old$lower < 1.75 / 0.06 && 1.75 / 0.06 < old$upper)
  expect_lt(suppressMessages(value(age = 35))$upper, old$lower)
  by_row <- cbind(pure[c(1, 2, 2), ], age = c(30, 60, 35), price = 50)
  expect_equal(suppressMessages(willingness_to_pay(fit, by_row, "price"))[2, ], old)
})

test_that("what cannot be valued is refused", {
  fit <- fit_choices(survey_answers(n = 30), survey_model())
  value <- function(...) willingness_to_pay(fit, ...)
  expect_refusal(value(pure, "car"), "not among the numeric process variables")
  expect_refusal(value(pure[1, ], "price"), "Give a `reference`")
  expect_refusal(value(pure, "price", shift = c(car = 0.1, bike = -0.2)), "must sum to zero")
  expect_refusal(value(pure, "price", shift = c(car = 0.1, bike = -0.1)), "takes row 2")
  expect_refusal(value(pure, "price", at = list(age = 3)), "not among the process variables")
})
