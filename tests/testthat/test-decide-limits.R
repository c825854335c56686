dense <- lattice_blends(200)
liking <- simulated_fit(4 + 3 * a + 6 * a * c, "liking")
thick <- simulated_fit(5 + 30 * a + 8 * c, "thick", sd = 0.5, seed = 2)

test_that("the best blend within random limits is at least as good as a dense sample's", {
  for (seed in 1:8) {
    set.seed(seed)
    beta <- matrix(rnorm(18, sd = c(1, 1, 1, 6, 6, 6)), 6)
    fits <- lapply(1:3, function(k) {
      simulated_fit(drop(cbind(a, b, c, a * b, a * c, b * c) %*% beta[, k]), seed = 10 * seed + k)
    })
    inside <- dense[sample(nrow(dense), 1), ]
    at <- vapply(fits, function(fit) predict(fit, inside)$utility, 1)
    limits <- list(
      response_limit(fits[[2]], at[[2]] - 0.12, at[[2]] + 0.1, chance = 0.8),
      response_limit(fits[[3]], upper = at[[3]] + 0.12, chance = 0.95)
    )
    best <- suppressWarnings(best_mixture(fits[[1]], 20, subject_to = limits))
    expect_best_within(best, limits, dense)
    expect_true(all(plainly_met(limits, best$draws, 1e-6)))
    expect_equal(best$responses$chance, vapply(limits, plain_chance, 1, best$mixture))
    expect_equal(best$chance, prod(best$responses$chance))
  }
})

test_that("it finds the right one of several separate windows, and a very small one", {
  bowl <- simulated_fit(a * b + a * c + b * c, sd = 0.002)
  corners <- list(response_limit(bowl, upper = 0.03))
  middling <- simulated_fit(a + 1.05 * b + 12 * a * c)
  best <- best_mixture(middling, 20, subject_to = corners)
  expect_best_within(best, corners, dense)

  peak <- simulated_fit(-((a - 0.2)^2 + (b - 0.7)^2), sd = 1e-7)
  speck <- list(response_limit(peak, lower = -1e-6))
  best <- best_mixture(liking, 20, subject_to = speck)
  expect_true(plainly_met(speck, best$mixture, 1e-6))
  expect_lt(max(abs(unlist(best$mixture) - c(0.2, 0.7, 0.1))), 2.1e-3)
})

test_that("a limit may be smooth, of choices, and on another region in another order", {
  other <- mixture_region(c("c", "a", "b"), lower = c(0, 0.05, 0))
  runs <- subset(lattice_blends(10), a >= 0.1)
  smooth <- simulated_fit(sqrt(c) + a, model = smooth_model(other), runs = runs)
  model <- scheffe_model(c("b", "c", "a"), 2)
  design <- choice_design(model, rep(0, 5), 12, seed = 1)
  chosen <- fit_choices(simulate_choices(design, function(x) 3 * x$b, 200, seed = 1), model)
  limits <- list(response_limit(smooth, upper = 1.1), response_limit(chosen, lower = 0.5))
  best <- best_mixture(liking, 20, subject_to = limits)
  expect_true(plainly_met(limits, best$mixture, 1e-6))
  expect_best_within(best, limits, subset(lattice_blends(80), a >= 0.05))
  expect_identical(best$responses$response, c("y", "utility"))
})

test_that("the stated chance holds over repeated studies", {
  held <- vapply(seq_len(repetitions(150, 30)), function(seed) {
    fit <- simulated_fit(5 + 30 * a + 8 * c, sd = 1, seed = seed + 100)
    limit <- response_limit(fit, upper = 20, chance = 0.8)
    blend <- find_best(
      apply_decision(
        check_decision(liking, "highest", 1, list(subject_to = limit), NULL, NULL), liking, NULL
      ),
      fit_surface(liking)$estimate, NULL
    )$points
    sum(c(35, 5, 13) * blend) <= 20
  }, NA)
  expect_lt(abs(mean(held) - 0.8), if (is_long_run()) 0.1 else 0.18)
})

test_that("it says which limits bind, and what dropping each would gain", {
  sweet <- simulated_fit(10 * c, "sweet", seed = 3)
  limits <- list(response_limit(thick, upper = 20), pour = response_limit(sweet, upper = 9))
  best <- best_mixture(liking, 20, subject_to = limits)
  expect_identical(best$responses$response, c("thick", "pour"))
  expect_identical(best$responses$binds, c(TRUE, FALSE))
  without <- best_mixture(liking, 20, subject_to = limits[2])
  expect_equal(best$responses$cost, c(without$utility - best$utility, 0), tolerance = 1e-5)
  expect_equal(best$cost, best_mixture(liking, 20)$utility - best$utility, tolerance = 1e-5)
  interval <- predict(thick, best$mixture, interval = "confidence")
  expect_equal(unlist(best$responses[1, 2:5]), unlist(interval), ignore_attr = TRUE)
  expect_output(print(best), "The limit on thick binds, and costs")
})

test_that("two limits on one fit are met with the chance of their overlap", {
  limits <- list(response_limit(thick, upper = 20), response_limit(thick, lower = 19.2))
  best <- best_mixture(liking, 20, subject_to = limits)
  expect_equal(best$chance, plain_chance(response_limit(thick, 19.2, 20), best$mixture))
})

test_that("limits that no blend meets give the nearest, and those that conflict", {
  only_a <- simulated_fit(a, "rich", sd = 1e-3)
  only_b <- simulated_fit(b, "mild", sd = 1e-3, seed = 2)
  limits <- list(
    response_limit(only_a, 0.6), response_limit(thick, upper = 100), response_limit(only_b, 0.6)
  )
  expect_warning(best <- best_mixture(liking, 20, subject_to = limits), "rich at least 0.6.*mild")
  expect_identical(best$conflict, c("rich", "mild"))
  expect_equal(unlist(best$mixture), c(a = 0.5, b = 0.5, c = 0), tolerance = 0.03)
  expect_true(all(is.na(best$regret)))
  expect_output(print(best), "This one comes nearest")
  expect_error(next_round(liking, n_runs = 6, subject_to = limits), "No blend has rich")
})

test_that("limits work with a region, fixed amounts, steps, candidates and least amounts", {
  limits <- list(response_limit(thick, upper = 20))
  decide <- function(...) best_mixture(liking, 20, subject_to = limits, ...)
  capped <- decide(region = mixture_region(c("a", "b", "c"), upper = c(1, 1, 0.3)))
  expect_lte(capped$mixture$c, 0.3)
  expect_best_within(capped, limits, subset(dense, c <= 0.3))
  fixed <- decide(at = list(b = 0.25))
  expect_identical(fixed$mixture$b, 0.25)
  expect_best_within(fixed, limits, subset(dense, b == 0.25))
  for (rules in list(design_rules(step = 0.05), design_rules(candidates = lattice_blends(20)))) {
    best <- decide(rules = rules)
    expect_equal(unlist(best$mixture) * 20, round(unlist(best$mixture) * 20))
    expect_best_within(best, limits, lattice_blends(20), 1e-9)
  }
  two <- decide(rules = design_rules(max_ingredients = 2, min_amount = c(c = 0.8)))
  expect_true(two$mixture$c == 0 || two$mixture$c >= 0.8)
  expect_best_within(two, limits, subset(dense, a * b * c == 0 & (c == 0 | c >= 0.8)))
})

test_that("a limit may lack a setting of the decision, but may not add one", {
  model <- scheffe_model(mixture_region(c("a", "b", "c"), process = list(heat = c(100, 200))), 2)
  runs <- merge(lattice_blends(4), data.frame(heat = c(100, 150, 200)))
  baked <- simulated_fit(3 * a + 4 * a * c + heat / 100, model = model, runs = runs)
  crisp <- simulated_fit(heat / 50 + a, "crisp", model = model, runs = runs, seed = 2)
  limits <- list(response_limit(thick, upper = 20), response_limit(crisp, upper = 3.5))
  best <- best_mixture(baked, 20, subject_to = limits)
  expect_best_within(best, limits, merge(lattice_blends(40), data.frame(heat = 10 * 10:20)))
  expect_error(best_mixture(liking, subject_to = limits), "depends on \"heat\"")
})

test_that("every product of a range meets the limits", {
  model <- scheffe_model(c("a", "b", "c"), 2)
  design <- choice_design(model, rep(0, 5), 12, seed = 1)
  camps <- prior_segments(list(c(3, 0, 0, 4, 0), c(0, 3, 0, 0, 4)))
  fit <- fit_choices(simulate_choices(design, camps, 200, seed = 1), model, segments = 2, seed = 1)
  limits <- list(response_limit(thick, 12, 20))
  best <- best_mixture(fit, 10, products = 2, subject_to = limits)
  expect_true(all(plainly_met(limits, best$mixture, 1e-6)))
  expect_identical(best$responses$product, 1:2)
  expect_equal(best$chance, plain_chance(limits[[1]], best$mixture))
  expect_gt(max(abs(best$mixture[1, ] - best$mixture[2, ])), 0.2)
  expect_output(print(best), "Product 2")
  expect_s3_class(ggplot2::ggplot_build(plot(best, engine = "ggplot2"))$plot, "ggplot")
})

test_that("a round tastes only blends that meet the limits", {
  limits <- list(response_limit(thick, 12, 20))
  model <- smooth_model(c("a", "b", "c"))
  first <- choice_design(model, n_sets = 6, criterion = "best", seed = 1)
  fit <- fit_choices(simulate_choices(first, function(x) 3 * x$a, 60, seed = 1), model)
  round <- next_round(fit, 5, subject_to = limits, rules = design_rules(step = 0.02), seed = 1)
  blends <- as.data.frame(round)[c("a", "b", "c")]
  expect_true(all(plainly_met(limits, blends, 1e-6)))
  expect_equal(as.matrix(blends) * 50, round(as.matrix(blends) * 50))
  expect_output(print(round), "subject_to")
  runs <- as.data.frame(next_round(liking, n_runs = 6, subject_to = limits, seed = 1))
  expect_true(all(plainly_met(limits, runs, 1e-6)))
  expect_error(next_round(liking, n_runs = 6, goal = 5), "cannot be a number")
})

test_that("the plot veils all but the window that meets the limits", {
  limits <- list(response_limit(thick, 12, 20))
  best <- best_mixture(liking, 20, subject_to = limits)
  layers <- lapply(plot(best, engine = "ggplot2")$layers, `[[`, "data")
  edges <- Find(function(data) "limit" %in% names(data), layers)
  expect_lt(max(abs(plain_chance(limits[[1]], edges[c("a", "b", "c")]) - 0.9)), 0.01)
  veil <- Find(function(data) "outside" %in% data$band, layers)
  expect_true(all(plain_chance(limits[[1]], veil[c("a", "b", "c")]) < 0.91))

  model <- scheffe_model(4, 1)
  runs <- lattice_blends(3, model$region$ingredients)
  limit <- response_limit(simulated_fit(x1, model = model, runs = runs), upper = 0.5)
  best <- best_mixture(
    simulated_fit(2 * x1 + x2, model = model, runs = runs), 20, subject_to = limit
  )
  traces <- subset(plot(best)$data, ingredient == "x1")
  expect_true(all(traces$met[traces$amount < 0.4]) && !any(traces$met[traces$amount > 0.55]))
})

test_that("limits that make no sense are refused", {
  expect_error(response_limit(thick), "Give a `lower` limit")
  expect_error(response_limit(thick, 3, 2), "must be below")
  expect_error(response_limit(thick, upper = "3"), "one number")
  expect_error(response_limit(thick, upper = 3, chance = 90), "chance")
  expect_error(best_mixture(liking, subject_to = thick), "response_limit")
  model <- scheffe_model(c("a", "b", "d"), 1)
  other <- simulated_fit(a, model = model, runs = lattice_blends(3, c("a", "b", "d")))
  expect_error(best_mixture(liking, subject_to = response_limit(other, 0)), "has the ingredients")
  exact <- suppressWarnings(simulated_fit(a, runs = lattice_blends(2), sd = 0))
  expect_error(response_limit(exact, upper = 0.3), "no estimate of its error")
  best <- best_mixture(liking, 20, subject_to = response_limit(exact, upper = 0.3, chance = 0.5))
  expect_equal(best$mixture$a, 0.3, tolerance = 1e-5)
})

test_that("a fit under an equality limits only blends that keep it", {
  region <- mixture_region(c("a", "b", "c"), constraints = list(~ a == 2 * b))
  model <- suppressMessages(scheffe_model(region, 1))
  fit <- simulated_fit(10 + c, model = model, runs = sample_region(region, 15, seed = 1))
  limits <- list(response_limit(fit, lower = 10.6))
  expect_error(best_mixture(liking, subject_to = limits), "cannot predict for other")
  expect_error(next_round(liking, n_runs = 4, subject_to = limits), "cannot predict for other")
  expect_error(best_mixture(list(desirability(liking, 4, 9), desirability(fit, 10, 11))), "a == 2")
  best <- best_mixture(liking, 20, subject_to = limits, region = region)
  expect_equal(best$mixture$a, 2 * best$mixture$b)
  expect_true(plainly_met(limits, best$mixture, 1e-6))
})

test_that("a current product that misses a limit is not to be kept", {
  current <- c(a = 0.72, b = 0.01, c = 0.27)
  runs <- rbind(lattice_blends(5), as.list(current), as.list(current))
  model <- scheffe_model(c("a", "b", "c"), 2, current = current)
  fit <- simulated_fit(3 * a + 6 * a * c + (b == 0.01), model = model, runs = runs)
  expect_true(best_mixture(fit, 20, subject_to = response_limit(thick, upper = 40))$current$keep)
  best <- best_mixture(fit, 20, subject_to = response_limit(thick, upper = 20))
  expect_false(best$current$keep)
  expect_output(print(best), "The current product does not meet")
})

test_that("each limit costs what dropping it alone gains, also far from the best blend", {
  runs <- sample_region(mixture_region(3), 60, seed = 1)
  exact <- function(values) {
    noise <- withr::with_seed(1, stats::rnorm(60, sd = 1e-4))
    fit_mixture(cbind(runs, y = values + noise), scheffe_model(3, 2), "y")
  }
  # Liking peaks at the first two vertices, and is highest at the first.
  liked <- exact(with(runs, 3 * x1 + 2 * x2 - 8 * x1 * x2 - 8 * x1 * x3))
  cap <- function(name, upper) response_limit(exact(runs[[name]]), upper = upper, chance = 0.5)
  expect_costs <- function(limits, costly) {
    best <- function(kept) suppressWarnings(best_mixture(liked, 2, subject_to = kept))
    all <- best(limits)
    gains <- vapply(seq_along(limits), function(k) best(limits[-k])$utility - all$utility, 1)
    expect_equal(all$responses$cost, gains, tolerance = 1e-4)
    expect_equal(all$responses$cost > 0, costly)
  }
  idle <- cap("x3", 0.9)
  expect_costs(list(cap("x2", 0.8), cap("x1", 0.5), idle), c(TRUE, TRUE, FALSE))
  expect_costs(list(cap("x1", 0.95), cap("x2", 0.8), idle), c(TRUE, FALSE, FALSE))
})
