skip_if_not_installed("readxl")

test_that("a chart sheet is passed over, but keeps its place among the tabs", {
  expect_equal(picks_in_fixture("chart.xlsx"), true_picks)
  expect_equal(picks_in_fixture("chart.xlsx", sheet = "all"), true_picks)
  expect_equal(picks_in_fixture("chart.xlsx", sheet = 2), true_picks)
  expect_refusal(picks_in_fixture("chart.xlsx", sheet = 1), "holds a chart.*\"answers\"")
})

test_that("the workbook part is found wherever it is, and still says which sheets are hidden", {
  expect_equal(picks_in_fixture("moved.xlsx"), true_picks)
  expect_equal(picks_in_fixture("moved.xlsx", sheet = "draft"), 3 - true_picks)
})
