study <- function(current, truth, n = 2000, ...) {
  model <- scheffe_model(c("a", "b", "c"), 2, current = current)
  blends <- sample_region(model$region, 40, seed = 1)
  blends[c(1, 3, 5, 7), ] <- rep(current, each = 4)
  blends[c(9, 11, 13), ] <- 0.97 * diag(3) + 0.01
  design <- as_choice_design(cbind(choice_set = rep(1:20, each = 2), blends), model)
  fit_choices(simulate_choices(design, truth, n, seed = 1), model, ...)
}

test_that("a best recipe that is the current product's has its utility, and is to be kept", {
  fit <- study(c(1, 0, 0), c(2, 0.5, 0, 0, 0, 0.5))
  for (reference in list(NULL, "average")) {
    best <- best_mixture(fit, 5, reference = reference)
    predicted <- predict(fit, best$mixture, reference = reference)
    expect_equal(c(best$utility, best$se), unlist(predicted), ignore_attr = TRUE)
  }
  expect_true(best$current$keep && best$current$same_recipe)
  expect_output(print(best), "Keep the current product")
})

test_that("a current product that beats every new blend is said to", {
  fit <- study(c(0.2, 0.3, 0.5), c(1, 0.5, 2, 0, 0, 1.5))
  best <- best_mixture(fit, 5)
  expect_lt(best$utility, 0)
  expect_true(best$current$keep && !best$current$same_recipe)
  expect_output(print(best), "Keep the current product: it beats every new blend")
})

test_that("the chance and the share follow from the prediction, whatever the reference", {
  fit <- study(c(0.2, 0.3, 0.5), c(1, 0.5, 2, 0, 0, 0.7), n = 60)
  best <- best_mixture(fit, 5, reference = "average")
  predicted <- predict(fit, best$mixture)
  expect_equal(best$current$gain, predicted$utility)
  expect_equal(best$current$chance, pnorm(predicted$utility / predicted$se))
  expect_equal(best$current$share, plogis(predicted$utility))
  expect_output(print(best), sprintf("%.1f%%", 100 * best$current$chance))
})

test_that("for measurements the chance is Student's, in the direction of the goal", {
  model <- scheffe_model(3, 1, current = c(0.2, 0.3, 0.5))
  runs <- data.frame(rbind(diag(3), diag(3), c(0.2, 0.3, 0.5)), y = c(1, 2, 3, 1.6, 2.2, 2.5, 1.7))
  names(runs)[1:3] <- model$region$ingredients
  fit <- fit_mixture(runs, model, "y")
  cell_means <- lm(y ~ factor(c(2:4, 2:4, 1)), runs)
  t_values <- summary(cell_means)$coefficients[, "t value"]
  expect_equal(best_mixture(fit, 5)$current$chance, pt(t_values[[4]], 3))
  expect_equal(best_mixture(fit, 5, goal = "lowest")$current$chance, pt(-t_values[[2]], 3))
})

test_that("a range is set against the current product by each person's favourite", {
  camps <- prior_segments(list(c(3, -3, 0, 0, 0, 1), c(-3, 3, 0, 0, 0, 1)))
  fit <- study(c(0.3, 0.3, 0.4), camps, n = 300, segments = 2)
  expect_true(best_mixture(fit, 50)$current$keep)
  range <- best_mixture(fit, 50, products = 2)
  expect_equal(range$current$gain, 2, tolerance = 0.15)
  expect_equal(range$current$chance, 1)
})
