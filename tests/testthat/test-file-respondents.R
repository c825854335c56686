read <- function(table, key = six_pairs, ...) read_choices(table, pairs_model, key, ...)

test_that("without a column of respondents each row is a person, but not with a questionnaire", {
  cells <- rbind(paste0("Q", 1:6), "Which?", spelt(c("Option 1", "Option 2")))
  expect_match(messages_of(found <- read_cells_as_csv(cells)), "each row was taken for one person")
  expect_equal(picks_of(found), true_picks)
  forms <- questionnaire(six_pairs, 5, seed = 1)
  expect_refusal(read_cells_as_csv(cells, forms), "number on the questionnaire")
})

test_that("a row without a respondent is left out only if it has no pick", {
  export <- data.frame(respondent = c(NA, 1:5), day = 1, Q = rbind(NA, true_picks))
  expect_match(messages_of(found <- read(export)), "no pick was left out: 1")
  expect_equal(picks_of(found), true_picks)
  expect_refusal(read(transform(export, Q.3 = 1)), "Row 1 .* needs a label")
})

test_that("-99 is missing in a further question, unless that has other negative numbers", {
  export <- data.frame(respondent = 1:5, age = c(-99, 32:35), gain = c(-99, -2:1), Q = true_picks)
  expect_match(messages_of(found <- read(export)), "In \"age\", -99")
  expect_equal(unique(found$age), c(NA, 32:35))
  expect_equal(unique(found$gain), export$gain)
})

test_that("a respondent who skipped their number is not respondent 99", {
  export <- data.frame(respondent = c(1:4, -99), Q = true_picks)
  forms <- questionnaire(six_pairs, 99, seed = 1)
  expect_refusal(suppressMessages(read(export, forms)), "Row 5 .* respondent \"-99\"")
})

test_that("a further column that is called like a pick does not replace the picks", {
  export <- data.frame(respondent = 1:5, position = 1, Q = true_picks)
  forms <- questionnaire(six_pairs, 5, seed = 1)
  found <- read(export, forms, columns = list(alternative = paste0("Q.", 1:6)))
  expect_equal(picks_of(found, "trial"), true_picks)
})
