model <- scheffe_model(3, 2)
design <- spread_design(model, 24, n_blocks = 2)
camps <- fit_choices(simulate_choices(design, two_camps(), 300, seed = 1), model, segments = 2)
tastes <- prior_mixed(c(0.5, 0, 0, 4, 4, 4), c(2, 2, 2, 0, 0, 0))
mixed <- fit_choices(
  simulate_choices(design, tastes, 300, seed = 1), model,
  random = c("x1", "x2", "x3")
)

test_that("two camps get a compromise that is called one, or a product each", {
  single <- best_mixture(camps, 200)
  expect_equal(single$suited, 0)
  expect_output(print(single), "compromise that suits few")
  own <- unname(as.matrix(single$segments))
  expect_equal(own[order(own[, 2]), ], rbind(c(1, 0, 0), c(0, 1, 0)))
  terms <- plain_terms(rbind(own, unlist(single$mixture)), 2)
  lost <- diag(terms[1:2, ] %*% t(camps$segments)) - drop(camps$segments %*% terms[3, ])
  expect_equal(single$served$shortfall, unname(lost), tolerance = 1e-4)

  range <- best_mixture(camps, 200, products = 2)
  expect_equal(range$mixture, single$segments, ignore_attr = TRUE)
  expect_equal(range$shares$share, unname(camps$shares))
  ends <- plogis(-rev(confint(camps)[11, ]))
  expect_equal(unlist(range$shares[1, 2:3]), ends, tolerance = 0.02, ignore_attr = TRUE)
  expect_equal(c(range$shortfall, range$suited), c(0, 1))
  expect_output(print(range), "Product 2, the favourite of")
})

test_that("a range for normal tastes is as good as any pair of a lattice", {
  grid <- plain_normal(
    coef(mixed)[1:5], t(chol(mixed$cov[1:2, 1:2]))[c(1:2, 1, 1, 1), ] * (1:5 < 3)
  )
  utilities <- function(blends) plain_terms(as.matrix(blends), 2) %*% grid$people
  lattice <- utilities(plain_lattice(3, 15))
  pairs <- apply(lattice, 1, function(first) max(sweep(lattice, 2, first, pmax) %*% grid$weights))
  range <- best_mixture(mixed, 50, products = 2)
  found <- utilities(range$mixture)
  value <- sum(apply(found, 2, max) * grid$weights)
  expect_gt(value, max(pairs) - 1e-3)
  expect_equal(
    range$shares$share[[1]], sum(grid$weights[found[1, ] > found[2, ]]),
    tolerance = 0.03
  )
  fine <- apply(utilities(plain_lattice(3, 50)), 2, max)
  expect_equal(range$shortfall, sum(fine * grid$weights) - value, tolerance = 0.03)
  single <- best_mixture(mixed, 50)
  expect_equal(
    single$utility, max(utilities(plain_lattice(3, 100)) %*% grid$weights),
    tolerance = 1e-3
  )
  expect_gt(single$shortfall, range$shortfall)
  withr::local_options(mixchoice.threads = 1)
  expect_identical(best_mixture(mixed, 50, products = 2), range)
})

test_that("more products than kinds of people are refused", {
  expect_refusal(best_mixture(camps, products = 3), "one of 2 best blends")
  alike <- fit_choices(simulate_choices(design, c(1, 1, 1, 1, 1), 30, seed = 1), model)
  expect_refusal(best_mixture(alike, products = 2), "random")
})

test_that("segments, people and ranges are drawn for any region", {
  drinks <- scheffe_model(drink_region(), terms = c("juice", "sugar", "temperature", "pack[can]"))
  for (other in list(model, scheffe_model(2, 2), scheffe_model(4, 1), drinks)) {
    r <- length(model_terms(other))
    points <- sample_region(other$region, 40, seed = 1)
    sets <- as_choice_design(cbind(choice_set = rep(1:20, each = 2), points), other)
    truth <- prior_segments(list(c(4, rep(1, r - 1)), c(-4, rep(-1, r - 1))))
    data <- simulate_choices(sets, truth, 100, seed = 1)
    fit <- fit_choices(data, other, segments = 2)
    expect_draws(plot(fit))
    expect_draws(plot(fit, by = "respondent"))
    expect_draws(plot(suppressWarnings(best_mixture(fit, 20, products = 2))))
  }
  expect_draws(plot(mixed))
  expect_draws(plot(best_mixture(mixed, 20)))
})
