read <- function(x, region) {
  as.vector(as.array(as_mixture_design(x, scheffe_model(region, 1))))
}

test_that("ten times the bound of a trace ingredient is no rounding error", {
  expect_refusal(read(c(0.896, 0.1, 0.004), trace_region()), "breaks `aroma <= ")
  expect_message(found <- read(c(0.89958, 0.1, 0.00042), trace_region()), "moved")
  expect_equal(found[[3]], 4e-4)
})

test_that("a row may miss a narrow region by its own rounding", {
  region <- mixture_region(3, lower = c(x3 = 0.015), upper = c(x3 = 0.025))
  for (row in list(c(0.5, 0.47, 0.03), c(0.98, 0, 0.03) / 1.01)) {
    expect_message(found <- read(row, region), "moved")
    expect_equal(found[[3]], 0.025)
  }
})

test_that("several rounded rows are reported in the plural", {
  expect_message(read(matrix(0.33, 2, 3), mixture_region(3)), "2 rows .*were")
})

test_that("a row that is too far out is named by its place among all rows", {
  rows <- rbind(c(0.9, 0.0998, 2e-4), c(0.89958, 0.1, 0.00042), c(0.896, 0.1, 0.004))
  expect_refusal(read(rows, trace_region()), "Row 3 .*breaks")
})
