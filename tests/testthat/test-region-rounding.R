drink <- function(...) {
  mixture_region(c("water", "sugar", "stevia"), c(85, 4, 0.01), c(96, 12, 0.05), total = 100, ...)
}
soup <- function(...) {
  mixture_region(c("water", "tomato", "salt"), c(100, 20, 0), total = 200, ...)
}
read <- function(x, region, ...) {
  model <- scheffe_model(region, 1, ...)
  unname(suppressMessages(read_alternatives(x, model, "x", NULL))[, 1:3])
}

test_that("a trace outside its bounds is refused in any unit", {
  for (stevia in c(0, 0.004, 0.009, 0.052, 0.06, 0.1)) {
    for (unit in c(1, 0.01)) {
      expect_refusal(read(unit * c(93 - stevia, 7, stevia), drink()), "stevia")
    }
  }
  tiny <- mixture_region(3, c(0.5, 0.1, 2e-6), c(x3 = 8e-6))
  expect_refusal(read(c(0.8, 0.2, 0), tiny), "x3")
  expect_refusal(read(c(0.799991, 0.2, 9e-6), tiny), "x3")
  salted <- mixture_region(3, c(x3 = 0.002), c(x3 = 0.002))
  expect_refusal(read(c(0.8, 0.2, 0), salted), "fixed at 0.002")
  expect_refusal(read(c(0.8, 0.2, 0), mixture_region(3, c(x3 = 0.002))), "lower bound")
  expect_refusal(read(c(149.4, 50, 0.6), soup(constraints = ~ salt <= 0.01 * tomato)), "breaks")
})

test_that("the digits of a narrow ingredient's column show what is no rounding", {
  dough <- mixture_region(c("flour", "water", "salt"), c(50, 30, 0.5), c(70, 50, 1.5), total = 100)
  expect_refusal(read(rbind(c(60, 39.25, 0.75), c(60, 38, 2)), dough), "Row 2 .*salt <= 1.5")
})

test_that("a control without the trace is used as it is once it is declared", {
  control <- c(93, 7, 0)
  expect_refusal(read(control, drink()), "`current`.*`earlier`")
  expect_equal(read(control, drink(), current = control), control)
  wide <- mixture_region(c("water", "sugar", "stevia"), c(85, 4, 0), c(96, 12, 0.1), total = 100)
  close <- mixture_region(c("water", "sugar", "stevia"), 0, c(96, 12, 0.055), total = 100)
  rows <- rbind(control, c(92.94, 7, 0.06), c(92.97, 7, 0.03), deparse.level = 0)
  expect_equal(read(rows, drink(earlier = wide)), rows)
  close$earlier <- wide
  expect_equal(read(rows, drink(earlier = close)), rows)
})

test_that("the rounding of the other amounts leaves a trace as it was typed", {
  expect_equal(read(c(92, 7, 0.05), drink())[[3]], 0.05)
  expect_equal(read(c(93, 7.5, 0.02), drink())[[3]], 0.02)
  moved <- read(c(129, 71, 0), soup(upper = c(tomato = 70.6)))
  expect_equal(moved, c(129.4, 70.6, 0))
  expect_equal(read(c(129.2, 70.7, 0.1), soup(upper = c(tomato = 70.66))), c(129.24, 70.66, 0.1))
  narrow <- mixture_region(3, c(99.8, 0.01, 0.01), total = 100)
  expect_equal(read(c(100, 0.05, 0.03), narrow), c(99.92, 0.05, 0.03))
})

test_that("blends that are rounded finely enough for every range are read near where they were", {
  withr::local_seed(1)
  for (k in seq_len(repetitions(100, 15))) {
    total <- sample(c(1, 100, 750), 1)
    lower <- total * runif(3) * c(0.5, 0.1, 10^-sample(2:4, 1))
    upper <- lower + c(total - lower[[1]], runif(1, 0.05, 0.2) * total, runif(1, 1, 4) * lower[[3]])
    region <- mixture_region(3, lower, upper, total = total)
    blends <- as.matrix(rbind(region_vertices(region), sample_region(region, 5)))
    digits <- max(ceiling(-log10(lower[[3]])) + sample(2, 1), 2 - floor(log10(total)))
    found <- read(round(blends, digits), region)
    expect_lt(max(abs(found - blends)[, 3]), 1.01 * 10^-digits)
    expect_true(all(in_region(found, region)))
  }
})

test_that("a fit whose data were once taken for rounded still opens", {
  runs <- transform(sample_region(drink(), 10, seed = 1), y = sugar + 200 * stevia + sin(1:10))
  runs[1, 1:3] <- c(92.99, 7, 0.01)
  fit <- fit_mixture(runs, scheffe_model(drink(), 1), "y")
  stored <- fit
  stored$data[1, 1:3] <- c(93, 7, 0)
  expect_equal(hatvalues(stored), hatvalues(fit), tolerance = 0.01)
  expect_equal(summary(stored)$best, summary(fit)$best)
  expect_refusal(update(stored), "0 of \"stevia\"")
})

salts <- c(0.4, 0.04, 0.14, 0.06, 0, 0.0003, 0.1, 0.04)
salted <- data.frame(
  choice_set = rep(1:4, each = 2), tomato = c(30, 50, 70, 40, 50, 50, 50, 50), salt = salts
) |> transform(water = 200 - tomato - salt)
design <- as_choice_design(salted, smooth_model(soup()))

test_that("every amount to weigh is within 1% of the design's, on the page too", {
  for (serving in c(30, 0.2, 5000)) {
    plan <- tasting_plan(design, 60, serving = serving, seed = 1)
    expect_equal(nrow(plan$preparation), 7)
    weighed <- plan$preparation[match(plan$sheet$mixture, plan$preparation$mixture), ]
    wanted <- salted[2 * plan$sheet$choice_set + plan$sheet$alternative - 2, ]
    for (name in c("water", "tomato", "salt")) {
      exact <- wanted[[name]] / 200 * weighed$servings * serving * 1.1
      expect_true(all(abs(weighed[[name]] - exact) <= 0.01 * exact))
    }
  }
  plan <- tasting_plan(design, 60, serving = 30, seed = 1)
  plan$preparation$salt <- round(plan$preparation$salt)
  for (amount in c("3.96", "0.792", "1.386", "0.594", "0.00297")) {
    expect_match(weighing_page(plan), paste0(">", amount, "<"), fixed = TRUE)
    expect_output(print(plan), amount, fixed = TRUE)
  }
})

test_that("blends that differ in a trace alone are no replicates", {
  expect_equal(summary(design)$n_mixtures, 7)
  expect_output(print(design), "0.040")
  expect_caution(questionnaire(design, 2, seed = 1), "as one, although their \"salt\" differs")
  runs <- transform(salted[rep(c(1:4, 7), 2), -1], y = 10 * salt + sin(1:10))
  fit <- fit_mixture(runs, scheffe_model(soup(), 1), "y")
  expect_equal(anova(fit)["Pure error", "Df"], 5)
  expect_equal(max(held_out_units(fit, NULL)), 5)
  model <- scheffe_model(soup(), 1, current = c(149.96, 50, 0.04))
  expect_equal(which(is_current(t(salted[c("water", "tomato", "salt")]), model)), c(2, 8))
})

test_that("lists and steps keep a trace's amounts apart", {
  model <- scheffe_model(drink(), 1)
  listed <- expand.grid(sugar = c(5, 9), stevia = 1:5 / 100)
  listed$water <- 100 - rowSums(listed)
  steps <- list(sugar = 0.5, stevia = 0.005)
  for (rules in list(design_rules(candidates = listed), design_rules(step = steps))) {
    runs <- as.data.frame(mixture_design(model, 6, rules = rules, seed = 1))
    expect_equal(range(runs$stevia), c(0.01, 0.05))
  }
  runs <- transform(listed, y = -((stevia - 0.031) / 0.02)^2 + sugar + sin(1:10) / 100)
  fit <- fit_mixture(runs, smooth_model(drink()), "y")
  best <- best_mixture(fit, 5, rules = design_rules(candidates = listed))
  expect_equal(unlist(best$mixture), c(water = 90.97, sugar = 9, stevia = 0.03))
  listed[1, ] <- c(5, 0, 95)
  expect_refusal(mixture_design(model, 6, rules = design_rules(candidates = listed)), "stevia")
})
