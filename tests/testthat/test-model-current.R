narrow <- mixture_region(3, lower = 0.2)
current <- c(0.1, 0.3, 0.6)
search <- function(model, n_sets, ..., prior = 0.3, criterion = "I") {
  rules <- design_rules(...)
  choice_design(model, prior, n_sets, 2, criterion, rules = rules, seed = 1, control = quickly())
}

test_that("a current product outside the region has a constant of its own", {
  expect_refusal(search(scheffe_model(narrow, 2), 8, fixed_alternative = current), "`current`")
  model <- scheffe_model(narrow, 2, current = current)
  expect_equal(tail(model_terms(model), 1), "current")
  design <- search(model, 9, fixed_alternative = current)
  expect_true(all(design$mixtures[, 1, ] == current) && all(design$mixtures[, 2, ] >= 0.2))
  file <- write_design(design, withr::local_tempfile(fileext = ".csv"))
  expect_equal(design_criteria(read_design(file, model, 0.3))$I, design$value)

  answers <- simulate_choices(design, n_respondents = 100, seed = 1)
  fit <- fit_choices(answers, model)
  new <- answers[answers$alternative == 2, ]
  plain <- glm(new$chosen ~ plain_terms(to_pseudo(new[4:6], narrow), 2), binomial)
  expect_equal(c(logLik(fit)), c(logLik(plain)))
  expect_equal(predict(fit, new[4:6])$utility, unname(predict(plain)), tolerance = 1e-6)
  expect_equal(predict(fit, current)$utility, 0)
  expect_true(all(best_mixture(fit, 5)$mixture >= 0.2))
})

test_that("a current product works with other references, criteria, priors and responses", {
  model <- scheffe_model(3, 1, current = c(1, 0, 0))
  tastes <- prior_mixed(c(1, 0, 1), c(x1 = 1, current = 1))
  expect_message(average <- search(model, 6, criterion = criterion_i("average")), "first")
  designs <- suppressMessages(list(
    average, search(model, 6, prior = NULL, criterion = "best"), search(model, 6, prior = tastes),
    search(model, 6, step = 0.25, max_mixtures = 5)
  ))
  for (design in designs) {
    expect_true(is.finite(design$value) && all(design$mixtures[1, 2, ] < 0.999))
  }
  expect_message(runs <- mixture_design(model, 5, seed = 1), "first run")
  expect_equal(information_matrix(runs)["current", "current"], 1)
  expect_refusal(efficiency_bound(average), "current product")
  expect_refusal(search(model, 6, fixed_alternative = c(0, 1, 0)), "fixed_sets")
})

test_that("sets of an earlier region count, while new sets and the optimum stay inside", {
  wide <- scheffe_model(mixture_region(3, process = list(heat = c(150, 210))), 1, "proportion")
  first <- search(wide, 8)
  region <- function(...) mixture_region(3, 0.2, 0.5, process = list(heat = c(170, 190)), ...)
  expect_refusal(search(scheffe_model(region(), 1), 12, fixed_sets = first), "`earlier`")
  model <- scheffe_model(region(earlier = wide$region), 1)
  second <- search(model, 12, fixed_sets = first)
  expect_identical(second$mixtures[, , 1:8], first$mixtures)
  new <- as.matrix(as.data.frame(second)[-(1:16), -(1:2)])
  expect_true(all(holds_points(region(), new)))
  answers <- simulate_choices(second, n_respondents = 40, seed = 1)
  fit <- fit_choices(answers, model)
  expect_equal(logLik(fit), logLik(fit_choices(answers, wide)))
  expect_true(holds_points(region(), as.matrix(best_mixture(fit, 5)$mixture)))
  expect_refusal(becker_model(region(earlier = wide$region), 2), "proportion")
  expect_refusal(mixture_region(3, constraints = ~ x1 == x2, earlier = 3), "x1 == x2")
})
