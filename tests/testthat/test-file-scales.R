model <- scheffe_model(juice_region(), 1)
questions <- list(sweetness = sweetness, price = 0:100)
pairs <- tasting_plan(recurring_design(3), 8, questions = questions, seed = 1)
rated <- tasting_plan(rated_design(4), 8, questions = questions, seed = 1)

filled <- function(plan) {
  sheet <- entry_sheet(plan)
  sheet[[7]] <- if (plan$answer == "rating") sheet$trial else 2 - sheet$position
  sheet$sweetness <- (sheet$code + sheet$respondent) %% 5 - 2
  sheet$price <- sheet$code / 10 - sheet$respondent
  sheet
}
read <- function(table, plan, ...) suppressMessages(read_choices(table, model, plan, ...))
expect_further <- function(answers, n) {
  expect_equal(nrow(answers), n)
  expect_equal(answers$sweetness, (answers$code + answers$respondent) %% 5 - 2)
  expect_equal(answers$price, answers$code / 10 - answers$respondent)
}
by_code <- function(sheet, column, pattern) {
  cells <- tapply(sheet[[column]], sheet[c("respondent", "code")], c)
  setNames(as.data.frame(cells), sprintf(pattern, colnames(cells)))
}

test_that("further answers come back from the entry sheet, however they were typed", {
  for (plan in list(pairs, rated)) {
    sheet <- filled(plan)
    sheet$sweetness[sheet$sweetness == 0] <- "about RIGHT"
    file <- withr::local_tempfile(fileext = ".csv")
    write.csv2(sheet[rev(seq_len(nrow(sheet))), ], file, row.names = FALSE)
    expect_further(expect_silent(read_choices(file, model, plan)), nrow(sheet))
    names(sheet)[8:9] <- c("Q7", "Price ")
    expect_further(read(sheet, plan, columns = c(sweetness = "Q7")), nrow(sheet))
  }
})

test_that("a blank is NA, and a missing main answer loses no further one", {
  for (plan in list(pairs, rated)) {
    sheet <- filled(plan)
    own <- sheet$respondent == 1
    sheet[own, 7] <- NA
    sheet[own & sheet$trial > 1, 8:9] <- list(NA, -99)
    answers <- read(sheet, plan)
    expect_further(answers, sum(!own | sheet$trial == 1))
    sheet$price[[20]] <- NA
    expect_equal(sum(is.na(read(sheet, plan)$price)), 1)
  }
  expect_note(fit <- fit_mixture(answers, model, "rating"), "1 without a measurement")
  expect_equal(fit$n_runs, 28)
})

test_that("a row for each taster has a column for each question and code", {
  sheet <- filled(rated)
  further <- cbind(by_code(sheet, "sweetness", "%s Sweetness"), by_code(sheet, "price", "price_%s"))
  wide <- cbind(respondent = 1:8, further, by_code(sheet, "rating", "Liking [%s]"))
  expect_further(read(wide[8:1, ], rated), 32)
  expect_further(read(data.frame(wide), rated), 32)
  expect_caution(read(wide[-2], rated), "No heading for \"sweetness\" has [0-9]{3}, so")
  wide[2, 10] <- NA
  expect_further(read(wide, rated), 32)
  worded <- setNames(wide, sub("(...) Sweetness", "How sweet is \\1?", names(wide)))
  expect_further(read(worded, rated, columns = list(sweetness = names(worded)[5:2])), 32)
  served <- cbind(wide[1:9], Q = matrix(c(NA, rep(5, 31)), 8))
  expect_caution(
    expect_caution(read(served, rated), "\"sweetness\" was left out, from row 1"), "price"
  )
  names(wide)[[2]] <- "999 Sweetness"
  expect_refusal(read(wide, rated), "\"999 Sweetness\" .* has no code of the plan")

  sheet <- filled(pairs)
  picks <- data.frame(respondent = 1:8, Q = matrix(1, 8, 3))
  expect_caution(read(picks, pairs), "also asks for \"sweetness\" and \"price\"")
  expect_refusal(read(cbind(picks, sweetness = 1, price = 1), pairs), "a column for each code")
  further <- cbind(by_code(sheet, "sweetness", "sweetness_%s"), by_code(sheet, "price", "price_%s"))
  expect_further(read(cbind(picks, further), pairs), 48)
})

test_that("an answer off its scale, or about the none option, is refused by its place", {
  sheet <- filled(pairs)
  sheet$sweetness[[9]] <- 3
  expect_refusal(
    read(sheet, pairs), "Taster 2, question 2. Row 9 .*\"sweetness\" outside .* -2 to 2"
  )
  sheet$sweetness[[9]] <- "1,2"
  expect_caution(read(sheet, pairs), "Taster 2, question 2. Row 9 .* 1.2 .* between the points")
  none <- scheffe_model(juice_region(), 1, no_choice = TRUE)
  plan <- tasting_plan(recurring_design(2, model = none), 2, questions = questions[1])
  sheet <- transform(entry_sheet(plan), chosen = position == 1, sweetness = 0)
  expect_refusal(read_choices(sheet, none, plan), "Row 3 .* is the none option")
})

test_that("about right can be a target or a limit, beside choices", {
  withr::local_seed(1)
  plan <- tasting_plan(recurring_design(6, n_blends = 8), 60, questions = questions[1], seed = 1)
  sheet <- entry_sheet(plan)
  sheet$chosen <- simulated_ranks(plan$sheet) == 1
  felt <- (plan$sheet$mango - 95) / 25 + rnorm(nrow(sheet), sd = 0.5)
  sheet$sweetness <- pmin(2, pmax(-2, round(felt)))
  answers <- read_choices(sheet, model, plan)
  sweet <- expect_silent(fit_mixture(answers, model, "sweetness"))
  expect_equal(best_mixture(sweet, 20, goal = 0)$mixture$mango, 95, tolerance = 0.05)
  liking <- fit_choices(answers, model)
  limited <- best_mixture(liking, 20, subject_to = response_limit(sweet, -0.5, 0.5))
  expect_equal(limited$mixture$mango, 106, tolerance = 0.04)
  expect_gt(best_mixture(liking, 20)$mixture$mango, 130)
})
