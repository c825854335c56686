read <- function(x, region) {
  as.vector(as.array(as_mixture_design(x, scheffe_model(region, 1))))
}

test_that("ten times the bound of a trace ingredient is no rounding error", {
  expect_refusal(read(c(0.896, 0.1, 0.004), trace_region()), "breaks `aroma <= ")
  expect_refusal(read(c(0.89958, 0.1, 0.00042), trace_region()), "breaks `aroma <= ")
  expect_message(found <- read(c(0.899596, 0.1, 0.000404), trace_region()), "moved")
  expect_equal(found[[3]] / 4e-4, 1)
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
  rows <- rbind(c(0.9, 0.0998, 2e-4), c(0.899596, 0.1, 0.000404), c(0.896, 0.1, 0.004))
  expect_refusal(read(rows, trace_region()), "Row 3 .*breaks")
})

test_that("totals that are wrong throughout are traced to their cause", {
  model <- scheffe_model(c("a", "b", "c"), 1)
  blends <- setNames(sample_region(4, 12, seed = 1), c("a", "b", "c", "water"))
  fit <- function(runs) fit_mixture(cbind(runs, y = 1:12), model, "y")
  expect_refusal(fit(blends), "all the same with the column \"water\"")
  expect_refusal(fit(blends[1:3]), "totals vary.*ingredient is missing.*not a mixture")
  expect_refusal(fit(250 * sample_region(model$region, 12, seed = 1)), "about 250.*`total`")
  typo <- sample_region(model$region, 12, seed = 1)
  typo$a[[3]] <- 2
  expect_refusal(fit(typo), "Row 3.*Correct the proportions")
})
