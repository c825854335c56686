# A carry-over depends on the liking of the sample before, which pilot fits estimate. The first has
# no carry-over, and so overstates the differences between samples a little.

carry_over_pilots <- 2

# Adds the carry-over to some `answers` or runs. `pilot()` fits them without hidden tastes.
with_piloted_carry_over <- function(answers, pilot, call) {
  points <- answers$points[!duplicated(column_keys(t(answers$points))), , drop = FALSE]
  for (k in seq_len(carry_over_pilots)) {
    surface <- fit_surface(quietly_read(pilot(answers)))
    at <- engine_points(t(points), surface$model)
    values <- surface_utilities(surface, at, NULL, call)$utility
    answers <- with_carry_over(answers, list(points = points, values = unname(values)))
  }
  answers
}
