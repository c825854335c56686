sweetener <- paper_example("sweetener", kappa = 5)
find <- function(..., n_starts = 4, seed = 1) {
  control <- search_control(...)
  choice_design(sweetener$model, sweetener$prior, 7,
    n_starts = n_starts, seed = seed, control = control
  )
}

test_that("a seed gives the identical design on any number of threads", {
  for (method in c("auto", "exchange")) {
    expect_identical(find(method, threads = 2), find(method, threads = 1))
  }
  expect_false(identical(find("exchange", seed = 2)$mixtures, find("exchange")$mixtures))
  expect_identical(withr::with_seed(1, find(seed = NULL)), withr::with_seed(1, find(seed = NULL)))
})

test_that("forked workers give the same design", {
  skip_on_os("windows")
  expected <- find(threads = 2)
  found <- parallel::mclapply(1:2, function(k) find(threads = 2), mc.cores = 2)
  expect_identical(found, list(expected, expected))
})

test_that("a search from a given start begins at its value and never gets worse", {
  start <- sweetener$designs$I
  for (method in c("auto", "exchange")) {
    history <- find(method, start = start, n_starts = 1)$search$history
    expect_equal(history$value[[1]], design_criteria(start)$I)
    expect_false(is.unsorted(rev(history$value)))
  }
  expect_equal(find("exchange", start = as.data.frame(start), n_starts = NULL)$search$n_starts, 1)
  expect_refusal(find(start = as.array(start)[, , 1:6]), "`start` has 6 choice sets")
})

test_that("max_passes is obeyed and reported", {
  design <- find("exchange", max_passes = 2)
  expect_equal(design$search$starts$rounds, rep(2, 4))
  expect_output(print(design), "still improving")
})

test_that("a time limit returns the best design so far", {
  design <- find(time_limit = 0.01, n_starts = 1e5)
  expect_equal(design$search$ending, "time_limit")
  expect_identical(design$value, design_criteria(design)$I)
  expect_output(print(design), "time limit")
})

test_that("a search that has no time for one round says so", {
  prior <- prior_normal(numeric(62), sd = 1)
  control <- search_control(time_limit = 1e-3)
  expect_caution(choice_design(scheffe_model(7, 3), prior, 300, control = control), "first round")
})

test_that("effort asks for more or less search", {
  rounds <- function(effort) sum(find(effort = effort, n_starts = NULL)$search$starts$rounds)
  expect_false(is.unsorted(c(2 * rounds(0.1), rounds(1), rounds(10) / 2)))
  expect_refusal(search_control(effort = 0), "`effort` must be a number from 0.01")
})
