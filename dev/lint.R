# Lints all R code: the package, its tests and vignettes, and the scripts around it.

folders <- c("R", "tests", "vignettes", "tools", "dev", "bench")
files <- list.files(folders, "[.](R|Rmd)$", recursive = TRUE, full.names = TRUE)
files <- setdiff(files, "R/extendr-wrappers.R")

# Tests see the package, testthat and their helpers.
library(mixchoice)
library(testthat)
invisible(source_test_helpers("tests/testthat", env = globalenv()))

lints <- unlist(lapply(files, lintr::lint), recursive = FALSE)
invisible(lapply(lints, print))
cat(length(lints), "lints in", length(files), "files\n")
quit(status = as.integer(length(lints) > 0))
