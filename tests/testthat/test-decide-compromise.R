dense <- lattice_blends(200)
liking <- simulated_fit(4 + 3 * a + 6 * a * c, "liking")
thick <- simulated_fit(5 + 30 * a + 8 * c, "thick", sd = 0.5, seed = 2)

# Derringer and Suich's formulas, case by case.
plain_desirability <- function(wishes, blends) {
  logs <- lapply(wishes, function(wish) {
    y <- predict(wish$fit, blends)$utility
    ends <- unique(c(wish$lower, wish$target, wish$upper))
    wish$weight * log(approx(ends, 1 * (ends == wish$target), y, rule = 2)$y)
  })
  exp(Reduce(`+`, logs) / sum(vapply(wishes, `[[`, 1, "weight")))
}

test_that("a target is hit where the prediction is surest", {
  best <- best_mixture(thick, 50, goal = 18)
  expect_equal(predict(thick, best$mixture)$utility, 18, tolerance = 1e-5)
  predicted <- predict(thick, dense)
  expect_lte(best$se, 1.002 * min(predicted$se[abs(predicted$utility - 18) < 0.02]))
  expect_equal(sqrt(mean(best$regret^2)) / best$se, 1, tolerance = 0.3)
  expect_output(print(best), "predicted\\s+with\\s+the\\s+smallest\\s+standard\\s+error")
  expect_s3_class(ggplot2::ggplot_build(plot(best, engine = "ggplot2"))$plot, "ggplot")
})

test_that("a target that cannot be hit gives the nearest, and says so", {
  best <- best_mixture(thick, 20, goal = 100)
  expect_equal(best$mixture, best_mixture(thick, 20)$mixture)
  expect_output(print(best), "No allowed blend is predicted")
  stepped <- best_mixture(thick, 20, goal = 18, rules = design_rules(step = 0.1))
  predicted <- predict(thick, lattice_blends(10))
  expect_equal(
    (stepped$utility - 18)^2 + stepped$se^2, min((predicted$utility - 18)^2 + predicted$se^2)
  )
})

test_that("the most desirable blend is at least as good as a dense sample's", {
  for (seed in 1:8) {
    set.seed(seed)
    beta <- matrix(rnorm(18, sd = c(1, 1, 1, 6, 6, 6)), 6)
    inside <- dense[sample(nrow(dense), 1), ]
    wishes <- lapply(1:3, function(k) {
      fit <- simulated_fit(
        drop(cbind(a, b, c, a * b, a * c, b * c) %*% beta[, k]), seed = 10 * seed + k
      )
      ends <- predict(fit, inside)$utility + c(-1, 1) * runif(2, 0.05, 1)
      desirability(fit, ends[1], ends[2], c(ends, mean(ends))[k], weight = k)
    })
    best <- suppressWarnings(best_mixture(wishes, 20))
    expect_equal(best$utility, plain_desirability(wishes, best$mixture))
    expect_gte(best$utility, max(plain_desirability(wishes, dense)) - 1e-4)
  }
})

test_that("the intervals of a desirable blend match its spread over repeated studies", {
  study <- function(seed, n_draws) {
    best_mixture(n_draws = n_draws, list(
      desirability(simulated_fit(4 + 3 * a + 6 * a * c, sd = 0.2, seed = seed), 4, 9),
      desirability(simulated_fit(5 + 30 * a + 8 * c, sd = 1, seed = seed + 500), 12, 28, 20)
    ))
  }
  spread <- sd(vapply(1:40, function(seed) study(seed, 1)$mixture$a, 1))
  expect_lt(abs(log(sd(study(1, 400)$draws$a) / spread)), log(1.7))
})

test_that("desirabilities work with limits and rules, and are printed and drawn", {
  wishes <- list(desirability(liking, 4, 9), pour = desirability(thick, 10, 30, 10))
  limits <- list(response_limit(simulated_fit(b, "mild", seed = 3), 0.3))
  best <- best_mixture(wishes, 20, subject_to = limits, rules = design_rules(step = 0.05))
  allowed <- lattice_blends(20)[plainly_met(limits, lattice_blends(20)), ]
  expect_equal(best$utility, max(plain_desirability(wishes, allowed)))
  expect_identical(best$desirabilities$response, c("liking", "pour"))
  expect_output(print(best), "The limit on mild binds")
  expect_identical(nrow(as.data.frame(best)), 3L)
  expect_s3_class(ggplot2::ggplot_build(plot(best, engine = "ggplot2"))$plot, "ggplot")
})

test_that("wishes that cannot be had are refused or get a warning", {
  expect_warning(best_mixture(list(desirability(thick, 50, 60)), 20), "only comes nearest")
  expect_error(desirability(thick, 1, 2, 3), "`target` must lie")
  expect_error(desirability(thick, 1, Inf), "finite")
  expect_error(best_mixture(list(desirability(thick, 1, 2), thick)), "desirability")
  expect_error(best_mixture(desirability(thick, 1, 2), goal = "lowest"), "its own target")
  expect_error(best_mixture(thick, goal = 18, products = 2), "one best product")
  expect_error(best_mixture(thick, goal = NA_real_), "one finite number")
})
