model <- scheffe_model(juice_region(), 1)
design <- rated_design(6)
plan <- tasting_plan(design, 10, sets_per_sitting = 3, seed = 1)
sheet <- transform(plan$sheet, rating = pmin(9, round(mango / 20) + respondent %% 3))
wanted <- sheet[order(sheet$respondent, sheet$run), c(
  "respondent", "run", model$region$ingredients, "rating"
)]

expect_ratings <- function(table, key, ...) {
  file <- write_design(table, withr::local_tempfile(fileext = ".csv"))
  read <- suppressMessages(read_choices(file, model, key, answer = "rating", ...))
  expect_equal(read[names(wanted)], wanted, ignore_attr = TRUE)
}
spread_by <- function(column, prefix) {
  wide <- tapply(sheet$rating, list(sheet$respondent, sheet[[column]]), c)
  data.frame(
    respondent = 1:10, `colnames<-`(wide, paste0(prefix, colnames(wide))), check.names = FALSE
  )
}

test_that("ratings are read by code, by trial or by sample, in rows or in columns", {
  expect_ratings(sheet[30:1, c("respondent", "code", "rating")], plan)
  expect_ratings(sheet[c("respondent", "trial", "rating")], plan)
  expect_ratings(transform(entry_sheet(plan), rating = sheet$rating), plan)
  expect_ratings(
    with(sheet, data.frame(Rater = respondent, Sample = LETTERS[run], Rating = rating)), design
  )
  expect_ratings(
    with(sheet, data.frame(id = respondent, run, liking = rating)), design,
    columns = c(respondent = "id", rating = "liking")
  )
  expect_ratings(sheet, NULL)
  expect_ratings(spread_by("code", ""), plan)
  expect_ratings(spread_by("code", "X"), plan)
  expect_ratings(spread_by("trial", "Q"), plan)
  expect_ratings(spread_by("run", "S"), plan)
  expect_ratings(cbind(spread_by("run", "sample "), age = 31:40), design)
})

test_that("they go straight into a fit with an effect for each rater", {
  ratings <- read_choices(transform(entry_sheet(plan), rating = sheet$rating), model, plan)
  plain <- lm(rating ~ mango + lemon + factor(respondent), sheet)
  expect_equal(sigma(expect_silent(fit_mixture(ratings, model, "rating"))), sigma(plain))
})

test_that("a rating off the scale, a repeat and another person's code are refused by their rows", {
  rows <- sheet[c("respondent", "code", "rating")]
  read <- function(table) read_choices(table, model, plan)
  expect_refusal(read(transform(rows, rating = replace(rating, 4, 77))), "Row 4 .* scale of 1 to 9")
  expect_refusal(read(rows[c(1:5, 2), ]), "Row 6 .* repeats an earlier rating")
  rows$code[[1]] <- setdiff(rows$code, rows$code[1:3])[[1]]
  expect_refusal(read(rows), "Row 1 .* does not have there")
  expect_refusal(read(entry_sheet(plan)), "no ratings yet")
})

test_that("a missing column of ratings is not made up from another, or by shifting the rest", {
  model <- scheffe_model(3, 1)
  design <- mixture_design(model, 6, seed = 1)
  read <- function(...) {
    read_choices(data.frame(respondent = 1, ...), model, design, answer = "rating")
  }
  expect_error(read(age = 34, S1 = 1, S2 = 2, S3 = 3, S5 = 5, S6 = 6), "a column for each sample")
  expect_error(read(S1 = 1, S2 = 2, S3 = 3, S5 = 5, S6 = 6, S7 = 7), "a column for each sample")
  expect_identical(read(age = 34, S1 = 1, S2 = 2, S3 = 3, S4 = 4, S5 = 5, S6 = 6)$rating, 1:6 + 0)
})

test_that("a rating may be written as its label in the plan's scale", {
  model <- scheffe_model(3, 1)
  plan <- tasting_plan(
    mixture_design(model, 3, seed = 1), 1, scale = c(bad = 1, fair = 2, good = 3), seed = 1
  )
  sheet <- transform(plan$sheet[c("respondent", "code")], rating = c("Good", "1", "fair"))
  read <- read_choices(sheet, model, plan, answer = "rating")
  expect_identical(read$rating[match(sheet$code, read$code)], c(3, 1, 2))
})
