log_det <- function(x) determinant(x)$modulus[[1]]

# The largest relative error in any direction.
worst_ratio <- function(found, exact) {
  max(abs(Re(eigen(solve(exact, found), only.values = TRUE)$values) - 1))
}

test_that("the information has the values that listing every sequence gives", {
  design <- halved_cocktail()
  mixed <- function(sd) {
    information_matrix(design, prior_mixed(cocktail_mean, c(sd, sd, 0, 0, 0, 0)))
  }
  expect_equal(log_det(mixed(1)), -22.448799, tolerance = 1e-4)
  expect_equal(log_det(mixed(2)), -24.483977, tolerance = 2e-4)
  expect_equal(
    tail(colnames(mixed(1)), 3), c("mango:blackcurrant:lemon", "sd(mango)", "sd(blackcurrant)")
  )
  camps <- prior_segments(list(c(3, -1, 2, 0, 1, 1), c(-2, 2, 2, 3, 0, 1)), c(0.6, 0.4))
  expect_equal(log_det(information_matrix(design, camps)), -51.602203, tolerance = 1e-7)
})

test_that("it agrees with plain R for any sets, scale, none option and covariance", {
  withr::local_seed(1)
  for (case in 1:6) {
    region <- mixture_region(3, lower = c(0.3, 0.3, 0.37) * (case > 4))
    model <- scheffe_model(
      region, 1 + case %% 2, c("pseudo", "proportion")[[1 + (case == 6)]], case %in% 2:3
    )
    design <- spread_design(model, 12, 2 + (case == 4), 3, case)
    r <- length(model_terms(model))
    unit <- if (case == 6) 30 else 1
    theta <- c(unit * rnorm(2 * r, sd = 2), rnorm(1))
    camps <- prior_segments(
      split(theta[1:(2 * r)], rep(1:2, each = r)), proportions(c(1, exp(theta[[2 * r + 1]])))
    )
    exact <- plain_panel_information(design, theta, function(theta) plain_segments(theta, 2))
    expect_equal(unname(information_matrix(design, camps)), exact, tolerance = 1e-6)

    theta <- unit * c(rnorm(r), 1.5, -0.8, 1.2)
    root <- function(theta) rbind(c(theta[[r + 1]], 0), theta[r + 2:3], matrix(0, r - 2, 2))
    exact <- plain_panel_information(design, theta, function(x) plain_normal(x[1:r], root(x)))
    found <- information_matrix(design, prior_mixed(theta[1:r], cov = tcrossprod(root(theta))))
    expect_lt(worst_ratio(found, exact), 0.01)
  }
})

test_that("sequences that are too many to list are simulated to within a percent", {
  # Copies of one pair matter only through the count of each answer.
  model <- scheffe_model(2, 1)
  design <- as_choice_design(array(diag(2), c(2, 2, 40)), model)
  log_p <- function(theta) {
    grid <- plain_normal(theta[[1]], matrix(theta[[2]]), 0.05)
    log(drop(outer(0:40, plogis(drop(grid$people)), dbinom, size = 40) %*% grid$weights))
  }
  exact <- crossprod(plain_slopes(log_p, c(0.5, 2)) * exp(log_p(c(0.5, 2)) / 2))
  expect_lt(worst_ratio(information_matrix(design, prior_mixed(0.5, 2)), exact), 0.01)
})

test_that("criteria, power and variances follow from the information", {
  design <- halved_cocktail()
  moments <- moments_matrix(design$model)
  camps <- prior_segments(list(c(3, -1, 2, 0, 1, 1), c(-2, 2, 2, 3, 0, 1)), c(0.6, 0.4))
  for (prior in list(prior_mixed(cocktail_mean, c(mango = 2, lemon = 1)), camps)) {
    inverse <- solve(information_matrix(design, prior))
    means <- if (prior$family == "mixed") {
      inverse[1:6, 1:6]
    } else {
      0.6 * inverse[1:6, 1:6] + 0.4 * inverse[7:12, 7:12]
    }
    expected <- c(
      D = log_det(inverse) / nrow(inverse), I = sum(means * moments), A = sum(diag(inverse))
    )
    expect_equal(unlist(design_criteria(design, prior))[1:3], expected)
    power <- design_power(design, prior, 100)
    expect_equal(power$terms$se, unname(sqrt(diag(inverse) * 2 / 100)))
    expect_equal(power$terms$term, colnames(inverse))
    vertex <- region_vertices(design$model$region)[1, ]
    expect_equal(prediction_variance(design, vertex, prior), means[[1, 1]])
  }
  table <- compare_designs(
    halved = design, whole = paper_example()$designs$I, prior = camps, average = "log"
  )
  expect_equal(min(table$D_efficiency), exp(-abs(diff(table$D)) / 13))
})

test_that("probabilities are means over people, and simulated people keep their tastes", {
  design <- spread_design(scheffe_model(3, 2), 6)
  each <- lapply(two_camps()$parts, choice_probabilities, design = design)
  expect_equal(
    choice_probabilities(design, two_camps(c(0.7, 0.3))), 0.7 * each[[1]] + 0.3 * each[[2]]
  )
  simulated <- simulate_choices(design, two_camps(c(0.7, 0.3)), 6000, seed = 1)
  segment <- attr(simulated, "segment")
  expect_equal(mean(segment == 1), 0.7, tolerance = 0.03)
  first <- simulated[segment[simulated$respondent] == 1 & simulated$alternative == 1, ]
  expect_lt(max(abs(tapply(first$chosen, first$choice_set, mean) - each[[1]][, 1])), 0.025)

  tastes <- prior_mixed(c(1, 0, 0, 2, 2, 2), c(1, 1, 1, 0, 0, 3))
  betas <- attr(simulate_choices(design, tastes, 20000, seed = 1), "beta")
  expect_equal(
    unname(cov(betas)), diag(c(1, 1, 0, 0, 9)) + outer(1:5 < 3, 1:5 < 3),
    tolerance = 0.04
  )
})

test_that("tastes in the full form do not depend on the order of the ingredients", {
  value <- function(order) {
    model <- scheffe_model(c("a", "b", "c")[order], 1)
    design <- as_choice_design(
      as.data.frame(spread_design(scheffe_model(c("a", "b", "c"), 1), 8)), model
    )
    design_criteria(
      design, prior_mixed(c(a = 1, b = 0, c = 2), 1.5),
      reference = "average"
    )[c("D", "I")]
  }
  expect_equal(value(1:3), value(c(3, 1, 2)), tolerance = 2e-3)
})

test_that("uncertain means are independent between segments, and work everywhere", {
  model <- scheffe_model(3, 1)
  prior <- prior_segments(
    list(low = prior_normal(c(2, -2), sd = 0.5), high = prior_normal(c(-2, 2), sd = 0.5))
  )
  design <- as_choice_design(spread_design(model, 8, n_blocks = 2), model, prior)
  expect_lt(abs(cor(design$prior$draws[, 1], design$prior$draws[, 3])), 0.25)
  expect_gt(design_criteria(design)$I, design_criteria(design, mean_prior(prior))$I)
  expect_true(all(diff(design_regret(design, n_respondents = c(20, 200))$regret) < 0))
  expect_equal(design_power(design)$assurance$needed$term[[5]], "log(high / low)")
  expect_output(print(summary(design)), "2 segments")
  expect_equal(mean(summary(prior, model)$draws$x1 > 0.5), 0.5, tolerance = 0.15)
  expect_draws(plot(prior, model))
  expect_draws(plot(design))
  expect_draws(plot_fds(design, n = 50))
  expect_draws(plot_balance(design))
})

test_that("the regret of segments that any answer tells apart is that of each alone", {
  model <- scheffe_model(2, 2)
  design <- as_choice_design(
    array(c(1, 0, 0, 1, 0.5, 0.5, 0, 1, 0.5, 0.5, 1, 0), c(2, 2, 60)), model
  )
  betas <- list(c(2, 5), c(-2, 5))
  alone <- vapply(betas, function(beta) design_regret(design, beta, 20)$regret, 1)
  expect_equal(
    design_regret(design, prior_segments(betas), 40)$regret / mean(alone), 1,
    tolerance = 0.08
  )
})

test_that("faulty tastes are refused with the cause", {
  design <- halved_cocktail()
  expect_refusal(prior_mixed(1:2), "exactly one")
  expect_refusal(prior_mixed(1:2, 0), "do not differ")
  expect_refusal(prior_mixed(1:2, -1), "negative")
  expect_refusal(prior_mixed(1:2, cov = matrix(c(1, 2, 2, 1), 2)), "semidefinite")
  expect_refusal(prior_mixed(two_camps(), 1), "nested")
  expect_refusal(prior_segments(list(1:2)), "2 to 20")
  expect_refusal(prior_segments(list(1:2, 1:2)), "repeats")
  expect_refusal(two_camps(c(60, 40)), "sum to 1")
  expect_refusal(
    design_criteria(design, prior_mixed(cocktail_mean, 1:2)), "2 coefficients, but the model has 6"
  )
  expect_refusal(design_criteria(design, prior_mixed(cocktail_mean, c(lime = 1))), "lime")
  expect_refusal(efficiency_bound(design, prior = prior_mixed(cocktail_mean, 1)), "no bound")
  expect_refusal(mixture_design(scheffe_model(3, 2), 8, "best", prior = two_camps()), "measured")
  large <- scheffe_model(8, 2)
  expect_refusal(choice_design(large, prior_mixed(0, cov = diag(35) + 1), 60), "limit is 500")
  design$blocks <- 1:16
  tastes <- prior_segments(list(cocktail_mean, -cocktail_mean, 2 * cocktail_mean))
  expect_caution(expect_equal(design_criteria(design, tastes)$D, Inf), "how people differ")
  expect_caution(expect_equal(design_regret(design, tastes, 32)$regret, Inf), "how people differ")
})
