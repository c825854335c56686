plan <- tasting_plan(recurring_design(3), 30, serving = 30, seed = 1)

test_that("each code is printed in the middle of its sticky label", {
  skip_without_pdf()
  browser <- local_browser()
  own <- list(paper = c(150, 100), columns = 3, rows = 4, width = 40, height = 22, row_gap = 2)
  # The paper, and the centres of the labels from the makers' templates.
  cases <- list(
    list("Avery L7651", c(210, 297), 23.75 + 40.6 * 0:4, 21.3 + 21.2 * 0:12),
    list(5167, c(215.9, 279.4), 25.4 * (1.175 + 2.05 * 0:3), 25.4 * (0.75 + 0.5 * 0:19)),
    list("l7160", c(210, 297), 39 + 66 * 0:2, 34.2 + 38.1 * 0:6),
    list("5160", c(215.9, 279.4), 25.4 * (1.5 + 2.75 * 0:2), 25.4 * (1:10)),
    list(c(own, left = 5, top = 1), c(150, 100), 25 + 40 * 0:2, 12 + 24 * 0:3, n_taken = 1)
  )
  for (case in cases) {
    file <- write_tasting(plan, withr::local_tempdir(), label_stock = case[[1]])[["labels.html"]]
    pages <- printed_pages(browser, file, case[[2]])
    expect_numbered(pages, plan)
    expect_equal(attr(pages[[1]], "paper"), case[[2]], tolerance = 2e-3)
    places <- expand.grid(across = case[[3]], down = case[[4]])
    places <- tail(places, nrow(places) - case$n_taken %||% 0)
    labels <- do.call(rbind, lapply(pages, page_codes, plan))
    expect_equal(as.integer(labels$word), rep(plan$codes$code, each = 33))
    expect_length(pages, ceiling(198 / nrow(places)))
    expect_lt(max(abs((labels$left + labels$right) / 2 - rep_len(places$across, 198))), 0.5)
    expect_lt(max(abs((labels$top + labels$bottom) / 2 - rep_len(places$down, 198))), 0.7)
  }
})

test_that("a sheet that is unknown or cannot exist is refused before anything is written", {
  folder <- withr::local_tempfile()
  refused <- function(stock, text) {
    expect_refusal(write_tasting(plan, folder, label_stock = stock), text)
  }
  sheet <- c(columns = 4, rows = 20, width = 44.45, height = 12.7, column_gap = 12)
  refused("L9999", "one of \"L7651\", .* or measurements")
  refused(sheet[-2], "`label_stock\\$rows` must be a whole number")
  refused(c(sheet, pitch = 3), "\"pitch\", which is not among the measurements")
  refused(replace(sheet, 3:4, c(1.75, 0.5)), "in millimetres")
  refused(c(as.list(sheet), paper = "B5"), "\"A4\", \"Letter\", or a width")
  refused(sheet, "need 213.8 by .* but the paper has 210 by 297")
  expect_false(file.exists(folder))
  expect_length(write_tasting(plan, folder, label_stock = c(as.list(sheet), paper = "letter")), 6)
})
