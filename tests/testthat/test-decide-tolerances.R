# Blends of the box with the right total, among them all its corners.
box_blends <- function(ranges, n = 21) {
  values <- Map(seq, ranges$lower, ranges$upper, length.out = n)
  names(values) <- ranges$name
  do.call(rbind, lapply(drink, function(last) {
    grid <- expand.grid(values[names(values) != last])
    grid[[last]] <- 1 - rowSums(grid[setdiff(drink, last)])
    grid[grid[[last]] >= min(values[[last]]) & grid[[last]] <= max(values[[last]]), ranges$name]
  }))
}

# The chance by lm() that each blend loses at most the margin against the recipe.
plain_holding <- function(best, blends, margin) {
  terms <- function(x) model.matrix(~ 0 + (juice + sugar + water)^2, x)
  plain <- lm(best$fit$data$y ~ 0 + terms(best$fit$data))
  gaps <- sweep(terms(blends), 2, terms(best$mixture))
  se <- sqrt(rowSums((gaps %*% vcov(plain)) * gaps))
  pt((drop(gaps %*% coef(plain)) + margin) / se, plain$df.residual)
}

test_that("every blend within the ranges holds, and no range can be wider", {
  for (seed in seq_len(repetitions(10, 3))) {
    fit <- measured_drink(NULL, seed = seed)
    best <- best_mixture(fit, 5, at = if (seed %% 2 == 0) list(sugar = 0.2))
    thickness <- linear_drink(sd = 0.01)
    limits <- if (seed > 1) list(response_limit(thickness, upper = 1.08))
    ranges <- blend_tolerances(best, 0.1, subject_to = limits)
    holds <- function(ranges, slack) {
      blends <- box_blends(ranges)
      chances <- unlist(lapply(limits, plain_chance, blends))
      min(plain_holding(best, blends, 0.1), chances) >= 0.9 - slack
    }
    expect_true(holds(ranges, 1e-4))
    expect_true(all(ranges$lower < ranges$recipe & ranges$recipe < ranges$upper))
    is_widest <- function(k, side) {
      end <- 3.5 + side / 2
      wider <- ranges
      wider[k, end] <- wider[k, end] + side * 0.01
      is_idle <- max(side * box_blends(wider)[[k]]) < side * ranges[k, end] + 0.005
      is_idle | !holds(wider, 0)
    }
    expect_equal(mapply(is_widest, rep(1:3, 2), rep(c(-1, 1), each = 3)), rep(TRUE, 6))
  }
})

test_that("the ingredient that matters most gets the narrowest range, and is named", {
  region <- mixture_region(
    c("base", "salt", "oil", "gum"), c(50, 0, 0, 2), c(98, 6, 45, 2),
    total = 100, process = list(heat = c(20, 80))
  )
  truth <- function(x) -(x$salt - 3)^2 / 4 - (x$oil - 20)^2 / 300 - (x$heat - 50)^2 / 900
  runs <- measured_runs(sample_region(region, 60, seed = 1), truth, 0.01)
  ranges <- blend_tolerances(best_mixture(fit_mixture(runs, smooth_model(region), "y"), 5), 0.2)
  expect_equal(ranges$name, c("base", "salt", "oil", "gum", "heat"))
  expect_equal(unlist(ranges["gum", -1]), c(2, 2, 2), ignore_attr = TRUE)
  corners <- expand.grid(as.data.frame(t(ranges[c("salt", "oil", "heat"), c("lower", "upper")])))
  corners <- subset(corners, findInterval(98 - salt - oil, unlist(ranges["base", 3:4])) == 1)
  expect_gt(min(truth(corners)), -0.21)
  expect_lt(min(truth(corners)), -0.1)
  expect_output(print(ranges), "most\\sexactly\\sis\\ssalt")
})

test_that("a target holds in both directions, and a recipe on a limit has no room beyond it", {
  thickness <- linear_drink(sd = 1e-4)
  ranges <- blend_tolerances(best_mixture(thickness, 5, goal = 1), 0.1)
  expect_equal(range(with(box_blends(ranges), juice + 2 * sugar)), c(0.9, 1.1), tolerance = 0.01)

  capped <- mixture_region(drink, constraints = list(~ sugar + 0.1 * juice <= 0.2))
  ranges <- blend_tolerances(best_mixture(measured_drink(NULL), 5, region = capped), 0.1)
  expect_lte(max(with(box_blends(ranges), sugar + 0.1 * juice)), 0.2 + 1e-6)
  expect_output(print(ranges), "no\\sroom")
})

test_that("after a saving, the margin is what is left of parity", {
  best <- best_mixture(measured_drink(), 5, minimise = ~sugar, margin = 0.3)
  given <- blend_tolerances(best, 0.3 + best$parity$difference)
  expect_equal(blend_tolerances(best)[3:4], given[3:4])
  expect_output(print(blend_tolerances(best)), "less\\ssure\\sof\\sparity")
  expect_refusal(blend_tolerances(best_mixture(best$fit, 5)), "margin")
  strict <- response_limit(best$fit, lower = 0)
  expect_refusal(blend_tolerances(best, subject_to = strict), "recipe itself")
  sweet <- mixture_region(drink, constraints = list(~ sugar + 0.1 * juice >= 0.5))
  expect_refusal(blend_tolerances(best, region = sweet), "outside `region`")
})
