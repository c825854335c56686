model <- scheffe_model(juice_region(), 1)
design <- recurring_design(2, 3, n_blends = 4)
plan <- tasting_plan(design, 10, answer = "rank", seed = 1)
sheet <- cbind(plan$sheet, place = simulated_ranks(plan$sheet))
sheet <- sheet[order(sheet$place), ]
wanted <- sheet$place[order(sheet$respondent, sheet$choice_set, sheet$alternative)]

listed <- function(labels) {
  cells <- tapply(labels, sheet[c("respondent", "choice_set")], paste0, ";", collapse = "")
  data.frame(
    ID = 1:10, `Start time` = "3/4/25 10:19:10", Email = "anonymous", Rank = cells[, 1],
    Rank2 = cells[, 2], `Would buy` = "Sample A;Sample C;", check.names = FALSE
  )
}
lettered <- listed(paste("Sample", LETTERS[sheet$alternative]))

read <- function(table, key = design, columns = NULL, answer = "rank") {
  file <- write_design(table, withr::local_tempfile())
  suppressMessages(read_choices(file, model, key, columns, answer))$chosen
}

test_that("a ranking may be a list in one cell, of letters or of codes", {
  expect_equal(read(listed(sheet$code), plan, c(respondent = "ID")), wanted)
  expect_equal(read(lettered), wanted)
  expect_equal(read(lettered, answer = "order"), wanted)
  expect_equal(read(setNames(lettered[c(1, 5, 4)], c("ID", "Set 2", "Set 1"))), wanted)
  long <- data.frame(respondent = 1:10, choice_set = rep(1:2, each = 10))
  long$own <- unlist(lettered[4:5])
  expect_equal(read(long, columns = c(chosen = "own")), wanted)
})

test_that("a faulty list is refused, and so is one that is not read as ranks", {
  expect_refusal(read(lettered[-5]), "in one cell needs a column for each set")
  expect_refusal(read(lettered, answer = "choice"), "`answer = \"rank\"`")
  lettered$Rank[[2]] <- "A;B;A;"
  expect_refusal(read(lettered), "Row 3 .* names a sample twice")
})

test_that("a question that lets people tick several samples is no ranking", {
  ranks <- data.frame(respondent = 1:10, Q = matrix(wanted, 10, byrow = TRUE), lettered[6])
  expect_equal(read(ranks), wanted)
})
