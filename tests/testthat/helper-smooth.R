# A smooth model's prior on a whole simplex, written out in plain R.

# Fixes the hyperparameters at their medians for the rest of a test, but for those in `free`.
local_fixed_kernel <- function(free = character(), frame = parent.frame()) {
  usual <- smooth_beliefs
  fixed <- function(...) {
    beliefs <- usual(...)
    beliefs$sds[!names(beliefs$sds) %in% free] <- 0
    beliefs
  }
  utils::assignInNamespace("smooth_beliefs", fixed, "mixchoice")
  withr::defer(utils::assignInNamespace("smooth_beliefs", usual, "mixchoice"), frame)
}

# One choice of the hyperparameters: their medians, or a random one.
plain_kernel <- function(use, q, random = FALSE) {
  beliefs <- smooth_beliefs(use, mixture_region(q))
  shifts <- exp(random * beliefs$sds * rnorm(length(beliefs$sds)))
  values <- as.list(beliefs$medians * shifts)
  for (name in c("warp", "roundness")) {
    values[[name]] <- plogis(qlogis(beliefs$medians[[name]]) + log(shifts[[name]]))
  }
  values$strength <- exp(random * beliefs$sds[["strength"]] * rnorm(q))
  values <- c(values, beliefs[c("level", "dome", "dome_sd")])
  sized <- c("linear", "quadratic", "bumps", "single", "dome", "dome_sd")
  replace(values, sized, lapply(values[sized], `*`, values$size))
}

plain_inputs <- function(x, kernel) {
  warped <- function(x) (1 - kernel$warp) * x + kernel$warp * 1.1 * sqrt(x + 0.02)
  t(kernel$strength * t(warped(as.matrix(x)) - warped(1 / ncol(x))))
}

plain_mean <- function(x, kernel) {
  -kernel$dome * rowSums(plain_inputs(x, kernel)^2)
}

plain_covariance <- function(x, kernel) {
  y <- plain_inputs(x, kernel)
  matern <- function(d) (1 + sqrt(5) * d + 5 * d^2 / 3) * exp(-sqrt(5) * d)
  apart <- function(y) as.matrix(dist(y))
  products <- tcrossprod(y)
  d <- apart(y) / kernel$length
  rough <- (1 + sqrt(3) * d) * exp(-sqrt(3) * d)
  singles <- lapply(seq_len(ncol(y)), function(j) matern(apart(y[, j]) / kernel$single_length))
  kernel$level^2 + kernel$linear^2 * products + kernel$quadratic^2 * products^2 +
    kernel$dome_sd^2 * tcrossprod(rowSums(y^2)) +
    kernel$bumps^2 * ((1 - kernel$roundness) * rough + kernel$roundness * exp(-d^2 / 2)) +
    kernel$single^2 * Reduce(`+`, singles)
}

plain_surface <- function(x, kernel) {
  root <- chol(plain_covariance(x, kernel) + diag(1e-9, nrow(x)))
  plain_mean(x, kernel) + drop(rnorm(nrow(x)) %*% root)
}

# Pairs of consecutive rows of `blends`, each answered `n` times, as tallies.
tallied_pairs <- function(blends, utility, n) {
  first <- seq(1, nrow(blends), 2)
  wins <- rbinom(length(first), n, plogis(utility[first] - utility[first + 1]))
  cbind(blends, choice_set = rep(first, each = 2), chosen = as.vector(rbind(wins, n - wins)))
}

# Liking that falls with the distance from an ideal blend, which no polynomial can express.
cone_at <- function(ideal, slope = 4) {
  function(blends) -slope * sqrt(colSums((t(blends[seq_along(ideal)]) - ideal)^2))
}

random_pairs <- function(model, n_sets, seed = 1) {
  blends <- sample_region(model$region, 2 * n_sets, seed = seed)
  as_choice_design(cbind(choice_set = rep(seq_len(n_sets), each = 2), blends), model)
}

distance_to <- function(blend, ideal) {
  max(abs(unlist(blend)[seq_along(ideal)] - ideal))
}
