plan <- tasting_plan(recurring_design(6), 3, seed = 1)

table_rows <- function(page, id) {
  table <- sub(
    sprintf("(?s).*<table id=\"%s\">.*?<tbody>(.*?)</tbody>.*", id), "\\1", page, perl = TRUE
  )
  gsub("</?t[dr]>", "", gsub("</td><td>", "|", strsplit(table, "\n")[[1]]))
}

test_that("the organiser sees each taster's questions, and who needs which cups", {
  app <- local_tasting(plan)
  for (taster in rep(1:2, c(6, 2))) ask(app, form = next_form(app, taster, pick = 1))
  organiser <- signed_in(app)
  expect_false(grepl("serve again", main_text(organiser())))
  organiser(action = "void", taster = 1, trial = 4)
  organiser(action = "redo", taster = 1, trial = 6)
  page <- organiser(action = "redo", taster = 2, trial = 1)
  expect_equal(
    table_rows(page$content, "questions"),
    c("1|1&ndash;3, 5|6|4", "2|2|1, 3&ndash;6|", "3||1&ndash;6|")
  )
  cups <- plan$sheet[11:14, ]
  expect_equal(
    table_rows(page$content, "cups"),
    paste0(c("1|6|", "2|1|"), c(toString(cups$code[1:2]), toString(cups$code[3:4])))
  )
  for (code in cups$code) {
    total <- sprintf(
      "%d &times; %d (mixture %d)", sum(cups$code == code), code,
      cups$mixture[cups$code == code][[1]]
    )
    expect_match(page$content, total, fixed = TRUE)
  }
  ask(app, form = next_form(app, 1, pick = 2))
  expect_length(table_rows(organiser()$content, "cups"), 1)
})
