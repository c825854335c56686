# A score test of whether raters' tastes differ, which is about standard normal if they do not. It
# asks whether each one's departures from the batches' means follow the recipes more than their own
# scatter would make them. NULL without raters.
rater_difference <- function(runs, model) {
  if (anyDuplicated(runs$people) == 0) {
    return(NULL)
  }
  person <- runs$people
  sample <- combined_levels(runs$batches, blend_keys(runs$points, model$region), runs$group)
  residuals <- without_effects(runs$y, list(sample, person))[, 1]
  x <- scale(runs$points, scale = FALSE)
  x <- t(t(x) / point_widths(t(runs$points), model$region))
  shapes <- without_effects(cbind(x, rowSums(x^2)), list(person))
  squares <- rowsum(cbind(residuals^2, rowSums(shapes^2)), person)
  excess <- rowSums(rowsum(shapes * residuals, person)^2) -
    squares[, 1] * squares[, 2] / pmax(tabulate(person) - 1, 1)
  is_noisy <- sum(residuals^2) > float_noise * sum((runs$y - mean(runs$y))^2)
  if (is_noisy && any(abs(excess) > float_noise * squares[, 1] * squares[, 2])) {
    sum(excess) / sqrt(sum(excess^2))
  }
}
