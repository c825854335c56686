test_that("balance and distances agree with plain R", {
  design <- random_design(2, n_alts = 3)
  products <- apply(as.matrix(design$prior), 1, function(beta) {
    apply(choice_probabilities(design, beta), 1, prod)
  })
  expect_equal(utility_balance(design), unname(rowMeans(products)))
  for (scale in c("proportion", "pseudo")) {
    expected <- apply(as.array(design, scale = scale), 3, function(set) mean(dist(t(set))))
    expect_equal(set_distances(design, scale), expected)
  }
})

test_that("the published cocktail designs have their known balance", {
  medians <- vapply(paper_example("cocktail")$designs, function(x) median(utility_balance(x)), 1)
  expect_equal(round(medians, 2), c(D = 0.18, I = 0.17))
})
