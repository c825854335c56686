design <- paper_example("cocktail")$designs$D
beta <- c(1.36, 1.57, 2.47, -0.43, 0.5, 1.09)

test_that("the full form, names in any order and bare values all mean the same", {
  expected <- design_criteria(design, prior_point(beta))
  full <- c(beta[1:2] + 5, 5, beta[3:6])
  named <- setNames(full, model_terms(design$model, full = TRUE))
  names(named)[[5]] <- "lemon:mango"
  for (prior in list(beta, full, rev(named), rbind(full, full), prior_normal(full, sd = 0))) {
    expect_equal(design_criteria(design, prior), expected)
  }
})

test_that("a prior that does not fit the model lists the terms", {
  expect_refusal(design_criteria(design, 1:4), "4 coefficients.*needs 6.*mango:blackcurrant:lemon")
  expect_refusal(design_criteria(design, setNames(beta, letters[1:6])), "none for mango")
  expect_refusal(design_criteria(design, "flat"), "`prior` must be a prior")
})

test_that("bad parameters are refused with their place", {
  expect_refusal(prior_point(c(1, NA)), "`beta`.*element 2 is NA")
  expect_refusal(prior_point(c(a = 1, a = 2)), "duplicate name")
  expect_refusal(prior_point(1e300), "within 1,000,000")
  expect_refusal(prior_sample(cbind(1:2, c(1, Inf))), "row 2, column 2 is Inf")
  expect_refusal(prior_normal(1:2), "exactly one of")
  expect_refusal(prior_normal(1:2, sd = c(1, -1)), "`sd`.*negative")
  expect_refusal(prior_normal(1:3, sd = 1:2), "one value, or 3")
  expect_refusal(prior_normal(1:3, diag(2)), "3 x 3 matrix")
  expect_refusal(prior_normal(1:2, rbind(c(1, 0.5), c(0.2, 1))), "symmetric.*0.5.*0.2")
  expect_refusal(prior_normal(1:2, rbind(c(1, 2), c(2, 1))), "positive semidefinite")
  expect_refusal(prior_normal(1:2, rbind(c(0, 0.1), c(0.1, 1))), "positive semidefinite")
  expect_refusal(prior_normal(1:2, diag(c(1e9, -1e-9))), "positive semidefinite")
  expect_refusal(prior_uniform(1:2, c(3, 1)), "element 2 runs from 2 to 1")
  expect_refusal(prior_normal(1:6, sd = 1, n_draws = 2e9), "memory.*`n_draws`")
})
