truth <- function(x) -4 * (x$a - 0.4)^2 + x$b + (x$d %||% 0) * 2 - (x$c %||% 0)
old <- mixture_region(c("a", "b", "c"))
before <- measured_runs(lattice_blends(4), truth, 0.01)

test_that("a study that gains an ingredient needs no column of zeros", {
  expect_message(
    region <- mixture_region(letters[1:4], c(0, 0, 0, 0.05), earlier = old), "\"d\" is new"
  )
  after <- measured_runs(sample_region(region, 15, seed = 1), truth)
  model <- scheffe_model(region, 2)
  by_hand <- fit_mixture(list(cbind(before, d = 0), after), model, "y")
  expect_equal(coef(fit_mixture(list(before, after), model, "y")), coef(by_hand))
  plain <- scheffe_model(letters[1:4], 2)
  expect_message(fit <- fit_mixture(list(before, after), plain, "y"), "no column for \"d\"")
  expect_equal(fitted(fit), fitted(by_hand))
  expect_refusal(suppressMessages(fit_mixture(list(before, after[-4]), model, "y")), "sum|\"d\"")
})

test_that("an ingredient that was dropped stays out of every new blend", {
  expect_message(region <- mixture_region(c("a", "c"), earlier = old), "\"b\" has been dropped")
  after <- measured_runs(
    data.frame(a = 0:4 / 4, c = 4:0 / 4), function(x) truth(cbind(x, b = 0)), 0.01, seed = 2
  )
  for (model in list(scheffe_model(region, 2), smooth_model(region))) {
    fit <- fit_mixture(list(before, after), model, "y")
    best <- best_mixture(fit, 20)
    expect_equal(unlist(best$mixture[c("a", "b")]), c(a = 0.525, b = 0), tolerance = 0.1)
    expect_equal(max(best$draws$b, blends_of(next_round(fit, n_runs = 6, seed = 1))$b), 0)
    expect_equal(max(trade_off(fit, ~a)$front$b, blend_tolerances(best, 0.1)["b", "upper"]), 0)
    expect_equal(predict(fit, after[1:2]), predict(fit, cbind(after[1:2], b = 0)))
  }
  expect_equal(max(sample_region(region, 50, seed = 1)$b, region_vertices(region)$b), 0)
  expect_output(print(region), "Dropped: +b")
})

test_that("choices go on after one ingredient replaces another", {
  liking <- function(x) 3 * truth(x)
  answers <- first_fit(smooth_model(old), liking)$data
  region <- suppressMessages(mixture_region(c("a", "c", "d"), earlier = old))
  round <- next_round(fit_choices(answers, smooth_model(region)), 6, seed = 1)
  expect_equal(max(blends_of(round)$b), 0)
  expect_gt(max(blends_of(round)$d), 0.2)
  more <- simulate_choices(round, liking, 60, seed = 1)
  best <- best_mixture(fit_choices(list(answers, more[names(more) != "b"]), round$model), 5)
  expect_gt(best$mixture$d, 0.4)
})

test_that("a dropped ingredient cannot come back, and a polynomial says what it needs", {
  region <- suppressMessages(mixture_region(c("a", "c", "d"), earlier = old))
  after <- measured_runs(sample_region(region, 12, seed = 1), truth)
  fit <- fit_mixture(list(before, after), smooth_model(region), "y")
  back <- mixture_region(letters[1:4], c(0, 0.1, 0, 0))
  expect_refusal(best_mixture(fit, region = back), "\"b\", which the study has dropped")
  expect_refusal(best_mixture(fit, at = list(b = 0.1)), "dropped")

  model <- scheffe_model(region, 2)
  expect_refusal(fit_mixture(list(before, after), model, "y"), "leave such `terms` out")
  expect_refusal(mixture_design(model, 12, seed = 1), "as `fixed_sets`")
  terms <- setdiff(model_terms(model, TRUE), "d:b")
  design <- mixture_design(
    scheffe_model(region, terms = terms), 21,
    rules = design_rules(fixed_sets = before[1:3]), n_starts = 1, seed = 1
  )
  expect_true(is.finite(design$value))
  expect_equal(max(tail(blends_of(design)$b, 6)), 0)
})

test_that("a minor new ingredient is not taken for rounding", {
  region <- suppressMessages(mixture_region(letters[1:4], upper = c(d = 0.004), earlier = old))
  after <- measured_runs(sample_region(region, 12, seed = 1), truth)
  names(after)[[4]] <- "gum"
  model <- smooth_model(region)
  expect_refusal(fit_mixture(list(before, after), model, "y"), "add up only with \"gum\"")
  after[1:4] <- cbind(0.985 * proportions(as.matrix(after[1:3]), 1), 0.015)
  expect_refusal(fit_mixture(list(before, after), smooth_model(old), "y"), "\"gum\".*`earlier`")
})
