# The fit to a first round of random pairs, answered by simulated tasters.
first_fit <- function(model, liking, n_sets = 10, n = 60, seed = 1, ...) {
  design <- random_pairs(model, n_sets, seed)
  fit_choices(simulate_choices(design, liking, n, seed = seed), model, ...)
}

measured_runs <- function(blends, truth, sd = 0.05, shift = 0, seed = 1) {
  blends <- as.data.frame(blends)
  ingredients <- blends[setdiff(names(blends), c("run", "block"))]
  cbind(
    blends, y = truth(ingredients) + shift + withr::with_seed(seed, rnorm(nrow(blends), sd = sd))
  )
}

dome_at <- function(ideal, height = 8) {
  function(blends) -height * colSums((t(blends[seq_along(ideal)]) - ideal)^2)
}

# One row for each alternative.
blends_of <- function(design) {
  as.data.frame(design)[region_columns(design$model$region)]
}

# The largest difference in any ingredient between each row of `a` and each of `b`.
recipe_gaps <- function(a, b) {
  apply(as.matrix(b), 1, function(other) apply(abs(t(a) - other), 2, max))
}
