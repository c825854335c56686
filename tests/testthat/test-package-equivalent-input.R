# Input that differs only in its form must give the same numbers, in every export.

# All the numbers in a result; for a plot, those that are drawn.
numbers_in <- function(x) {
  if (inherits(x, "ggplot")) {
    x <- lapply(x$layers, function(layer) if (is.data.frame(layer$data)) layer$data else x$data)
  }
  if (is.list(x)) unlist(lapply(unname(x), numbers_in)) else if (is.numeric(x)) as.double(x)
}

results_of <- function(calls) {
  unlink("study", recursive = TRUE)
  Map(function(name, args) {
    capture.output(result <- withr::with_seed(1, rlang::exec(name, !!!args)))
    numbers_in(result)
  }, names(calls), calls)
}

# `change` gets every argument that is a plain vector, matrix or table, and every column of those.
with_changed_arguments <- function(calls, change) {
  visit <- function(x) {
    if (is.data.frame(x)) {
      x[] <- lapply(x, change)
    }
    if (is.atomic(x) || is.data.frame(x)) change(x) else x
  }
  lapply(calls, lapply, visit)
}

test_that("integers, doubles, tibbles, factors and awkward names change no result", {
  skip_on_cran()
  skip_if_not_installed("tibble")
  withr::local_dir(withr::local_tempdir())
  withr::local_pdf(NULL)
  calls <- valid_calls()
  expected <- results_of(calls)
  expect_gt(length(unlist(expected)), 1e4)

  changes <- list(
    integers = function(x) if (is.double(x) && all(x == round(x))) `mode<-`(x, "integer") else x,
    doubles = function(x) if (is.integer(x)) `mode<-`(x, "double") else x,
    tibbles = function(x) if (is.data.frame(x)) tibble::as_tibble(x) else x,
    factors = function(x) if (is.character(x) && length(x) > 1) factor(x) else x
  )
  if (!is_long_run()) {
    each <- changes[c("integers", "tibbles", "factors")]
    changes <- list(together = function(x) Reduce(function(y, change) change(y), each, x))
  }
  for (form in names(changes)) {
    expect_equal(results_of(with_changed_arguments(calls, changes[[form]])), expected, label = form)
  }
  expect_equal(results_of(valid_calls(c("cr\u00e8me 30%", "%s %n {x}", "a b"))), expected)
})
