model <- scheffe_model(juice_region(), 1)
plan <- tasting_plan(recurring_design(4, n_blends = 4), 3, seed = 1)
cups <- transform(plan$sheet, place = 4 * (respondent - 1) + trial)
trials_with <- function(mixture) unique(cups$place[cups$mixture == mixture])
# Two mixtures that are the first taster's first pair.
pair <- cups$mixture[1:2]

answered_app <- function(frame = parent.frame()) {
  app <- local_tasting(plan, frame = frame)
  for (taster in rep(1:3, 4)) ask(app, form = next_form(app, taster, pick = 1))
  app
}

# The position that counts in each trial, according to the file; NA if none does.
counted <- function(app) {
  answers <- tryCatch(
    suppressMessages(read_choices(app$store$path, model, plan)),
    mixchoice_error = function(error) if (!grepl("No set", conditionMessage(error))) stop(error)
  )
  picks <- answers[answers$chosen == 1, ]
  replace(rep(NA, 12), 4 * (picks$respondent - 1) + picks$trial, picks$position)
}

test_that("restoring a batch leaves a wrong tap and another batch void, in either order", {
  voids <- list(c(taster = 1, trial = 1), c(mixture = pair[[1]]), c(mixture = pair[[2]]))
  covered <- list(1, trials_with(pair[[1]]), trials_with(pair[[2]]))
  withr::local_seed(1)
  for (k in seq_len(repetitions(40, 6))) {
    app <- answered_app()
    organiser <- signed_in(app)
    for (void in sample(voids)) organiser(action = sample(c("void", "redo"), 1), void)
    standing <- 1:3
    for (undone in sample(3)) {
      organiser(action = "restore", voids[[undone]])
      standing <- setdiff(standing, undone)
      expect_equal(
        which(is.na(counted(app))), sort(unique(c(numeric(), unlist(covered[standing]))))
      )
    }
  }
})

test_that("a question that was asked again keeps the right one of its answers", {
  app <- answered_app()
  organiser <- signed_in(app)
  tap <- c(taster = 1, trial = 1)
  batch <- c(mixture = pair[[1]])
  first <- function() counted(app)[[1]]
  organiser(action = "redo", tap)
  organiser(action = "void", batch)
  organiser(action = "restore", batch)
  expect_true(is.na(first()))
  ask(app, form = next_form(app, 1, pick = 2))
  for (subject in list(batch, tap)) {
    organiser(action = "void", subject)
    expect_true(is.na(first()))
    organiser(action = "restore", subject)
    expect_equal(first(), 2)
  }
  page <- organiser(action = "restore", tap)
  expect_match(main_text(page), "earlier answer counts in place of")
  expect_equal(first(), 1)
  organiser(action = "void", tap)
  expect_true(is.na(first()))
})

test_that("each void in the list is undone by its own button, also after a restart", {
  app <- answered_app()
  organiser <- signed_in(app)
  organiser(action = "redo", mixture = pair[[1]])
  ask(app, form = next_form(app, 1, pick = 2))
  organiser(action = "void", taster = 1, trial = 1)
  organiser(action = "void", mixture = pair[[1]])
  app <- local_tasting(plan, app$store$path)
  organiser <- signed_in(app)
  forms <- undo_forms(organiser())
  expect_length(forms, 3)
  organiser(forms[[3]])
  expect_equal(which(is.na(counted(app))), trials_with(pair[[1]]))
  expect_equal(undo_forms(organiser(forms[[1]])), forms[2])
  expect_equal(counted(app), rep(1, 12))
})

test_that("an action that changes nothing says why", {
  app <- local_tasting(plan)
  ask(app, form = next_form(app, 1, pick = 1))
  signed_in(app)(action = "void", taster = 1, trial = 1)
  organiser <- signed_in(app)
  says <- function(text, ...) expect_match(main_text(organiser(...)), text)
  says("no taster 9. They are numbered from 1 to 3", action = "void", taster = 9, trial = 1)
  says("taster 2 has no question 5. .* 1 to 4", action = "void", taster = 2, trial = 5)
  says("as numbers", action = "void", taster = "<b>", trial = 5)
  says(
    "Taster 2, question 1 \\(.*\\) has not been answered", action = "redo", taster = 2, trial = 1
  )
  says("Taster 1, question 1 \\(.*\\) is void already", action = "void", taster = 1, trial = 1)
  says("Mixture .* has no such void", action = "restore", mixture = pair[[1]])
  says("is in no answer yet", action = "void", mixture = setdiff(cups$mixture, pair)[[1]])
  says("the plan has no mixture 77", action = "void", mixture = 77)
  expect_equal(read.csv(app$store$path)$event, c("start", "answer", "void"))
})

test_that("a second void of a batch covers the earlier answers too", {
  app <- local_tasting(plan)
  organiser <- signed_in(app)
  for (taster in 1:2) {
    for (trial in 1:4) ask(app, form = next_form(app, taster, pick = 1))
    organiser(action = "void", mixture = pair[[1]])
  }
  before <- counted(app)
  page <- organiser(undo_forms(organiser())[[2]])
  expect_match(main_text(page), "another still stands")
  expect_equal(counted(app), before)
})

test_that("the list tells a question's voids apart, and an undo that changes no answer says so", {
  app <- answered_app()
  organiser <- signed_in(app)
  tap <- c(taster = 1, trial = 1)
  organiser(action = "void", tap)
  organiser(action = "redo", tap)
  ask(app, form = next_form(app, 1, pick = 2))
  page <- organiser(action = "restore", tap)
  expect_match(main_text(page), "answer that counts stays the same")
  page <- organiser(action = "void", tap)
  expect_match(
    main_text(page),
    sprintf("chose %d: voided Undo .* chose %d: voided Undo", cups$code[[2]], cups$code[[1]])
  )
})
