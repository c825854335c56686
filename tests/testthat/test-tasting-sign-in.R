plan <- tasting_plan(recurring_design(4), 3, seed = 1)

test_that("five wrong PINs lock the page, even for the right one, but not the tasters", {
  app <- local_tasting(plan)
  statuses <- vapply(c(1:5, 2468), function(pin) ask(app, "organiser", c(pin = pin))$status, 1L)
  expect_equal(statuses, c(rep(403, 5), 429))
  expect_equal(ask(app, "taster=1")$status, 200)
  app$locked_until <- -Inf
  ask(app, "organiser", c(pin = 6))
  expect_gt(app$locked_until, clock() + 100)
  app$locked_until <- -Inf
  expect_match(signed_in(app)()$content, "0 of 12 answers")
})

test_that("a made-up PIN does not follow from R's seed", {
  skip_if_not_installed("shiny")
  pins <- replicate(3, withr::with_seed(1, {
    conditionMessage(rlang::catch_cnd(tasting_app(plan, withr::local_tempfile()), "message"))
  }))
  expect_match(pins, "PIN is [0-9]{6}")
  expect_gt(length(unique(pins)), 1)
})

test_that("a PIN may be typed in the digits of another script", {
  app <- local_tasting(plan)
  expect_equal(ask(app, "organiser", c(pin = "\u0662\u0664\u0666\u0668"))$status, 303)
  expect_refusal(check_pin(strrep("\u200f", 4), NULL), "4 to 64 characters")
})
