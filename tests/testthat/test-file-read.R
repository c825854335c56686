model <- scheffe_model(c("cr\u00e8me", "mango"), 1)
clean <- c(
  "respondent,choice_set,alternative,cr\u00e8me,mango,chosen",
  "1,1,1,0.25,0.75,1", "1,1,2,1,0,0", "1,2,1,0.5,0.5,0", "1,2,2,0,1,1",
  "2,1,1,0.25,0.75,0", "2,1,2,1,0,1"
)

read_lines <- function(lines, encoding = "UTF-8", mark = "", end = "\n") {
  file <- withr::local_tempfile()
  writeBin(
    iconv(paste0(mark, paste0(lines, end, collapse = "")), "UTF-8", encoding, toRaw = TRUE)[[1]],
    file
  )
  read_choices(file, model)
}
expected <- read_lines(clean)

test_that("the clean file gives its own numbers", {
  expect_equal(expected$mango, c(0.75, 0, 0.5, 1, 0.75, 0))
  expect_equal(expected$chosen, c(1, 0, 0, 1, 0, 1))
  expect_equal(expected$observation, rep(1:3, each = 2))
})

test_that("encodings and line ends make no difference", {
  for (encoding in c("UTF-8", "UTF-16LE", "UTF-16BE")) {
    expect_identical(read_lines(clean, encoding, "\ufeff", "\r\n"), expected)
    expect_identical(read_lines(clean, encoding, end = "\r"), expected)
  }
  expect_identical(read_lines(clean, "WINDOWS-1252"), expected)
})

test_that("the ways in which people lay a table out make no difference", {
  variants <- list(
    sub("^([12]),", "\\1.0,", clean),
    chartr(",.", ";,", clean), chartr(",", "\t", clean), gsub("0[.]([0-9]+)", "\"0,\\1\"", clean),
    gsub("0[.]([27]5)", "\\1 %", clean), c("Tasting, day 1; 6\" cups", "", clean, ",,,,,", ""),
    c(" Respondent ,Choice Set,ALTERNATIVE,Cr\u00e8me , Mango,Chosen", clean[c(7, 3, 5, 2, 6, 4)]),
    gsub("0[.]([27]5)", "\\1\u00a0%", clean), sub("mango", "\"Mango\n(g, dry)\"", clean),
    paste0(c("note", "6\" cup", "\"a, \"\"b\"\"\nc\"", "5\" cup", "it's", "#", ""), ",", clean)
  )
  for (marks in list(c("TRUE", "false"), c("Yes", "no"), c("X", ""), c("WAHR", "FALSCH"))) {
    variants <- c(
      variants, list(sub(",1$", paste0(",", marks[1]), sub(",0$", paste0(",", marks[2]), clean)))
    )
  }
  for (lines in variants) {
    expect_identical(read_lines(lines)[names(expected)], expected[names(expected)])
  }
})

test_that("a workbook is read from the sheet that has the table", {
  skip_if_not_installed("readxl")
  expect_identical(read_choices(test_path("fixtures", "answers.xlsx"), model), expected)
})

test_that("hidden sheets are left out, and several that fit have to be chosen from", {
  skip_if_not_installed("readxl")
  read <- function(...) read_choices(test_path("fixtures", "sheets.xlsx"), model, ...)
  expect_refusal(read(), "\"day 1\" and \"day 2\"")
  expect_identical(read(sheet = "all"), expected)
  expect_equal(read(sheet = "day 2")$respondent, c(2, 2))
  expect_equal(read(sheet = "draft")$respondent, c(9, 9))
  expect_refusal(read(sheet = c("day 1", "notes")), "no column")
})

test_that("units, other names and a level that lost its decimals are read", {
  expect_message(found <- read_lines(append(clean, ",,,g,g,", 1)), "row 2")
  expect_identical(found, expected)
  french <- setNames(expected[1:6], c("ID", "choice_set", "alternative", "A", "Mangue", "chosen"))
  columns <- setNames(c("ID", "A", "Mangue"), c("respondent", model$region$ingredients))
  expect_identical(read_choices(french, model, columns = columns), expected)
  sized <- scheffe_model(mixture_region(2, process = list(size = c("1.0", "1.5"))), 1)
  runs <- as_mixture_design(data.frame(x1 = 1, x2 = 0, size = c(1.5, 1)), sized)
  expect_equal(as.character(as.data.frame(runs)$size), c("1.5", "1.0"))
})

test_that("unanswered sets are left out and counted", {
  expect_message(found <- read_lines(replace(clean, 5, "1,2,2,0,1,")), "1 unanswered")
  expect_equal(found$choice_set, rep(1, 4))
  expect_equal(attr(found, "n_unanswered"), 1)
})

test_that("faults are named by their row in the file", {
  titled <- function(row, line) read_lines(c("Title", "", replace(clean, row, line)))
  expect_refusal(titled(3, "1,1,2,1,0,x"), "Row 5 .* second choice")
  expect_refusal(titled(3, "1,1,2,1,0,maybe"), "Row 5 .*maybe")
  expect_refusal(titled(4, "1,2,1,0.5,0.3,0"), "Row 6 .* sums to 0.8")
  expect_refusal(titled(4, "1,2,1,\"1,000\",0,0"), "Row 6 .*thousand")
  expect_refusal(titled(4, ",2,1,0.5,0.5,0"), "Row 6 .* label")
  expect_refusal(titled(4, ""), "Row 7 .* alone")
  expect_refusal(read_lines(sub("mango", "lime", clean)), "no column for \"mango\"")
  expect_refusal(read_lines(""), "no column")
  expect_refusal(read_lines("", end = ""), "is empty")
  expect_refusal(read_choices("no such file", model), "does not exist")
})

test_that("one stray byte does not turn a file in UTF-8 into another encoding", {
  file <- withr::local_tempfile()
  writeBin(c(charToRaw(paste(clean, collapse = "\r\n")), as.raw(c(0x2c, 0xe9))), file)
  expect_refusal(read_choices(file, model), "UTF-8, but its line 7 is not")
})

test_that("beside decimal commas, 1.200 in a further column is not taken for a decimal", {
  counted <- function(lines, separator) paste(lines, c("n", rep("1.200", 6)), sep = separator)
  expect_equal(read_lines(counted(clean, ","))$n, rep(1.2, 6))
  expect_equal(read_lines(counted(chartr(",.", ";,", clean), ";"))$n, rep("1.200", 6))
})

test_that("a typeset minus is read, and an unknown level gets only advice that can work", {
  process <- list(heat = c(-5, 20), pack = c("can", "bo\u00eete"))
  chilled <- scheffe_model(mixture_region(2, process = process), 1)
  read <- function(line) {
    file <- withr::local_tempfile()
    writeBin(charToRaw(paste0("run;x1;x2;heat;pack\n1;1;0;", line)), file)
    as.data.frame(read_design(file, chilled))
  }
  expect_equal(read("\u22122,5;can")$heat, -2.5)
  expect_refusal(read("0;boi\u0302te"), "accent")
  expect_no_match(conditionMessage(expect_refusal(read("0;cup"), "Row 2 .*cup")), "earlier")
  expect_refusal(read("25;can"), "earlier")
})

# A table as text, in a random one of the ways in which people save it.
random_text <- function(table) {
  separator <- sample(c(",", ";", "\t"), 1)
  mark <- sample(c(".", ","), 1)
  table <- table[sample(nrow(table)), sample(ncol(table))]
  names <- sample(c(identity, toupper), 1)[[1]](names(table))
  cells <- rbind(names, sapply(table, function(x) chartr(".", mark, x)))
  quoted <- grepl("[,;\"\n]", cells) | runif(length(cells)) < sample(0:2 / 2, 1)
  cells[quoted] <- paste0("\"", gsub("\"", "\"\"", cells[quoted]), "\"")
  lines <- apply(cells, 1, paste, collapse = paste0(separator, sample(c("", " "), 1)))
  lines <- append(lines, character(sample(0:2, 1)), sample(length(lines), 1))
  paste(c(if (runif(1) < 0.5) "Day 1; cups, 6\"", lines), collapse = sample(c("\n", "\r\n"), 1))
}

random_answers <- function() {
  table <- expand.grid(alternative = 1:2, choice_set = 1:3, respondent = 1:2)
  table$mango <- sample(0:20, 12) / 20
  table[["cr\u00e8me"]] <- 1 - table$mango
  table$chosen <- as.integer(table$alternative == rep(sample(2, 6, TRUE), each = 2))
  table$note <- sample(c("ok", "6\" cup", "a; b", "two\nlines", "it's", "#1", "\u00e9"), 12, TRUE)
  table
}

test_that("a random table, saved in a random way, gives its own values", {
  withr::local_seed(1)
  file <- withr::local_tempfile()
  for (k in seq_len(repetitions(40, 10))) {
    table <- random_answers()
    encoding <- sample(c("UTF-8", "UTF-16LE", "UTF-16BE", "WINDOWS-1252"), 1)
    writeBin(iconv(random_text(table), "UTF-8", encoding, toRaw = TRUE)[[1]], file)
    found <- read_choices(file, model)
    names(found) <- tolower(names(found))
    expect_equal(found[names(table)], table, ignore_attr = TRUE)
    table <- table[table$respondent == 1, c(2, 1, 5, 4)]
    writeBin(iconv(random_text(table), "UTF-8", encoding, toRaw = TRUE)[[1]], file)
    expect_equal(as.data.frame(read_design(file, model)), table, ignore_attr = TRUE)
  }
})

test_that("a damaged file gives valid mixtures and answers, or the package's own error", {
  withr::local_seed(2)
  file <- withr::local_tempfile()
  attempt <- function(code) tryCatch(suppressMessages(code), mixchoice_error = function(error) NULL)
  n_read <- 0
  for (k in seq_len(repetitions(120, 24))) {
    writeBin(damage(charToRaw(random_text(random_answers()[1:6, ]))), file)
    answers <- expect_no_warning(attempt(read_choices(file, model)))
    design <- expect_no_warning(attempt(as.data.frame(read_design(file, model))))
    for (found in Filter(length, list(answers, design))) {
      n_read <- n_read + 1
      expect_equal(found$mango + found[["cr\u00e8me"]], rep(1, nrow(found)))
    }
    expect_true(is.null(answers) || all(rowsum(answers$chosen, answers$observation) == 1))
  }
  expect_gt(n_read, repetitions(10, 2))
})
