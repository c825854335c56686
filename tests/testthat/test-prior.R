van_der_corput <- function(base, n) {
  vapply(seq_len(n), function(i) sum((i %/% base^(0:20)) %% base / base^(1:21)), 1)
}

test_that("few coefficients get the plain Halton sequence and the Cholesky factor", {
  cov <- rbind(c(2, 1, 0), c(1, 3, -1), c(0, -1, 1))
  points <- vapply(c(2, 3, 5), van_der_corput, numeric(128), n = 128)
  expected <- sweep(qnorm(points) %*% chol(cov), 2, 1:3, "+")
  expect_equal(unname(as.matrix(prior_normal(1:3, cov))), expected, tolerance = 1e-13)
  expect_equal(unname(as.matrix(prior_uniform(-1, c(1, 1, 1)))), 2 * points - 1)
})

test_that("many coefficients get more draws, which are not correlated", {
  draws <- as.matrix(prior_normal(numeric(91), sd = 1))
  plain <- as.matrix(prior_normal(numeric(91), sd = 1, method = "halton"))
  worst <- function(x) max(abs(cor(x) - diag(91)))
  expect_equal(nrow(draws), 448)
  expect_lt(worst(draws), 0.25)
  expect_gt(worst(plain), 0.8)
  expect_equal(colMeans(draws), numeric(91))
  expect_equal(apply(draws, 2, sd), rep(1, 91), tolerance = 0.01)
})

test_that("zero variances and singular covariances are allowed", {
  expect_equal(as.matrix(prior_normal(1:3, sd = c(1, 0, 2)))[, 2], rep(2, 128))
  expect_equal(unname(as.matrix(prior_normal(1:2, sd = 0, n_draws = 2))), rbind(1:2, 1:2))
  root <- rbind(c(1, 2, 3, 0), c(1e-3, 0, 1e-3, 50))
  draws <- as.matrix(prior_normal(numeric(4), crossprod(root), n_draws = 20000))
  expect_lt(max(abs(cov(draws) - crossprod(root)) / tcrossprod(sqrt(colSums(root^2)))), 0.01)
  expect_lt(max(abs(draws %*% c(1, 1, -1, 0))), 1e-9)
})

test_that("named spreads are matched to named means", {
  mean <- c(a = 1, b = 2)
  expected <- prior_normal(mean, sd = c(3, 4))
  expect_equal(prior_normal(mean, sd = c(b = 4, a = 3)), expected)
  cov <- matrix(c(16, 0, 0, 9), 2, dimnames = list(c("b", "a"), c("b", "a")))
  expect_equal(prior_normal(mean, cov), expected)
  expect_equal(prior_uniform(c(-1, 0), 2), prior_uniform(c(-1, 0), c(2, 2)))
  expect_equal(prior_uniform(mean, c(b = 5, a = 4)), prior_uniform(mean, 4:5))
})

test_that("priors print their kind and their parameters", {
  expect_output(print(prior_normal(c(a = 1), sd = 2)), "normal, 128 Halton draws.*a +1 +2")
  expect_output(print(prior_uniform(0, 1:9)), "scrambled")
  expect_output(print(prior_sample(diag(2))), "2 given draws")
  expect_output(print(prior_point(1:2)), "a single point")
})
