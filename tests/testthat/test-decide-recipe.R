process <- list(heat = c(160, 200), pack = c("can", "cup"))
region <- mixture_region(c("a", "b", "c"), 20, total = 200, process = process)
truth <- quote(
  b / 100 - ((heat - 160 - a / 5) / 20)^2 + (a / 200)^2 + (pack == "cup") * (c - 60) / 99
)
fit <- measured_fit(region, 2, truth)
best_settings <- function(recipes) {
  grid <- merge(recipes, expand.grid(heat = seq(160, 200, 0.05), pack = process$pack))
  grid$utility <- predict(fit, grid)$utility
  grid[which.max(grid$utility), ]
}
expect_same_best <- function(best, expected) {
  expect_equal(best$mixture, expected[names(best$mixture)], tolerance = 2e-4, ignore_attr = TRUE)
  expect_equal(best$utility, expected$utility, tolerance = 1e-4)
}

test_that("a whole recipe leaves the settings to choose, in any form", {
  recipe <- c(a = 100, b = 30, c = 70)
  expected <- best_settings(as.data.frame(t(recipe)))
  for (at in list(recipe, as.list(recipe), as.data.frame(t(recipe)), rev(recipe), recipe[-2])) {
    best <- best_mixture(fit, 10, at = at)
    expect_same_best(best, expected)
    expect_true(all(best$draws$a == 100 & best$draws$b == 30))
  }
  expect_same_best(best_mixture(fit, 5, at = recipe, region = region), expected)
  stepped <- best_mixture(fit, 5, at = recipe, rules = design_rules(step = list(heat = 25)))
  expect_equal(stepped$mixture$heat, 175)
})

test_that("a recipe that the constraints complete is a whole one", {
  expect_same_best(
    best_mixture(fit, 5, at = list(a = 160)), best_settings(data.frame(a = 160, b = 20, c = 20))
  )
  equal <- measured_fit(mixture_region(3, constraints = ~ x1 == x2), 1, quote(x3))
  expect_equal(unname(unlist(best_mixture(equal, 5, at = list(x1 = 0.2))$mixture)), c(1, 1, 3) / 5)
  expect_refusal(best_mixture(equal, at = c(x1 = 0.5, x2 = 0.1, x3 = 0.4)), "x1 == x2")
})

test_that("with every column given, the answer is the prediction", {
  at <- list(a = 100, b = 30, c = 70, heat = 170, pack = "can")
  expect_equal(best_mixture(fit, 5, at = at)$utility, predict(fit, at)$utility)
})

test_that("a recipe that cannot be is refused for its own reason", {
  expect_refusal(best_mixture(fit, at = c(a = 100, b = 30, c = 30)), "`at` sums to 160, not 200")
  expect_refusal(best_mixture(fit, at = c(a = 150, b = 90)), "`at` sum to 240")
  cheap <- mixture_region(c("a", "b", "c"), constraints = ~ a + 2 * b <= 150, total = 200)
  expect_refusal(best_mixture(fit, at = c(a = 100, b = 30, c = 70), region = cheap), "breaks")
  two <- design_rules(max_ingredients = 2)
  expect_refusal(best_mixture(fit, at = c(a = 100, b = 30, c = 70), rules = two), "max_ingredients")
})

test_that("candidates leave the settings that they do not list free", {
  recipes <- sample_region(mixture_region(c("a", "b", "c"), 20, total = 200), 40, seed = 2)
  best <- function(candidates, ...) {
    best_mixture(fit, 5, rules = design_rules(candidates = candidates), ...)
  }
  expect_same_best(best(recipes), best_settings(recipes))
  canned <- best(cbind(recipes, pack = "can"))
  expect_equal(canned$mixture, best(recipes, at = list(pack = "can"))$mixture, tolerance = 1e-5)
  expect_equal(as.character(canned$mixture$pack), "can")
  expect_true(all(best(recipes, at = list(heat = 190))$draws$heat == 190))
})
