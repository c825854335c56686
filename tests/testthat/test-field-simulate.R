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

test_that("a function of the blends can be the truth", {
  model <- scheffe_model(
    mixture_region(3, total = 10, process = list(pack = c("a", "b"))), 1, no_choice = TRUE
  )
  design <- random_pairs(model, 3)
  truth <- function(blends) abs(blends$x1 - 4) / 2 - (blends$pack == "b")
  answers <- simulate_choices(design, truth, 20000, seed = 1)
  odds <- rbind(matrix(exp(truth(as.data.frame(design))), 2), 1)
  shares <- tapply(answers$chosen, answers[c("alternative", "choice_set")], mean)
  expect_lt(max(abs(shares - proportions(odds, 2))), 0.012)
  expect_error(simulate_choices(design, function(x) 1, 5), "each of the 6 rows")
  expect_error(simulate_choices(design, function(x) x$x1 / 0, 5), "not finite")
  expect_error(simulate_choices(design, function(x) stop("no"), 5), class = "mixchoice_error")
})
