# Simulated answers, laid out as survey tools export them. An export is a matrix of cells.

pairs_model <- scheffe_model(3, 1)
six_pairs <- as_choice_design(
  data.frame(choice_set = rep(1:6, each = 2), x1 = 0:11 / 20, x2 = 0.2, x3 = 16:5 / 20), pairs_model
)

# The picks of five people, who have a row each, in the six pairs.
true_picks <- rbind(
  c(2, 1, 1, 2, 2, 1), c(1, 1, 2, 2, 1, 2), c(2, 2, 2, 1, 1, 1), c(1, 2, 1, 1, 2, 2),
  c(2, 1, 2, 1, 2, 1)
)

spelt <- function(words, picks = true_picks) {
  matrix(words[picks], nrow(picks))
}

# Answers as a matrix like `true_picks`, with NA for no answer.
picks_of <- function(answers, set = "choice_set", pick = "alternative") {
  chosen <- answers[answers$chosen == 1, ]
  unname(tapply(chosen[[pick]], chosen[c("respondent", set)], as.double))
}

csv_of <- function(cells, .local_envir = parent.frame()) {
  file <- withr::local_tempfile(fileext = ".csv", .local_envir = .local_envir)
  utils::write.table(
    cells, file, sep = ",", na = "", qmethod = "double", row.names = FALSE, col.names = FALSE
  )
  file
}

read_cells_as_csv <- function(cells, key = six_pairs, ...) {
  read_choices(csv_of(cells), pairs_model, key, ...)
}

read_quietly <- function(...) {
  suppressMessages(read_cells_as_csv(...))
}

messages_of <- function(code) {
  withr::local_options(cli.condition_width = Inf)
  gsub("\\s+", " ", paste(testthat::capture_messages(code), collapse = " "))
}

# Each export has the respondent's number, then the picks, and then an age.
qualtrics_export <- function(picks, questions = "Which do you prefer?", names = paste0("Q", 2:7)) {
  own <- rbind(
    c("StartDate", "Start Date", "startDate", "2025-03-04 10:15:00"),
    c("EndDate", "End Date", "endDate", "2025-03-04 10:19:10"),
    c("Status", "Response Type", "status", "0"),
    c("IPAddress", "IP Address", "ipAddress", "192.0.2.1"),
    c("Progress", "Progress", "progress", "100"),
    c("Duration (in seconds)", "Duration (in seconds)", "duration", "250"),
    c("Finished", "Finished", "finished", "1"),
    c("RecordedDate", "Recorded Date", "recordedDate", "2025-03-04 10:19:11"),
    c("ResponseId", "Response ID", "_recordId", ""),
    c("RecipientLastName", "Recipient Last Name", "recipientLastName", ""),
    c("RecipientFirstName", "Recipient First Name", "recipientFirstName", ""),
    c("RecipientEmail", "Recipient Email", "recipientEmail", ""),
    c("ExternalReference", "External Data Reference", "externalDataReference", ""),
    c("LocationLatitude", "Location Latitude", "locationLatitude", "50.88"),
    c("LocationLongitude", "Location Longitude", "locationLongitude", "-4.7"),
    c("DistributionChannel", "Distribution Channel", "distributionChannel", "anonymous"),
    c("UserLanguage", "User Language", "userLanguage", "EN")
  )
  body <- own[, rep(4, 5)]
  body[9, ] <- paste0("R_", 1:5, "kQxWmZpLbTcVnA")
  rbind(
    c(own[, 1], "Q1", names, "Q8"),
    c(own[, 2], "Your number", rep_len(questions, 6), "Your age"),
    sprintf("{\"ImportId\":\"%s\"}", c(own[, 3], "QID1_TEXT", paste0("QID", 2:7), "QID8_TEXT")),
    cbind(t(body), 1:5, picks, 31:35)
  )
}

surveymonkey_export <- function(picks, questions = "Which do you prefer?", parts = "Response") {
  own <- c(
    "Respondent ID", "Collector ID", "Start Date", "End Date", "IP Address", "Email Address",
    "First Name", "Last Name", "Custom Data 1"
  )
  time <- "03/04/2025 10:15:00 AM"
  rbind(
    c(own, "Your number", rep_len(questions, ncol(picks)), "Your age"),
    c(character(9), "Open-Ended Response", rep_len(parts, ncol(picks)), "Open-Ended Response"),
    cbind(118000000000 + 1:5, 430000001, time, time, "192.0.2.1", "", "", "", "", 1:5, picks, 31:35)
  )
}

limesurvey_export <- function(picks, names = sprintf("G%02dQ%02d", 2:7, 2:7)) {
  own <- c("id", "submitdate", "lastpage", "startlanguage", "seed")
  rbind(
    c(own, "G01Q01", names, "G08Q08", "interviewtime", "groupTime11", "G01Q01Time"),
    cbind(11:15, "2025-03-04 10:19:10", 2, "en", 839201, 1:5, picks, 31:35, 250.1, 2, "")
  )
}

# The export is read with the design and no further help, and also with a questionnaire.
expect_export <- function(cells, number, expected = true_picks) {
  testthat::expect_equal(picks_of(read_quietly(cells)), expected)
  forms <- questionnaire(six_pairs, 5, seed = 1)
  found <- read_quietly(cells, forms, columns = c(respondent = number))
  testthat::expect_equal(picks_of(found, "trial", "position"), expected)
}

picks_in_fixture <- function(name, ...) {
  file <- testthat::test_path("fixtures", name)
  picks_of(read_choices(file, pairs_model, six_pairs, ...))
}
