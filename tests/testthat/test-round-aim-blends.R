test_that("a round for a saving tastes cheaper blends than one for liking, and forecasts it", {
  fit <- tasted_drink()
  best <- best_mixture(fit, minimise = ~sugar, margin = 0.4)
  for (size in list(list(n_sets = 8), list(n_batches = 8, n_cups = 8))) {
    plan <- function(...) do.call(next_round, c(list(fit, seed = 1, ...), size))
    round <- plan(minimise = ~sugar, margin = 0.4)
    sugar <- blends_of(round)$sugar
    expect_true(0.35 %in% sugar)
    expect_lt(abs(median(sugar[sugar != 0.35]) - (0.35 - round$forecast$saving_after)), 0.05)
    expect_lt(median(sugar[sugar != 0.35]), median(blends_of(plan())$sugar) - 0.05)
    forecast <- round$forecast
    expect_equal(forecast$saving_now, best$saving$saving, tolerance = 1e-3)
    expect_equal(forecast$saving_known, best$saving$saving + best$saving$more, tolerance = 0.1)
    expect_lt(forecast$saving_now, forecast$saving_after)
    expect_lt(forecast$saving_after, forecast$saving_known)
    expect_output(print(round), "saving\\sis\\sexpected.*`minimise`")
  }
  panel <- round_panels(fit, round_decision(round), NULL)[[1]]
  expect_equal(as.vector(panel$best), unname(unlist(best$mixture)))
  expect_lt(abs(mean(panel$cloud[2, ]) - mean(best$draws$sugar)), 0.02)
  expect_match(plot(round, engine = "ggplot2")$labels$subtitle, "cheapest")
  regrets <- design_regret(round, n_respondents = c(10, 1000))
  expect_lt(regrets$regret[[2]], regrets$regret[[1]])
  expect_equal(nrow(ggplot2::ggplot_build(plot(regrets))$layout$layout), 1)
})

test_that("the saving that is forecast is the saving that follows", {
  fit <- measured_drink(sd = 0.15)
  round <- next_round(
    fit, n_runs = 12, n_respondents = 3, minimise = ~sugar, margin = 0.2, seed = 1
  )
  runs <- blends_of(round)[rep(1:12, 3), ]
  terms <- function(x) {
    is_current <- x$juice == 0.35 & x$sugar == 0.35
    cbind(model.matrix(~ 0 + (juice + sugar + water)^2, x) * !is_current, is_current)
  }
  plain <- lm(fit$data$y ~ 0 + terms(fit$data))
  set.seed(1)
  savings <- replicate(repetitions(300, 60), {
    truth <- coef(plain) + t(chol(vcov(plain))) %*% rnorm(7)
    runs$y <- drop(terms(runs) %*% truth) + rnorm(36, sd = sigma(fit))
    later <- fit_mixture(list(fit$data, runs), fit$model, "y")
    suppressWarnings(best_mixture(later, 1, minimise = ~sugar, margin = 0.2))$saving$saving
  })
  expect_equal(round$forecast$saving_after / mean(savings), 1, tolerance = 0.12)
})

test_that("a round for a saving obeys its rules and limits, for either goal", {
  for (sign in c(1, -1)) {
    fit <- measured_drink(if (sign > 0) todays_drink, sign)
    thick <- linear_drink()
    limit <- response_limit(thick, lower = 0.7)
    round <- next_round(
      fit,
      n_runs = 8, minimise = ~sugar, margin = 0.2, goal = if (sign > 0) "highest" else "lowest",
      subject_to = limit, rules = design_rules(step = 0.05), seed = 1,
      region = mixture_region(drink, upper = c(0.6, 1, 1))
    )
    blends <- blends_of(round)
    expect_equal(20 * blends, round(20 * blends))
    expect_true(all(blends$juice <= 0.6 + 1e-9 & plainly_met(list(limit), blends)))
    expect_gt(round$forecast$saving_after, 0.05)
  }
})

test_that("no saving is forecast for now if no blend qualifies and the current one cannot stay", {
  fit <- measured_drink(sd = 0.3)
  capped <- mixture_region(drink, upper = c(1, 0.1, 1))
  wanted <- list(fit, minimise = ~sugar, margin = 0.1, region = capped)
  expect_false(suppressWarnings(do.call(best_mixture, wanted))$parity$qualifies)
  round <- suppressMessages(do.call(next_round, c(wanted, n_runs = 8, seed = 1)))
  expect_identical(round$forecast$saving_now, NA_real_)
  expect_output(print(round), "No blend can be recommended yet.*at\\sparity")
})
