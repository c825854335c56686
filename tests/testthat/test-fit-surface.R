# Six ingredients leave a smooth fit much variance between its anchors.
names <- c("water", "sugar", "juice", "acid", "stevia", "flavour")
drink <- function(...) {
  mixture_region(
    names, c(85, 4, 3, 0.1, 0.01, 0.05), c(90, 10, 7, 0.4, 0.05, 0.3), list(...), total = 100
  )
}
product <- setNames(c(85.6, 10, 4, 0.25, 0, 0.15), names)
model <- smooth_model(drink(), current = product)
pairs <- rbind(product, sample_region(drink(), 31, seed = 1))
design <- as_choice_design(cbind(choice_set = rep(1:16, each = 2), pairs), model)
liking <- function(x) 0.5 * x$sugar - 22 * (x$acid - 0.25)^2
fit <- fit_choices(simulate_choices(design, liking, 100, seed = 1), model)

test_that("the variance that the anchors leave open is that of the kernel in plain R", {
  fit <- first_fit(smooth_model(6), cone_at(proportions(1:6)), 6)
  terms <- fit$basis$terms
  blends <- as.matrix(sample_region(6, 4, seed = 2))
  anchors <- matrix(terms$anchors, 6)
  frame <- matrix(terms$frame, 7)
  k <- as.list(terms$kernel[1:10])
  inputs <- function(x) {
    warped <- function(u) (1 - k[[10]]) * u + 1.1 * k[[10]] * sqrt(u + 0.02)
    shares <- (x - frame[3, ]) / frame[4, ]
    t(terms$kernel[11:16] * frame[5, ] * (warped(shares) - warped(frame[6, ])))
  }
  y <- inputs(cbind(t(blends), anchors))
  d <- as.matrix(dist(y)) / k[[7]]
  singles <- Reduce(`+`, lapply(1:6, function(j) {
    gap <- sqrt(5) * abs(outer(y[, j], y[, j], `-`)) / k[[9]]
    (1 + gap + gap^2 / 3) * exp(-gap)
  }))
  cov <- k[[1]]^2 + k[[2]]^2 * tcrossprod(y) + k[[3]]^2 * tcrossprod(y)^2 +
    k[[4]]^2 * tcrossprod(rowSums(y^2)) + k[[5]]^2 * (1 + sqrt(3) * d) * exp(-sqrt(3) * d) +
    k[[6]]^2 * exp(-d^2 / 2) + k[[8]]^2 * singles
  open <- cov[1:4, 1:4] - cov[1:4, -(1:4)] %*% solve(cov[-(1:4), -(1:4)], cov[-(1:4), 1:4])
  weights <- c(0.5, 0.2, 0, 0.1)
  contrasts <- rbind(diag(4) - rep(weights, each = 4), weights)
  found <- unexplained_variance(fit$basis, t(blends), NULL, weights = weights)
  expect_equal(unname(unlist(found) / diag(contrasts %*% open %*% t(contrasts))), rep(1, 5))
})

test_that("a difference has one standard error, wherever it is reported", {
  best <- best_mixture(fit, 50, region = drink(~ sugar <= 7))
  se <- function(to, from) predict(fit, to, reference = unlist(from))$se
  expect_equal(best$se, predict(fit, best$mixture)$se)
  expect_equal(best$current$se, best$se)
  expect_equal(best$cost_se, se(best$mixture, best$unlimited))
  expect_equal(se(best$unlimited, best$mixture), best$cost_se)
  expect_lt(se(best$mixture, best$mixture), 1e-5)
  both <- rbind(best$mixture, best$unlimited)
  shares <- predict(fit, both, type = "share")
  expect_equal(shares$se / prod(shares$share), rep(best$cost_se, 2))
  errors <- surface_utilities(fit_surface(fit), t(both), NULL, NULL)$errors
  expect_gt(best$cost_se / sqrt(sum(diff(errors)^2)), 1.05)

  centre <- effects_reference(NULL, drink(), NULL)
  line <- cox_direction(centre, 4, drink())
  ends <- t(centre + outer(line$direction, line$ends))
  expect_equal(mixture_effects(fit)$change_se[[4]], se(ends[2, ], ends[1, ]))
  expect_equal(range_effects(fit_surface(fit), NULL)["acid", "se"], se(ends[2, ], ends[1, ]))
  wish <- best_mixture(desirability(fit, -10, 10), 4000)
  expect_equal(20 * wish$se / predict(fit, wish$mixture)$se, 1, tolerance = 0.04)
})

test_that("the regret varies by the whole error of the differences that it is made of", {
  best <- best_mixture(fit, 2000)
  surface <- fit_surface(fit)
  draws <- random_draws(surface, 2000, 1, NULL)
  bare <- find_best(new_decision(surface), draws, NULL)$regrets[-1]
  sd <- sqrt(unexplained_changes(fit$basis, t(best$mixture), t(best$draws), NULL))
  expected <- mean(bare * pnorm(bare / sd) + sd * dnorm(bare / sd), na.rm = TRUE)
  expect_equal(mean(best$regret) / expected, 1, tolerance = 0.03)
  expect_gt(sd(best$regret) / sd(bare), 1.02)
})

test_that("a current product outside what was asked for is not one to keep", {
  kept <- function(...) best_mixture(fit, 5, ...)$current
  expect_true(kept(rules = design_rules(candidates = subset(pairs, sugar < 6)))$keep)
  for (limit in list(list(region = drink(~ sugar <= 6)), list(at = list(sugar = 5)))) {
    best <- suppressWarnings(do.call(best_mixture, c(list(fit, 5), limit)))
    expect_lt(best$current$gain, 0)
    expect_false(best$current$keep || best$current$within_limits)
    text <- capture_output(print(best), width = 999)
    expect_match(text, "does not meet the limits.*behind it")
    expect_no_match(text, "[Kk]eep the current")
  }
  model <- scheffe_model(3, 1, current = c(0.4, 0.3, 0.3))
  runs <- rbind(lattice_blends(3, paste0("x", 1:3)), c(0.4, 0.3, 0.3))
  fit <- fit_mixture(cbind(runs, y = c(sin(1:10), 9)), model, "y")
  expect_true(kept(region = mixture_region(3, upper = 0.5))$keep)
  expect_true(kept(at = list(x1 = 0.4), rules = design_rules(max_ingredients = 3))$keep)
  expect_false(kept(rules = design_rules(max_ingredients = 2))$keep)
  expect_false(kept(rules = design_rules(min_amount = c(x2 = 0.35)))$keep)
})
