# The mathematics in plain R, written the slow and obvious way, to check the engine against.

plain_subsets <- function(q, order, full = FALSE) {
  subsets <- unlist(lapply(seq_len(min(order, q)), combn, x = q, simplify = FALSE), FALSE)
  if (full) subsets else subsets[-q]
}

plain_terms <- function(x, order, full = FALSE) {
  x <- as.matrix(x)
  product <- function(subset) Reduce(`*`, lapply(subset, function(i) x[, i]))
  unname(do.call(cbind, lapply(plain_subsets(ncol(x), order, full), product)))
}

# The design's mixtures on the scale of its model, one in each row.
plain_mixtures <- function(design) {
  x <- t(matrix(design$mixtures, nrow(design$mixtures)))
  lower <- design$model$region$lower
  if (design$model$scale == "pseudo") sweep(x, 2, lower) / (1 - sum(lower)) else x
}

plain_information <- function(design, beta) {
  terms <- plain_terms(plain_mixtures(design), design$model$order)
  n_alts <- ncol(design$mixtures)
  sets <- split(seq_len(nrow(terms)), (seq_len(nrow(terms)) - 1) %/% n_alts)
  Reduce(`+`, lapply(sets, function(rows) {
    x <- terms[rows, , drop = FALSE]
    p <- proportions(exp(drop(x %*% beta)))
    t(x) %*% (diag(p) - tcrossprod(p)) %*% x
  }))
}

# A product Gauss-Legendre rule folded onto the simplex, exact for the moments of small models.
simplex_rule <- function(q, n = 6) {
  k <- seq_len(n - 1)
  jacobi <- matrix(0, n, n)
  jacobi[cbind(k + 1, k)] <- k / sqrt(4 * k^2 - 1)
  nodes <- eigen(jacobi, symmetric = TRUE)
  grid <- as.matrix(expand.grid(rep(list(seq_len(n)), q - 1)))
  x <- matrix(0, nrow(grid), q)
  left <- weight <- rep(1, nrow(grid))
  for (i in seq_len(q - 1)) {
    x[, i] <- left * (nodes$values[grid[, i]] + 1) / 2
    weight <- weight * left * nodes$vectors[1, grid[, i]]^2
    left <- left - x[, i]
  }
  x[, q] <- left
  list(x = x, weight = weight)
}

# `reference` is "average", "none" or a mixture in pseudocomponents.
plain_moments <- function(model, reference, full = FALSE) {
  lower <- model$region$lower
  expand <- function(z) {
    x <- if (model$scale == "pseudo") z else sweep((1 - sum(lower)) * z, 2, lower, "+")
    plain_terms(x, model$order, full)
  }
  rule <- simplex_rule(length(lower))
  terms <- expand(rule$x)
  centre <- switch(if (is.character(reference)) reference else "mixture",
    none = numeric(ncol(terms)),
    average = colSums(terms * rule$weight) / sum(rule$weight),
    mixture = drop(expand(t(reference)))
  )
  crossprod(sweep(terms, 2, centre) * sqrt(rule$weight))
}

plain_criteria <- function(design, reference, average) {
  moments <- plain_moments(design$model, reference)
  each <- apply(as.matrix(design$prior), 1, function(beta) {
    inverse <- solve(plain_information(design, beta))
    c(D = det(inverse), I = sum(diag(inverse %*% moments)), A = sum(diag(inverse)))
  })
  variance <- mean(each["I", ]) * factorial(nrow(design$mixtures) - 1)
  if (average == "log") {
    return(c(rowMeans(log(each)), average_variance = variance))
  }
  d <- log(mean(each["D", ]^(1 / nrow(moments))))
  c(D = d, I = mean(each["I", ]), A = mean(each["A", ]), average_variance = variance)
}

# The points of the simplex whose proportions are multiples of 1 / steps.
plain_lattice <- function(q, steps) {
  counts <- as.matrix(expand.grid(rep(list(0:steps), q - 1)))
  counts <- counts[rowSums(counts) <= steps, , drop = FALSE]
  unname(cbind(counts, steps - rowSums(counts))) / steps
}

# The mean regret over a lattice of blends, when estimates have their normal distribution.
plain_regret <- function(design, truths, n_respondents, n_studies = 8, steps = 40) {
  withr::local_seed(1)
  blends <- plain_terms(plain_lattice(nrow(design$mixtures), steps), design$model$order)
  mean(apply(truths, 1, function(beta) {
    root <- chol(n_respondents * plain_information(design, beta))
    estimates <- beta + backsolve(root, matrix(rnorm(length(beta) * n_studies), length(beta)))
    utility <- drop(blends %*% beta)
    max(utility) - utility[max.col(crossprod(estimates, t(blends)), "first")]
  }))
}

# The covariance of the terms of a second-order measured design over the error variance, from lm()
# with effects that sum to zero for any blocks.
lm_covariance <- function(design) {
  runs <- as.data.frame(design)
  ingredients <- design$model$region$ingredients
  x <- model.matrix(~ 0 + .^2, runs[ingredients])
  shifts <- if (!is.null(runs$block)) contr.sum(max(runs$block))[runs$block, , drop = FALSE]
  fit <- lm(y ~ 0 + x, list(y = sin(runs$run), x = cbind(x, shifts)))
  unname(summary(fit)$cov.unscaled[seq_len(ncol(x)), seq_len(ncol(x))])
}

# A fit to nearly exact measurements of `truth`, an expression in the region's columns.
measured_fit <- function(region, order, truth, ...) {
  runs <- sample_region(region, 60, seed = 1)
  corners <- region_vertices(region)
  runs[seq_len(nrow(corners)), names(corners)] <- corners
  runs$y <- eval(truth, runs) + withr::with_seed(1, rnorm(nrow(runs), sd = 1e-4))
  fit_mixture(runs, suppressMessages(scheffe_model(region, order, ...)), "y")
}

# Some terms at the rows of `x`, which are taken as they are.
term_values <- function(x, model, terms) {
  region <- model$region
  vapply(terms, function(k) {
    powers <- model$terms$powers[, k]
    parts <- lapply(which(powers > 0), function(i) {
      levels <- region$process[[colnames(x)[[i]]]]
      if (is.character(levels)) {
        (x[, i] == powers[[i]]) - (x[, i] == length(levels))
      } else {
        x[, i]^powers[[i]]
      }
    })
    mixed <- which(powers > 0) <= length(region$ingredients)
    product <- Reduce(`*`, parts[mixed], 1)
    Reduce(`*`, parts[!mixed], 1) * switch(model$terms$blend[[k]],
      product = product,
      difference = product * (parts[[1]] - parts[[2]]),
      minimum = do.call(pmin, parts[mixed]),
      ratio = product / Reduce(`+`, parts[mixed])^(sum(mixed) - 1),
      root = product^(1 / sum(mixed))
    )
  }, x[, 1])
}
