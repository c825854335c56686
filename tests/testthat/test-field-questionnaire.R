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

# If one of these fails, people can no longer rebuild the key to their answers. Mend the code.
test_that("a seeded questionnaire is the one that was released, whatever R's generator is", {
  cases <- readRDS(test_path("fixtures", "questionnaires.rds"))
  expect_length(cases, 9)
  withr::local_seed(1, .rng_kind = "L'Ecuyer-CMRG")
  for (name in names(cases)) {
    case <- cases[[name]]
    made <- do.call(questionnaire, c(list(case$design), case$arguments))
    expect_equal(made$sheet[names(case$sheet)], case$sheet, tolerance = 1e-12, info = name)
    expect_equal(made$preparation[names(case$preparation)], case$preparation, info = name)
  }
})

test_that("the released questionnaire also comes from a design's file, and from set.seed()", {
  saved <- read_design(write_design(six_pairs, withr::local_tempfile()), pairs_model)
  first <- questionnaire(saved, 2, seed = 1)$sheet[1:6, ]
  expect_equal(first$choice_set, c(4, 4, 6, 6, 5, 5))
  expect_equal(first$alternative, c(1, 2, 1, 2, 1, 2))
  expect_equal(first$code, c(429, 874, 940, 690, 824, 136))
  withr::local_seed(1, .rng_kind = "Mersenne-Twister")
  expect_equal(questionnaire(six_pairs, 2)$sheet$code[1:6], c(935, 549, 933, 159, 968, 439))
})
