# The default model's terms for drink_region(), written out.
drink_terms <- function(table) {
  x <- as.matrix(to_pseudo(table, drink_region())[c("juice", "sugar", "acid")])
  z <- (table$temperature - 8) / 4
  pack <- contr.sum(3)[as.integer(table$pack), ]
  unname(cbind(plain_terms(x, 2, TRUE), x * z, x * pack[, 1], x * pack[, 2], z * pack, z^2))
}

test_that("process terms come in the order of Becerra and Goos (2023)", {
  region <- mixture_region(c("a", "b"), process = list(s = 0:1, t = 0:1, p = c("can", "cup")))
  expect_equal(model_terms(scheffe_model(region, 2)), c(
    "a", "a:b", "a:s", "b:s", "a:t", "b:t", "a:p[can]", "b:p[can]", "s:t", "s:p[can]", "t:p[can]",
    "s^2", "t^2"
  ))
})

test_that("information and moments agree with the terms written out", {
  model <- scheffe_model(drink_region(), 2)
  table <- sample_region(drink_region(), 2e5, seed = 1)
  design <- as_mixture_design(table[1:50, ], model)
  expect_equal(unname(information_matrix(design)), crossprod(drink_terms(table[1:50, ])))
  moments <- moments_matrix(model, full = TRUE)
  volume <- sum(moments[1:3, 1:3])
  expect_equal(volume, 2 * (0.5 - 0.6^2 / 2 - 0.4 * 0.2 / 2))
  gap <- moments / volume - crossprod(drink_terms(table)) / nrow(table)
  expect_lt(max(abs(gap) / sqrt(tcrossprod(diag(moments / volume)))), 0.015)
})

test_that("changing units changes no criterion", {
  find <- function(range) {
    model <- scheffe_model(mixture_region(3, process = list(heat = range)), 1)
    choice_design(model, prior_normal(1:6 / 4, sd = 1, n_draws = 16), 8, n_starts = 1, seed = 1)
  }
  celsius <- find(c(4, 12))
  fahrenheit <- find(c(39.2, 53.6))
  expect_equal(design_criteria(celsius), design_criteria(fahrenheit))
  expect_equal(as.data.frame(celsius)$heat * 1.8 + 32, as.data.frame(fahrenheit)$heat)
})

test_that("a search over levels matches brute force", {
  region <- mixture_region(2, process = list(pack = c("a", "b", "c")))
  model <- scheffe_model(region, 1)
  corners <- data.frame(x1 = 0:1, x2 = 1:0, pack = rep(c("a", "b", "c"), each = 2))
  best <- design_criteria(as_mixture_design(corners, model))$D
  for (method in c("auto", "exchange")) {
    expect_equal(
      mixture_design(model, 6, "D", seed = 1, control = search_control(method))$value, best
    )
  }
})

test_that("designs with process variables convert both ways and can be judged", {
  model <- scheffe_model(drink_region(), 1)
  design <- choice_design(model, numeric(14), 16, n_starts = 1, seed = 1)
  table <- as.data.frame(design)
  expect_equal(levels(table$pack), c("can", "bottle", "cup"))
  expect_identical(as.array(as_choice_design(table, model)), as.array(design))
  expect_identical(as.array(as_choice_design(as.array(design), model)), as.array(design))
  expect_equal(prediction_variance(design, table[1, ], reference = table[1, -(1:2)]), 0)
  expect_equal(
    mean(design_fds(design, seed = 1)$variance), design_criteria(design)$average_variance,
    tolerance = 0.03
  )
  expect_output(print(summary(design)), "temperature \\(4 to 12\\)")
  expect_gt(efficiency_bound(design), 0.5)
  expect_refusal(
    as_choice_design(transform(table, pack = "jar"), model), "Row 1 .*jar.*can, bottle"
  )
  expect_refusal(as_choice_design(transform(table, temperature = 20), model), "20.*4 to 12")
})

test_that("bad process variables are refused", {
  expect_refusal(mixture_region(3, process = list(c(1, 2))), "named list")
  expect_refusal(mixture_region(3, process = list(t = 1:3)), "process\\$t")
  expect_refusal(mixture_region(3, process = list(x1 = 1:2)), "duplicate name")
})
