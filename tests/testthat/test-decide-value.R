test_that("a stored decision holds no fit, and gives a later fit's best blend under its limits", {
  model <- scheffe_model(3, 2)
  runs <- as.data.frame(mixture_design(model, 10, seed = 1))
  fit_with <- function(y) fit_mixture(cbind(runs, y = y + sin(1:10) / 50), model, "y")
  first <- fit_with(runs$x1)
  later <- fit_with((runs$x2 - 0.3)^2)
  rules <- design_rules(step = 0.1)
  wanted <- check_decision(first, "lowest", 1, list(at = list(x1 = 0.2), rules = rules), NULL, NULL)
  expect_false(any(vapply(wanted, is_object, NA, "fit")))
  decision <- apply_decision(unserialize(serialize(wanted, NULL)), later, NULL)
  best <- recommended_points(decision, decision$surface$estimate, NULL)
  expect_equal(c(best), c(0.2, 0.3, 0.5))

  round <- next_round(
    first, n_runs = 3, goal = "lowest", at = list(x1 = 0.2), rules = rules, seed = 1
  )
  expect_identical(round_decision(round), wanted[names(round_decision(round))])
})
