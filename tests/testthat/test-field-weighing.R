test_that("amounts and servings have their unit, and settings stand apart", {
  model <- scheffe_model(juice_region(process = list(heat = c("raw", "boiled"))), 1)
  plan <- tasting_plan(rated_design(4, model), 5, serving = 30, unit = "ml", seed = 1)
  expect_output(print(plan), "20 of 30 ml each.*in ml.*lemon servings.*Process settings.*heat")
  page <- weighing_page(plan)
  expect_match(page, "Each cup holds 30 ml.", fixed = TRUE)
  expect_match(page, paste0(">", plan$preparation$lemon[[1]], "&nbsp;ml<"), fixed = TRUE)
  weighed <- regmatches(page, gregexpr("(?s)<table class=\"weigh\">.*?</table>", page, perl = TRUE))
  expect_equal(grepl("heat", weighed[[1]]), logical(4))
  expect_refusal(tasting_plan(rated_design(3), 2, unit = 1), "the name of a unit")
})

test_that("a plan in proportions says so if it has no serving", {
  plan <- function(...) tasting_plan(rated_design(3, scheffe_model(3, 1)), 5, ..., seed = 1)
  said <- function(plan) {
    grepl("no serving", c(weighing_page(plan), paste(capture.output(plan), collapse = " ")))
  }
  stored <- plan()
  stored$has_serving <- NULL
  expect_true(all(said(plan()), said(plan(unit = "g")), said(stored)))
  expect_false(grepl("&nbsp;g", weighing_page(plan(unit = "g"))))
  expect_false(any(said(plan(serving = 1)), said(tasting_plan(rated_design(3), 2))))
})
