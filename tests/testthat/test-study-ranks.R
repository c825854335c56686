test_that("every kind of answer becomes the ranking that it implies", {
  region <- small_model()$region
  ranked <- function(chosen, answer) {
    table <- structure(data.frame(chosen, observation = 1), answer = answer)
    as_rankings(table, region, NULL)$chosen
  }
  expect_equal(ranked(c(0, 1, 0), NULL), c(2, 1, 2))
  expect_equal(ranked(c(0, -1, 1, 0), "best_worst"), c(2, 4, 1, 2))
  expect_equal(ranked(c(2, 0, 1, 0), "rank"), c(2, 3, 1, 3))
  ratings <- data.frame(respondent = c(1, 1, 1, 2, 3, 3), rating = c(5, 9, 5, 4, 2, 2))
  expect_equal(as_rankings(ratings, region, NULL)$chosen, c(2, 1, 2, 0, 0))
  expect_refusal(as_rankings(ratings[3:5, ], region, NULL), "one sample by each person")
})

test_that("rounds of all four kinds recover one utility", {
  skip_on_cran()
  model <- scheffe_model(c("juice", "sugar", "water"), 1)
  liking <- function(blends) 2 * blends$juice - blends$sugar - 1
  study <- local_study(model = model, n_respondents = 400, answer = "rating", n_cups = 4)
  for (answer in c("rating", "best_worst", "rank", "rating", "choice")) {
    design <- run_round(study, answer = answer, liking = liking)
    expect_equal(design$answer, answer)
    expect_equal(
      readRDS(in_round(study, length(dir(study$folder, "^round")), "plan.rds"))$answer, answer
    )
  }
  expect_note(fit <- fit_choices(study), "fitted as rankings")
  # Ties flatten the surface a little.
  expect_equal(unname(coef(fit)), c(2, -1), tolerance = 0.15)
})

test_that("a margin in points is not quietly taken for one in utility", {
  study <- local_study(
    model = small_model(current = c(0.3, 0.4, 0.3)), answer = "rating", minimise = ~sugar,
    margin = 1
  )
  run_round(study)
  expect_equal(fit_mixture(study)$response, "rating")
  expect_refusal(next_round(study, answer = "rank"), "`margin` is in points")
  expect_refusal(update(study, scale = 1:5), "`margin` is in points")
  expect_equal(plan_quietly(study, answer = "rank", margin = 0.4)$answer, "rank")
})
