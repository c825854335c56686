model <- scheffe_model(juice_region(), 1)

# What read_choices() makes of the first taster's first answer, in serving order; NULL if the app
# asks again.
recorded <- function(plan, ..., own = model) {
  app <- local_tasting(plan)
  if (ask(app, form = next_form(app, 1, ...))$status == 303) {
    answers <- suppressMessages(read_choices(app$store$path, own, plan))
    answers$rating %||% answers$chosen[order(answers$position)]
  }
}

test_that("every kind of answer reaches read_choices(), and an impossible one is asked again", {
  pairs <- tasting_plan(recurring_design(2), 2, ties = TRUE, seed = 1)
  expect_equal(recorded(pairs, pick = 3), c(1, 1))
  expect_null(recorded(pairs, pick = 4))
  expect_null(recorded(pairs))
  none <- scheffe_model(juice_region(), 1, no_choice = TRUE)
  expect_equal(
    recorded(tasting_plan(recurring_design(2, model = none), 2), pick = 3, own = none), c(0, 0, 1)
  )

  triples <- function(...) tasting_plan(recurring_design(2, 3), 2, ..., seed = 1)
  expect_equal(recorded(triples(answer = "rank"), rank1 = 2, rank2 = 3, rank3 = 1), c(2, 3, 1))
  expect_null(recorded(triples(answer = "rank"), rank1 = 2, rank2 = 2, rank3 = 1))
  expect_equal(
    recorded(triples(answer = "rank", ties = TRUE), rank1 = 2, rank2 = 1, rank3 = 1), c(3, 1, 1)
  )
  expect_equal(recorded(triples(answer = "best_worst"), best = 3, worst = 1), c(-1, 0, 1))
  expect_null(recorded(triples(answer = "best_worst"), best = 3, worst = 3))

  rated <- function(scale) tasting_plan(rated_design(3), 2, scale = scale, seed = 1)
  expect_equal(recorded(rated(-3:3), pick = 2), -2)
  expect_equal(recorded(rated(0:100), rating = 37.5), 37.5)
  expect_null(recorded(rated(0:100), rating = 101))
})

test_that("no page that a taster can reach has a recipe, or runs a user's text", {
  plan <- tasting_plan(recurring_design(2), 1, sets_per_sitting = 1, seed = 1)
  app <- local_tasting(plan, question = "<script>x</script>", labels = c(unsaved = "\"><b>"))
  expect_match(ask(app, form = next_form(app, 1, pick = 1))$headers$Location, "pause")
  queries <- c(
    "", "taster=1", "taster=1&pause", "taster=<b>", "taster=%ff%00%", "organiser",
    "organiser&download=log"
  )
  pages <- paste(vapply(queries, function(query) ask(app, query)$content, ""), collapse = "")
  secrets <- c(
    "mango", "lemon", "Mixture", "answer,", sprintf("%.2f", plan$sheet$mango), "<script>x", "<b>",
    "http"
  )
  expect_false(any(vapply(secrets, grepl, NA, pages, fixed = TRUE)))
  expect_match(pages, "no taster with that number")
})
