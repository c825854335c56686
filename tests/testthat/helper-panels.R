# Simulated panels that rate batches, written without the package's own simulation.

# Everyone rates every blend, in an order of their own. `liking(blends, respondent)` gives their
# true ratings, to which a batch's error, their generosity and noise are added.
rated_panel <- function(blends, n, liking, batch_sd = 0, generosity = 1, sigma = 1, seed = 1) {
  withr::local_seed(seed)
  m <- nrow(blends)
  mixture <- c(replicate(n, sample(m)))
  data <- data.frame(
    respondent = rep(seq_len(n), each = m), position = seq_len(m), mixture, blends[mixture, ],
    row.names = NULL
  )
  data$y <- liking(blends[mixture, ], data$respondent) + rnorm(m, sd = batch_sd)[mixture] +
    rnorm(n, sd = generosity)[data$respondent] + rnorm(n * m, sd = sigma)
  data
}

# The first `n` people like x1 and dislike x2, and the others do the opposite.
opposed_camps <- function(n, size = 2) {
  function(blends, who) 5 + ifelse(who <= n, size, -size) * (blends$x1 - blends$x2)
}

quarter_blends <- function() {
  grid <- expand.grid(x1 = 0:4, x2 = 0:4) / 4
  cbind(grid, x3 = 1 - rowSums(grid))[rowSums(grid) <= 1, ]
}

vertices <- data.frame(x1 = c(1, 0, 0), x2 = c(0, 1, 0), x3 = c(0, 0, 1))
