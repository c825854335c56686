forms <- questionnaire(six_pairs, 5, seed = 1)
words <- spelt(c("Option 1", "Option 2"))

test_that("Qualtrics's exports are read as they come", {
  expect_export(qualtrics_export(true_picks), "Q1")
  expect_export(qualtrics_export(words, paste("Option", 1:2)), "Q1")
  expect_export(qualtrics_export(words, names = paste0(1:6, "_Q2")), "Q1")
  expect_export(qualtrics_export(replace(words, 1:2, -99)), "Q1", replace(true_picks, 1:2, NA))
  expect_equal(unique(read_quietly(qualtrics_export(words))$Q8), 31:35)
})

test_that("codes in words are read beside a duration that looks like a code", {
  picked <- forms$sheet[forms$sheet$position == t(true_picks)[rep(1:30, each = 2)], ]
  cells <- qualtrics_export(matrix(paste("Sample", picked$code), 5, byrow = TRUE))
  found <- read_quietly(cells, forms, columns = c(respondent = "Q1"))
  expect_equal(picks_of(found, "trial", "position"), true_picks)
})

test_that("SurveyMonkey's exports are read as they come", {
  expect_export(surveymonkey_export(true_picks), "Your number")
  expect_export(surveymonkey_export(words, sprintf("Pair %d: which one?", 1:6)), "Your number")
  expect_export(surveymonkey_export(words, paste(month.name[1:6], "drinks?")), "Your number")
  grid <- surveymonkey_export(words, c("Which?", character(5)), paste("Pair", 1:6))
  expect_export(grid, "Your number")
})

test_that("SurveyMonkey's column for each choice is read, as text or as numbers", {
  choices <- c("Option 1", "Option 2")
  marked <- true_picks[, rep(1:6, each = 2)] == rep(1:2, each = 5)
  for (picks in list(words, true_picks)) {
    spread <- ifelse(marked, picks[, rep(1:6, each = 2)], "")
    cells <- surveymonkey_export(spread, rbind(paste("Pair", 1:6), ""), choices)
    expect_export(cells, "Your number")
  }
  cells[3, 11:12] <- 1:2
  expect_refusal(read_quietly(cells), "Row 3 .* tie")
})

test_that("LimeSurvey's exports are read as they come", {
  expect_export(limesurvey_export(spelt(c("AO01", "AO02"))), "G01Q01")
  expect_export(limesurvey_export(spelt(c("A1", "A2")), sprintf("taste[SQ%03d]", 1:6)), "G01Q01")
  skipped <- limesurvey_export(replace(words, 1, "N/A"), sprintf("G02Q%02d. Which one?", 2:7))
  expect_export(skipped, "G01Q01", replace(true_picks, 1, NA))
})

test_that("an export that read.csv() has read gives the same answers", {
  for (cells in list(qualtrics_export(words), surveymonkey_export(words))) {
    found <- suppressMessages(read_choices(read.csv(csv_of(cells)), pairs_model, six_pairs))
    expect_equal(picks_of(found), true_picks)
  }
})

test_that("the three tools' workbooks give the same answers", {
  skip_if_not_installed("readxl")
  file <- test_path("fixtures", "exports.xlsx")
  for (sheet in c("Qualtrics", "SurveyMonkey", "LimeSurvey")) {
    found <- suppressMessages(read_choices(file, pairs_model, six_pairs, sheet = sheet))
    expect_equal(picks_of(found), replace(true_picks, 1, NA))
  }
})

test_that("a tool's own ID labels the people, but is never a questionnaire's respondent", {
  cells <- limesurvey_export(true_picks)
  expect_match(messages_of(found <- read_cells_as_csv(cells)), "from the column \"id\"")
  expect_equal(unique(found$respondent), 11:15)
  named <- read_quietly(cells, columns = list(chosen = sprintf("G%02dQ%02d", 7:2, 7:2)))
  expect_equal(picks_of(named), true_picks[, 6:1])
  expect_refusal(read_quietly(cells, forms), "number on the questionnaire")
  expect_refusal(
    read_quietly(qualtrics_export(true_picks), forms, columns = c(respondent = "ResponseId")),
    "Row 4 .* \"R_1kQ"
  )
})

test_that("an export without answers, or with picks that mean nothing here, says so", {
  expect_refusal(read_quietly(qualtrics_export(words)[1:3, ]), "no rows of answers")
  expect_refusal(read_quietly(qualtrics_export(spelt(c("Left", "Right")))), "No column holds picks")
})

test_that("LimeSurvey's headings may be translated, or have both code and text", {
  export <- limesurvey_export(spelt(c("A1", "A2")))
  german <- c("Antwort ID", "Datum Abgeschickt", "Letzte Seite", "Start-Sprache", "Startwert")
  expect_export(`[<-`(export, 1, 1:5, german), "G01Q01")
  titles <- c("Ihre Nummer", rep("Was schmeckt besser?", 6), "Alter")
  expect_export(`[<-`(export, 1, 1:13, c(german, titles))[, 1:13], "Ihre Nummer")
  both <- `[<-`(export, 1, , paste0(export[1, ], ". ", c(german, titles, rep("Zeit", 3))))
  expect_export(both, "G01Q01")
  expect_export(both, "G01Q01. Ihre Nummer")
  expect_equal(unique(read_quietly(both)$respondent), 11:15)
})

test_that("Google Forms may repeat one title, and a file without headings is still refused", {
  google <- function(answers) {
    rbind(
      c("Timestamp", "Your number", rep("How is this, sweet or sour?", 6), "Age"),
      cbind("2025/03/04 10:19:10 AM GMT+1", 1:5, answers, 31:35)
    )
  }
  expect_export(google(spelt(c("Option 1", "Option 2"))), "Your number")
  found <- read_quietly(google(3 + true_picks), rated_design(6, pairs_model), answer = "rating")
  expect_equal(found$rating, 3 + c(t(true_picks)))
  expect_refusal(read_quietly(spelt(c("A", "B"))), "no column for")
})

test_that("a row of answers that count from one is not taken for the header", {
  two <- as_choice_design(as.array(six_pairs)[, , 1:2], pairs_model)
  picks <- rbind(1:2, 2:1, 2)
  cells <- rbind(c("Wer", "Welcher?", "Und hier?"), cbind("Gast", spelt(c("A1", "A2"), picks)))
  expect_equal(picks_of(read_quietly(cells, two)), picks)
})
