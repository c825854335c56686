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
