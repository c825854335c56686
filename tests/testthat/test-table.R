test_that("a written number comes back the very same", {
  x <- withr::with_seed(1, rnorm(2000) * 10^sample(-12:12, 2000, replace = TRUE))
  expect_identical(parse_numbers(csv_cells(x)), x)
  # Just above the midpoint of two doubles, by less than a long double can see.
  expect_identical(parse_numbers("9007199254740993.0000000001"), 2^53 + 2)
})

test_that("short numbers, percentages and other text keep their places", {
  text <- c("0.5", " 25 %", "x", "0.33333333333333331", NA, "0.5")
  expect_identical(parse_numbers(text), c(0.5, 0.25, NA, 1 / 3, NA, 0.5))
})

test_that("a number in another notation is refused with its cause, whose cure works", {
  runs <- cbind(lattice_blends(2), y = c(1.5, 2.25, 3, 4.5, 5.5, 6.75))
  model <- scheffe_model(c("a", "b", "c"), 1)
  fit <- function(y) fit_mixture(replace(runs, "y", list(y)), model, "y")
  x <- chartr(".", ",", runs$y)
  expect_refusal(fit(x), "decimal comma.*`read.csv2\\(\\)`")
  expect_equal(coef(fit(as.numeric(chartr(",", ".", x)))), coef(fit(runs$y)))
  expect_refusal(fit(c("1,234.5", 2:6)), "separators for thousands")
  expect_refusal(fit(c("1,234", 2:6)), "decimal comma or a separator")
  expect_refusal(fit(c("not tasted", 2:6)), "leave the cell blank")
  expect_equal(nobs(suppressMessages(fit(c("", 2, 4, 3, 9, 1)))), 5)
})

test_that("every double mark is named by its taster and its question, at once", {
  model <- scheffe_model(juice_region(), 1)
  plan <- tasting_plan(recurring_design(3), 12, seed = 1)
  sheet <- transform(entry_sheet(plan), chosen = ifelse(position == 1, "x", ""))
  twice <- with(sheet, paste(respondent, trial) %in% c("2 3", "7 1", "12 2"))
  for (mark in c("x", "??")) {
    expect_refusal(
      read_choices(transform(sheet, chosen = replace(chosen, twice, mark)), model, plan),
      "Taster 2, question 3.*taster 7, question 1 \\(row 3[78]\\); taster 12, question 2 "
    )
  }
})
