fit_runs <- function(runs, region, order = 1) {
  fit_mixture(runs, scheffe_model(region, order), "y")
}

test_that("an answer far beyond the tested ranges gets a warning, and the advice cures it", {
  runs <- data.frame(
    a = c(0.1, 0.2, 0.1, 0.2, 0.15), b = c(0.4, 0.4, 0.5, 0.3, 0.4), y = c(5, 6.1, 5.1, 5.9, 5.5)
  )
  runs$c <- 1 - runs$a - runs$b
  fit <- fit_runs(runs, c("a", "b", "c"))
  expect_caution(best_mixture(fit, 5), "It has a 1.*a 0.1 to 0.2.*To stay inside")
  expect_caution(best_mixture(fit, 5, goal = "lowest"), "outside what was tested")
  tested <- mixture_region(c("a", "b", "c"), c(0.1, 0.3, 0.4), c(0.2, 0.5, 0.5))
  expect_silent(best_mixture(fit, 5, region = tested))
  expect_silent(best_mixture(fit, 5, rules = design_rules(candidates = runs)))
})

test_that("an untested combination of tested amounts gets a warning with its leverage", {
  region <- mixture_region(c("a", "b", "c"), c(0.1, 0.1, 0), c(0.3, 0.3, 1))
  runs <- data.frame(a = c(0.1, 0.3, 0.2, 0.22, 0.14, 0.27), b = c(0.1, 0.3, 0.22, 0.2, 0.13, 0.28))
  runs <- transform(runs, c = 1 - a - b, y = a - b + 1e-3 * sin(1:6))
  x <- as.matrix(runs[1:3])
  corner <- c(0.3, 0.1, 0.6)
  ratio <- drop(corner %*% solve(crossprod(x), corner)) / max(hat(x, intercept = FALSE))
  expect_caution(
    best_mixture(fit_runs(runs, region), 5),
    paste("combination is not: its leverage is", format(ratio, digits = 2), "times")
  )
})

test_that("choices count only where they were answered and have weight", {
  model <- scheffe_model(3, 1)
  near <- sample_region(mixture_region(3, 0.25), 16, seed = 1)
  blends <- rbind(near, region_vertices(3)[c(1, 2, 2, 3), ])
  design <- as_choice_design(cbind(choice_set = rep(1:10, each = 2), blends), model)
  answers <- simulate_choices(design, c(3, 0), 200, seed = 1)
  expect_silent(best_mixture(fit_choices(answers, model), 5))
  answers$w <- 1 * (answers$choice_set <= 8)
  expect_caution(best_mixture(fit_choices(answers, model, weights = "w"), 5), "extrapolation")
})

test_that("a study on a design that covers its region never warns", {
  capped <- mixture_region(5, upper = c(0.3, 0.4, 0.5, 0.3, 0.6))
  for (region in list(mixture_region(4), flare_region(), capped, drink_region())) {
    for (order in 1:2) {
      model <- scheffe_model(region, order)
      n <- length(model_terms(model, full = TRUE)) + 1
      runs <- as.data.frame(mixture_design(model, n, control = quickly(), seed = 1))
      for (seed in 1:6) {
        runs$y <- withr::with_seed(seed, rnorm(n))
        expect_silent(best_mixture(fit_mixture(runs, model, "y"), 2))
      }
    }
  }
})
