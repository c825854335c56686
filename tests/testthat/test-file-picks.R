test_that("a pick may follow one word, or be one of LimeSurvey's codes", {
  picks <- c("option 2", "option2", "option_2", "sample no. 2", "drink #2", "cup b", "a2", "ao02")
  expect_equal(pick_numbers(picks), rep(2, 8))
  expect_equal(pick_numbers(c("sample 417", "none of the above", "no answer")), c(417, -1, 0))
  others <- c("b2", "q2", "a or b", "neither a nor b", "ao00", "-9", "-990", "-oth-", "1.5")
  expect_equal(pick_numbers(others), rep(NA_real_, 9))
})

test_that("-99 is a skipped set, as a number or as text", {
  expected <- replace(true_picks, c(1, 8), NA)
  for (skip in list(-99, "-99", "-99.0", " \u221299")) {
    export <- data.frame(respondent = 1:5, Q = replace(true_picks, c(1, 8), skip))
    expect_message(found <- read_choices(export, pairs_model, six_pairs), "2 unanswered")
    expect_equal(picks_of(found), expected)
  }
  trials <- data.frame(choice_set = 1:2, alternative = c(-99, 2))
  expect_equal(suppressMessages(read_choices(trials, pairs_model, six_pairs))$choice_set, c(2, 2))
})

test_that("-99 is a blank in a row for each option, with a key or without", {
  options <- cbind(as.data.frame(six_pairs), chosen = c(-99, -99, rep(1:2, 5)))
  for (key in list(NULL, six_pairs)) {
    found <- suppressMessages(read_choices(options, pairs_model, key, answer = "rank"))
    expect_equal(found$choice_set, rep(2:6, each = 2))
  }
})

test_that("in blocks, a skipped set is counted and a set that was not shown is not", {
  table <- cbind(as.data.frame(six_pairs), block = rep(1:2, each = 6))
  blocked <- as_choice_design(table, pairs_model)
  picks <- rbind(c(1, -99, 2, NA, NA, NA), c(NA, NA, NA, 1, 1, 2))
  export <- data.frame(respondent = 1:2, Q = picks)
  found <- suppressMessages(read_choices(export, pairs_model, blocked))
  expect_equal(attr(found, "n_unanswered"), 1)
})
