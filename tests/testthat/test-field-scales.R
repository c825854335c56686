asking <- function(questions) tasting_plan(recurring_design(2), 2, questions = questions, seed = 1)

test_that("further questions get columns in the entry sheet, and change no cup", {
  plan <- asking(list(sweetness = sweetness, body = c("thin", "right", "thick")))
  expect_equal(plan$questions$body, c(thin = 1, right = 2, thick = 3))
  expect_equal(tail(names(entry_sheet(plan)), 3), c("chosen", "sweetness", "body"))
  expect_equal(plan$sheet, asking(NULL)$sheet)
})

test_that("questions that could not be asked or read back are refused", {
  expect_refusal(asking(sweetness), "a named list of scales")
  expect_refusal(asking(list(1:5)), "a named list of scales")
  expect_refusal(asking(list(body = 3)), "`questions\\$body` must be 2 to 1,001")
  expect_refusal(asking(list(body = 1:3, Body = 1:3)), "\"Body\", which another column")
  for (name in c("Lemon", "code", "rating", "sitting")) {
    expect_refusal(asking(setNames(list(1:3), name)), paste0("such as \"", name, "_level\""))
  }
  expect_named(asking(list(Lemon_level = 1:3))$questions, "Lemon_level")
  expect_refusal(asking(setNames(rep(list(1:3), 101), paste0("q", 1:101))), "at most 200")
})

test_that("a label that reads as another point is refused, and points may lack labels", {
  expect_refusal(asking(list(heat = c("None", 1, 2, "Hot"))), "label \"1\", which could be taken")
  expect_refusal(asking(list(heat = c("low", "Low"))), "label \"Low\"")
  expect_equal(asking(list(heat = c("low", "", "", "high")))$questions$heat[["high"]], 4)
})
