models <- list(linear = scheffe_model(3, 1), cubic = scheffe_model(3, 3))
priors <- list(c(1, 0.5), prior_normal(c(1, 0.5, 2, 0, 0, 1), sd = 1, n_draws = 16))
find <- function(weights, ...) {
  choice_design(models, priors, 10, ..., weights = weights, n_starts = 2, seed = 1)
}

test_that("efficiencies are against each model's own best design", {
  design <- find(c(1, 3), criterion = "D")
  table <- model_efficiencies(design)
  expect_equal(table$weight, c(0.25, 0.75))
  for (k in 1:2) {
    own <- choice_design(models[[k]], priors[[k]], 10, 2, "D", n_starts = 2, seed = 1)
    value <- design_criteria(as_choice_design(design, models[[k]], priors[[k]]))$D
    expect_equal(table$efficiency[[k]], exp(own$value - value))
  }
  expect_equal(design$value, sum(table$weight * table$value))
  expect_equal(design$value, min(design$search$starts$value))
  expect_output(print(summary(design)), "cubic:.*weight 0.75")
})

test_that("more weight on a model buys efficiency under it", {
  efficiency <- sapply(
    list(c(9, 1), c(1, 1), c(1, 9)), function(w) model_efficiencies(find(w))$efficiency
  )
  expect_false(is.unsorted(rev(efficiency[1, ]), strictly = TRUE))
  expect_false(is.unsorted(efficiency[2, ], strictly = TRUE))
})

test_that("models that do not belong together are refused", {
  expect_refusal(find(1:3), "`weights` must be 2 positive")
  expect_refusal(choice_design(models, priors[1], 10), "list of 2 priors")
  expect_refusal(choice_design(models, priors, 4), "at least 6")
  expect_refusal(mixture_design(list(models$cubic, scheffe_model(4, 1)), 9), "same region")
})

test_that("named weights and priors are matched to the models by name", {
  named <- setNames(priors, names(models))
  design <- choice_design(models, rev(named), 10, weights = c(cubic = 3, linear = 1), n_starts = 1)
  expect_equal(model_efficiencies(design)$weight, c(0.25, 0.75))
  expect_refusal(find(c(a = 1, b = 2)), "same names")
})
