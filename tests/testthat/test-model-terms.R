becker_terms <- function(x, type) {
  blend <- function(s) {
    parts <- x[, s, drop = FALSE]
    switch(type,
      minimum = apply(parts, 1, min),
      ratio = apply(parts, 1, prod) / rowSums(parts)^(length(s) - 1),
      root = apply(parts, 1, prod)^(1 / length(s))
    )
  }
  unname(sapply(plain_subsets(ncol(x), 3, full = TRUE), blend))
}

test_that("Becker's models have the information and the moments of their formulas", {
  x <- as.matrix(sample_region(3, 20, seed = 1))
  rule <- simplex_rule(3, 100)
  for (type in c("minimum", "ratio", "root")) {
    model <- becker_model(3, 3, type)
    expect_equal(
      unname(information_matrix(as_mixture_design(x, model))), crossprod(becker_terms(x, type))
    )
    expected <- crossprod(becker_terms(rule$x, type) * sqrt(rule$weight))
    expect_lt(max(abs(moments_matrix(model, full = TRUE) / expected - 1)), 2e-3)
    design <- mixture_design(model, 7, "D", seed = 1)
    centroid <- rbind(diag(3), (1 - diag(3)) / 2, 1 / 3)
    expect_lt(design$value, design_criteria(as_mixture_design(centroid, model))$D + 1e-3)
  }
})

test_that("the D-optimal full cubic design has its known edge points", {
  model <- scheffe_model(3, 3, full_cubic = TRUE)
  expect_equal(
    model_terms(model)[6:9], c("x1:x2:(x1-x2)", "x1:x3:(x1-x3)", "x2:x3:(x2-x3)", "x1:x2:x3")
  )
  found <- sort(unique(round(as.vector(as.array(mixture_design(model, 10, "D", seed = 1))), 3)))
  expect_equal(found, round(c(0, (1 - 5^-0.5) / 2, 1 / 3, (1 + 5^-0.5) / 2, 1), 3))
})

test_that("any model's own terms name that model", {
  for (model in list(scheffe_model(drink_region(), 3, full_cubic = TRUE), scheffe_model(4, 2))) {
    expect_equal(scheffe_model(model$region, terms = model_terms(model, TRUE))$terms, model$terms)
  }
})

test_that("a subset of terms gives that part of the information", {
  design <- random_design(5, q = 4)
  full <- scheffe_model(design$model$region, 2, "proportion")
  part <- scheffe_model(
    full$region, scale = "proportion", terms = c("x4", "x3:x1", paste0("x", 1:3))
  )
  expect_equal(model_terms(part), c("x1:x3", "x1", "x2", "x3"))
  information <- function(model) {
    information_matrix(as_choice_design(design, model), numeric(length(model_terms(model))))
  }
  expect_equal(information(part), information(full)[model_terms(part), model_terms(part)])
  expect_equal(align_prior(c(1, 9, 2, 3, 4), part)$draws[1, ], c(9, 1, 2, 3), ignore_attr = TRUE)
})

test_that("an inestimable model is refused with its dependent terms", {
  region <- mixture_region(2, process = list(t = 0:1))
  expect_refusal(
    scheffe_model(region, terms = c("x1", "x1:t", "x2:t", "t")), "terms x1:t, x2:t, t are"
  )
  expect_refusal(scheffe_model(2, terms = c("x1", "x1^2", "x1:x2")), "x1, x1\\^2, x1:x2")
  expect_refusal(
    becker_model(mixture_region(3, constraints = ~ x1 <= x2), 2), "terms x1, x1:x2 are"
  )
  expect_refusal(scheffe_model(3, terms = "x1:lime"), "\"x1:lime\", which is not a term")
})

test_that("with a none option, the information is the Hessian of the log-likelihood", {
  model <- scheffe_model(3, 2, no_choice = TRUE)
  beta <- c(1, -1, 0.5, 2, 0, -2)
  for (n_alts in 1:3) {
    design <- choice_design(model, beta, 7, n_alts, n_starts = 1, seed = 1)
    terms <- plain_terms(plain_mixtures(design), 2, full = TRUE)
    normaliser <- function(b) sum(log1p(colSums(matrix(exp(terms %*% b), n_alts))))
    expect_equal(unname(information_matrix(design)), optimHess(beta, normaliser), tolerance = 1e-5)
    expect_equal(
      design$value, sum(solve(information_matrix(design)) * plain_moments(model, "none", TRUE))
    )
    expect_equal(unname(rowSums(choice_probabilities(design))), rep(1, 7))
  }
  expect_output(print(design), "Reference: +the none option")
})

test_that("a random term is the product of its factors, or gets the package's own error", {
  withr::local_seed(1)
  region <- drink_region()
  runs <- sample_region(region, 12, seed = 1)
  coded <- (runs$temperature - 8) / 4
  effect <- function(level) (runs$pack == level) - (runs$pack == "cup")
  factors <- c(as.list(runs[1:3]), list(
    temperature = coded, `temperature^2` = coded^2, `juice^2` = runs$juice^2,
    `pack[can]` = effect("can"), `pack[bottle]` = effect("bottle"),
    `(juice-sugar)` = runs$juice - runs$sugar
  ))
  junk <- c("", " ", "Juice", "pack[cup]", "pack[", "acid^0", "acid^9", "(acid-acid)", "{x}", "1")
  n_read <- 0
  for (k in seq_len(repetitions(150, 40))) {
    parts <- sample(c(names(factors), junk), sample(4, 1), TRUE, rep(c(5, 1), c(9, 10)))
    term <- paste(parts, collapse = ":")
    model <- tryCatch(
      scheffe_model(region, scale = "proportion", terms = c("sugar", term)),
      mixchoice_error = function(error) NULL
    )
    if (is.null(model) || term == "sugar") next
    n_read <- n_read + 1
    expect_true(all(parts %in% names(factors)), label = term)
    columns <- cbind(runs$sugar, Reduce(`*`, factors[parts]))
    found <- information_matrix(as_mixture_design(runs, model))
    expect_equal(unname(found), crossprod(columns), label = term)
  }
  expect_gt(n_read, repetitions(40, 10))
})
