test_that("simulated shares follow the choice probabilities", {
  design <- random_design(4, n_alts = 3)
  data <- simulate_choices(design, n_respondents = 20000, seed = 1)
  shares <- tapply(data$chosen, data[c("choice_set", "alternative")], mean)
  expect_lt(max(abs(shares - choice_probabilities(design))), 0.012)
  expect_true(all(rowsum(data$chosen, data$observation) == 1))
})

test_that("respondents differ only if there is a prior to draw them from", {
  design <- paper_example("cocktail")$designs$I
  simulate <- function(beta) simulate_choices(design, beta, 3, heterogeneous = TRUE, seed = 1)
  expect_equal(nrow(unique(attr(simulate(design$prior), "beta"))), 3)
  expect_caution(simulate(NULL), "no effect")
  expect_refusal(simulate_choices(design, 60), "`n_respondents`.*missing")
})
