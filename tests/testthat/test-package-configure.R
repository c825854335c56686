# The configure script, on a copy of its inputs and with a mock toolchain.

skip_on_os("windows")
roots <- test_path("..", "..", c(".", file.path("00_pkg_src", "mixchoice")))
root <- normalizePath(roots[file.exists(file.path(roots, "tools", "configure.R"))])[1]
skip_if(is.na(root), "the sources are not at hand")

configure <- function(makevars, has_target) {
  withr::local_dir(withr::local_tempdir())
  for (folder in c("src", "bin", "target lib")) dir.create(folder)
  inputs <- c("DESCRIPTION", paste0(makevars, ".in"))
  file.copy(file.path(root, inputs), inputs)
  for (tool in c("cargo", "rustc")) {
    script <- 'if [ "$1" = --version ]; then echo %s 1.99.0; else echo "%s/target lib"; fi'
    writeLines(c("#!/bin/sh", sprintf(script, tool, getwd())), file.path("bin", tool))
    Sys.chmod(file.path("bin", tool), "755")
  }
  if (has_target) file.create("target lib/libstd-0123.rlib")
  withr::local_path(file.path(getwd(), "bin"))
  withr::local_envvar(R_TESTS = "")
  args <- c("--vanilla", shQuote(file.path(root, "tools", "configure.R")), makevars)
  said <- suppressWarnings(system2(file.path(R.home("bin"), "Rscript"), args, TRUE, TRUE))
  list(said = said, made = if (file.exists(makevars)) readLines(makevars))
}

test_that("a build for Windows stops at once without Rust's GNU target, and names the cure", {
  result <- configure("src/Makevars.win", has_target = FALSE)
  expect_equal(attr(result$said, "status"), 1)
  expect_match(result$said, "rustup target add \\w+-pc-windows-gnu", all = FALSE)
  expect_null(result$made)
})

test_that("with that target, or elsewhere, every blank of the template is filled", {
  made <- configure("src/Makevars.win", has_target = TRUE)$made
  expect_match(made, "--target \\w+-pc-windows-gnu", all = FALSE)
  expect_false(any(grepl("@[A-Z_]+@", made)))
  expect_match(configure("src/Makevars", has_target = FALSE)$made, "bin/cargo", all = FALSE)
})
