oven_region <- function() {
  mixture_region(c("a", "b", "c"), process = list(oven = c(160, 220), time = c(10, 20)))
}

per_block <- function(design, columns) {
  table <- as.data.frame(design)
  vapply(split(table[columns], table$block), function(rows) nrow(unique(rows)), 1)
}

gls_covariance <- function(design, sd) {
  table <- as.data.frame(design)
  x <- model.matrix(design$model, table, full = TRUE)
  v <- diag(nrow(x)) + sd^2 * outer(table$block, table$block, "==")
  solve(crossprod(x, solve(v, x)))
}

test_that("a split plot's criteria are those of generalised least squares", {
  model <- scheffe_model(oven_region(), 2)
  for (sd in c(0, 0.5, 3)) {
    design <- mixture_design(
      model, 32, "D", rules = design_rules(per_block = "oven"), n_blocks = 7, block_sd = sd,
      n_starts = 1, seed = 1
    )
    cov <- gls_covariance(design, sd)
    expect_equal(design$value, log(det(cov)) / ncol(cov))
    expect_equal(design_criteria(design)$I, sum(cov * moments_matrix(model, full = TRUE)))
    expect_true(all(per_block(design, "oven") == 1))
  }
})

test_that("the fit of a split plot has the covariance that its design was scored with", {
  model <- scheffe_model(oven_region(), 1)
  design <- mixture_design(
    model, 32, rules = design_rules(per_block = "oven"), n_blocks = 8, seed = 1
  )
  expect_equal(design$block_sd, 1)
  runs <- as.data.frame(design)
  runs$y <- withr::with_seed(1, 3 * runs$a + stats::rnorm(8)[runs$block] + stats::rnorm(32))
  fit <- fit_mixture(runs, model, "y", random = "block")
  sd <- fit$components$sd[[1]] / fit$sigma
  expect_gt(sd, 0.2)
  scored <- as_mixture_design(runs, model, block_sd = sd)
  expect_equal(design_criteria(scored)$D, log(det(vcov(fit) / fit$sigma^2)) / length(coef(fit)))
})

test_that("a block's recipe may be what stays, and a day's recipes may be limited", {
  model <- scheffe_model(oven_region(), 2)
  rules <- design_rules(per_block = "recipe", step = 0.1)
  design <- mixture_design(model, 32, rules = rules, n_blocks = 8, n_starts = 2, seed = 1)
  expect_true(all(per_block(design, c("a", "b", "c")) == 1))
  expect_true(all(is_multiple(as.data.frame(design)$a, 0.1)))
  expect_output(print(design), "recipe the same within a block")

  model <- scheffe_model(4, 2)
  rules <- design_rules(max_recipes = 12, max_per_block = 7)
  days <- list(
    choice_design(model, numeric(9), 20, rules = rules, n_blocks = 2, n_starts = 2, seed = 1),
    mixture_design(model, 20, rules = rules, n_blocks = 2, n_starts = 2, seed = 1)
  )
  for (design in days) {
    expect_lte(max(per_block(design, model$region$ingredients)), 7)
    expect_lte(nrow(unique(as.data.frame(design)[model$region$ingredients])), 12)
    expect_true(is.finite(design$value))
  }
})

test_that("the search beats the published split plots of the vinyl experiments", {
  # The runs are those of the data sets SPMPV and vinyl in Lawson's package daewr.
  process <- list(z1 = c(-1, 1), z2 = c(-1, 1))
  model <- scheffe_model(mixture_region(3, process = process), 2)
  terms <- grep("\\^2", model_terms(model, TRUE), value = TRUE, invert = TRUE)
  model <- scheffe_model(model$region, terms = terms)
  centre <- rep(1 / 3, 3)
  recipes <- rbind(diag(3), centre, diag(3), centre, (1 - diag(3)) / 2, centre, (1 - diag(3)) / 2)
  recipes <- rbind(recipes, matrix(centre, 13, 3, byrow = TRUE))
  published <- data.frame(
    `dimnames<-`(recipes, list(NULL, model$region$ingredients)), block = rep(1:7, each = 4),
    z1 = rep(c(-1, 1, 1, -1, 0, 0, 0), each = 4), z2 = rep(c(1, -1, 1, -1, 0, 0, 0), each = 4)
  )
  published <- design_criteria(as_mixture_design(published, model, block_sd = 1))
  rules <- design_rules(per_block = c("z1", "z2"))
  search <- function(criterion) {
    mixture_design(model, 28, criterion, rules = rules, n_blocks = 7, n_starts = 2, seed = 1)$value
  }
  expect_lt(search("D"), published$D - log(1.5))
  expect_lt(search("I"), 0.8 * published$I)
})

test_that("with whole plots of one run, the search finds the design without blocks", {
  model <- scheffe_model(3, 2)
  design <- mixture_design(
    model, 6, "D", rules = design_rules(per_block = "recipe"), n_blocks = 6, block_sd = 2, seed = 1
  )
  expect_equal(
    design$value, mixture_design(model, 6, "D", seed = 1)$value + log(5), tolerance = 1e-5
  )
})

test_that("smooth models, choices and later rounds obey the rules for blocks", {
  region <- oven_region()
  rules <- design_rules(per_block = "oven", max_per_block = 3)
  obeys <- function(design) {
    expect_true(all(per_block(design, "oven") == 1))
    expect_lte(max(per_block(design, c("a", "b", "c"))), 3)
  }
  model <- smooth_model(region)
  design <- mixture_design(model, 24, rules = rules, n_blocks = 6, n_starts = 1, seed = 1)
  obeys(design)
  runs <- as.data.frame(design)
  runs$y <- withr::with_seed(1, 4 * runs$a * runs$b + runs$oven / 60 + stats::rnorm(24, sd = 0.2))
  fit <- fit_mixture(runs, model, "y", random = "block")
  round <- next_round(fit, n_runs = 16, n_blocks = 4, rules = rules, seed = 1)
  obeys(round)
  runs$y <- runs$y + 2 * sin(runs$block^2)
  varied <- fit_mixture(runs, scheffe_model(region, 1), "y", random = "block")
  later <- next_round(varied, n_runs = 8, n_blocks = 4, rules = rules, seed = 1)
  expect_equal(later$block_sd, varied$components$sd[[1]] / varied$sigma)
  expect_lt(round$forecast$after, round$forecast$now)

  pairs <- choice_design(model, n_sets = 12, rules = rules, n_blocks = 4, n_starts = 1, seed = 1)
  obeys(pairs)
  answers <- simulate_choices(pairs, function(x) 4 * x$a * x$b, n_respondents = 80, seed = 1)
  obeys(next_round(fit_choices(answers, model), 8, n_blocks = 4, rules = rules, seed = 1))
  expect_refusal(next_round(fit, n_batches = 8, rules = rules), "cannot go with `n_batches`")
})

test_that("the rules for blocks go with other rules, at random", {
  region <- mixture_region(
    c("a", "b", "c"), upper = c(0.8, 0.7, 0.9),
    process = list(oven = c(1, 3), tin = c("round", "flat"))
  )
  model <- scheffe_model(region, 1)
  for (seed in seq_len(repetitions(12, 100))) {
    given <- withr::with_seed(seed, list(
      per_block = sample(list("oven", "tin", c("oven", "tin"), c("recipe", "tin")), 1)[[1]],
      max_per_block = sample(list(NULL, 2, 3), 1)[[1]], step = sample(list(NULL, 0.1), 1)[[1]],
      max_recipes = sample(list(NULL, 5), 1)[[1]], max_ingredients = sample(list(NULL, 2), 1)[[1]]
    ))
    rules <- do.call(design_rules, given)
    design <- mixture_design(model, 31, rules = rules, n_blocks = 9, n_starts = 1, seed = seed)
    columns <- c(setdiff(given$per_block, "recipe"), if ("recipe" %in% given$per_block) c("a", "b"))
    expect_true(all(per_block(design, columns) == 1))
    expect_lte(max(per_block(design, c("a", "b", "c"))), min(given$max_per_block, 4))
    expect_equal(
      design$value,
      sum(gls_covariance(design, 1) * moments_matrix(limit_model(model, rules), full = TRUE))
    )
  }
})

test_that("rules for blocks that cannot be met are refused with their cause", {
  model <- scheffe_model(oven_region(), 2)
  search <- function(..., n_blocks = 6) {
    mixture_design(
      model, 30, rules = design_rules(...), n_blocks = n_blocks, n_starts = 1, seed = 1
    )
  }
  expect_refusal(search(per_block = "oven", n_blocks = 1), "give `n_blocks` too")
  expect_refusal(search(per_block = "a"), "not among the process variables")
  expect_refusal(search(per_block = "oven", n_blocks = 2), "No design in 2 blocks")
  expect_refusal(search(per_block = "recipe", n_blocks = 5), "`n_blocks` must be at least 6")
  expect_refusal(search(per_block = "oven", max_mixtures = 20), "Use `max_recipes`")
  expect_refusal(mixture_design(model, 30, block_sd = 1), "give `n_blocks` too")
  expect_refusal(block_design(search(per_block = "oven"), 3), "would break")
  expect_refusal(
    choice_design(model, n_sets = 30, rules = design_rules(per_block = "oven"), n_blocks = 5),
    "Under `per_block`, these terms cannot be estimated"
  )
})
