fitted_to <- function(model, beta, ...) {
  runs <- sample_region(model$region, 120, seed = 1)
  design <- as_choice_design(cbind(choice_set = rep(1:60, each = 2), runs), model)
  fit_choices(simulate_choices(design, beta, 100, seed = 1), model, ...)
}
fit <- fitted_to(scheffe_model(4, 2), c(1, 0.5, 0, 4, 3, 5, 4, 2, 4))
lattice <- plain_lattice(4, 40)
utility <- predict(fit, lattice)$utility
expect_best <- function(optimum, allowed, exact = FALSE) {
  gap <- optimum$utility - max(utility[allowed])
  expect_true(gap > -1e-9 && gap < if (exact) 1e-9 else 0.02)
}

test_that("the best blend under limits is the best of those allowed, and its cost is given", {
  cost <- c(5, 3, 1, 0)
  cheap <- best_mixture(
    fit, 20,
    region = mixture_region(4, constraints = ~ 5 * x1 + 3 * x2 + x3 <= 1)
  )
  expect_lte(sum(cheap$mixture * cost), 1 + 1e-9)
  expect_best(cheap, lattice %*% cost <= 1)
  expect_equal(cheap$cost, best_mixture(fit, 5)$utility - cheap$utility, tolerance = 1e-6)
  expect_output(print(cheap), paste0("cost\\s+", signif(cheap$cost, 2), "\\s+in\\s+utility"))
  expect_best(best_mixture(fit, 20, at = list(x2 = 0.5)), lattice[, 2] == 0.5)
  two <- best_mixture(fit, 20, rules = design_rules(max_ingredients = 2))
  expect_best(two, rowSums(lattice > 0) <= 2)
  expect_true(all(rowSums(two$draws > 0) <= 2))
  coarse <- rowSums(abs(8 * lattice - round(8 * lattice))) < 1e-9
  expect_best(best_mixture(fit, 20, rules = design_rules(step = 0.125)), coarse, TRUE)
  listed <- best_mixture(fit, 20, rules = design_rules(candidates = lattice[1:500, ]))
  expect_best(listed, 1:500, TRUE)
})

test_that("a fine grid under a slanted constraint gives its best point", {
  region <- mixture_region(4, constraints = ~ 7 * x1 + 3 * x2 + x3 <= 1.73)
  fine <- plain_lattice(4, 80)
  best <- max(predict(fit, fine[fine %*% c(7, 3, 1, 0) <= 1.73, ])$utility)
  found <- best_mixture(fit, 5, region = region, rules = design_rules(step = 1 / 80))
  expect_equal(found$utility, best, tolerance = 1e-3)
})

test_that("settings can be fixed, and an answer beyond the study gets a warning", {
  process <- list(heat = c(160, 200), pack = c("can", "cup"))
  model <- scheffe_model(mixture_region(3, 0.1, process = process), 1)
  baked <- fitted_to(model, c(2, 0, rep(0.3, 8)))
  best <- expect_silent(best_mixture(baked, 20, at = list(heat = 170, pack = "cup")))
  expect_true(all(best$draws$heat == 170 & best$draws$pack == "cup"))
  expect_caution(best_mixture(baked, 5, at = list(heat = 220)), "outside what was tested")
  expect_caution(wider <- best_mixture(baked, 5, region = 3), "outside what was tested")
  expect_lt(wider$cost, 0)
  expect_refusal(best_mixture(baked, at = list(salt = 1)), "salt")
  expect_refusal(best_mixture(baked, region = model$region, at = list(x1 = 0)), "x1 has to be 0")
  expect_refusal(best_mixture(fit, rules = design_rules(step = 0.3)), "must divide")
})

test_that("a range of products obeys the limits too", {
  camps <- fitted_to(scheffe_model(3, 2), two_camps(), segments = 2)
  range <- best_mixture(camps, 10, products = 2, region = mixture_region(3, upper = 0.6))
  expect_equal(sort(unlist(range$mixture[1:2]), TRUE)[1:2], c(0.6, 0.6), ignore_attr = TRUE)
  expect_gt(range$cost, 0.5)
})

test_that("a setting that never differs within a set is not recommended quietly", {
  region <- mixture_region(3, process = list(heat = c(160, 200)))
  model <- scheffe_model(region, terms = c("x1", "x2", "x3", "x1:heat", "x2:heat"))
  rules <- design_rules(constant = "heat")
  design <- choice_design(model, c(2, 0, -1, -1), 8, rules = rules, control = quickly(), seed = 1)
  fit <- fit_choices(simulate_choices(design, n_respondents = 50, seed = 1), model)
  expect_warning(best_mixture(fit, 5), "never differed within a set", class = "mixchoice_warning")
  expect_silent(best_mixture(fit, 5, at = list(heat = 180)))
})
