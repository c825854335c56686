# For dev/test-ggtern.sh: runs the test files whose names match, or counts their tests as skipped.
# Usage: Rscript dev/test-ggtern.R skip PATTERN, or run PATTERN FOLDER

count_skipped <- function(pattern) {
  files <- list.files("tests/testthat", "^test-.*[.]R$", full.names = TRUE)
  files <- files[grepl(pattern, sub("^test-(.*)[.]R$", "\\1", basename(files)))]
  n_tests <- sum(grepl("^ *test_that[(]", unlist(lapply(files, readLines))))
  cat("[ FAIL 0 | WARN 0 | SKIP", n_tests, "| PASS 0 ]\n")
}

run_tests <- function(pattern, folder) {
  problem <- asNamespace("mixchoice")$ggtern_problem()
  if (nzchar(problem)) {
    stop("ggtern cannot draw in this environment: ", problem, call. = FALSE)
  }
  packages <- c("ggplot2", "ggtern", "patchwork", "cowplot")
  versions <- vapply(packages, function(package) format(utils::packageVersion(package)), "")
  cat("R ", format(getRversion()), " with ", toString(paste(packages, versions)), "\n", sep = "")
  Sys.setenv(NOT_CRAN = "true")
  testthat::test_local(folder, filter = pattern, reporter = "check", load_package = "installed")
}

arguments <- commandArgs(trailingOnly = TRUE)
invisible(switch(arguments[[1]],
  run = run_tests(arguments[[2]], arguments[[3]]),
  skip = count_skipped(arguments[[2]])
))
