# The normal approximation to a prior, for a Bayesian fit and for a design that anticipates such a
# fit.

# The `mean` of an aligned prior and a square `root` of its covariance, for the coefficients that
# the response identifies. For a mixed or latent-class model, they describe a randomly chosen
# respondent. A prior for choices may say nothing about the overall level of a measured response,
# which then gets the mean and the standard deviation in `level`.
prior_moments <- function(prior, model, response, level, call) {
  if (has_tastes(prior)) {
    return(population_moments(prior, model, call))
  }
  rows <- moment_rows(prior)
  full <- term_names(model, "measured")
  if (n_terms(model, response) == n_terms(model, "choice")) {
    rows <- identified_draws(rows, model, "prior", call)
  } else if (ncol(rows) == length(full)) {
    rows <- rows[, match(term_key(full), term_key(colnames(rows) %||% full)), drop = FALSE]
  } else {
    rows <- with_level(identified_draws(rows, model, "prior", call), model, level)
  }
  list(mean = unname(rows[1, ]), root = unname(t(rows[-1, , drop = FALSE])))
}

# The mean, and then rows whose cross product is the covariance.
moment_rows <- function(prior) {
  mean <- prior_mean(prior)
  parameters <- prior$parameters
  spread <- switch(prior$family,
    normal = t(semidefinite_root(parameters$cov)),
    vague = t(parameters$root),
    uniform = diag((parameters$max - parameters$min) / sqrt(12), length(mean)),
    sweep(prior$draws, 2, mean) / sqrt(nrow(prior$draws))
  )
  rbind(mean, unname(spread))
}

with_level <- function(rows, model, level) {
  full <- term_names(model, "measured")
  weights <- unit_weights(model)
  constant <- replace(numeric(length(full)), match(names(weights), full), weights)
  whole <- matrix(0, nrow(rows), length(full))
  whole[, identified_terms(model, "choice")] <- rows
  whole[1, ] <- whole[1, ] + level[["mean"]] * constant
  rbind(whole, level[["sd"]] * constant)
}

population_moments <- function(prior, model, call) {
  parts <- lapply(prior$parts, prior_moments, model, "choice", NULL, call)
  shares <- prior$parameters$shares %||% 1
  mean <- Reduce(`+`, Map(function(part, share) share * part$mean, parts, shares))
  roots <- Map(
    function(part, share) sqrt(share) * cbind(part$root, part$mean - mean), parts, shares
  )
  list(mean = mean, root = do.call(cbind, unname(roots)))
}

# Whether a prior is a single point, or has too few draws to give a covariance of full rank.
lacks_spread <- function(prior) {
  if (has_tastes(prior)) {
    return(any(vapply(prior$parts, lacks_spread, NA)))
  }
  prior$family == "point" || (prior$family == "sample" && nrow(prior$draws) <= ncol(prior$draws))
}

# The number of answers to each set that a smooth model's D-, I- and A-criteria assume. For a
# measured response, it is the ratio of the prior's variance to the error variance.
assumed_repeats <- c(choice = 50, measured = 25)

# The fields of KnownArgs in the binding. `repeats` is given for a regret or a later round. Without
# it, the criteria for a measured response use the model's own prior and ignore `prior`.
known_args <- function(model, response, prior, repeats = NULL) {
  size <- n_terms(model, response)
  moments <- list(mean = numeric(size), root = diag(size))
  if (!is.null(prior) && (response_of(response)$uses_draws || !is.null(repeats))) {
    moments <- prior_moments(prior, model, response, c(mean = 0, sd = 1), NULL)
  }
  # The engine inverts the covariance, so a small variance is added to each coefficient.
  variances <- rowSums(moments$root^2)
  least <- if (response_of(response)$is_choice) 1e-6 else 1e-200
  floor <- model_kind(model)$variance_floor(model, variances, least)
  floor <- if (!is.null(prior) && lacks_spread(prior)) 1 else floor
  list(
    mean = moments$mean, root = cbind(moments$root, diag(sqrt(floor), size)),
    repeats = repeats %||% assumed_repeats[[response]],
    share = sum((prior$parameters$shares %||% 1)^2)
  )
}
