peak <- c(0.5, 0.3, 0.2)

expect_no_twins <- function(new, earlier) {
  is_old <- apply(recipe_gaps(new, earlier) == 0, 1, any)
  gaps <- recipe_gaps(new, rbind(new, earlier))[!is_old, ]
  expect_true(all(gaps == 0 | gaps >= 0.02 - 1e-9))
}

test_that("a blend comes back exactly or not at all, however crowded the region is", {
  model <- smooth_model(3)
  rules <- list(NULL, design_rules(max_recipes = 6), design_rules(step = 0.01))
  returned <- vapply(1:6, function(seed) {
    fit <- first_fit(model, cone_at(peak), 120, n = 5, seed = seed)
    earlier <- unique(fit$data[4:6])
    new <- blends_of(next_round(fit, 10, 200, rules = rules[[1 + seed %% 3]], seed = seed))
    expect_no_twins(new, earlier)
    expect_true(all(rowSums(new[c(TRUE, FALSE), ] != new[c(FALSE, TRUE), ]) > 0))
    expect_true(seed %% 3 != 2 || all(is_multiple(as.matrix(new), 0.01)))
    expect_true(seed %% 3 != 1 || nrow(unique(new)) <= 6)
    sum(recipe_gaps(new, earlier) == 0)
  }, 1)
  expect_gt(sum(returned), 0)
})

test_that("a blend just outside the round's region has no twin inside it", {
  model <- scheffe_model(3, 2)
  lattice <- setNames(as.data.frame(plain_lattice(3, 2)), paste0("x", 1:3))[rep(1:6, 2), ]
  fit <- fit_mixture(measured_runs(lattice, dome_at(peak), 0.3), model, "y")
  expect_message(
    round <- next_round(fit, n_runs = 8, region = mixture_region(3, lower = 0.005), seed = 1),
    "only the model links it"
  )
  expect_no_twins(blends_of(round), lattice)
  expect_gte(min(round$mixtures), 0.005)
})

test_that("a measured round repeats the best earlier blends, over its blocks", {
  runs <- measured_runs(sample_region(3, 14, seed = 1), dome_at(peak))
  for (model in list(smooth_model(3), scheffe_model(3, 2))) {
    fit <- fit_mixture(runs, model, "y")
    leaders <- runs[order(-predict(fit, runs)$utility), 1:3]
    for (n in c(2, 6, 20)) {
      round <- next_round(fit, n_runs = n, n_blocks = min(n / 2, 2), seed = 1)
      links <- seq_len(match(n, c(2, 6, 20)))
      expect_equal(blends_of(round)[links, ], leaders[links, ], ignore_attr = TRUE, tolerance = 0)
      expect_equal(length(unique(set_blocks(round)[links])), min(length(links), 2))
    }
    limited <- next_round(fit, n_runs = 12, rules = design_rules(max_recipes = 5), seed = 1)
    expect_lte(nrow(unique(blends_of(limited))), 5)
  }
})

test_that("raters count as the panel of a measured round, and a current product links it", {
  current <- c(x1 = 0.2, x2 = 0.2, x3 = 0.6)
  blends <- rbind(sample_region(3, 9, seed = 1), current)
  rated <- cbind(
    measured_runs(blends[rep(1:10, 7), ], dome_at(peak), 1), rater = rep(1:7, each = 10)
  )
  fit <- fit_mixture(rated, smooth_model(3, current = current), "y")
  expect_message(round <- next_round(fit, n_runs = 6, seed = 1), "current product is the first run")
  expect_equal(round$criterion$n_respondents, 7)
  expect_equal(round$mixtures[, 1, 1], current)
})
