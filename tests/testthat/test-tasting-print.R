model <- scheffe_model(juice_region(), 1)
plan <- tasting_plan(
  recurring_design(4), 6, serving = 30, sets_per_sitting = 2, ties = TRUE, seed = 1
)
text_of <- function(path) paste(readLines(path, encoding = "UTF-8"), collapse = "\n")
numbers_in <- function(text) {
  as.integer(regmatches(text, gregexpr("(?<=[> ])[0-9]{3}(?=[< ])", text, perl = TRUE))[[1]])
}

test_that("ballots and trays show each person's codes in order, and each cup has a label", {
  files <- write_tasting(plan, withr::local_tempdir())
  expect_identical(readRDS(files[["plan.rds"]]), plan)
  body <- function(name) sub("(?s).*<body>", "", text_of(files[[name]]), perl = TRUE)
  expect_equal(numbers_in(body("ballots.html")), plan$sheet$code)
  expect_equal(numbers_in(body("trays.html")), plan$sheet$code[order(plan$sheet$sitting)])
  expect_false(grepl("mango|Mixture", paste(body("ballots.html"), text_of(files[["answers.csv"]]))))
  labels <- table(numbers_in(gsub("<h2>.*?</h2>", "", body("labels.html"), perl = TRUE)))
  expect_equal(as.vector(labels[as.character(plan$codes$code)]), ceiling(1.1 * plan$codes$servings))
  expect_match(body("weighing.html"), paste0("<td>", plan$preparation$lemon[[2]]), fixed = TRUE)
})

test_that("the entry sheet reads back as it is, with its own plan alone", {
  files <- write_tasting(plan, withr::local_tempdir())
  entries <- read.csv(files[["answers.csv"]])
  entries$chosen <- ifelse(simulated_ranks(plan$sheet) == 1 | entries$trial == 4, "x", "")
  write.csv2(entries[48:1, ], files[["answers.csv"]], row.names = FALSE)
  answers <- expect_silent(read_choices(files[["answers.csv"]], model, plan))
  both <- merge(answers, entries, c("respondent", "code"))
  expect_equal(sum(diag(table(both[c("chosen.x", "chosen.y")]))), 48)
  expect_named(coef(fit_choices(answers, model, position = TRUE))[3:4], c("(first)", "(tie)"))
  other <- tasting_plan(recurring_design(4), 6, ties = TRUE, seed = 2)
  for (key in list(other, recurring_design(4), questionnaire(recurring_design(4), 6))) {
    expect_refusal(read_choices(files[["answers.csv"]], model, key), "belongs to the tasting plan")
  }
  expect_refusal(read_choices(entries[-1], model, other), "has another code")

  before <- tools::md5sum(files)
  expect_message(write_tasting(plan, dirname(files[[1]])), "left as it is")
  expect_refusal(write_tasting(other, dirname(files[[1]])), "does not belong to this plan")
  unlink(files[["plan.rds"]])
  expect_refusal(write_tasting(other, dirname(files[[1]])), "answers.csv.* does not belong")
  expect_identical(tools::md5sum(files[1:5]), before[1:5])
})

test_that("users' text stays text, in any language", {
  odd <- scheffe_model(c("<script>", "a&b", "=1+1"), 1)
  own <- tasting_plan(rated_design(3, odd), 1, scale = c(`<i>` = 1, `"x"` = 2), seed = 1)
  files <- write_tasting(
    own, withr::local_tempdir(), question = "\u0623\u064a <img src=x> {x}", labels = c(
      taster = "<u>", language = "ar\"><b"
    )
  )
  pages <- paste(vapply(files[1:4], text_of, ""), collapse = "")
  expect_false(grepl("<script>|<img|<i>|<u>|ar\">", pages))
  expect_match(pages, "\u0623\u064a &lt;img src=x&gt; {x}", fixed = TRUE)
  expect_match(text_of(files[["ballots.html"]]), "dir=\"rtl\"")
  expect_refusal(write_tasting(own, tempdir(), labels = c(taste = "x")), "not among the labels")
})
