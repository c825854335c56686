dense <- lattice_blends(120, drink)

test_that("no blend of a dense sample beats the front, even where that is not convex", {
  twin <- function(x) {
    exp(-30 * ((x$juice - 0.1)^2 + (x$sugar - 0.1)^2)) +
      2 * exp(-20 * (x$juice^2 + (x$sugar - 0.8)^2))
  }
  runs <- measured_runs(lattice_blends(8, drink), twin, 0.02)
  for (fit in list(measured_drink(NULL), fit_mixture(runs, smooth_model(drink), "y"))) {
    front <- as.data.frame(trade_off(fit, ~ juice + 3 * sugar^2))
    predicted <- predict(fit, front[drink], interval = "confidence")
    expect_equal(front[names(predicted)], predicted, ignore_attr = TRUE)
    expect_equal(front$cost, front$juice + 3 * front$sugar^2)
    expect_true(all(diff(front$cost) > 0 & diff(front$utility) > 0))
    values <- predict(fit, dense)$utility
    costs <- dense$juice + 3 * dense$sugar^2
    rivals <- vapply(front$cost, function(cap) max(values[costs <= cap + 1e-9]), 1)
    expect_true(all(front$utility >= rivals - 1e-4))
    expect_equal(front$cost[[1]], 0, tolerance = 1e-4)
    expect_gte(max(front$utility), max(values) - 1e-6)
    expect_gt(nrow(front), 8)
  }
})

test_that("the front can be against another response that is to be high, within limits", {
  fit <- measured_drink(NULL)
  vitamin <- linear_drink(c(10, 1, 0))
  found <- trade_off(
    fit, vitamin,
    against_goal = "highest", region = mixture_region(drink, upper = c(0.8, 1, 1)),
    rules = design_rules(step = 0.05)
  )
  front <- as.data.frame(found)
  expect_equal(front$cost_se, predict(vitamin, front[drink])$se)
  grid <- subset(lattice_blends(20, drink), juice <= 0.8)
  expect_true(all(apply(recipe_gaps(grid, front[drink]), 2, min) < 1e-9))
  values <- predict(fit, grid)$utility
  amounts <- predict(vitamin, grid)$utility
  expect_equal(front$utility, vapply(front$cost, function(x) max(values[amounts >= x - 1e-9]), 1))
  expect_equal(max(front$juice), 0.8)
  expect_null(found$edge)
})

test_that("parity ends at the cheapest blend, and the plot marks it and the current product", {
  fit <- measured_drink()
  found <- trade_off(fit, ~sugar, margin = 0.2)
  best <- best_mixture(fit, 5, minimise = ~sugar, margin = 0.2)
  expect_equal(found$edge[drink], best$mixture, ignore_attr = TRUE)
  expect_equal(found$front$parity, plain_parity(fit, found$front[drink], 0.2))
  expect_equal(found$current$utility, mean(tail(fit$data$y, 3)))
  marks <- Find(
    function(x) nrow(x) == 2 && !is.null(x$shape), ggplot2::ggplot_build(plot(found))$data
  )
  expect_equal(marks$x, c(0.35, best$mixture$sugar))
  expect_equal(marks$y, c(found$current$utility, best$utility))

  even <- trade_off(fit, ~sugar)
  expect_equal(even$edge$utility, even$current$utility, tolerance = 1e-3)
  expect_output(print(even), "at\\sleast\\sas\\sgood")
})

test_that("an ingredient may be called like a column of the front", {
  names <- c("cost", "utility", "se")
  fit <- simulated_fit(
    cost * utility, model = scheffe_model(names, 2), runs = lattice_blends(5, names)
  )
  found <- trade_off(fit, ~ 2 * cost, n_points = 4)
  expect_equal(rowSums(found$front[names]), rep(1, 4), ignore_attr = TRUE)
  expect_equal(ggplot2::layer_data(plot(found))$x, 2 * found$front$cost)
})

test_that("a front whose best blend was never approached warns", {
  runs <- subset(lattice_blends(10, drink), juice < 0.45)
  fit <- simulated_fit(juice, model = scheffe_model(drink, 1), runs = runs)
  expect_caution(trade_off(fit, ~juice, n_points = 3), "outside what was tested")
})
