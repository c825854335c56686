test_that("random designs of many shapes agree with plain R", {
  for (seed in 1:40) {
    design <- random_design(seed)
    q <- nrow(design$mixtures)
    average <- c("mean", "log")[[1 + seed %% 2]]
    expect_scores <- function(reference, plain) {
      found <- unlist(design_criteria(design, reference = reference, average = average))
      expect_lt(max(abs(found / plain_criteria(design, plain, average) - 1)), 1e-7)
    }
    expect_scores("last", diag(q)[q, ])
    expect_scores("average", "average")
  }
})

test_that("the order of sets and of alternatives does not matter", {
  withr::local_seed(1)
  for (seed in 1:10) {
    design <- random_design(seed)
    x <- as.array(design)
    x <- x[, sample(ncol(x)), sample(dim(x)[[3]])]
    shuffled <- as_choice_design(x, design$model, design$prior)
    expect_equal(design_criteria(shuffled), design_criteria(design), tolerance = 1e-9)
  }
})

test_that("the order of ingredients matters to the last vertex, but not to the average", {
  table <- as.data.frame(paper_example("cocktail")$designs$I)
  lower <- c(mango = 0.3, blackcurrant = 0.15, lemon = 0.1)
  model <- function(order) scheffe_model(mixture_region(names(lower)[order], lower), 3)
  prior <- prior_normal(setNames(c(1, 2, 0, 3, -1, 0, 1), model_terms(model(1:3), TRUE)), sd = 1)
  score <- function(order, reference) {
    design_criteria(as_choice_design(table, model(order), prior), reference = reference)[1:2]
  }
  expect_equal(score(c(3, 1, 2), "average"), score(1:3, "average"))
  expect_equal(score(c(3, 1, 2), "lemon"), score(1:3, "last"))
  expect_gt(score(c(3, 1, 2), "last")$I, 1.5 * score(1:3, "last")$I)
})

test_that("extreme utilities score as the closed form says", {
  pair <- as_choice_design(array(diag(2), c(2, 2, 1)), scheffe_model(2, 1))
  expect_equal(design_criteria(pair, 700)$D, 700)
  expect_equal(log(design_criteria(pair, -700)$I), 700 - log(3))
  expect_warning(scores <- design_criteria(pair, 1400), "too large", class = "mixchoice_warning")
  expect_equal(scores$D, 1400)
})

test_that("a badly conditioned design keeps its digits", {
  vertices <- diag(3)
  design <- as_choice_design(array(vertices[, c(1, 2, 2, 3)], c(3, 2, 2)), scheffe_model(3, 1))
  weights <- dlogis(c(0, 35))
  expect_equal(design_criteria(design, c(35, 35))$D, -sum(log(weights)) / 2, tolerance = 1e-9)
})

test_that("a singular design scores Inf and says why", {
  cocktail <- paper_example("cocktail")
  same <- as.array(cocktail$designs$I)[, , rep(1:2, 8)]
  design <- as_choice_design(same, cocktail$model, cocktail$prior)
  expect_warning(scores <- design_criteria(design), "only 2 of", class = "mixchoice_warning")
  expect_equal(unlist(scores, use.names = FALSE), rep(Inf, 4))
})

test_that("one singular draw is not dropped", {
  design <- paper_example("sweetener", 5)$designs$I
  draws <- rbind(as.matrix(design$prior), c(5000, -3000, 0, 0, 0, 0))
  expect_warning(scores <- design_criteria(design, draws), "1 of 129 draws")
  expect_equal(scores$D, Inf)
})

test_that("a design without a prior asks for one", {
  cocktail <- paper_example("cocktail")
  design <- as_choice_design(as.array(cocktail$designs$I), cocktail$model)
  expect_refusal(design_criteria(design), "give `prior`")
})
