test_that("R's own time limit ends a search with its own error", {
  withr::defer(setTimeLimit())
  example <- paper_example("cocktail")
  search <- function() {
    setTimeLimit(elapsed = 0.3, transient = TRUE)
    choice_design(example$model, example$prior, 16, n_starts = 1e5)
  }
  expect_error(suppressMessages(search()), "time limit")
})

test_that("a long search shows a progress bar", {
  skip_on_cran()
  errors <- withr::local_tempfile()
  callr::r(stderr = errors, function() {
    options(cli.progress_show_after = 0)
    example <- mixchoice::paper_example("cocktail")
    control <- mixchoice::search_control(time_limit = 1, progress = TRUE)
    mixchoice::choice_design(example$model, example$prior, 16, n_starts = 1e4, control = control)
  })
  expect_match(readLines(errors, warn = FALSE), "Searching.*%", all = FALSE)
})

test_that("a damaged object gives an error, not a crash", {
  design <- paper_example("cocktail")$designs$I
  design$mixtures[[1]] <- NA
  expect_refusal(design_criteria(design), "edited by hand")
})
