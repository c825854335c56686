dense <- lattice_blends(150, drink)
bill <- ~ juice + 3 * sugar
bills <- function(blends) blends$juice + 3 * blends$sugar

test_that("the blend is at parity by lm(), and no cheaper one of a dense sample is", {
  for (seed in seq_len(repetitions(12, 3))) {
    sign <- c(1, -1)[[1 + seed %% 2]]
    chance <- c(0.9, 0.6, 0.99)[[1 + seed %% 3]]
    fit <- measured_drink(sign = sign, seed = seed)
    best <- best_mixture(
      fit, 20,
      goal = if (sign > 0) "highest" else "lowest", minimise = bill, margin = 0.2, chance = chance
    )
    expect_equal(plain_parity(fit, best$mixture, 0.2, sign), chance, tolerance = 1e-4)
    expect_equal(best$parity$chance, chance, tolerance = 1e-4)
    least <- min(bills(dense)[plain_parity(fit, dense, 0.2, sign) >= chance])
    expect_lte(best$saving$new, least + 1e-6)
    expect_equal(best$saving$saving, bills(todays_drink) - bills(best$mixture))
  }
})

test_that("parity holds as often as it says, and full knowledge saves as much as is said", {
  allowed <- drink_liking(dense) >= drink_liking(todays_drink) - 0.2
  found <- vapply(seq_len(repetitions(1000, 150)), function(seed) {
    # One fit in a hundred seems by chance to lack fit.
    fit <- measured_drink(seed = seed)
    best <- suppressWarnings(best_mixture(fit, 50, minimise = bill, margin = 0.2))
    c(
      held = drink_liking(best$mixture) >= drink_liking(todays_drink) - 0.2,
      said = best$saving$more, missed = best$saving$new - min(bills(dense)[allowed])
    )
  }, numeric(3))
  expect_equal(mean(found["held", ]), 0.9, tolerance = 0.1)
  expect_equal(mean(found["said", ]) / mean(found["missed", ]), 1, tolerance = 0.25)
})

test_that("without a current product, parity is with the true best blend", {
  fit <- measured_drink(NULL, sd = 0.5)
  best <- best_mixture(fit, 4000, minimise = bill, margin = 0.4)
  terms <- function(x) model.matrix(~ 0 + (juice + sugar + water)^2, x)
  plain <- lm(fit$data$y ~ 0 + terms(fit$data))
  set.seed(1)
  errors <- t(chol(vcov(plain))) %*% matrix(rnorm(6 * 4000), 6)
  draws <- coef(plain) + errors * rep(sqrt(22 / rchisq(4000, 22)), each = 6)
  peaks <- apply(terms(lattice_blends(40, drink)) %*% draws, 2, max)
  losses <- peaks - terms(best$mixture) %*% draws
  expect_equal(mean(losses <= 0.4), 0.9, tolerance = 0.02)
  expect_gt(best$saving$saving, 0.1)
  expect_output(print(best), "parity\\swith\\sthe\\sbest\\sblend")
})

test_that("it keeps to a region, fixed amounts, rules and limits", {
  fit <- measured_drink()
  thickness <- linear_drink()
  limit <- response_limit(thickness, lower = 0.7)
  is_step <- function(x) abs(10 * x - round(10 * x)) < 1e-9
  listed <- dense[seq(1, nrow(dense), 37), ]
  cases <- list(
    list(list(region = mixture_region(drink, upper = c(1, 1, 0.45))), dense$water <= 0.45),
    list(list(at = list(juice = 0.5)), dense$juice == 0.5),
    list(list(rules = design_rules(step = 0.1)), is_step(dense$juice) & is_step(dense$sugar)),
    list(list(rules = design_rules(candidates = listed)), rownames(dense) %in% rownames(listed)),
    list(list(rules = design_rules(min_amount = c(sugar = 0.2))), dense$sugar >= 0.2),
    list(list(subject_to = limit), plainly_met(list(limit), dense))
  )
  at_parity <- plain_parity(fit, dense, 0.2) >= 0.9
  for (case in cases) {
    best <- do.call(best_mixture, c(list(fit, 10, minimise = bill, margin = 0.2), case[[1]]))
    least <- min(bills(dense)[at_parity & case[[2]]])
    expect_lte(best$saving$new, least + 1e-6)
    expect_gt(best$saving$new, least - 0.02)
    expect_gte(plain_parity(fit, best$mixture, 0.2), 0.9 - 1e-6)
  }
  expect_true(best$responses$binds)
  free <- best_mixture(fit, 10, minimise = bill, margin = 0.2)
  expect_equal(best$responses$cost, free$saving$saving - best$saving$saving, tolerance = 1e-3)
})

test_that("a fit can be the cost, and only then has the saving a standard error", {
  fit <- measured_drink()
  price <- linear_drink(c(1, 3, 0), 0.01)
  known <- best_mixture(fit, 10, minimise = bill, margin = 0.2)
  fitted <- best_mixture(fit, 10, minimise = price, margin = 0.2)
  expect_equal(fitted$mixture, known$mixture, tolerance = 0.02)
  gap <- unlist(todays_drink - fitted$mixture)
  expect_equal(fitted$saving$se, sqrt(drop(gap %*% vcov(price) %*% gap)))
  expect_identical(known$saving$se, NA_real_)
  says_error <- function(best) {
    grepl("saves [0-9.]+ \\(standard", paste(capture.output(best), collapse = " "))
  }
  expect_equal(c(says_error(known), says_error(fitted)), c(FALSE, TRUE))
})

test_that("smooth fits to choices and to ratings find a blend that is truly at parity", {
  for (answer in c("rating", "rank")) {
    best <- best_mixture(tasted_drink(answer), 50, minimise = ~sugar, margin = 0.5)
    expect_lt(best$mixture$sugar, 0.25)
    expect_gt(drink_liking(best$mixture), drink_liking(todays_drink) - 0.5)
    expect_equal(best$parity$chance, 0.9, tolerance = 1e-3)
  }
  expect_output(print(best), "split\\sof\\s38\\sto\\s62")
  expect_match(format_margin(0.2, "utility", TRUE), "45 to 55")
})

test_that("if no blend qualifies, the current product stays, and the margin advised is enough", {
  fit <- measured_drink(sd = 0.3)
  decide <- function(margin) best_mixture(fit, 10, minimise = bill, margin = margin, chance = 0.999)
  warning <- expect_caution(best <- decide(0.1), "No blend with less cost")
  expect_equal(best$mixture, todays_drink)
  expect_equal(best$saving$saving, 0)
  expect_true(best$parity$keep)
  expect_refusal(confirmation_test(best), "nothing to confirm")
  constant <- ~ juice + sugar + water
  expect_caution(best_mixture(fit, 5, minimise = constant, margin = 1), "no such blend")
  said <- gsub("\\s+", " ", paste(capture.output(best), collapse = " "))
  expect_true(decide(as.double(sub(".*`margin = ([0-9.]+)`.*", "\\1", said)))$parity$qualifies)
})

test_that("a saving's arguments are refused where they mean nothing", {
  fit <- measured_drink()
  expect_refusal(best_mixture(fit, margin = 0.2), "give `minimise` too")
  expect_refusal(best_mixture(fit, chance = 0.8), "give `minimise` too")
  expect_refusal(best_mixture(fit, minimise = bill), "Give `margin`")
  expect_refusal(best_mixture(fit, minimise = bill, margin = -1), "margin")
  expect_refusal(best_mixture(fit, minimise = "sugar", margin = 1), "a formula")
  expect_refusal(best_mixture(fit, minimise = bill, margin = 1, goal = 0), "high or low")
})
