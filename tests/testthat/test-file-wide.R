budget_design <- function(no_choice = FALSE, seed = 1) {
  region <- mixture_region(
    c("car", "train", "bike", "taxi"), lower = c(5, 0, 0, 0), upper = c(70, 80, 30, 15),
    total = 100,
    process = list(fee = c(1, 9), term = c("month", "year"))
  )
  model <- scheffe_model(region, 1, no_choice = no_choice)
  table <- cbind(choice_set = rep(1:12, each = 3), sample_region(region, 36, seed = seed))
  table[1, 2:5] <- c(5, 80, 15, 0)
  table[2, 2:5] <- c(70, 0, 15, 15)
  table[3, 2:5] <- c(70, 0, 30, 0)
  table[4, 2:5] <- c(70, 30, 0, 0)
  as_choice_design(table, model)
}

written_wide <- function(x, ...) {
  utils::read.csv(write_design(x, withr::local_tempfile(fileext = ".csv"), "wide", ...))
}

test_that("a wide file has each set in the order of showing, in amounts that add up", {
  for (seed in 1:5) {
    forms <- questionnaire(budget_design(seed = seed), 6, seed = seed)
    for (digits in list(NULL, 1)) {
      wide <- written_wide(forms, digits = digits)
      for (k in 1:3) {
        sheet <- forms$sheet[forms$sheet$position == k, ]
        shown <- wide[paste0(c("car", "train", "bike", "taxi"), "_", k)]
        expect_equal(unname(rowSums(shown)), rep(100, 72))
        expect_equal(shown, round(shown, digits %||% 1))
        expect_lt(max(abs(shown - sheet[c("car", "train", "bike", "taxi")])), 10^-(digits %||% 0))
        expect_equal(wide[[paste0("term_", k)]], as.character(sheet$term))
      }
    }
  }
  expect_refusal(written_wide(forms, digits = -2), "Give more `digits`")
  expect_refusal(written_wide(forms$sheet), "is for a choice design")
})

test_that("answers come back with the amounts that were shown", {
  for (no_choice in c(FALSE, TRUE)) {
    design <- budget_design(no_choice)
    file <- withr::local_tempfile(fileext = ".csv")
    write_design(questionnaire(design, 5, seed = 1), file, "wide", digits = 0)
    wide <- utils::read.csv(file)
    wide$chosen <- withr::with_seed(1, sample(3 + no_choice, 60, TRUE))
    wide$age <- 20 + wide$respondent
    filled <- withr::local_tempfile(fileext = ".csv")
    utils::write.csv2(wide[60:1, ], filled, row.names = FALSE)
    export <- data.frame(respondent = 1:5, age = 21:25, Q = matrix(wide$chosen, 5, byrow = TRUE))
    both <- suppressMessages(list(
      read_choices(filled, design$model), read_choices(export, design$model, key = file)
    ))
    wide <- wide[order(wide$respondent, wide$choice_set), ]
    for (answers in both) {
      picked <- answers[answers$chosen == 1, ]
      cars <- cbind(as.matrix(wide[paste0("car_", 1:3)]), 0)
      expect_equal(picked$car, cars[cbind(1:60, wide$chosen)])
      expect_equal(picked$position, wide$chosen)
      expect_equal(picked$age, wide$age)
    }
  }
})

test_that("a damaged wide file is refused at its row", {
  design <- budget_design()
  wide <- replace(written_wide(design), "chosen", 1)
  expect_equal(nrow(read_choices(wide, design$model)), 36)
  expect_refusal(read_choices(within(wide, car_2[5] <- 99), design$model), "Row 5")
  expect_refusal(read_choices(within(wide, chosen[7] <- 4), design$model), "Row 7")
  expect_refusal(read_choices(wide[c(1:12, 3), ], design$model), "Row 13 of `file` repeats")
  expect_refusal(read_choices(wide[names(wide) != "bike_3"], design$model), "no column \"bike_3\"")
})

test_that("a current product, steps and constraints survive the wide layout", {
  round_trip <- function(model, ..., digits = NULL) {
    design <- suppressMessages(choice_design(model, n_sets = 8, n_starts = 1, seed = 1, ...))
    wide <- replace(written_wide(questionnaire(design, 1, seed = 1), digits = digits), "chosen", 1)
    list(design = design, answers = suppressMessages(read_choices(wide, model)))
  }
  region <- mixture_region(c("a", "b", "c"), total = 100)
  for (current in list(c(33.4, 33.3, 33.3), rep(100 / 3, 3))) {
    for (digits in list(NULL, 0)) {
      model <- scheffe_model(region, 1, current = current)
      both <- round_trip(model, digits = digits)
      expect_equal(sum(is_current(t(both$answers[c("a", "b", "c")]), model)), 8)
    }
  }
  both <- round_trip(scheffe_model(3, 2), rules = design_rules(step = 0.125))
  expect_equal(sort(both$answers$x1), sort(as.data.frame(both$design)$x1))
  both <- round_trip(
    scheffe_model(region, 1), rules = design_rules(min_amount = c(c = 45.4)), digits = 0
  )
  expect_true(all(both$answers$c == 0 | both$answers$c >= 45.4))
  for (constraints in list(list(~ a == 2 * b), list(~ b + 2 * c <= 77.7, ~ b >= c / 3))) {
    region <- mixture_region(c("a", "b", "c", "d"), total = 100, constraints = constraints)
    both <- round_trip(scheffe_model(region, 2), n_alts = 3, digits = 0)
    expect_lt(max(abs(sort(both$answers$b) - sort(as.data.frame(both$design)$b))), 1.5)
  }
})
