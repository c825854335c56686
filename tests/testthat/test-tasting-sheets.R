skip_without_pdf()
browser <- local_browser(frame = environment())
papers <- list(c(210, 297), c(215.9, 279.4))

printed <- function(plan, name, paper, ...) {
  pages <- printed_pages(browser, write_tasting(plan, withr::local_tempdir(), ...)[[name]], paper)
  expect_numbered(pages, plan)
  words <- do.call(rbind, pages)
  expect_true(all(words$left > 10, words$right < paper[[1]] - 10, words$bottom < paper[[2]] - 10))
  pages
}
codes_on <- function(pages, plan) {
  as.integer(unlist(lapply(pages, function(page) page_codes(page, plan)$word)))
}

test_that("long names and settings stay whole on the weighing sheet, beside every amount", {
  names <- c("homogenised whole milk from the farm", "Zuckerr\u00fcbensirupkonzentrat", "cream")
  levels <- c(
    "pasteurised at 72 \u00b0C for 15 s", "sterilised at 135 \u00b0C, then cooled overnight"
  )
  model <- scheffe_model(mixture_region(names, process = list(`heat treatment` = levels)), 1)
  plan <- tasting_plan(rated_design(12, model), 30, serving = 250, unit = "g", seed = 1)
  for (paper in papers) {
    texts <- page_texts(printed(plan, "weighing.html", paper))
    expect_lte(length(texts), 4)
    expect_match(texts, "Mixture")
    text <- paste(texts, collapse = " ")
    count <- function(words) lengths(regmatches(text, gregexpr(words, text, fixed = TRUE)))
    expect_equal(vapply(names, count, 1), rep(12, 3), ignore_attr = TRUE)
    expect_equal(sum(vapply(levels, count, 1)), 12)
    expect_true(all(vapply(paste(unlist(plan$preparation[names]), "g"), count, 1) > 0))
  }
})

test_that("a recipe that is longer than a page keeps its heading, and no page has only a title", {
  model <- scheffe_model(paste0("part", 1:45), 1)
  plan <- tasting_plan(rated_design(2, model), 4, serving = 30, seed = 1)
  pages <- printed(plan, "weighing.html", papers[[2]])
  expect_match(page_texts(pages), "Mixture [12] .*Ingredient.*part[0-9]")
  words <- do.call(rbind, pages)$word
  expect_equal(words[startsWith(words, "part")], rep(model$region$ingredients, 2))
})

test_that("short ballots share a page, trays come by sitting, and every cup has a label", {
  plan <- tasting_plan(recurring_design(6), 30, serving = 30, sets_per_sitting = 3, seed = 1)
  for (paper in papers[seq_len(repetitions(2))]) {
    ballots <- printed(plan, "ballots.html", paper)
    expect_lte(length(ballots), 60 / 4)
    expect_equal(codes_on(ballots, plan), plan$sheet$code)
    trays <- printed(plan, "trays.html", paper)
    expect_equal(codes_on(trays, plan), plan$sheet$code[order(plan$sheet$sitting)])
    sittings <- regmatches(page_texts(trays), gregexpr("Sitting .", page_texts(trays)))
    expect_equal(unlist(sittings), paste("Sitting", rep(1:2, each = length(trays) / 2)))
    labels <- printed(plan, "labels.html", paper)
    expect_match(page_texts(labels), "Mixture")
    large <- lapply(labels, function(page) page[page$bottom - page$top > 6.2, ])
    expect_equal(codes_on(large, plan), rep(plan$codes$code, each = 33))
  }
})

test_that("every page of a long ballot has its taster, and every sample its further questions", {
  questions <- list(sweetness = sweetness, body = c("thin", "right", "thick"), price = 0:100)
  plan <- tasting_plan(recurring_design(5, 3), 2, answer = "rank", questions = questions, seed = 1)
  for (paper in papers) {
    pages <- printed(
      plan, "ballots.html", paper, question = c(price = "What would you pay for a glass?")
    )
    expect_gt(length(pages), 2)
    for (page in pages) {
      taster <- as.integer(page$word[match("Taster", page$word) + 1])
      first <- as.integer(page$word[match("Question", page$word) + 1])
      served <- subset(plan$sheet, respondent == taster & trial == first)$code
      expect_equal(head(codes_on(list(page), plan), 12), c(served, rep(served, each = 3)))
    }
    expect_equal(sum(do.call(rbind, pages)$word %in% c("Sweetness", "Body", "glass?")), 90)
  }
})
