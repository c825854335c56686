# A helper that dev/test-ggtern.sh adds to its copy of the tests. It leaves out those that do not
# speak of ggtern, since they have already run with the machine's own ggplot2.
test_that <- function(desc, code) {
  code <- substitute(code)
  if (any(grepl("ggtern", c(desc, deparse(code))))) {
    eval(as.call(list(testthat::test_that, desc, code)), parent.frame())
  }
}
