test_that("no feasible mixture beats the best one, under any kind of model", {
  models <- list(
    scheffe_model(3, 3), scheffe_model(flare_region(), 2), scheffe_model(drink_region(), 2),
    becker_model(4, 2), scheffe_model(2, 2, no_choice = TRUE)
  )
  withr::local_seed(1)
  for (model in models) {
    table <- cbind(choice_set = rep(1:100, each = 2), sample_region(model$region, 200))
    beta <- rnorm(length(model_terms(model)), 1)
    fit <- fit_choices(simulate_choices(as_choice_design(table, model), beta, 20), model)
    best <- best_mixture(fit, n_draws = 50)
    expect_equal(predict(fit, best$mixture), data.frame(utility = best$utility, se = best$se))
    expect_gte(best$utility, max(predict(fit, sample_region(model$region, 20000))$utility))
    draws <- random_draws(fit_surface(fit), 50, 1, NULL)[-1, ]
    at <- t(data.matrix(rbind(best$mixture, sample_region(model$region, 5000, seed = 1))))
    utilities <- model_utilities(model, draws, at, NULL, NULL)
    expect_gte(min(best$regret - apply(utilities, 1, max) + utilities[, 1]), -1e-8)
    expect_output(print(best), "most preferred")
    expect_draws(plot(fit))
  }
})

test_that("the intervals are those of the closed form for a parabola", {
  model <- scheffe_model(2, 2)
  fit <- fit_choices(
    simulate_choices(choice_design(model, c(1, 6), 4, seed = 1), n_respondents = 200, seed = 1),
    model
  )
  draws <- as.matrix(as_prior(fit, n_draws = 20000))
  peak <- function(b1, b12) 0.5 + b1 / (2 * b12)
  expected <- c(
    peak(coef(fit)[[1]], coef(fit)[[2]]), quantile(peak(draws[, 1], draws[, 2]), c(0.025, 0.975))
  )
  expect_equal(
    unlist(best_mixture(fit)$intervals["x1", ]), expected, tolerance = 0.003, ignore_attr = TRUE
  )
})

test_that("the best amount of a trace ingredient is not shown as zero", {
  model <- scheffe_model(trace_region(), 1)
  design <- choice_design(model, c(-500, -500), 4, seed = 1)
  fit <- fit_choices(simulate_choices(design, n_respondents = 200, seed = 1), model)
  expect_output(print(best_mixture(fit, n_draws = 20)), "aroma 0.0004")
})

test_that("a process variable that is in no term has no best setting", {
  region <- mixture_region(2, process = list(heat = c(4, 12)))
  model <- scheffe_model(region, terms = c("x1", "x2"))
  data <- simulate_choices(choice_design(model, 1, 2, seed = 1), n_respondents = 50, seed = 1)
  fit <- fit_choices(data, model)
  expect_caution(expect_caution(best_mixture(fit, 5), "heat.*arbitrary"), "outside what was tested")
})
