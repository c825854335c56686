test_that("the information matrix agrees with plain R", {
  for (seed in 1:20) {
    design <- random_design(seed)
    beta <- as.matrix(design$prior)[1, ]
    found <- information_matrix(design, beta)
    expect_equal(unname(found), plain_information(design, beta), tolerance = 1e-11)
    expect_equal(rownames(found), model_terms(design$model))
  }
})

test_that("probabilities are the softmax of the utilities, at the prior mean by default", {
  design <- random_design(3, n_alts = 4)
  terms <- plain_terms(plain_mixtures(design), design$model$order)
  odds <- matrix(exp(terms %*% colMeans(as.matrix(design$prior))), ncol = 4, byrow = TRUE)
  expect_equal(unname(choice_probabilities(design)), odds / rowSums(odds))
})

test_that("utilities of 700 and -700 lose no accuracy", {
  design <- as_choice_design(array(diag(3), c(3, 3, 1)), scheffe_model(3, 1))
  expect_equal(log(choice_probabilities(design, c(700, 700))[1, ]), c(0, 0, -700) - log(2),
    ignore_attr = TRUE
  )
  expect_equal(choice_probabilities(design, c(700, -700))[[1]], 1)
  expect_equal(log(information_matrix(design, c(700, -700))[[1]]), -700)
  expect_equal(information_matrix(design, c(-700, 0))[["x2", "x2"]], 0.25)
})

test_that("several draws are averaged", {
  design <- random_design(1)
  a <- as.matrix(design$prior)[1, ]
  for (verb in c(information_matrix, choice_probabilities)) {
    expect_equal(verb(design, rbind(a, 2 * a)), (verb(design, a) + verb(design, 2 * a)) / 2)
  }
})
