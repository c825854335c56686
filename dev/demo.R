library(mixchoice)

cocktail <- paper_example("cocktail")
seconds <- system.time(
  design <- choice_design(cocktail$model, cocktail$prior, n_sets = 16, seed = 1)
)[["elapsed"]]

writeLines("")
print(design)
cat(sprintf(
  "\nFound in %.1f s. The design of Becerra and Goos (2021) has I = %.6f; lower is better.\n",
  seconds, design_criteria(cocktail$designs$I)$I
))
