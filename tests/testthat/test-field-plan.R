test_that("a code stands for one recipe, nobody meets one twice, and no fewer would do", {
  for (seed in 1:8) {
    model <- scheffe_model(juice_region(process = list(heat = c(4, 9))), 1, no_choice = seed > 5)
    design <- recurring_design(4 + seed, 2 + seed %% 3, model = model, seed = seed)
    design$blocks <- if (seed %% 2 == 0) rep_len(1:2, 4 + seed)
    plan <- tasting_plan(design, 25, seed = seed)
    cups <- subset(plan$sheet, !is.na(code))
    recipe <- do.call(paste, cups[c("mango", "blackcurrant", "lemon", "heat")])
    expect_true(all(tapply(recipe, cups$code, function(x) length(unique(x))) == 1))
    expect_equal(anyDuplicated(cups[c("respondent", "code")]), 0)
    expect_equal(length(unique(cups$code)), sum(apply(table(recipe, cups$respondent), 1, max)))
    expect_equal(plan$codes$servings, as.vector(table(cups$code)[as.character(plan$codes$code)]))
    digits <- do.call(rbind, strsplit(as.character(cups$code), ""))
    later <- which(cups$position > 1)
    expect_gte(min(rowSums(digits[later, ] != digits[later - 1, ])), 2)
    own <- merge(cups, as.data.frame(design), c("choice_set", "alternative"))
    expect_equal(own$mango.x, own$mango.y)
    expect_equal(
      is.na(plan$sheet$code), model$no_choice & plan$sheet$position > design_alts(design)
    )
  }
})

test_that("codes mean nothing, and later plans never use an earlier one", {
  expect_false(any(c(111, 123, 321, 666, 420, 911, 500, 689, 101, 789) %in% neutral_codes(3)))
  design <- recurring_design(100, n_blends = 200)
  plans <- Reduce(
    function(earlier, seed) tasting_plan(design, 2, earlier = earlier, seed = seed), 1:4,
    tasting_plan(design, 2, seed = 1), accumulate = TRUE
  )
  codes <- lapply(plans, function(plan) plan$codes$code)
  expect_equal(anyDuplicated(unlist(codes)), 0)
  expect_equal(vapply(codes, function(x) max(nchar(x)), 1)[c(1, 5)], 3:4)
  expect_equal(anyDuplicated(vapply(plans, `[[`, "", "fingerprint")), 0)
  expect_identical(tasting_plan(design, 2, seed = 1), plans[[1]])
})

# The spread of the counts of each item in each place, and of each item after each other.
unevenness <- function(orders) {
  n <- max(orders)
  follows <- table(factor(orders[-nrow(orders), ], 1:n), factor(orders[-1, ], 1:n))
  c(
    max(apply(table(factor(orders, 1:n), row(orders)), 1, function(x) diff(range(x)))),
    diff(range(follows[row(follows) != col(follows)]))
  )
}

test_that("sets and samples are in Williams's orders, and nearly so in any smaller panel", {
  for (size in list(c(4, 2), c(5, 3), c(6, 4), c(2, 2))) {
    n <- 2 * prod(size)
    sheet <- tasting_plan(recurring_design(size[[1]], size[[2]]), n, seed = 1)$sheet
    orders <- c(
      list(matrix(sheet$choice_set[sheet$position == 1], size[[1]])),
      lapply(split(sheet$alternative, sheet$choice_set), matrix, size[[2]])
    )
    for (order in orders) {
      expect_equal(unevenness(order), c(0, 0))
      early <- vapply(seq_len(n), function(k) unevenness(order[, 1:k, drop = FALSE]), c(1, 1))
      expect_true(all(early <= c(1, 1 + nrow(order) %% 2)))
    }
    firsts <- subset(sheet, position == 1)
    cells <- table(firsts$alternative, firsts$choice_set, firsts$trial)
    expect_equal(diff(range(cells)), 0)
  }
})

test_that("raters who taste some samples form balanced incomplete blocks", {
  for (size in list(
    c(7, 3, 7), c(6, 3, 30), c(9, 3, 36), c(13, 4, 13), c(7, 4, 28), c(10, 4, 30)
  )) {
    sheet <- tasting_plan(
      rated_design(size[[1]]), size[[3]], sets_per_sitting = size[[2]], seed = 1
    )$sheet
    pairs <- crossprod(table(sheet$respondent, sheet$run))
    expect_equal(length(unique(diag(pairs))), 1)
    expect_equal(length(unique(pairs[upper.tri(pairs)])), 1)
    expect_equal(unevenness(matrix(sheet$run, size[[2]]))[[1]], 0)
    early <- apply(table(sheet$respondent, sheet$run), 2, cumsum)
    # The 13 blocks are the lines of a projective plane. Any five either have four through one
    # point, or three through one point and none through another, so no order of them does better
    # than 3.
    expect_lte(max(apply(early, 1, function(x) diff(range(x)))), 2 + (size[[1]] == 13))
  }
  many <- tasting_plan(rated_design(11), 700, sets_per_sitting = 4, seed = 1)$sheet
  expect_lte(diff(range(table(many$run))), 1)
  expect_caution(
    tasting_plan(rated_design(9), 2, sets_per_sitting = 3), "3 of the runs will not be served"
  )
})

test_that("sittings split a session, and the printout counts each person's samples", {
  plan <- tasting_plan(recurring_design(7), 4, sets_per_sitting = 3, seed = 1)
  expect_equal(plan$sheet$sitting[1:14], rep(c(1, 2, 3), c(6, 6, 2)))
  expect_output(print(plan), "14 samples in 7 sets, over 3 sittings")
  rated <- tasting_plan(rated_design(8), 4, sets_per_sitting = 3, n_sittings = 2, seed = 1)
  expect_output(print(rated), "6 samples, of the design's 8, over 2 sittings")
})

test_that("the amounts fill all cups and the spare, as a scale would show them", {
  region <- mixture_region(
    c("water", "sugar", "aroma", "salt"), c(150, 10, 0.02, 1), c(aroma = 0.08, salt = 1),
    total = 200
  )
  design <- recurring_design(5, model = scheffe_model(region, 1))
  plan <- tasting_plan(design, 30, serving = 25, spare = 0.2, seed = 1)
  weighed <- as.matrix(plan$preparation[region$ingredients])
  exact <- rowsum(as.matrix(plan$sheet[region$ingredients]), plan$sheet$mixture) * 25 * 1.2 / 200
  expect_equal(weighed / exact, exact / exact, tolerance = 2e-3, ignore_attr = TRUE)
  expect_equal(weighed[, 1:2], round(weighed[, 1:2], 1))
  expect_equal(plan$preparation$servings, tabulate(plan$sheet$mixture))
})

test_that("ingredients may have the names of a plan's own columns", {
  model <- scheffe_model(c("sitting", "rating", "plan", "codes"), 1)
  plan <- tasting_plan(rated_design(5, model), 3, seed = 1)
  expect_equal(anyDuplicated(names(plan$sheet)) + anyDuplicated(names(plan$preparation)), 0)
  ratings <- read_choices(transform(entry_sheet(plan), rating = trial), model, plan)
  own <- plan$sheet[order(plan$sheet$respondent, plan$sheet$run), ]
  expect_equal(ratings[c(3:7)], own[c(model$region$ingredients, "trial")], ignore_attr = TRUE)
})

test_that("answers that do not suit the design are refused", {
  expect_refusal(tasting_plan(recurring_design(3), 2, answer = "rating"), "need a `mixture_design")
  expect_refusal(tasting_plan(rated_design(3), 2, answer = "rank"), "does not suit")
  expect_refusal(tasting_plan(recurring_design(3), 2, answer = "best_worst"), "With two options")
  expect_refusal(tasting_plan(recurring_design(3, 3), 2, ties = TRUE), "between two mixtures")
  expect_refusal(tasting_plan(recurring_design(3), 2, spare = 10), "0.1 for 10%")
})

test_that("plans with other scales or questions have other fingerprints", {
  mark <- function(...) tasting_plan(rated_design(3), 2, ..., seed = 1)$fingerprint
  marks <- c(
    mark(), mark(scale = 1:5), mark(scale = 9:1), mark(scale = c(good = 1, 2:4, bad = 5)),
    mark(questions = list(a = 1:5)), mark(questions = list(b = 1:5)),
    mark(questions = list(a = 0:4))
  )
  expect_equal(anyDuplicated(marks), 0)
  expect_equal(mark(serving = 30, unit = "g", questions = list()), marks[[1]])
})
