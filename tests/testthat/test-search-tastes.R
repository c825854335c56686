model <- scheffe_model(3, 2)
mean <- c(1, -0.5, 2, 2, 2)
mixed <- prior_mixed(mean, c(2, 2, 0, 0, 0))

test_that("a design for people who differ beats a blocked ordinary one, as plain R sees it", {
  ordinary <- choice_design(model, mean, 12, criterion = "D", n_blocks = 2, seed = 1)
  population <- function(theta) plain_normal(theta[1:5], rbind(diag(theta[6:7]), 0, 0, 0))
  loss <- function(design, ...) {
    information <- plain_panel_information(design, ...)
    -determinant(information)$modulus[[1]] / nrow(information)
  }
  design <- choice_design(
    model, mixed, 12,
    criterion = "D", n_blocks = 2, seed = 1, control = quickly()
  )
  exact <- loss(design, c(mean, 2, 2), population)
  expect_equal(design$value, exact, tolerance = 1e-3)
  expect_lt(exact, loss(ordinary, c(mean, 2, 2), population) - 0.04)
  expect_equal(tabulate(design$blocks), c(6, 6))

  theta <- c(3, -3, 1, 1, 1, -3, 3, 1, 1, 1, 0)
  design <- choice_design(
    model, two_camps(), 12, 2, "D",
    n_blocks = 2, seed = 1, control = quickly()
  )
  ordinary <- choice_design(
    model, matrix(theta[1:10], 2, byrow = TRUE), 12, 2, "D",
    n_blocks = 2, seed = 1
  )
  population <- function(theta) plain_segments(theta, 2)
  expect_equal(design$value, loss(design, theta, population), tolerance = 1e-6)
  expect_lt(design$value, loss(ordinary, theta, population) - 0.04)
})

test_that("each criterion's design is the best of them on that criterion", {
  designs <- lapply(c(D = "D", I = "I", A = "A", best = "best"), function(criterion) {
    choice_design(model, mixed, 10, 2, criterion, n_blocks = 2, seed = 1, control = quickly())
  })
  table <- compare_designs(designs, reference = "last", n_respondents = 50)
  expect_equal(
    vapply(table[c("D", "I", "A", "regret")], which.min, 1), c(D = 1, I = 2, A = 3, regret = 4)
  )
  expect_equal(designs$best$value, table$regret[[4]])
})

test_that("long blocks are searched too", {
  ordinary <- choice_design(model, mean, 14, 3, "D", seed = 1)
  design <- choice_design(model, mixed, 14, 3, "D", seed = 1, control = quickly())
  expect_lt(design$value, design_criteria(ordinary, mixed)$D - 0.02)
  expect_null(design$blocks)
})

test_that("every rule and region is obeyed", {
  camps <- prior_segments(list(c(2, -1), c(-2, 1)))
  search <- function(..., model = scheffe_model(3, 1), prior = camps) {
    choice_design(
      model, prior, 8, 2, "D",
      rules = design_rules(...), n_blocks = 2, seed = 1, control = quickly()
    )
  }
  free <- search()
  design <- search(step = 0.25, max_mixtures = 4)
  expect_equal(design$mixtures * 4, round(design$mixtures * 4))
  expect_lte(max(mixture_numbers(design)), 4)
  expect_lte(max(set_numbers(search(max_distinct_sets = 3))), 3)
  expect_equal(unname(search(fixed_alternative = rep(1 / 3, 3))$mixtures[1, 1, ]), rep(1 / 3, 8))
  list <- search(candidates = plain_lattice(3, 8))
  expect_equal(list$mixtures * 8, round(list$mixtures * 8))
  expect_lt(list$value, free$value + 0.05)

  earlier <- as.data.frame(free)[c(1:4, 15:16), ]
  design <- search(fixed_sets = earlier)
  expect_equal(design$blocks[1:3], c(1, 1, 2))
  expect_equal(tabulate(design$blocks), c(4, 4))

  drinks <- scheffe_model(
    drink_region(),
    terms = c("juice", "sugar", "acid", "temperature"), no_choice = TRUE
  )
  design <- search(model = drinks, prior = prior_mixed(0, c(sugar = 2, temperature = 1)))
  expect_true(
    is.finite(design$value) && all(
      in_region(t(matrix(design$mixtures[1:3, , ], 3)), drink_region())
    )
  )
})

test_that("a start keeps its blocks and is improved, and threads change nothing", {
  start <- spread_design(model, 12, n_blocks = 2)
  search <- function(...) {
    choice_design(model, two_camps(), 12, n_blocks = 2, seed = 1, control = quickly(...))
  }
  design <- search(start = start)
  expect_equal(design$blocks, start$blocks)
  expect_lt(design$value, design_criteria(start, two_camps())$I)
  expect_identical(search(threads = 1)$mixtures, search(threads = 2)$mixtures)
  expect_lt(
    search(method = "exchange", max_passes = 2, start = start)$value,
    design_criteria(start, two_camps())$I
  )
  again <- block_design(design, 3, seed = 1)
  expect_equal(again$value, design_criteria(again)$I)
})

test_that("several models may have tastes of their own", {
  priors <- list(prior_segments(list(c(2, -1), c(-2, 1))), mean)
  design <- choice_design(
    list(scheffe_model(3, 1), model), priors, 8,
    n_blocks = 2, seed = 1, control = quickly()
  )
  expect_true(all(model_efficiencies(design)$efficiency > 0.4))
})

test_that("with an ordinary prior, blocks are those of block_design()", {
  design <- choice_design(model, mean, 12, n_blocks = 3, seed = 1)
  expect_equal(
    design$blocks, block_design(choice_design(model, mean, 12, seed = 1), 3, seed = 1)$blocks
  )
  best <- choice_design(
    model, mean, 12, 2, criterion_best(60),
    n_blocks = 3, seed = 1, control = quickly()
  )
  expect_equal(best$value, design_regret(best, n_respondents = 60)$regret)
})

test_that("blocks that cannot show how people differ are refused", {
  expect_refusal(choice_design(model, mixed, 12, n_blocks = 12), "more sets")
  expect_refusal(choice_design(model, two_camps(), 6, n_blocks = 3), "11 parameters")
  expect_refusal(choice_design(model, mean, 6, n_blocks = 7), "at most 6")
})
