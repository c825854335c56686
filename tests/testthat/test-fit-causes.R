model <- scheffe_model(3, 2)
answers <- simulate_choices(spread_design(model, 12), rep(0.2, 5), 30, seed = 1)

test_that("ties are refused for what the data lack", {
  expect_refusal(fit_choices(answers, model, ties = TRUE), "no answer is a tie")
  expect_refusal(fit_choices(transform(answers, chosen = 1), model, ties = TRUE), "Every answer")
  expect_s3_class(fit_choices(answers, model, firth = TRUE, ties = TRUE), "mixchoice_fit")
})

test_that("a none option or a position that decides every answer is named", {
  with_none <- scheffe_model(3, 2, no_choice = TRUE)
  never <- simulate_choices(spread_design(with_none, 12), c(30, 30, 30, 1, 1, 1), 30, seed = 1)
  expect_refusal(fit_choices(never, with_none), "none option was never chosen")
  by_order <- transform(answers, position = 2 - chosen)
  expect_refusal(fit_choices(by_order, model, position = TRUE), "first was always chosen")
})

test_that("too few different blends are counted", {
  blends <- sample_region(3, 4, seed = 1)
  runs <- cbind(blends[rep(1:4, 5), ], y = sin(1:20))
  expect_refusal(fit_mixture(runs, model, "y"), "only 4 different blends.*6 terms need at least 6")
  pairs <- cbind(choice_set = rep(1:6, each = 2), blends[combn(4, 2), ], chosen = 1:0)
  expect_refusal(fit_choices(pairs, model), "only 4 different blends.*5 terms need at least 6")
  flat <- data.frame(x1 = 0:9 / 20, x2 = 0.5 - 0:9 / 20, x3 = 0.5, y = sin(1:10))
  expect_refusal(fit_mixture(flat, model, "y"), "one value throughout for x3")
})
