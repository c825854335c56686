# What a summary says of runs that are ratings, or readings of batches.

# The numbers of `batches` and of `people`; NULL unless the runs are ratings, or share batches that
# have errors.
count_tastings <- function(fit) {
  if (is.null(fit[["data"]])) {
    return(NULL)
  }
  runs <- stored_runs(fit, NULL)
  if (anyDuplicated(runs$batches) > 0 && !is.null(c(runs$people, fit[["batches"]]))) {
    list(batches = max(runs$batches), people = max(runs$people, 0))
  }
}

# The share of the variance between the batches' means that the fitted surface explains. The means
# are adjusted for the fit's effects. NULL where count_tastings() is.
batch_r_squared <- function(fit, call) {
  if (is.null(count_tastings(fit))) {
    return(NULL)
  }
  runs <- stored_runs(fit, call)
  shifts <- order_shifts(fit, runs)
  values <- cbind(runs$y - shifts, runs$y - run_means(fit, fit_surface(fit), NULL, runs, call))
  factors <- c(list(rep(1, length(runs$y))), runs$factors, runs$random[runs$person_column])
  factors <- Filter(anyDuplicated, factors)
  sums <- rowsum(run_weights(runs) * cbind(1, without_effects(values, factors)), runs$batches)
  squares <- colSums(sums[, 2:3, drop = FALSE]^2 / sums[, 1])
  if (squares[[1]] > 0) 1 - squares[[2]] / squares[[1]] else NA_real_
}
