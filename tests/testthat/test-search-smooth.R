smooth <- smooth_model(3)
design <- choice_design(smooth, n_sets = 8, criterion = "best", seed = 1)

test_that("the shapes have the covariance of the kernel, and the prior its dome", {
  blends <- sample_region(3, 40, seed = 1)
  kernel <- plain_kernel("design", 3)
  centring <- diag(40) - 1 / 40
  shapes <- model_utilities(
    smooth, diag(n_terms(smooth, "choice")), t(blends), NULL, NULL
  ) %*% centring
  expect_equal(
    crossprod(shapes), centring %*% plain_covariance(blends, kernel) %*% centring, tolerance = 0.02
  )
  mean <- drop(prior_mean(prior_vague(smooth)) %*% shapes)
  expect_equal(mean, drop(plain_mean(blends, kernel) %*% centring), tolerance = 0.02)
})

test_that("the criteria add the prior's precision to the information", {
  beta <- prior_mean(design$prior)
  total <- information_matrix(design, beta) + diag(length(beta)) / 50
  scores <- design_criteria(design, beta)
  expect_equal(scores$I, sum(solve(total) * moments_matrix(smooth)), tolerance = 1e-5)
  expect_equal(scores$A, sum(diag(solve(total))), tolerance = 1e-5)

  runs <- mixture_design(smooth, 7, seed = 1)
  total <- information_matrix(runs) + diag(n_terms(smooth, "measured")) / 25
  expect_equal(
    runs$value, sum(solve(total) * moments_matrix(smooth, full = TRUE)), tolerance = 1e-5
  )
  random <- as_mixture_design(sample_region(3, 7, seed = 1), smooth)
  expect_gt(efficiency_bound(mixture_design(smooth, 120, n_starts = 1, seed = 1)), 0.9)
  expect_lte(efficiency_bound(random), runs$value / design_criteria(random)$I)
})

test_that("a search beats random designs of its size, however small", {
  for (n in c(1, 8)) {
    found <- choice_design(smooth, n_sets = n, seed = 1)
    random <- lapply(1:5, function(seed) random_pairs(smooth, n, seed))
    table <- compare_designs(c(list(found), random))
    expect_equal(which.min(table$I), 1)
  }
  table <- compare_designs(design, random_pairs(smooth, 8), n_respondents = 50)
  expect_lt(table$regret[[1]], 0.9 * table$regret[[2]])
})

test_that("the forecast of regret is borne out by whole studies", {
  forecast <- design_regret(design, n_respondents = c(5, 50, 500))
  expect_true(all(diff(forecast$regret) < 0))
  dense <- t(rbind(sample_region(3, 2000, seed = 1), region_vertices(smooth$region)))
  lost <- vapply(seq_len(repetitions(120, 20)), function(k) {
    truth <- design$prior$draws[k, , drop = FALSE]
    fit <- fit_choices(
      simulate_choices(design, truth, 50, seed = k), smooth,
      prior = prior_normal(prior_mean(design$prior), sd = 1, n_draws = 2)
    )
    utilities <- model_utilities(smooth, rbind(truth, fit$coefficients), dense, NULL, NULL)
    max(utilities[1, ]) - utilities[1, which.max(utilities[2, ])]
  }, 1)
  expect_lt(abs(mean(lost) - forecast$regret[[2]]), 3 * sd(lost) / sqrt(length(lost)))
})

test_that("a smooth truth shows what a polynomial loses, which more people do not cure", {
  truth <- prior_vague(smooth)
  quadratic <- suppressMessages(choice_design(scheffe_model(3, 2), n_sets = 8, seed = 1))
  wrong <- design_regret(quadratic, truth, c(50, 1e5))
  expect_gt(wrong$regret[[2]], 100 * design_regret(quadratic, n_respondents = 1e5)$regret)
  expect_gt(wrong$regret[[2]], 0.5 * wrong$regret[[1]])

  # Without error, least squares fits the true values.
  runs <- mixture_design(scheffe_model(3, 1), 3, "D", seed = 1)
  draws <- truth$draws[1:8, ]
  at_vertices <- model_utilities(smooth, draws, diag(3), NULL, NULL)
  highest <- vapply(1:8, function(k) {
    beta <- draws[k, , drop = FALSE]
    drop(model_utilities(smooth, beta, optimum_points(smooth, beta, NULL)$points, NULL, NULL))
  }, 1)
  few <- replace(truth, c("draws", "request"), list(draws, NULL))
  expected <- mean(highest - apply(at_vertices, 1, max))
  expect_equal(design_regret(runs, few, 1, sigma = 1e-6)$regret, expected, tolerance = 0.02)
  expect_equal(nrow(simulate_choices(quadratic, truth, 2, seed = 1)), 32)
  expect_gt(design_regret(mixture_design(smooth, 4, seed = 1), n_respondents = 5)$regret, 0)
  expect_error(design_regret(quadratic, prior_vague(smooth_model(4))), "design's region")
})

test_that("rules hold, and none asks for as many blends as there are shapes", {
  quick <- function(model, ...) choice_design(model, n_sets = 6, ..., n_starts = 1, seed = 1)
  blends <- function(x) t(matrix(x$mixtures, nrow(x$mixtures)))
  stepped <- blends(quick(smooth, rules = design_rules(step = 0.25)))
  expect_equal(stepped, round(4 * stepped) / 4)
  expect_lte(
    nrow(unique(blends(quick(smooth, criterion = "best", rules = design_rules(max_mixtures = 4))))),
    4
  )
  expect_lte(max(rowSums(blends(quick(smooth, rules = design_rules(max_ingredients = 2))) > 0)), 2)
  for (n in c(4, 60)) {
    listed <- sample_region(3, n, seed = 1)
    expect_true(
      all(blends(quick(smooth, rules = design_rules(candidates = listed)))[, 1] %in% listed$x1)
    )
  }
  first <- as.data.frame(design)[1:4, ]
  expect_equal(as.data.frame(quick(smooth, rules = design_rules(fixed_sets = first)))[1:4, ], first)
  baked <- smooth_model(mixture_region(3, upper = c(x1 = 0.4), process = list(heat = c(1, 2))))
  held <- quick(baked, rules = design_rules(constant = "heat", max_recipes = 5))
  expect_equal(held$mixtures["heat", 1, ], held$mixtures["heat", 2, ])
  tied <- smooth_model(mixture_region(4, constraints = list(~ x1 + x2 == 0.5)))
  expect_equal(rowSums(blends(quick(tied, n_alts = 3))[, 1:2]), rep(0.5, 18))
})

test_that("blocks, several models and people who differ are designed for", {
  expect_equal(tabulate(block_design(design, 2, seed = 1)$blocks), c(4, 4))
  blocked <- mixture_design(smooth, 9, n_blocks = 3, seed = 1)
  split <- block_design(mixture_design(smooth, 9, seed = 1), 3, seed = 1)
  expect_lt(diff(compare_designs(split, blocked)$I), 1e-3)

  both <- suppressMessages(
    choice_design(list(smooth, scheffe_model(3, 1)), n_sets = 4, n_starts = 1, seed = 1)
  )
  expect_true(all(model_efficiencies(both)$efficiency > 0.5))

  peaks <- list(c(0.8, 0.1, 0.1), c(0.1, 0.1, 0.8))
  camps <- prior_segments(lapply(peaks, function(best) prior_vague(smooth, best)))
  for (prior in list(camps, prior_mixed(prior_vague(smooth), sd = 0.5))) {
    found <- choice_design(smooth, prior, 8, criterion = "best", n_blocks = 2, seed = 1)
    expect_identical(found$prior$family, prior$family)
    expect_true(is.finite(summary(found)$criteria$I) && found$value > 0)
    expect_equal(nrow(simulate_choices(found, n_respondents = 4, seed = 1)), 32)
    expect_equal(dim(choice_probabilities(found)), c(8, 2))
  }
})

test_that("the search serves a current product in some sets, also among a few blends", {
  model <- smooth_model(3, current = c(0.5, 0.3, 0.2))
  served <- function(x) sum(is_current(x$mixtures, model))
  expect_true(served(choice_design(model, n_sets = 9, criterion = "best", seed = 1)) %in% 1:3)
  tied <- suppressMessages(
    choice_design(model, n_sets = 6, rules = design_rules(max_mixtures = 5), seed = 1)
  )
  expect_true(served(tied) %in% 1:3)
  expect_lte(nrow(unique(as.data.frame(tied)[model$region$ingredients])), 5)
  expect_equal(served(suppressMessages(mixture_design(model, 6, seed = 1))), 1)
})

test_that("its designs go through files, questionnaires and plots", {
  file <- write_design(design, withr::local_tempfile(fileext = ".csv"))
  expect_equal(read_design(file, smooth)$mixtures, design$mixtures)
  expect_equal(nrow(questionnaire(design, 3, seed = 1)$sheet), 48)
  expect_true(all(prediction_variance(design, diag(3)) > 0))
  fit <- fit_choices(simulate_choices(design, n_respondents = 20, seed = 1), smooth)
  for (object in list(design, design$prior, fit, best_mixture(fit, 20))) {
    expect_s3_class(ggplot2::ggplot_build(plot(object, engine = "ggplot2")), "ggplot_built")
  }
})
