model <- scheffe_model(juice_region(), 1)
ratings <- tasting_plan(rated_design(7), 10, seed = 1)
ranks <- tasting_plan(recurring_design(2, 3, n_blends = 4), 10, answer = "rank", seed = 1)
choices <- tasting_plan(recurring_design(4), 10, seed = 1)

styles <- c(
  "Q1_%d", "Liking [%d]", "How much do you like sample %d, on a scale from 1 to 9?", "X%d", "%d",
  "G01Q02[S%d]. Your verdict [%1$d]"
)

# A column for each code, in the order of their numbers.
by_code <- function(plan, values, style) {
  wide <- tapply(values, plan$sheet[c("respondent", "code")], c)
  colnames(wide) <- sprintf(style, as.integer(colnames(wide)))
  data.frame(respondent = 1:10, wide, age = 21:30, check.names = FALSE)
}
read <- function(table, plan, ...) {
  suppressMessages(read_choices(write_design(table, withr::local_tempfile()), model, plan, ...))
}
expect_answers <- function(found, plan, values) {
  rows <- match(paste(found$respondent, found$code), paste(plan$sheet$respondent, plan$sheet$code))
  expect_setequal(rows, seq_along(values))
  expect_equal(found$rating %||% found$chosen, values[rows])
  expect_equal(found$mango, plan$sheet$mango[rows])
}
scores <- (ratings$sheet$run + ratings$sheet$respondent) %% 9 + 1
places <- simulated_ranks(ranks$sheet)
cases <- list(list(plan = ratings, values = scores), list(plan = ranks, values = places))

test_that("ratings and ranks go to the codes in their headings, named or not", {
  for (case in cases) {
    for (style in styles) {
      wide <- by_code(case$plan, case$values, style)
      heads <- rev(setdiff(names(wide), c("respondent", "age")))
      for (columns in list(NULL, list(chosen = heads), list(position = heads))) {
        expect_answers(read(wide, case$plan, columns = columns), case$plan, case$values)
      }
    }
    found <- suppressMessages(read_choices(data.frame(wide), model, case$plan))
    expect_answers(found, case$plan, case$values)
  }
})

test_that("a mistyped code is an error, and so are the codes of another plan", {
  for (case in cases) {
    for (style in styles[1:5]) {
      wide <- by_code(case$plan, case$values, style)
      code <- min(case$plan$codes$code)
      for (typo in c(999, 12, paste0(code, 1), sub(".$", "z", code), max(case$plan$codes$code))) {
        mistyped <- setNames(wide, sub(code, typo, names(wide)))
        expect_refusal(read(mistyped, case$plan), paste("No heading has", code))
      }
    }
    wide <- by_code(case$plan, case$values, "Liking [%d]")
    names(wide)[-c(1, ncol(wide))] <- sprintf("Liking [%d]", 111 * seq_len(ncol(wide) - 2))
    expect_refusal(read(wide, case$plan), "no code of the plan")
  }
})

test_that("a missing column, a second question and a key without codes are pointed out", {
  wide <- by_code(ratings, scores, "Liking [%d]")
  expect_caution(read(wide[-2], ratings), paste("No heading has the code", min(ratings$codes$code)))
  expect_refusal(read(by_code(ranks, places, "Q1_%d")[-2], ranks), "no column of ranks")
  sweet <- by_code(ratings, 10 - scores, "Sweetness [%d]")[2:8]
  expect_refusal(read(cbind(wide, sweet), ratings), "same code.*`chosen` in `columns`")
  found <- read(cbind(wide, sweet), ratings, columns = list(chosen = names(sweet)))
  expect_answers(found, ratings, 10 - scores)
  comments <- by_code(ratings, rep("too sour", 70), "Comments on %d")[2:8]
  expect_answers(read(cbind(comments, wide), ratings), ratings, scores)
  heads <- list(chosen = names(wide)[2:8])
  expect_caution(read(wide, rated_design(7), heads, "rating"), "seem to have blinding codes")
})

test_that("a question's number that happens to be a code is not taken for one", {
  code <- ratings$codes$code[[1]]
  wide <- data.frame(respondent = 1:10, matrix(scores, 10, byrow = TRUE))
  names(wide)[-1] <- paste0("Q", code + 0:6)
  expect_answers(read(wide, ratings), ratings, scores)
})

test_that("a question that names the codes of a set is about that set", {
  sheet <- choices$sheet[order(choices$sheet$respondent, choices$sheet$choice_set), ]
  first <- sheet[sheet$respondent == 1, ]
  heads <- tapply(first$code, first$choice_set, paste, collapse = " or ")
  picks <- subset(sheet, alternative == 1 + (respondent + choice_set) %% 2)
  wide <- data.frame(1:10, matrix(picks$code, 10, byrow = TRUE))
  names(wide) <- c("respondent", paste0("Which do you prefer, ", heads, "?"))
  marks <- with(choices$sheet, 1 * (alternative == 1 + (respondent + choice_set) %% 2))
  expect_answers(read(wide[c(1, 4, 2, 5, 3)], choices), choices, marks)
  names(wide)[[2]] <- paste0("Which do you prefer, ", first$code[[1]], " or ", first$code[[3]], "?")
  expect_refusal(read(wide, choices), "not served to that respondent as one set")
})

test_that("codes count in a second row of headings, and when columns are named without them", {
  wide <- by_code(ratings, scores, "%d")
  codes <- names(wide)[2:8]
  cells <- unname(as.matrix(wide[1:8]))
  own <- paste0("Q1_", 1:7)
  exports <- list(
    rbind(
      c("ResponseId", "respondent", own), c("Response ID", "Number", paste("Liking -", codes)),
      cbind(paste0("R_", 1:10), cells)
    ),
    rbind(
      c("Respondent ID", "Collector ID", "respondent", "Liking", character(6)),
      c("", "", "Open-Ended Response", codes), cbind(101:110, 4, cells)
    ),
    rbind(c("respondent", paste0(own, ". Do you like ", codes, "?")), cells)
  )
  read <- function(cells, ...) suppressMessages(read_choices(csv_of(cells), model, ratings, ...))
  for (export in exports) {
    expect_answers(read(export), ratings, scores)
    expect_refusal(read(sub(codes[[3]], "999", export)), paste("No heading has", codes[[3]]))
  }
  for (export in exports[-2]) {
    expect_answers(read(export, list(chosen = own)), ratings, scores)
  }
})

test_that("other numbers in headings are not taken for codes", {
  code <- ratings$codes$code[[1]]
  wide <- data.frame(respondent = 1:10, matrix(scores, 10, byrow = TRUE))
  headings <- list(
    paste0("Q1_", c(101, 102, 104, 105, 107, 108, 111)), paste("Cup", 1:7, "of", code, "ml")
  )
  for (heads in headings) {
    names(wide)[-1] <- heads
    found <- read(wide, ratings, columns = list(position = heads))
    expect_answers(found, ratings, scores)
  }
  names(wide)[-1] <- paste0("Liking_", 1:7)
  wide[[paste("Cups of", code, "ml a week")]] <- 3
  expect_answers(read(wide, ratings), ratings, scores)
  usage <- setNames(wide[2:8], paste0("Q", 1:7))
  expect_answers(read(cbind(by_code(ratings, scores, "Q%d"), usage), ratings), ratings, scores)
  names(wide)[2:8] <- sprintf("Liking of %d (1-9)", 111 * 1:7)
  expect_refusal(read(wide, ratings), "no code of the plan")
})

test_that("codes that were picked show whether the columns follow the design", {
  sheet <- choices$sheet[order(choices$sheet$respondent, choices$sheet$choice_set), ]
  picks <- matrix(sheet$code[sheet$alternative == 2], 10, byrow = TRUE)
  found <- read(data.frame(respondent = 1:10, Q = picks), choices)
  expect_answers(found, choices, choices$sheet$alternative - 1)
})
