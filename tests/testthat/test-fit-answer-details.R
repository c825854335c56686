model <- scheffe_model(3, 2)
truth <- c(1, -1, 2, 1, 3)
pairs <- simulate_choices(spread_design(model, 12), truth, 60, seed = 1)
fours <- simulate_choices(spread_design(model, 8, 4), truth, 60, seed = 1)
withr::with_seed(1, {
  liking <- drop(table_terms(fours, model) %*% truth) - log(rexp(nrow(fours)))
  pairs$w <- rep(sample(3, 60, TRUE), each = 24)
  pairs$position <- c(replicate(720, sample(2)))
})
ranks <- ave(-liking, fours$observation, FUN = rank)
weighted <- pairs
pairs$w <- NULL

# A row for each option of each choice, with its terms.
cox_fit <- function(x, chosen, set) {
  skip_if_not_installed("survival")
  formula <- survival::Surv(0 * chosen + 1, chosen) ~ x + strata(set)
  environment(formula) <- rlang::env(strata = survival::strata)
  survival::coxph(formula, ties = "breslow")
}
expect_same_fit <- function(fit, other) {
  expect_equal(coef(fit), coef(other), tolerance = 1e-5, ignore_attr = TRUE)
  expect_equal(vcov(fit), vcov(other), tolerance = 1e-4, ignore_attr = TRUE)
}

test_that("counts are weights, or tallies, and are never ignored in silence", {
  two <- scheffe_model(2, 1)
  sets <- data.frame(
    choice_set = c(1, 1, 2, 2), x1 = 1:0, x2 = 0:1, chosen = c(1, 0, 0, 1),
    count = c(30, 30, 10, 10)
  )
  expect_caution(fit_choices(sets, two), "weights = \"count\"")
  tallies <- data.frame(choice_set = 1, x1 = 1:0, x2 = 0:1, chosen = c(30, 10))
  fits <- list(
    fit_choices(sets, two, weights = "count"), fit_choices(tallies, two, answer = "count"),
    fit_choices(transform(sets, count = c(30, NA, 0, 10)), two, weights = "count")
  )
  for (fit in fits) {
    expect_equal(c(coef(fit), vcov(fit), nobs(fit)), c(x1 = log(3), 1 / 30 + 1 / 10, 40))
  }
  expect_refusal(fit_choices(transform(sets, count = 1:4), two, weights = "count"), "Row 2")
  expect_refusal(fit_choices(tallies, two, answer = "count", random = TRUE), "Tallies")
})

test_that("a respondent's weight is as many copies of them, whatever the tastes", {
  copies <- do.call(rbind, lapply(1:3, function(k) {
    transform(weighted[weighted$w >= k, ], respondent = respondent + 100 * k, w = NULL)
  }))
  for (more in list(list(), list(firth = TRUE), list(segments = 2), list(random = "x1"))) {
    fits <- suppressWarnings(suppressMessages(list(
      rlang::exec(fit_choices, weighted, model, weights = "w", !!!more),
      rlang::exec(fit_choices, copies, model, !!!more)
    )))
    expect_equal(logLik(fits[[1]]), logLik(fits[[2]]), tolerance = 1e-4)
    expect_equal(diag(vcov(fits[[1]]))[1:5], diag(vcov(fits[[2]]))[1:5], tolerance = 0.02)
  }
})

test_that("full and partial rankings are Cox's model", {
  skip_if_not_installed("survival")
  strata <- survival::strata
  for (depth in c(4, 2)) {
    fit <- fit_choices(
      transform(fours, chosen = ifelse(ranks > depth, NA, ranks)), model,
      answer = "rank"
    )
    expect_same_fit(fit, survival::coxph(
      survival::Surv(ranks, ranks <= depth) ~ table_terms(fours, model) + strata(fours$observation)
    ))
  }
  expect_equal(nobs(fit), 480)
  ranked <- transform(fours, chosen = ranks)
  mixed <- suppressMessages(fit_choices(ranked, model, answer = "rank", random = "x1"))
  expect_equal(coef(mixed)[1:5], truth, tolerance = 0.3, ignore_attr = TRUE)
  expect_refusal(
    fit_choices(transform(fours, chosen = 1), model, answer = "rank"), "Row 2 .*repeats"
  )
})

test_that("the worst is chosen from the rest, with the utilities turned round", {
  fit <- fit_choices(
    transform(fours, chosen = (ranks == 1) - (ranks == 4)), model,
    answer = "best_worst"
  )
  terms <- table_terms(fours, model)
  rest <- ranks > 1
  expect_same_fit(fit, cox_fit(
    rbind(terms, -terms[rest, ]), c(ranks == 1, ranks[rest] == 4),
    c(fours$observation, -fours$observation[rest])
  ))
})

test_that("ties follow Davidson's model, and being first has its advantage", {
  terms <- table_terms(pairs, model)
  first <- pairs$position == 1
  expect_same_fit(
    fit_choices(pairs, model, position = TRUE),
    cox_fit(cbind(terms, first), pairs$chosen, pairs$observation)
  )
  tied <- pairs$observation %% 5 == 0
  fit <- fit_choices(transform(pairs, chosen = pmax(chosen, tied)), model, ties = TRUE)
  expect_same_fit(fit, cox_fit(
    rbind(cbind(terms, 0), cbind(rowsum(terms, pairs$observation) / 2, 1)),
    c(pairs$chosen * !tied, tied[first]), c(pairs$observation, 1:720)
  ))
  expect_equal(mean(fitted(fit)), 0.4)
  expect_equal(mean(as.matrix(simulate(fit, 20, seed = 1))), 0.6, tolerance = 0.02)
  expect_refusal(fit_choices(fours, model, ties = TRUE), "for pairs")
})

test_that("pure ingredients give Bradley and Terry's model, with an order effect", {
  skip_if_not_installed("BradleyTerry2")
  games <- subset(expand.grid(a = 1:4, b = 1:4), a != b)
  wins <- withr::with_seed(1, rbinom(12, 20, plogis(0.4 * (games$b - games$a) + 0.3)))
  table <- data.frame(
    choice_set = rep(1:12, each = 2), position = 1:2, chosen = c(rbind(wins, 20 - wins)),
    x = diag(4)[c(t(games)), ]
  )
  fit <- fit_choices(setNames(table, sub("[.]", "", names(table))), scheffe_model(4, 1),
    answer = "count", position = TRUE
  )
  side <- function(who, first) data.frame(item = factor(who, c(4, 1:3)), first = first)
  other <- BradleyTerry2::BTm(
    cbind(wins, 20 - wins), side(games$a, 1), side(games$b, 0), ~ item + first,
    id = "item"
  )
  expect_same_fit(fit, other)
})

test_that("groups get their own coefficients, a test, and their own best blends", {
  camps <- simulate_choices(spread_design(model, 12), two_camps(), 80, seed = 1)
  camps$site <- c("north", "south")[attr(camps, "segment")][camps$respondent]
  fit <- fit_choices(camps, model, by = "site")
  apart <- lapply(split(camps, camps$site), fit_choices, model)
  expect_equal(coef(fit), unlist(lapply(apart, coef)), ignore_attr = TRUE)
  test <- anova(fit_choices(camps, model), fit)
  expect_equal(c(fit$by_test$statistic, fit$by_test$df), c(test$Chisq[[2]], 5))
  expect_lt(update(fit, cluster = TRUE)$by_test$p_value, 1e-6)
  expect_equal(
    predict(fit, list(x1 = 1, x2 = 0, x3 = 0, site = "south")), predict(apart$south, c(1, 0, 0))
  )
  expect_equal(
    best_mixture(fit, 5)$segments["north", ], best_mixture(apart$north, 5)$mixture,
    ignore_attr = TRUE
  )
  expect_equal(fitted(fit)[camps$site == "north"], fitted(apart$north))
  expect_output(print(summary(fit)), "differ by site")
  expect_equal(as_prior(fit)$parameters$shares, fit$shares, ignore_attr = TRUE)
  expect_refusal(fit_choices(camps, model, by = "alternative"), "another group")
})
