smooth <- smooth_model(3)
hill <- cone_at(c(0.6, 0.3, 0.1), 5)

# Of 60 people, 1 to 9 like the opposite of the others, 10 to 15 answer at random, and 16 and 17
# always take the first place or give one rating.
mixed_panel <- function(answer, n_cups, seed) {
  design <- next_round(
    smooth, n_batches = 12, n_cups = n_cups, n_respondents = 60, answer = answer, seed = 1
  )
  part <- function(who, ...) {
    rater <- if (answer == "rating") list(sigma = 1, scale = -9:9)
    answers <- do.call(simulate_choices, c(list(design, ..., seed = seed), rater))
    answers[answers$respondent %in% who, ]
  }
  fixed <- part(16:17, hill)
  if (answer == "rating") {
    fixed$rating <- 0
  } else {
    fixed$chosen <- if (answer == "rank") fixed$position else 1L * (fixed$position == 1)
  }
  rbind(
    part(1:9, function(blends) -hill(blends) - 4), part(10:15, hill, careless = 1), fixed,
    part(18:60, hill)
  )
}

test_that("the careless are found, and a real minority is not among them", {
  for (answer in c("choice", "rank", "rating")) {
    marked <- sapply(seq_len(repetitions(10, 2)), function(seed) {
      data <- mixed_panel(answer, if (answer == "choice") 96 else 48, seed)
      fit <- if (answer == "rating") {
        fit_mixture(data, smooth, "rating")
      } else {
        fit_choices(data, smooth, answer = answer)
      }
      tasters <- check_tasters(fit)
      expect_equal(tasters$respondent, 1:60)
      expect_match(tasters$reason[16:17], "always the same")
      expect_lt(mean(tasters$agreement[1:9]), -0.3)
      tasters$careless
    })
    expect_gt(mean(marked[10:15, ]), 0.7)
    expect_lt(mean(marked[1:9, ]), 0.06)
    expect_lt(mean(marked[18:60, ]), 0.03)
  }
})

test_that("nobody is dropped, and the printed call gives the blend without them", {
  fit <- fit_choices(mixed_panel("rank", 24, 1), smooth, answer = "rank")
  tasters <- check_tasters(fit)
  text <- capture.output(print(tasters))
  expect_match(text[[1]], paste("Of 60 tasters,", sum(tasters$careless), "seem"))
  rest <- eval(str2lang(text[[length(text)]]))
  expect_equal(rest$n_respondents, 60 - sum(tasters$careless))
  best <- rbind(best_mixture(fit, 1)$mixture, best_mixture(rest, 1)$mixture)
  expect_equal(attr(tasters, "best"), best, tolerance = 0.002, ignore_attr = TRUE)
  expect_s3_class(tasters[1:2, 1:3], "data.frame", exact = TRUE)
})

test_that("few answers, equal camps or equal blends mark nobody", {
  design <- next_round(smooth, n_batches = 8, n_cups = 8, n_respondents = 60, seed = 1)
  flat <- function(blends) 0 * blends$x1
  fits <- list(
    fit_choices(simulate_choices(design, hill, seed = 1), smooth),
    fit_choices(simulate_choices(random_pairs(smooth, 30), flat, 60, seed = 1), smooth),
    fit_mixture(rated_panel(quarter_blends(), 60, opposed_camps(30)), scheffe_model(3, 2), "y")
  )
  for (fit in fits) {
    expect_output(print(check_tasters(fit)), "none seems")
  }
  expect_output(print(check_tasters(fits[[2]])), "as a whole does no better than chance")
})

test_that("answers that are not people's own are refused", {
  blends <- sample_region(3, 12, seed = 1)
  tallies <- withr::with_seed(1, tallied_pairs(blends, hill(blends), 30))
  expect_refusal(check_tasters(fit_choices(tallies, smooth, answer = "count")), "no tasters")
  measured <- fit_mixture(cbind(blends, y = hill(blends)), smooth, "y")
  expect_refusal(check_tasters(measured), "no tasters")
})
