test_that("bounds can be one number, one for each ingredient or named", {
  expect_equal(mixture_region(3, lower = 0.1)$lower, c(x1 = 0.1, x2 = 0.1, x3 = 0.1))
  expect_equal(mixture_region(c("a", "b"), c(b = 0.2, a = 0.1))$lower, c(a = 0.1, b = 0.2))
  expect_equal(mixture_region(factor(c("b", "a")), c(a = 0.3))$lower, c(b = 0, a = 0.3))
})

test_that("bad ingredients and bounds are refused by name", {
  expect_refusal(mixture_region(), "`ingredients`.*missing")
  expect_refusal(mixture_region(1), "`ingredients`.*at least 2")
  expect_refusal(mixture_region(c("a", "b", "a")), "duplicate name \"a\"")
  expect_refusal(mixture_region(c("a", NA)), "missing")
  expect_refusal(mixture_region(c("a", "choice_set")), "choose another")
  expect_refusal(mixture_region(3, c(0.5, 0.3, 0.2)), "`lower` sum to 1.*no room")
  expect_refusal(mixture_region(3, c(30, 15, 10)), "not percentages")
  expect_refusal(mixture_region(3, c(0.1, NA, 0)), "element 2 is NA")
  expect_refusal(mixture_region(3, c(0.1, 0.1)), "1 or 3 values")
  expect_refusal(mixture_region(3, c(lime = 0.1)), "lime.*x1, x2, x3")
})

test_that("samples are uniform on the region", {
  region <- mixture_region(4, lower = c(0.2, 0, 0.1, 0))
  x <- sample_region(region, 20000, seed = 1)
  expect_equal(rowSums(x), rep(1, 20000), ignore_attr = TRUE)
  for (column in to_pseudo(x, region)) {
    expect_gt(ks.test(column, "pbeta", 1, 3)$p.value, 0.001)
  }
  expect_equal(dim(sample_region(3, 0)), c(0, 3))
})

test_that("a seed leaves R's generator alone, and no seed follows it", {
  withr::local_seed(1)
  before <- .Random.seed
  expect_identical(sample_region(3, 4, seed = 2), sample_region(3, 4, seed = 2))
  expect_identical(.Random.seed, before)
  first <- sample_region(3, 4)
  expect_false(identical(sample_region(3, 4), first))
  expect_identical(withr::with_seed(1, sample_region(3, 4)), first)
})

test_that("a region prints the range of each ingredient", {
  expect_output(print(mixture_region(c("a", "b"), c(0.3, 0.1))), "a +0.3 +0.9")
})
