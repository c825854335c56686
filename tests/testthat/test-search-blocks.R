model <- scheffe_model(3, 2)

test_that("a search with block effects reports what lm() will find", {
  moments <- unname(moments_matrix(model, full = TRUE))
  for (n_runs in c(9, 11)) {
    search <- function(criterion) mixture_design(model, n_runs, criterion, n_blocks = 3, seed = 1)
    d <- search("D")
    expect_lte(diff(range(tabulate(d$blocks))), 1)
    expect_equal(d$value, log(det(lm_covariance(d))) / 6)
    i <- search("I")
    covariance <- lm_covariance(i)
    expect_equal(i$value, sum(covariance * moments))
    expect_equal(min(i$search$starts$value), i$value, tolerance = 1e-8)
    expect_equal(design_criteria(i)$A, sum(diag(covariance)))
    expect_equal(unname(solve(information_matrix(i))), covariance)
    expect_equal(prediction_variance(i, c(1, 0, 0)), covariance[1, 1])
    fit <- fit_mixture(transform(as.data.frame(i), y = sin(run)), model, "y")
    expect_equal(unname(vcov(fit)) / sigma(fit)^2, covariance)
  }
})

test_that("it does at least as well as blocking afterwards, and is compared fairly with that", {
  for (criterion in c("D", "I")) {
    four <- scheffe_model(4, 2)
    searched <- mixture_design(four, 18, criterion, n_blocks = 6, seed = 1)
    after <- block_design(mixture_design(four, 18, criterion, seed = 1), 6, seed = 1)
    table <- compare_designs(searched, after)
    expect_lte(table[[criterion]][[1]], table[[criterion]][[2]] + 1e-9)
    expect_equal(table$D[[2]], log(det(lm_covariance(after))) / 10)
  }
})

test_that("block effects go with rules, other criteria and several models", {
  rules <- list(
    design_rules(step = 0.25), design_rules(max_mixtures = 6), design_rules(max_distinct_sets = 7),
    design_rules(candidates = sample_region(3, 60, seed = 1)), design_rules(max_ingredients = 2)
  )
  for (rule in rules) {
    design <- mixture_design(model, 12, "D", rules = rule, n_blocks = 3, seed = 1)
    expect_equal(design$value, log(det(lm_covariance(design))) / 6)
    expect_equal(min(design$search$starts$value), design$value, tolerance = 1e-8)
  }
  best <- mixture_design(model, 10, "best", prior = prior_vague(model), n_blocks = 2, seed = 1)
  expect_equal(best$value, design_regret(best, n_respondents = 50)$regret)
  both <- mixture_design(list(scheffe_model(3, 1), model), 10, n_blocks = 2, seed = 1)
  expect_true(all(model_efficiencies(both)$efficiency > 0.6))
  expect_refusal(efficiency_bound(best), "block effects")
  expect_refusal(mixture_design(model, 8, n_blocks = 4), "at least 9 for 4 blocks")
})

test_that("earlier sets keep their blocks, and new ones are shared out evenly", {
  for (prior in list(prior_point(0.5), two_camps())) {
    first <- spread_design(model, 9)
    first$blocks <- c(3L, 3L, 1L, 3L, 2L, 3L, 1L, 3L, 2L)
    second <- function(first, n_sets) {
      choice_design(
        model, prior, n_sets,
        rules = design_rules(fixed_sets = first), n_blocks = 3, control = quickly(), seed = 3
      )
    }
    blocks <- second(first, 17)$blocks
    expect_equal(blocks[1:9], first$blocks)
    expect_equal(tabulate(blocks[10:17]), c(3, 3, 2))
    blocks <- second(spread_design(model, 9), 15)$blocks
    expect_equal(c(tabulate(blocks[1:9]), tabulate(blocks[10:15])), c(3, 3, 3, 2, 2, 2))
  }
})

test_that("earlier runs keep their blocks, and new runs take any new blocks", {
  first <- mixture_design(model, 8, n_blocks = 2, seed = 1)
  blocks <- function(first, n_blocks) {
    rules <- design_rules(fixed_sets = first)
    mixture_design(model, 12, rules = rules, n_blocks = n_blocks, seed = 1)$blocks
  }
  expect_equal(blocks(first, 2), c(first$blocks, 1, 1, 2, 2))
  expect_equal(blocks(first, 3), c(first$blocks, 3, 3, 3, 3))
  expect_equal(blocks(as.data.frame(first)[1:4], 2), rep(1:2, c(8, 4)))
})
