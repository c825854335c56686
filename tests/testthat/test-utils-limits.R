test_that("R CMD check gets at most two threads", {
  withr::local_options(mixchoice.threads = 16)
  withr::local_envvar(`_R_CHECK_LIMIT_CORES_` = NA, `_R_CHECK_PACKAGE_NAME_` = NA)
  expect_equal(default_threads(NULL), 16)
  withr::local_envvar(`_R_CHECK_LIMIT_CORES_` = "TRUE")
  expect_equal(default_threads(NULL), 2)
})

test_that("large problems are within the memory limit", {
  withr::local_options(mixchoice.max_memory = 8e9)
  threads <- function(q, n_sets, n_draws) {
    prior <- list(draws = matrix(0, n_draws, 0))
    plan <- new_plan(
      list(list(model = scheffe_model(q, 3), prior = prior)), "choice", n_sets, 4, NULL
    )
    search_threads(plan, 2, NULL)
  }
  expect_equal(threads(12, 10000, 2000), 2)
  expect_equal(threads(6, 1e5, 1e5), 2)
  expect_equal(threads(12, 300, 8000), 1)
  expect_refusal(threads(20, 1500, 20000), "GB of memory")
})

test_that("under a memory cap, what would not fit is refused", {
  skip_on_cran()
  skip_if_not(Sys.info()[["sysname"]] == "Linux")
  code <- "tryCatch(mixchoice::sample_region(3, 5e7), mixchoice_error = function(e) cat('refused'))"
  command <- paste("ulimit -v 1500000;", file.path(R.home("bin"), "Rscript"), "-e", shQuote(code))
  withr::local_envvar(R_TESTS = "", OPENBLAS_NUM_THREADS = "1")
  expect_equal(system(command, intern = TRUE), "refused")
})
