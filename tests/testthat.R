library(testthat)
library(mixchoice)

test_check("mixchoice")
