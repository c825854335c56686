# Lints all R code: the package, its tests and vignettes, and the scripts around it.

folders <- c("R", "tests", "vignettes", "tools", "dev", "bench")
files <- list.files(folders, "[.](R|Rmd)$", recursive = TRUE, full.names = TRUE)
files <- setdiff(files, "R/extendr-wrappers.R")

# Tests see the package, testthat and their helpers.
library(mixchoice)
library(testthat)
invisible(source_test_helpers("tests/testthat", env = globalenv()))

# A file's lints depend on its text, on the definitions that it names, and on the linter's set-up.
# One that was clean in the same state is not linted again.
shared <- list(readLines(".lintr"), readLines("NAMESPACE"), packageVersion("lintr"), getRversion())
defined <- c(as.list(asNamespace("mixchoice")), as.list(globalenv()))
state_of <- function(file) {
  text <- readLines(file, warn = FALSE)
  named <- sort(intersect(names(defined), unlist(strsplit(text, "[^[:alnum:]._]+"))))
  arguments <- lapply(defined[named], function(x) if (is.function(x)) names(formals(args(x))))
  rlang::hash(list(file, text, arguments, shared))
}

record <- ".build/lint-clean.txt"
states <- vapply(files, state_of, "")
is_new <- !states %in% if (file.exists(record)) readLines(record)
lints <- lapply(files[is_new], lintr::lint)
dir.create(dirname(record), showWarnings = FALSE)
writeLines(setdiff(states, states[is_new][lengths(lints) > 0]), record)

lints <- unlist(lints, recursive = FALSE)
invisible(lapply(lints, print))
cat(length(lints), "lints in", length(files), "files, of which", sum(is_new), "had changed\n")
quit(status = as.integer(length(lints) > 0))
