# People who differ, in plain R: sums over a grid of tastes, and scores by finite differences.

# The log probability of each row of `picks`, whose entries are rows of `terms`. `people` has a
# column of coefficients for each `weight`.
plain_panel <- function(terms, sets, picks, people, weights) {
  utilities <- terms %*% people
  log_p <- utilities - log(rowsum(exp(utilities), sets))[as.character(sets), , drop = FALSE]
  logs <- Reduce(`+`, lapply(seq_len(ncol(picks)), function(k) log_p[picks[, k], , drop = FALSE]))
  drop(log(exp(logs) %*% weights))
}

# The coefficients `mean + root z` on an even grid, which for a normal density is very accurate.
plain_normal <- function(mean, root, step = 0.4) {
  z <- as.matrix(expand.grid(rep(list(seq(-5.2, 5.2, step)), ncol(root))))
  list(people = mean + root %*% t(z), weights = proportions(exp(-rowSums(z^2) / 2)))
}

plain_segments <- function(theta, n) {
  odds <- exp(c(0, tail(theta, n - 1)))
  list(people = matrix(head(theta, 1 - n), ncol = n), weights = proportions(odds))
}

plain_slopes <- function(f, theta) {
  sapply(seq_along(theta), function(k) {
    step <- replace(0 * theta, k, 1e-5)
    (f(theta + step) - f(theta - step)) / 2e-5
  })
}

# The terms of a table's rows, with zeros for a none option.
table_terms <- function(table, model) {
  real <- (table$none %||% numeric(nrow(table))) == 0
  x <- table[real, model$region$ingredients]
  x <- as.matrix(if (model$scale == "pseudo") to_pseudo(x, model$region) else x)
  terms <- matrix(0, nrow(table), length(model_terms(model)))
  terms[real, ] <- do.call("plain_terms", list(x, model$order, model$no_choice))
  terms
}

# `population(theta)` gives the `people` and their `weights`.
plain_panel_information <- function(design, theta, population) {
  table <- option_table(design)
  Reduce(`+`, lapply(split(table, table$block %||% 1), function(block) {
    picks <- as.matrix(expand.grid(split(seq_len(nrow(block)), block$choice_set)))
    terms <- table_terms(block, design$model)
    log_p <- function(theta) {
      tastes <- population(theta)
      plain_panel(terms, block$choice_set, picks, tastes$people, tastes$weights)
    }
    crossprod(plain_slopes(log_p, theta) * exp(log_p(theta) / 2))
  }))
}

# Each respondent's log-likelihood.
plain_respondents <- function(data, terms, population) {
  vapply(split(seq_len(nrow(data)), data$respondent), function(own) {
    picks <- t(which(data$chosen[own] == 1))
    plain_panel(terms[own, ], data$choice_set[own], picks, population$people, population$weights)
  }, 1)
}

cocktail_mean <- c(1.36, 1.57, 2.47, -0.43, 0.5, 1.09)

# The paper's cocktail I-design, with odd and even sets as two blocks.
halved_cocktail <- function() {
  design <- paper_example("cocktail")$designs$I
  design$blocks <- rep(1:2, 8)
  design
}

two_camps <- function(shares = NULL) {
  prior_segments(list(c(3, -3, 1, 1, 1), c(-3, 3, 1, 1, 1)), shares)
}

# Sets of points that lean towards the region's corners.
spread_design <- function(model, n_sets, n_alts = 2, n_blocks = 1, seed = 1) {
  q <- length(model$region$ingredients)
  pseudo <- proportions(t(sample_region(q, n_sets * n_alts, seed = seed))^3, 2)
  design <- as_choice_design(array(pseudo, c(q, n_alts, n_sets)), model, scale = "pseudo")
  design$blocks <- rep_len(seq_len(n_blocks), n_sets)
  design
}

quickly <- function(...) {
  search_control(effort = 0.02, ...)
}
