# Simulated consumers and a simulated kitchen, with the faults that real ones have. The package's
# own simulation is not used, so that the benchmark does not share its assumptions.

# The standard deviations of a batch's error and of a person's slopes, the bonus of the day's first
# sample and of each set's, the loss for each unit of the sample before, and the share of careless
# people. The order effects are about those of a public panel for goji juices. The rest are assumed.
ordinary_panel <- list(
  batch = 0.2, slopes = 1.5, first = 0.5, in_set = 0.2, contrast = 0.2, careless = 0.1
)
ideal_panel <- lapply(ordinary_panel, function(value) 0)

# The answer for each cup of a tasting plan's `sheet`. `x` has the cups' ingredients, and `utility`
# their recipes' utilities.
consumer_answers <- function(sheet, x, utility, answer, panel) {
  person <- match(sheet$respondent, unique(sheet$respondent))
  set <- paste(person, sheet$trial)
  n <- max(person)
  served <- utility + rnorm(max(sheet$mixture), sd = panel$batch)[sheet$mixture]
  is_first <- !duplicated(person)
  previous <- ifelse(is_first, 0, c(0, head(served - mean(served), -1)))
  slopes <- matrix(rnorm(n * ncol(x), sd = panel$slopes), n)
  own <- rowSums(slopes[person, , drop = FALSE] * (as.matrix(x) - 1 / ncol(x)))
  felt <- served + own + panel$first * is_first - panel$contrast * previous
  if (answer != "rating") felt <- felt + panel$in_set * !duplicated(set)
  felt <- ifelse(runif(n)[person] < panel$careless, -1, felt) - log(rexp(length(felt)))
  if (answer == "rating") {
    rating <- 6 + 1.1 * felt + rnorm(n)[person] + rnorm(length(felt), sd = 0.8)
    return(pmin(9, pmax(1, round(rating))))
  }
  ranks <- ave(-felt, set, FUN = rank)
  if (answer == "rank") ranks else as.integer(ranks == 1)
}
