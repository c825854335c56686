test_that("terms are ordered and counted as in the paper", {
  model <- scheffe_model(c("a", "b", "c"), 3)
  expect_equal(model_terms(model), c("a", "b", "a:b", "a:c", "b:c", "a:b:c"))
  expect_equal(model_terms(model, full = TRUE)[1:4], c("a", "b", "c", "a:b"))
  for (q in 2:12) {
    counts <- vapply(1:3, function(order) length(model_terms(scheffe_model(q, order))), 1)
    expect_equal(counts, c(q, (q^2 + q) / 2, (q^3 + 5 * q) / 6) - 1)
  }
})

test_that("moments match a quadrature rule for every reference and scale", {
  for (seed in 1:20) {
    model <- random_design(seed)$model
    q <- length(model$region$ingredients)
    mixture <- unlist(sample_region(model$region, 1, seed = seed))
    expect_moments <- function(found, ...) {
      expect_equal(unname(found), plain_moments(model, ...), tolerance = 1e-11)
    }
    expect_moments(moments_matrix(model), diag(q)[q, ])
    expect_moments(moments_matrix(model, "x1"), diag(q)[1, ])
    expect_moments(moments_matrix(model, "average"), "average")
    expect_moments(moments_matrix(model, rev(mixture)), to_pseudo(mixture, model$region))
    expect_moments(moments_matrix(model, full = TRUE), "none", full = TRUE)
  }
})

test_that("impossible models are refused", {
  expect_refusal(scheffe_model(3), "`order`.*missing")
  expect_refusal(scheffe_model(3, 4), "`order` must be at most 3")
  expect_refusal(scheffe_model(3, 2, scale = "real"), "\"proportion\" or \"pseudo\"")
  expect_refusal(scheffe_model(100, 3), "166,750 terms")
  expect_refusal(moments_matrix(scheffe_model(3, 2), "lime"), "`reference`.*\"x3\"")
})

test_that("an order beside a list of terms is pointed out", {
  expect_caution(model <- scheffe_model(3, 2, terms = "x1:x2"), "`order` is ignored")
  expect_identical(model, scheffe_model(3, terms = "x1:x2"))
})
