test_that("the bound is the true efficiency where the continuous optimum is known", {
  for (q in 3:4) {
    model <- scheffe_model(q, 2)
    design <- as_mixture_design(sample_region(q, 30, seed = q), model)
    truth <- c(3.2406, 4.3081)[[q - 2]] / (30 * design_criteria(design)$average_variance)
    expect_equal(efficiency_bound(design), truth, tolerance = 5e-4)

    lattice <- mixture_design(model, choose(q + 1, 2), "D", seed = 1)
    expect_gt(efficiency_bound(lattice), 0.9995)
    truth <- compare_designs(design, lattice, per_set = TRUE)$D_efficiency[[1]]
    expect_equal(efficiency_bound(design, "D"), truth, tolerance = 5e-4)
  }
})

test_that("no design beats the bound on the paper's problems, and a large one nearly meets it", {
  values <- paper_values()
  for (row in split(values, seq_len(10))) {
    example <- paper_example(row$experiment, row$kappa)
    published <- example$designs[[row$criterion]]
    large <- choice_design(
      example$model, example$prior, 100,
      criterion = row$criterion, n_starts = 1, seed = 1, control = search_control(tol = 1e-4)
    )
    table <- compare_designs(published, large, per_set = TRUE)
    against_large <- table[[paste0(row$criterion, "_efficiency")]][[1]]
    bound <- efficiency_bound(published, row$criterion)
    expect_lte(bound, against_large)
    expect_gt(bound, 0.99 * against_large)
  }
})

test_that("a singular design has a bound of zero", {
  design <- as_mixture_design(diag(3), scheffe_model(3, 2))
  expect_warning(expect_equal(efficiency_bound(design), 0), "singular")
})
