design <- block_design(random_design(1, q = 3, n_alts = 3), 2, seed = 1)
made <- questionnaire(design, 25, batch_size = 500, seed = 1)
sheet <- made$sheet

test_that("each respondent gets one block in an order of their own", {
  orders <- lapply(split(sheet$choice_set, sheet$respondent), unique)
  expect_equal(
    unname(lapply(orders, sort)),
    rep_len(unname(split(seq_along(design$blocks), design$blocks)), 25)
  )
  expect_gt(length(unique(orders)), 10)
  expect_identical(questionnaire(design, 25, batch_size = 500, seed = 1), made)
})

test_that("positions are balanced within each set and each respondent", {
  for (group in sheet[c("choice_set", "respondent")]) {
    counts <- table(paste(group, sheet$alternative), sheet$position)
    expect_lte(max(apply(counts, 1, function(x) diff(range(x)))), 1)
  }
})

test_that("samples carry their mixture and a code that is new to the respondent", {
  expect_equal(sheet$x2, as.array(design)[cbind(2, sheet$alternative, sheet$choice_set)])
  expect_true(all(sheet$code %in% 100:999) && !anyDuplicated(sheet[c("respondent", "code")]))
  expect_true(all(is.na(sheet$chosen)))
})

test_that("the preparation sheet has the amounts and servings of each mixture", {
  expect_equal(made$preparation$x1[sheet$mixture], 500 * sheet$x1)
  expect_equal(sum(made$preparation$servings), nrow(sheet))
  expect_output(print(made), "25 respondents.*servings")
})

test_that("a none option comes last and needs no sample", {
  none <- choice_design(scheffe_model(3, 1, no_choice = TRUE), 1:3, 3, seed = 1)
  sheet <- questionnaire(none, 2, seed = 1)$sheet
  expect_equal(sheet$none, as.integer(sheet$position == 3))
  expect_equal(is.na(sheet$code), sheet$none == 1)
})

test_that("blocks that nobody gets are pointed out", {
  expect_caution(questionnaire(design, 1, seed = 1), "never shown")
})
