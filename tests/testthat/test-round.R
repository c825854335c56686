ideal <- c(0.55, 0.3, 0.15)
smooth <- smooth_model(3)
fit <- first_fit(smooth, cone_at(ideal))
second <- next_round(fit, 6, seed = 1)

test_that("a round has the new sets alone, for as many people as last time", {
  expect_s3_class(second, "mixchoice_design")
  expect_equal(dim(second$mixtures), c(3, 2, 6))
  expect_identical(second$model, smooth)
  expect_equal(second$criterion$n_respondents, 60)
  expect_equal(second$value, second$forecast$after)
  expect_identical(last_design()$mixtures, second$mixtures)
  more <- simulate_choices(second, cone_at(ideal), 25, seed = 2)
  third <- next_round(fit_choices(list(fit$data, more), smooth), 1, n_alts = 3, seed = 1)
  expect_equal(c(third$criterion$n_respondents, third$round$number), c(25, 3))
  tallies <- aggregate(chosen ~ choice_set + x1 + x2 + x3, fit$data, sum)
  counted <- fit_choices(tallies, smooth, answer = "count")
  expect_equal(next_round(counted, 1, seed = 1)$criterion$n_respondents, 60)
})

test_that("a seed gives the same round on any number of threads, and leaves R's alone", {
  withr::local_seed(1)
  before <- .Random.seed
  again <- next_round(fit, 6, seed = 1, control = search_control(threads = 1))
  expect_identical(again[c("mixtures", "forecast")], second[c("mixtures", "forecast")])
  expect_identical(.Random.seed, before)
})

test_that("three rounds lose much less than one of the same size, on shapes that no model has", {
  losses <- sapply(seq_len(repetitions(24, 8)), function(seed) {
    peak <- withr::with_seed(seed, proportions(rgamma(3, 2)))
    liking <- if (seed %% 2 == 0) cone_at(peak) else function(x) 2 * exp(dome_at(peak, 10)(x))
    lost <- function(tables) {
      liking(as.data.frame(t(peak))) - liking(best_mixture(fit_choices(tables, smooth), 1)$mixture)
    }
    answer <- function(design, k) simulate_choices(design, liking, 200, seed = 10 * seed + k)
    tables <- list(answer(random_pairs(smooth, 6, seed), 1))
    at_random <- c(tables, list(answer(random_pairs(smooth, 12, seed + 100), 2)))
    for (k in 2:3) {
      tables[[k]] <- answer(next_round(fit_choices(tables, smooth), 6, seed = seed), k)
    }
    c(lost(tables), lost(at_random))
  })
  expect_lt(mean(losses[1, ]), 0.5 * mean(losses[2, ]))
})

test_that("a polynomial's round may have fewer sets than terms, and beats any random one", {
  quadratic <- first_fit(scheffe_model(3, 2), dome_at(ideal), n = 30)
  round <- next_round(quadratic, 2, 200, seed = 1)
  at_random <- vapply(1:8, function(seed) {
    other <- replace(round, "mixtures", list(random_pairs(quadratic$model, 2, seed)$mixtures))
    design_regret(other, n_respondents = 200)$regret
  }, 1)
  expect_lt(round$value, min(at_random))
  known <- solve(vcov(quadratic)) / 200
  information <- plain_information(round, coef(quadratic)) + known
  expect_equal(design_criteria(round, coef(quadratic))$A, sum(diag(solve(information))))
})

test_that("a round obeys a narrower region, fixed values and the rules", {
  region <- mixture_region(
    4, lower = c(20, 0, 0, 0), total = 200, process = list(
      heat = c(60, 90), pack = c("a", "b", "c")
    )
  )
  liking <- function(x) dome_at(c(90, 50, 40, 20), 3e-4)(x) - ((x$heat - 80) / 20)^2
  narrow <- mixture_region(
    4, lower = c(50, 20, 0, 0), upper = c(x1 = 120), total = 200, constraints = list(
      ~ x2 + x3 <= 100
    ),
    process = list(heat = c(70, 85), pack = c("a", "c"))
  )
  for (model in list(smooth_model(region), scheffe_model(region, 1))) {
    own <- first_fit(model, liking, 24)
    round <- next_round(
      own, 6, region = narrow, at = list(x4 = 10), n_blocks = 2, seed = 1,
      rules = design_rules(step = 5, max_recipes = 4)
    )
    x <- blends_of(round)
    expect_identical(round$model, model)
    expect_true(all(x$x1 >= 50 & x$x1 <= 120 & x$x2 >= 20 & x$x2 + x$x3 <= 100 & x$x4 == 10))
    expect_true(all(x$heat >= 70 & x$heat <= 85 & x$pack != "b" & as.matrix(x[1:4]) %% 5 == 0))
    expect_lte(nrow(unique(x[1:4])), 4)
    expect_equal(tabulate(round$blocks), c(3, 3))
    expect_output(print(round), "Give best_mixture\\(\\) the same `region`, `at`")
    recipe <- list(x1 = 90, x2 = 50, x3 = 40, x4 = 20)
    x <- blends_of(next_round(own, 3, at = recipe, seed = 1))
    expect_equal(unique(x[1:4]), list2DF(recipe))
    x <- blends_of(
      next_round(own, 4, rules = design_rules(max_ingredients = 3), at = list(pack = "b"))
    )
    expect_true(all(rowSums(x[1:4] > 0) <= 3 & x$pack == "b"))
  }
  listed <- sample_region(3, 7, seed = 5)
  x <- blends_of(next_round(fit, 5, rules = design_rules(candidates = listed), seed = 1))
  expect_equal(apply(recipe_gaps(x, listed), 1, min), numeric(10), ignore_attr = TRUE)
})

test_that("a wider region gives a model that covers both rounds, and finds a peak out there", {
  small <- mixture_region(3, lower = c(0, 0.4, 0.1), constraints = list(~ x1 <= x2))
  peak <- c(0.7, 0.1, 0.2)
  for (model in list(
    smooth_model(small), scheffe_model(small, 2), becker_model(small, 2, "root")
  )) {
    own <- first_fit(model, dome_at(peak, 4), n = 200)
    round <- next_round(own, 10, region = mixture_region(3, upper = c(x2 = 0.5)), seed = 1)
    expect_equal(unname(round$model$region$reach), cbind(numeric(3), 1))
    expect_true(max(blends_of(round)$x1) > 0.6 && max(blends_of(round)$x2) <= 0.5)
    more <- simulate_choices(round, dome_at(peak, 4), 200, seed = 2)
    best <- suppressWarnings(best_mixture(fit_choices(list(own$data, more), round$model), 1))
    expect_lt(distance_to(best$mixture, peak), 0.15)
  }
  with_prior <- update(own, prior = prior_vague(own$model))
  expect_refusal(next_round(with_prior, 2, region = 3), "whose `prior` does not hold there")
  expect_refusal(next_round(own, 2, at = list(x2 = 0.1)), "give a wider `region`")
})

test_that("the goal decides which end is tasted", {
  valley <- function(x) cos(2 * pi * (x$x1 - 0.25))
  runs <- measured_runs(data.frame(x1 = 0:7 / 7, x2 = 7:0 / 7), valley, 0.1)
  measured <- fit_mixture(runs, smooth_model(2), "y")
  aimed <- function(goal) {
    median(blends_of(next_round(measured, n_runs = 8, goal = goal, seed = 1))$x1)
  }
  expect_lt(abs(aimed("highest") - 0.25), 0.15)
  expect_lt(abs(aimed("lowest") - 0.75), 0.15)
})

test_that("for a range, a round tastes near each segment's peak and not near the compromise", {
  peaks <- list(c(0.8, 0.1, 0.1), c(0.1, 0.8, 0.1))
  design <- random_pairs(smooth, 16)
  answers <- do.call(rbind, lapply(1:2, function(k) {
    own <- simulate_choices(design, dome_at(peaks[[k]], 6), 60, seed = k)
    transform(own, respondent = respondent + 100 * k, camp = k)
  }))
  camps <- fit_choices(answers, smooth, segments = 2)
  expect_message(single <- next_round(camps, 8, seed = 1), "products = 2")
  range <- next_round(camps, 8, products = 2, seed = 1)
  near <- function(round, peak) sum(recipe_gaps(blends_of(round), t(peak)) < 0.25)
  expect_gte(min(vapply(peaks, near, 1, round = range)), 4)
  expect_gt(near(single, c(0.45, 0.45, 0.1)), near(range, c(0.45, 0.45, 0.1)))
  swapped <- replace(range, "mixtures", single["mixtures"])
  expect_lt(range$value, design_regret(swapped, n_respondents = 120)$regret)

  quadratic <- scheffe_model(3, 2)
  for (other in list(
    fit_choices(answers, quadratic, by = "camp"), fit_choices(answers, quadratic, random = "x1")
  )) {
    forecast <- next_round(other, 6, products = 2, seed = 1)$forecast
    expect_true(forecast$after > 0 && forecast$after < forecast$now)
  }
})

test_that("the search decides where a current product is served, under any rules", {
  current <- c(x1 = 0.3, x2 = 0.3, x3 = 0.4)
  rules <- list(NULL, design_rules(max_recipes = 5), design_rules(max_distinct_sets = 5))
  for (model in list(smooth_model(3, current = current), scheffe_model(3, 2, current = current))) {
    design <- suppressMessages(choice_design(model, n_sets = 9, seed = 1, control = quickly()))
    own <- fit_choices(simulate_choices(design, dome_at(ideal, 4), 60, seed = 1), model)
    for (rule in rules) {
      round <- expect_silent(next_round(own, 9, rules = rule, seed = 1))
      served <- recipe_gaps(blends_of(round), t(current))
      expect_true(sum(served == 0) %in% 1:5 && all(served == 0 | served >= 0.02))
      expect_lte(nrow(unique(blends_of(round))), rule$max_recipes %||% 18)
      expect_lte(nrow(unique(t(matrix(round$mixtures, 6)))), rule$max_distinct_sets %||% 9)
    }
    more <- simulate_choices(round, dome_at(ideal, 4), 60, seed = 2)
    expect_gt(best_mixture(fit_choices(list(own$data, more), model), 20)$current$chance, 0.95)
  }
})

test_that("a round works with a none option, and with the tools for any design", {
  own <- first_fit(smooth_model(3, no_choice = TRUE), function(x) 1 + cone_at(ideal)(x))
  expect_equal(dim(next_round(own, 4, n_alts = 1, seed = 1)$mixtures), c(3, 1, 4))
  quadratic <- next_round(first_fit(scheffe_model(3, 2), dome_at(ideal)), 4, seed = 1)
  for (round in list(second, quadratic)) {
    expect_silent(capture.output(print(summary(round))))
    expect_equal(nrow(questionnaire(round, 2, seed = 1)$sheet), 2 * length(round$mixtures) / 3)
    expect_gt(block_design(round, 2, seed = 1)$value, round$value)
    expect_refusal(efficiency_bound(round), "later round")
    expect_refusal(design_regret(round, prior_vague(round$model)), "Leave `prior` out")
  }
  expect_refusal(design_power(quadratic), "later round")
})

test_that("a study goes on from saved files in a new R session", {
  skip_if_not_installed("callr")
  folder <- withr::local_tempdir()
  saveRDS(second, file.path(folder, "second.rds"))
  write_design(fit$data, file.path(folder, "1.csv"))
  more <- simulate_choices(second, cone_at(ideal), 60, seed = 2)
  write_design(more, file.path(folder, "2.csv"))
  third <- callr::r(function(folder) {
    model <- readRDS(file.path(folder, "second.rds"))$model
    tables <- lapply(file.path(folder, c("1.csv", "2.csv")), mixchoice::read_choices, model)
    mixchoice::next_round(mixchoice::fit_choices(tables, model), 3, seed = 1)
  }, list(folder))
  here <- next_round(fit_choices(list(fit$data, more), smooth), 3, seed = 1)
  expect_equal(third[c("mixtures", "forecast")], here[c("mixtures", "forecast")], tolerance = 1e-4)
})

test_that("a size that does not suit the fit is refused", {
  expect_refusal(next_round(fit), "Give `n_sets`")
  expect_refusal(next_round(fit, n_runs = 3), "`n_runs` does not apply")
  expect_refusal(next_round(fit, 4, 1, n_blocks = 2), "`n_respondents`")
  expect_refusal(next_round(fit, 4, products = 2), "the same best blend")
  exact <- measured_runs(diag(3) |> `colnames<-`(paste0("x", 1:3)), dome_at(ideal))
  exact <- suppressWarnings(fit_mixture(exact, scheffe_model(3, 1), "y"))
  expect_refusal(next_round(exact, 3), "`n_sets` does not apply")
  expect_refusal(next_round(exact, n_runs = 3), "no estimate of its error")
})

test_that("a measured round that could teach nothing is refused", {
  fit <- simulated_fit(a * b)
  expect_error(next_round(fit, n_runs = 1), "`n_runs` must be at least 2")
  expect_error(next_round(fit, n_runs = 3, n_blocks = 3), "`n_runs` must be at least 6")
  expect_error(next_round(fit, n_runs = 4, rules = design_rules(max_mixtures = 1)), "at least 2")
  expect_error(next_round(fit, n_runs = 4, at = list(a = 0.5, b = 0.5, c = 0)), "only one blend")
})

test_that("a fit with enormous standard errors is refused as the start of a round, by that name", {
  model <- scheffe_model(3, 2)
  design <- choice_design(model, numeric(5), 8, seed = 1)
  fit <- fit_choices(simulate_choices(design, numeric(5), 20, seed = 1), model)
  surface <- fit_surface(fit)
  surface$root <- 1e7 * surface$root
  expect_refusal(surface_prior(surface, 1, NULL, NULL), "standard error of .* too large")
  expect_refusal(as_prior(fit, inflate = 1e14), "`inflate` must lie within")
})

test_that("the starts of a round for several kinds of people are compared by their own losses", {
  model <- scheffe_model(3, 1)
  camps <- prior_segments(list(c(3, -3), c(-3, 3)))
  answers <- simulate_choices(random_pairs(model, 6), camps, 100, seed = 1)
  fit <- fit_choices(transform(answers, g = attr(answers, "segment")[respondent]), model, by = "g")
  round <- next_round(fit, 4, products = 2, seed = 1)
  worst <- format_percent(exp(-diff(range(round$search$starts$value))))
  expect_match(capture_output(print(summary(round)), width = 999), paste("worst was", worst))
  expect_draws(plot_search(round))
})

test_that("a design that is compared with a round is scored after the same data", {
  round <- next_round(first_fit(scheffe_model(3, 2), dome_at(c(0.4, 0.3, 0.3), 4)), 5, seed = 1)
  copy <- as_choice_design(as.data.frame(round), round$model)
  expect_message(table <- compare_designs(copy, round, n_respondents = 20), "scored as the round")
  expect_equal(table[1, -1], table[2, -1], ignore_attr = TRUE)
})
