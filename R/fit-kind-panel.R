# The surface of a fit with covariates, averaged over its panel. See R/fit-covariates.R.

# The distinct kinds of people that a fit's predictions average over: their centred covariates in a
# row of `values` each, and their `weights`.
panel_kinds <- function(covariates) {
  people <- covariates$people
  weights <- covariates$weights
  if (length(covariates$at) == ncol(people)) {
    people <- people[1, , drop = FALSE]
    weights <- 1
  }
  people[names(covariates$at)] <- covariates$at
  values <- centred_covariates(covariates, people)
  keys <- column_keys(t(values) / covariates$spread)
  kind <- match(keys, unique(keys))
  list(
    values = values[!duplicated(kind), , drop = FALSE],
    weights = proportions(unname(rowsum(weights, kind)[, 1]))
  )
}

# `surface` is that of a person with the panel's mean covariates. The result is for the people that
# the fit is for.
with_panel <- function(surface, fit) {
  covariates <- fit$covariates
  if (is.null(covariates)) {
    return(surface)
  }
  kinds <- panel_kinds(covariates)
  if (is.null(covariates$shapes)) {
    return(with_mean_shares(surface, fit, kinds))
  }
  mean <- colSums(kinds$weights * kinds$values)
  slopes <- covariate_slopes(fit)
  surface <- moved_surface(surface, slopes, mean)
  if (nrow(kinds$values) > 1) {
    surface$kinds <- list(values = sweep(kinds$values, 2, mean), weights = kinds$weights)
    surface$kinds$slopes <- slopes
  }
  surface
}

# Rows of the estimates, with their loadings on the errors beside them.
estimate_rows <- function(fit, names) {
  cbind(fit$coefficients[names], fit$root[names, , drop = FALSE])
}

# For each covariate, such rows for what a unit of it adds to the surface's coefficients.
covariate_slopes <- function(fit) {
  names <- matrix(covariate_names(fit$covariates), ncol = length(fit$covariates$centre))
  lapply(seq_len(ncol(names)), function(k) {
    rows <- estimate_rows(fit, names[, k])
    if (is.null(fit$covariates$directions)) rows else fit$covariates$directions %*% rows
  })
}

moved_surface <- function(surface, slopes, values) {
  shift <- Reduce(`+`, Map(`*`, slopes, values))
  terms <- seq_len(nrow(shift))
  surface$estimate[terms] <- surface$estimate[terms] + shift[, 1]
  surface$root[terms, ] <- surface$root[terms, , drop = FALSE] + shift[, -1, drop = FALSE]
  surface
}

# The log odds of the segments for each row of centred covariates.
segment_logits <- function(fit, values) {
  n <- fit$tastes$n_segments
  slopes <- matrix(fit$coefficients[covariate_names(fit$covariates, n)], ncol = n - 1)
  last <- length(fit$tastes$names) - n + 1 + seq_len(n - 1)
  cbind(0, cbind(1, values) %*% rbind(fit$coefficients[last], slopes))
}

# The chances of the segments that people's covariates give them, before their answers.
segment_chances <- function(fit, values) {
  logits <- segment_logits(fit, values)
  proportions(exp(logits - apply(logits, 1, max)), 1) + 1e-300
}

# The surface with the log odds of the segments' mean shares, whose errors are by the delta method.
with_mean_shares <- function(surface, fit, kinds) {
  n <- fit$tastes$n_segments %||% 1
  if (n == 1) {
    return(surface)
  }
  chances <- segment_chances(fit, kinds$values)
  shares <- colSums(kinds$weights * chances)
  last <- nrow(surface$root) - n + 1 + seq_len(n - 1)
  names <- matrix(covariate_names(fit$covariates, n), ncol = n - 1)
  errors <- Reduce(`+`, lapply(2:n, function(k) {
    slopes <- kinds$weights * chances * outer(-chances[, k], seq_len(n) == k, `+`)
    own <- rbind(surface$root[last[[k - 1]], ], fit$root[names[, k - 1], , drop = FALSE])
    crossprod(slopes, cbind(1, kinds$values)) %*% own / shares
  }))
  surface$estimate[last] <- log(shares[-1] / shares[[1]])
  surface$root[last, ] <- sweep(errors[-1, , drop = FALSE], 2, errors[1, ])
  surface
}
