library(testthat)
library(mixchoice)

# CRAN allows ten minutes for a whole check, so it runs the main file of each stage.
main <- c(
  "engine", "table", "region", "model", "prior", "design", "design-paper", "search",
  "judge-criteria", "fit", "fit-choices", "fit-mixture", "decide", "round", "field-questionnaire",
  "plot-design", "file-read", "file-write", "study", "opdesmixr", "package-release"
)
everything <- identical(Sys.getenv("NOT_CRAN"), "true")
test_check("mixchoice", filter = if (!everything) paste0("^", main, "$", collapse = "|"))
