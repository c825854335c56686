# Simulated liking on a simplex, in six shapes. Only the first is a polynomial.

uniform_mixtures <- function(n, q) {
  proportions(matrix(rexp(n * q), n), 1)
}

# The weighted squared distance of each row of `x` from `point`, over some of the ingredients.
squared_distance <- function(x, point, weights, among = TRUE) {
  colSums((weights * (t(x) - point)^2)[among, , drop = FALSE])
}

bump <- function(x, point, weights, width) {
  exp(-squared_distance(x, point, weights) / (2 * width^2))
}

# Each takes the ideal blend and how much each ingredient counts, and gives a function of blends.
shapes <- list(
  quadratic = function(ideal, weights) function(x) -squared_distance(x, ideal, weights),
  cone = function(ideal, weights) function(x) -sqrt(0.001 + squared_distance(x, ideal, weights)),
  bell = function(ideal, weights) function(x) bump(x, ideal, weights, 0.25),
  fechner = function(ideal, weights) {
    function(x) -squared_distance(log(x + 0.05), log(ideal + 0.05), weights)
  },
  cliff = function(ideal, weights) {
    edge <- min(ideal[[1]], 0.5) + 0.15
    function(x) {
      3 * (x[, 1] - plogis(x[, 1], edge, 0.04)) - 2 * squared_distance(x, ideal, weights, -1)
    }
  },
  twin = function(ideal, weights) {
    others <- uniform_mixtures(20, length(ideal))
    rival <- others[which.max(squared_distance(others, ideal, 1)), ]
    function(x) bump(x, ideal, weights, 0.22) + 0.7 * bump(x, rival, weights, 0.22)
  }
)

# The best blend has a utility of zero, and the average one of -1.5.
simulated_liking <- function(shape, q, seed) {
  set.seed(seed)
  ideal <- proportions(rgamma(q, 1.5))
  liking <- shapes[[shape]](ideal, exp(rnorm(q, sd = 0.4)))
  sample <- uniform_mixtures(20000, q)
  values <- liking(sample)
  lack <- function(roots) -liking(t(proportions(roots^2)))
  highest <- -optim(sqrt(sample[which.max(values), ]), lack, method = "BFGS")$value
  function(blends) unname(1.5 * (liking(as.matrix(blends)) - highest) / (highest - mean(values)))
}
