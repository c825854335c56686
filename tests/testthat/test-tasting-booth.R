plan <- tasting_plan(recurring_design(4), 3, sets_per_sitting = 2, seed = 1)

test_that("a page that was open is told what became of its question", {
  app <- local_tasting(plan)
  organiser <- signed_in(app)
  form <- next_form(app, 1)
  send <- function(pick) main_text(followed(app, ask(app, form = c(form, pick = pick))))
  send(1)
  expect_match(send(2), "first answer counts")
  expect_equal(ask(app, "direct", c(form, pick = 2))$headers$`Content-Location`, "?taster=1")
  organiser(action = "void", taster = 1, trial = 1)
  for (pick in 1:2) expect_match(
    send(pick), "2 / 4 .*just sent has been withdrawn. No answer to it counts"
  )
  organiser(action = "redo", taster = 1, trial = 1)
  for (page in c(send(1), send(2), send(9), main_text(ask(app, "taster=1&already")))) {
    expect_match(page, "1 / 4 .*answer this question again")
    expect_false(grepl("counts", page))
  }
  expect_equal(app$store$ledger$status[[1]], "open")
})

test_that("the break follows the taster's progress, and it and the end say whose they are", {
  app <- local_tasting(plan)
  page <- function(query) main_text(ask(app, query))
  expect_match(page("taster=2&pause"), "1 / 4")
  for (trial in 1:2) ask(app, form = next_form(app, 2, pick = 1))
  for (query in c("taster=2", "taster=2&go=1")) {
    expect_match(page(query), "^Taster 2 Please take a break.*Not your number")
  }
  link <- sub(
    "(?s).*href=\"[?]([^\"]+)\">Go on.*", "\\1", ask(app, "taster=2")$content, perl = TRUE
  )
  link <- sub("&amp;", "&", link)
  ask(app, form = c(hidden_values(ask(app, link)$content), pick = 1))
  expect_match(page(link), "4 / 4")
  ask(app, form = next_form(app, 2, pick = 1))
  expect_match(page(link), "^Taster 2 You have finished.*Not your number")
  signed_in(app)(action = "redo", taster = 2, trial = 3)
  expect_match(page("taster=2"), "3 / 4")
})
