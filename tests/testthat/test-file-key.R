model <- scheffe_model(3, 2, no_choice = TRUE)
design <- spread_design(model, 6, 3, 2)
forms <- questionnaire(design, 4, seed = 1)
simulated <- simulate_choices(design, 1, 4, seed = 1)
sheet <- merge(subset(forms$sheet, select = -chosen), simulated[c(1:3, 9)], sort = FALSE)
picks <- sheet[sheet$chosen == 1, ]
picks$code[picks$none == 1] <- "None"
picks$age <- 20 + picks$respondent
shared <- c("respondent", "choice_set", "alternative", "x1", "x2", "x3", "none", "chosen")

read <- function(table, key = forms, ..., above = NULL) {
  file <- write_design(table, withr::local_tempfile(fileext = ".csv"))
  writeLines(append(readLines(file), above, 1), file)
  read_choices(file, model, key, ...)
}
expect_read <- function(found) expect_equal(found[shared], simulated[shared], ignore_attr = TRUE)
by_respondent <- function(pick, set, prefix = "Q") {
  wide <- tapply(picks[[pick]], picks[c("respondent", set)], identity)
  cbind(ID = 1:4, age = 21:24, setNames(as.data.frame(wide), paste0(prefix, colnames(wide))))
}

test_that("a row for each trial or option gives the same answers, however the pick is named", {
  for (columns in list(
    c("trial", "position"), c("trial", "alternative"), c("choice_set", "position"),
    c("trial", "code")
  )) {
    expect_read(found <- read(picks[c("respondent", columns, "age")]))
  }
  expect_equal(found$age, 20 + found$respondent)
  expect_equal(
    found$position[found$chosen == 1], picks$position[order(picks$respondent, picks$choice_set)]
  )
  expect_read(read(picks[c("respondent", "choice_set", "alternative")], design))
  expect_read(read_choices(sheet[c("respondent", "trial", "position", "chosen")], model, forms))
  renamed <- data.frame(
    Judge = picks$respondent, trial = picks$trial, Pick = LETTERS[picks$position]
  )
  expect_read(read(renamed, columns = c(respondent = "judge", position = "Pick")))
  expect_message(
    found <- read(renamed, columns = c(respondent = "Judge", chosen = "Pick")), "positions"
  )
  expect_read(found)
})

test_that("a row for each respondent gives the same answers, under a survey tool's headers", {
  id <- c(respondent = "ID")
  above <- c(
    "Response ID,Your age,\"Cup 1,\nor 2?\",Which,Which", "{id},{age},{QID1},{QID2},{QID3}"
  )
  expect_message(
    found <- read(by_respondent("code", "trial"), columns = id, above = above), "row 3"
  )
  expect_read(found)
  expect_equal(found$age, 20 + found$respondent)
  expect_read(read(by_respondent("alternative", "choice_set", "set "), design, columns = id))
  named <- list(respondent = "ID", position = c("Q1", "Q2", "Q3"))
  expect_read(read(by_respondent("position", "trial"), columns = named))
})

test_that("what the key does not have, and what is repeated, is named with its row", {
  coded <- picks[c("respondent", "trial", "code")]
  expect_refusal(read(transform(coded, code = replace(code, 3, 1000))), "Row 4 .* code \"1000\"")
  expect_refusal(
    read(transform(coded, respondent = replace(respondent, 5, 9))), "Row 6 .* respondent"
  )
  expect_refusal(read(transform(coded, trial = replace(trial, 2, NA))), "Row 3 .* in \"trial\"")
  expect_refusal(read(coded[c(1:12, 2), ]), "Row 14 .* repeats")
  expect_refusal(read(transform(coded, code = replace(code, 1, "both"))), "Row 2 .* tie")
  expect_refusal(
    read(by_respondent("code", "trial")[c(1:4, 1), ], columns = c(respondent = "ID")), "Row 6"
  )
  expect_refusal(read(coded, design), "choice_set")
  expect_refusal(read(coded, answer = "rank"), "a column for each sample")
  expect_refusal(read(coded, answer = "count"), "row for each option")
})

test_that("ties and ranks come through a key, and the table remembers what it holds", {
  pairs <- spread_design(scheffe_model(3, 1), 2)
  trials <- data.frame(choice_set = 1:2, alternative = c("No preference", "2"))
  found <- read_choices(trials, pairs$model, pairs, ties = TRUE)
  expect_equal(c(found$chosen, attr(found, "ties")), c(1, 1, 0, 1, TRUE))
  ranked <- transform(sheet, chosen = position)[c("respondent", "trial", "position", "chosen")]
  fit <- fit_choices(read_choices(ranked, model, forms, answer = "rank"), model, firth = TRUE)
  expect_equal(fit$arguments$answer, "rank")
})

test_that("a damaged file of codes gives answers that were given, or the package's own error", {
  withr::local_seed(1)
  file <- withr::local_tempfile(fileext = ".csv")
  wide <- by_respondent("code", "trial")
  names(wide)[[1]] <- "respondent"
  answer <- function(x) with(x[x$chosen == 1, ], paste(respondent, choice_set, alternative))
  for (table in list(picks[c("respondent", "trial", "code", "age")], wide)) {
    bytes <- readBin(write_design(table, file), "raw", 1e4)
    n_read <- 0
    for (k in seq_len(repetitions(60, 15))) {
      writeBin(damage(bytes), file)
      found <- expect_no_warning(tryCatch(
        suppressMessages(read_choices(file, model, forms)),
        mixchoice_error = function(error) NULL
      ))
      if (is.null(found)) next
      n_read <- n_read + 1
      expect_equal(setdiff(answer(found), answer(simulated)), character())
    }
    expect_gt(n_read, repetitions(5, 0))
  }
})
