plan <- tasting_plan(rated_design(3), 2, questions = list(mouth_feel = 1:5, sweetness = sweetness))
first_page <- function(...) ask(local_tasting(plan, ...), "taster=1")

test_that("a page runs in the direction of its language, whatever its question starts with", {
  direction <- function(language, question = "Cola: \u0623\u064a") {
    page <- first_page(question = question, labels = c(language = language))$content
    sub("(?s).*<html [^>]*dir=\"(...)\".*", "\\1", page, perl = TRUE)
  }
  for (language in c("ar", "ar-EG", "HE", "fa_IR", "ur", "az-Arab")) {
    expect_equal(direction(language), "rtl")
  }
  for (language in c("en", "arn", "ku-Latn", "sd-Deva")) {
    expect_equal(direction(language, "\u05d7\u05d5\u05de\u05d5\u05e1: do you like it?"), "ltr")
  }
  expect_note(first_page(question = "\u0623\u064a"), "name the language")
})

test_that("the ends of the default scale suit the question, and can be translated", {
  ends <- function(...) {
    sub(".* 1 (\\D+) 2 3 .* 8 9 (\\D+) [0-9]{3} .*", "\\1/\\2", main_text(first_page(...)))
  }
  expect_equal(ends(), "Dislike extremely/Like extremely")
  expect_equal(ends(question = "Do you like this soup?"), ends())
  expect_equal(ends(question = "How bitter is it?"), "Lowest/Highest")
  expect_equal(ends(question = "Does it taste like mango?"), "Lowest/Highest")
  expect_equal(ends(labels = c(lowest = "Schlecht", highest = "Gut")), "Schlecht/Gut")
})

test_that("further questions go by their names, unless they are worded", {
  expect_match(main_text(first_page()), "like this sample.*Mouth feel.*Sweetness")
  worded <- main_text(first_page(question = c(sweetness = "How <sweet>?", "Good?")))
  expect_match(worded, "Good\\?.*Mouth feel.*How &lt;sweet&gt;")
  expect_refusal(first_page(question = c(Sweetness = "?")), "not among the plan's questions")
  expect_refusal(first_page(question = c("Good?", sweet = "?")), "named mouth_feel, sweetness")
})

test_that("further scales show their ends and their labelled points, on paper and on tablets", {
  long <- setNames(0:14, replace(character(15), 8, "About right"))
  plan <- tasting_plan(recurring_design(1), 1, questions = list(liking = 1:9, salt = long))
  app <- local_tasting(plan)
  for (page in list(ask(app, "taster=1"), list(content = ballots_page(plan, app$words)))) {
    expect_match(main_text(page), "Dislike extremely.*0 &hellip; 7 About right &hellip; 14")
  }
})
