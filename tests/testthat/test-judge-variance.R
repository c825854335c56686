test_that("prediction variances agree with plain R", {
  for (seed in 1:10) {
    design <- random_design(seed)
    inverses <- apply(as.matrix(design$prior), 1, simplify = FALSE, function(beta) {
      solve(plain_information(design, beta))
    })
    terms <- plain_terms(plain_mixtures(design), design$model$order)
    centred <- sweep(terms, 2, terms[1, ])
    expected <- rowSums((centred %*% Reduce(`+`, inverses)) * centred) / length(inverses)
    table <- as.data.frame(design)
    found <- prediction_variance(design, table, reference = table[1, -(1:2)])
    expect_equal(found, expected, tolerance = 1e-7)
  }
})

test_that("the curves of the published designs have their known medians and means", {
  values <- paper_values()
  for (row in split(values, seq_len(10))) {
    design <- paper_example(row$experiment, row$kappa)$designs[[row$criterion]]
    curve <- design_fds(design, 1e5, seed = 1)
    expect_equal(median(curve$variance), row$median_variance_uniform, tolerance = 0.015)
    expect_equal(mean(curve$variance), 2 * row$I, tolerance = 0.01)
    expect_false(is.unsorted(curve$variance))
  }
})

test_that("a singular design has infinite variances, with a warning", {
  design <- as_mixture_design(diag(3), scheffe_model(3, 2))
  expect_warning(found <- prediction_variance(design, diag(3)), "only 3 of")
  expect_equal(found, rep(Inf, 3))
})
