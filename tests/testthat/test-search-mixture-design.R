sorted_rows <- function(x) {
  x <- unname(round(as.matrix(x), 3))
  x[do.call(order, as.data.frame(x)), ]
}

test_that("saturated D-optimal designs are the simplex lattice and the simplex centroid", {
  for (case in list(c(3, 2), c(4, 2), c(5, 2), c(3, 3))) {
    subsets <- plain_subsets(case[[1]], case[[2]], full = TRUE)
    expected <- t(sapply(subsets, function(s) tabulate(s, case[[1]]) / length(s)))
    design <- mixture_design(scheffe_model(case[[1]], case[[2]]), length(subsets), "D", seed = 1)
    expect_equal(sorted_rows(as.data.frame(design)[-1]), sorted_rows(expected))
  }
})

test_that("large I-optimal designs come within 1% of the continuous optimum", {
  for (q in 3:4) {
    design <- mixture_design(scheffe_model(q, 2), 120, n_starts = 2, seed = 1)
    ratio <- 120 * design_criteria(design)$average_variance / c(3.2406, 4.3081)[[q - 2]]
    expect_true(ratio > 0.9999 && ratio < 1.01)
  }
})

test_that("criteria and variances agree with least squares on either scale", {
  for (seed in 1:10) {
    model <- random_design(seed)$model
    design <- as_mixture_design(sample_region(model$region, 40, seed = seed), model)
    terms <- plain_terms(plain_mixtures(design), model$order, full = TRUE)
    inverse <- chol2inv(qr.R(qr(terms, tol = 0)))
    expected <- c(
      D = log(det(inverse)) / ncol(terms), I = sum(inverse * plain_moments(model, "none", TRUE)),
      A = sum(diag(inverse))
    )
    expect_lt(max(abs(unlist(design_criteria(design)[1:3]) / expected - 1)), 1e-7)
    expect_equal(unname(information_matrix(design)), crossprod(terms))
    expect_equal(prediction_variance(design, as.data.frame(design)), hat(terms, intercept = FALSE))
  }
})

test_that("what belongs to choices is refused", {
  model <- scheffe_model(3, 2)
  design <- mixture_design(model, 6, seed = 1)
  expect_refusal(mixture_design(model, 5), "`n_runs` must be at least 6")
  expect_refusal(mixture_design(model, 6, criterion_i("average")), "Leave `reference` out")
  expect_refusal(design_criteria(design, prior = 1:6), "needs no `prior`")
  expect_refusal(utility_balance(design), "must be a choice design")
  expect_output(print(summary(design)), "I-optimal design with 6 runs")
})
