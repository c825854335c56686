tasted <- best_mixture(tasted_drink(), 5, minimise = ~sugar, margin = 0.5)

binomial_power <- function(n, margin, difference, level = 0.95) {
  passes <- vapply(0:n, function(k) binom.test(k, n, plogis(-margin), "greater")$p.value, 1)
  sum(dbinom(0:n, n, plogis(difference))[passes <= 1 - level])
}

test_that("a test of pairs has the fewest people that give binom.test() its power", {
  for (case in list(c(0.5, 0, 0.8, 0.95), c(0, 0.9, 0.9, 0.975), c(1, -0.3, 0.7, 0.9))) {
    test <- confirmation_test(
      tasted, case[[1]], difference = case[[2]], power = case[[3]], level = case[[4]]
    )
    powers <- vapply(2:test$n_respondents, binomial_power, 1, case[[1]], case[[2]], case[[4]])
    expect_equal(which(powers >= case[[3]]), length(powers))
    expect_equal(test$power, powers[[length(powers)]])
  }
})

test_that("the chance of success averages the power over the fit's doubt and two batches", {
  test <- confirmation_test(tasted, n_respondents = 200)
  set.seed(1)
  truths <- rnorm(
    1e5, tasted$parity$difference, sqrt(tasted$parity$se^2 + 2 * batch_variance(tasted$fit))
  )
  passes <- vapply(
    0:200, function(k) binom.test(k, 200, plogis(-0.5), "greater")$p.value <= 0.05, NA
  )
  expect_equal(test$chance, mean(passes[1 + rbinom(1e5, 200, plogis(truths))]), tolerance = 0.01)
})

test_that("the verdict is that of binom.test(), with ties left out", {
  test <- confirmation_test(tasted, 0.2, difference = 0)
  for (new in c(0, 45, 56, 62, 100)) {
    verdict <- confirm_blend(test, c(new = new, current = 100 - new, ties = 7))
    plain <- binom.test(new, 100, plogis(-0.2), "greater")
    expect_equal(
      verdict[c("p_value", "bound")], list(p_value = plain$p.value, bound = plain$conf.int[[1]])
    )
    expect_equal(c(verdict$passed, verdict$better), c(new >= 56, new >= 62))
    expect_match(
      format(verdict), paste0(if (new >= 56) "^Confirmed" else "^Not", ".*7 ties left out")
    )
  }
  expect_refusal(confirm_blend(test, c(new = 0, current = 0, ties = 3)), "nothing to test")
  expect_refusal(confirm_blend(test, c(60, 40)), "counts such as")
})

test_that("a test goes through a tasting plan and its sheet, with ties", {
  test <- confirmation_test(tasted, n_respondents = 30)
  plan <- tasting_plan(test, ties = TRUE, seed = 1)
  sheet <- plan$sheet
  is_new <- sheet$sugar < 0.3
  expect_equal(sum(is_new & sheet$position == 1), 15)
  sheet$chosen <- as.integer(sheet$respondent <= 4 | is_new == (sheet$respondent <= 22))
  file <- withr::local_tempfile(fileext = ".csv")
  write.csv(sheet[c("respondent", "trial", "position", "code", "chosen")], file, row.names = FALSE)
  verdict <- confirm_blend(test, suppressMessages(read_choices(file, test$model, plan)))
  expect_equal(verdict, confirm_blend(test, c(new = 18, current = 8, ties = 4)))
})

test_that("answers that are not this test's are refused", {
  test <- confirmation_test(tasted, n_respondents = 30)
  answers <- simulate_choices(test, drink_liking, seed = 1)
  expect_equal(confirm_blend(test, answers)$estimate, mean(answers$chosen[answers$sugar < 0.3]))
  expect_refusal(confirm_blend(test, tasted$fit$data), "neither of the two blends")
  twice <- transform(answers, respondent = (respondent + 1) %/% 2, choice_set = respondent)
  expect_refusal(confirm_blend(test, twice), "second answer")
})

test_that("measurements and ratings are sized as by power.t.test(), and judged as by t.test()", {
  for (sign in c(1, -1)) {
    fit <- measured_drink(sign = sign)
    best <- best_mixture(fit, 5, goal = if (sign > 0) "highest" else "lowest")
    test <- confirmation_test(best, 0.05, difference = -0.01)
    plain <- power.t.test(NULL, 0.04, sigma(fit), power = 0.8, alternative = "one.sided")
    expect_equal(test$n_respondents, ceiling(plain$n))
    runs <- measured_runs(blends_of(test)[rep(1:2, 6), ], drink_liking, 0.1)
    plain <- t.test(runs$y[1:6 * 2 - 1], runs$y[1:6 * 2], "greater", -0.05, var.equal = TRUE)
    verdict <- confirm_blend(test, transform(runs, y = sign * y))
    expect_equal(c(verdict$p_value, verdict$bound), c(plain$p.value, plain$conf.int[[1]]))
  }

  test <- confirmation_test(best_mixture(tasted_drink("rating"), 5), 0.3, difference = 0)
  plain <- power.t.test(
    NULL, 0.3, test$test$sd, power = 0.8, type = "paired", alternative = "one.sided"
  )
  expect_equal(test$n_respondents, ceiling(plain$n))
  sheet <- tasting_plan(test, seed = 1)$sheet
  sheet$rating <- withr::with_seed(1, sample(9, nrow(sheet), TRUE))
  is_new <- sheet$juice != 0.35
  plain <- t.test(sheet$rating[is_new], sheet$rating[!is_new], "greater", -0.3, paired = TRUE)
  expect_equal(confirm_blend(test, sheet)$p_value, plain$p.value)
  ratings <- simulate_choices(test, drink_liking, 2000, seed = 1)
  pairs <- matrix(ratings$rating[order(ratings$respondent, ratings$juice)], 2)
  expect_equal(test$test$sd, sd(pairs[1, ] - pairs[2, ]), tolerance = 0.1)
})

test_that("a test needs a blend to compare with, and some hope", {
  best <- best_mixture(measured_drink(NULL), 5)
  expect_refusal(confirmation_test(best, 0.1), "as `current`")
  test <- confirmation_test(best, 0.1, current = todays_drink)
  expect_equal(blends_of(test), rbind(best$mixture, todays_drink), ignore_attr = TRUE)
  expect_refusal(confirmation_test(tasted, 0.1, difference = -0.1), "wider `margin`")
  expect_refusal(confirmation_test(tasted, level = 0.05), "above 0.5")
})

test_that("readings of one batch count once, and runs without one get a warning", {
  test <- confirmation_test(best_mixture(measured_drink(), 5), 0.1, n_respondents = 3)
  runs <- measured_runs(blends_of(test)[rep(1:2, 3), ], drink_liking, 0.1)
  repeated <- cbind(runs[rep(1:6, 2), ], batch = letters[1:6])
  repeated$y <- repeated$y + rep(c(-0.01, 0.01), each = 6)
  expect_equal(confirm_blend(test, repeated), confirm_blend(test, runs))
  runs$y[[1]] <- NA
  expect_caution(confirm_blend(test, runs), "6 runs, 1 has no measurement")
  expect_message(tasting_plan(test, seed = 1), "a new one for every run")
  expect_refusal(confirmation_test(tasted, n_respondents = 2), "no result could pass")
  pairs <- confirmation_test(tasted, n_respondents = 20)
  expect_equal(questionnaire(pairs, seed = 1), questionnaire(pairs, 20, seed = 1))
})
