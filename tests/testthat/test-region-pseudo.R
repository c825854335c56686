region <- mixture_region(c("mango", "blackcurrant", "lemon"), lower = c(0.3, 0.15, 0.1))

test_that("pseudocomponents follow the paper's formula, both ways", {
  expect_equal(to_pseudo(c(0.5, 0.3, 0.2), region), c(0.2, 0.15, 0.1) / 0.45)
  expect_equal(from_pseudo(diag(3), region)[3, ], c(0.3, 0.15, 0.55))
  x <- sample_region(region, 20, seed = 1)
  expect_equal(from_pseudo(to_pseudo(x, region), region), x)
})

test_that("columns are matched by name and others are kept", {
  x <- data.frame(id = "a", lemon = 0.55, mango = 0.3, blackcurrant = 0.15)
  expect_equal(to_pseudo(x, region), data.frame(id = "a", lemon = 1, mango = 0, blackcurrant = 0))
})

test_that("mixtures outside the region are refused", {
  expect_refusal(to_pseudo(c(1, 0, 0), region), "blackcurrant.*lower bound")
  expect_refusal(from_pseudo(c(0.5, 0.2, 0.1), region), "sums to 0.8")
  expect_refusal(to_pseudo(c(0.5, 0.5), region), "3 proportions")
})

test_that("a table without rows is converted to one", {
  expect_equal(dim(expect_silent(to_pseudo(matrix(0, 0, 3), 3))), c(0, 3))
})
