cocktail <- paper_example("cocktail")
design <- cocktail$designs$I
table <- as.data.frame(design)
import <- function(x, ...) as.array(as_choice_design(x, cocktail$model, ...))

test_that("tables and arrays come back unchanged and without a word", {
  expect_identical(expect_silent(import(table)), as.array(design))
  expect_identical(import(as.matrix(table)), as.array(design))
  expect_identical(import(unname(as.array(design))), as.array(design))
  expect_identical(import(as.array(design)[3:1, , ]), as.array(design))
  expect_equal(import(as.data.frame(design, scale = "pseudo"), scale = "pseudo"), as.array(design))
})

test_that("rows and columns may come in any order, with any labels", {
  typed <- table[withr::with_seed(1, sample(32)), 5:1]
  typed$choice_set <- paste("set", typed$choice_set)
  typed$alternative <- LETTERS[typed$alternative]
  typed$note <- "tasty"
  names(typed)[c(1, 5)] <- c(" Lemon ", "Choice set")
  expect_identical(import(typed), as.array(design))
})

test_that("percentages are recognised by their sum or their sign", {
  typed <- table
  typed[3:5] <- 100 * typed[3:5]
  expect_message(found <- import(typed), "percentages", class = "mixchoice_message")
  expect_equal(found, as.array(design))
  typed[3:5] <- lapply(typed[3:5], function(x) factor(paste0(x, " %")))
  expect_equal(import(typed), as.array(design))
})

test_that("rounded rows are rescaled within the bounds, with a message", {
  typed <- table
  typed[1, 3:5] <- c(0.3, 0.36, 0.35)
  expect_message(found <- import(typed), "1 row .* rescaled: 1")
  expect_equal(sum(found[, 1, 1]), 1)
  expect_identical(found[["mango", 1, 1]], 0.3)
})

test_that("rows that are really off are refused by their number", {
  with_row <- function(row, values) {
    table[row, 3:5] <- values
    import(table)
  }
  expect_refusal(with_row(7, c(0.5, 0.3, 0.17)), "Row 7 of `x` sums to 0.97")
  expect_refusal(with_row(7, c(50, 30, 20)), "Row 7 of `x` sums to 100")
  expect_refusal(with_row(9, c(0.29, 0.41, 0.3)), "Row 9 .*mango.*bound of 0.3")
  expect_refusal(with_row(2, c(0.5, NA, 0.2)), "Row 2 .*blackcurrant")
  expect_refusal(with_row(3, c("0.5", "0,3", "0.2")), "Row 3 .*0,3")
})

test_that("a faulty layout is refused with its place", {
  expect_refusal(import(table[-6, ]), "Choice set 3 .* 1 alternative, not 2")
  expect_refusal(import(table[c(1:32, 4), ]), "Row 33 .* alternative 2 of choice set 2")
  expect_refusal(import(table[-1]), "no column \"choice_set\"")
  expect_refusal(import(table[-5]), "no column for \"lemon\"")
  expect_refusal(import(cbind(table, lemon = 0)), "duplicate columns")
  expect_refusal(import(table[0, ]), "no rows")
  expect_refusal(import(array(0.5, c(2, 2, 8))), "3 ingredients")
})
