# The parameters of mixed logit ("normal tastes") and latent-class ("segments") models. They are
# held in a matrix with a row for each draw. Its attribute `tastes` describes the columns; a plain
# matrix of coefficients has no such attribute. A *spread* is a standard deviation between
# respondents, or an entry of the Cholesky factor of their covariance. `tastes` is a list of:
#
# names        the names of the parameters
# n_segments   the number of segments, which is 1 for a mixed logit
# terms        the terms of the full form that have random coefficients
# directions   a column for each spread, with its effect on the identified coefficients
# deviates     for each spread, the index (from zero) of the normal deviate that it multiplies

segment_tastes <- function(model, labels, call) {
  terms <- term_names(model, "choice")
  means <- paste0(rep(labels, each = length(terms)), ": ", terms)
  shares <- paste0("log(", labels[-1], " / ", labels[[1]], ")")
  check_taste_size(list(names = c(means, shares), n_segments = length(labels)), model, call)
}

# `terms` are the terms of the full form that have random coefficients. `columns` are the non-zero
# columns of their Cholesky factor, or NULL if the coefficients are independent.
normal_tastes <- function(model, terms, columns, call) {
  lower <- outer(seq_along(terms), seq_along(terms), if (is.null(columns)) "==" else ">=")
  entries <- which(lower[, columns %||% TRUE, drop = FALSE], arr.ind = TRUE)
  rows <- terms[entries[, 1]]
  spreads <- paste0("sd(", rows, ")")
  if (!is.null(columns)) {
    spreads <- paste0("chol(", rows, ", ", terms[columns][entries[, 2]], ")")
  }
  names <- c(term_names(model, "choice"), spreads)
  tastes <- check_taste_size(list(names = names, n_segments = 1), model, call)
  c(tastes, list(
    terms = terms, directions = term_directions(model, rows), deviates = unname(entries[, 2]) - 1
  ))
}

# A smooth model is exempt, because its fit uses only the terms that the sets estimate best.
check_taste_size <- function(tastes, model, call) {
  if (length(tastes$names) > max_parameters && !has_own_prior(model)) {
    abort(c(
      "This model has {length(tastes$names)} parameters, and the limit is {max_parameters}.",
      i = "Use fewer terms, fewer segments or fewer random coefficients."
    ), call)
  }
  tastes
}

# How the identified coefficients change when the coefficient of each of these terms of the full
# form rises by one.
term_directions <- function(model, terms) {
  units <- outer(terms, term_names(model, "measured"), "==") + 0
  t(identified_form(units, model))
}

# Restates `tastes` for the terms of another `model`. `directions` gives the effect of any spreads
# on that model's coefficients.
tastes_in <- function(tastes, model, directions, call) {
  if (is.null(tastes)) {
    return(NULL)
  }
  if (is.null(tastes$deviates)) {
    return(segment_tastes(model, paste("segment", seq_len(tastes$n_segments)), call))
  }
  terms <- term_names(model, "choice")
  tastes$names <- c(terms, utils::tail(tastes$names, length(tastes$deviates)))
  replace(tastes, "directions", list(matrix(directions, length(terms))))
}

with_tastes <- function(draws, tastes) {
  if (is.null(tastes)) {
    draws
  } else {
    structure(draws, dimnames = list(NULL, tastes$names), tastes = tastes)
  }
}

tastes_of <- function(draws) {
  attr(draws, "tastes")
}

is_correlated <- function(tastes) {
  anyDuplicated(tastes$deviates) > 0
}

# Some of the rows, with the attribute `tastes` kept.
take_draws <- function(draws, rows) {
  with_tastes(draws[rows, , drop = FALSE], tastes_of(draws))
}

# A list with a matrix of coefficients for each segment. For a mixed logit it has one, of the means.
segment_draws <- function(draws) {
  tastes <- tastes_of(draws) %||% list(n_segments = 1)
  r <- (ncol(draws) + 1 - length(tastes$deviates)) / tastes$n_segments - 1
  lapply(seq_len(tastes$n_segments), function(k) draws[, (k - 1) * r + seq_len(r), drop = FALSE])
}

# The segments' shares, with a row for each draw and a column for each segment.
segment_shares <- function(draws) {
  n_later <- (tastes_of(draws)$n_segments %||% 1) - 1
  logs <- unname(cbind(0, draws[, ncol(draws) - n_later + seq_len(n_later), drop = FALSE]))
  proportions(exp(logs - apply(logs, 1, max)), 1)
}

# The population's mean coefficients.
average_draws <- function(draws) {
  if (is.null(tastes_of(draws))) {
    return(draws)
  }
  shares <- segment_shares(draws)
  Reduce(`+`, Map(`*`, segment_draws(draws), split(shares, col(shares))))
}

# The covariance between respondents of a mixed logit's identified coefficients, for one vector of
# parameters.
taste_covariance <- function(parameters, tastes) {
  crossprod(taste_root(parameters, tastes))
}

# A row for each deviate, with its effect on each coefficient.
taste_root <- function(parameters, tastes) {
  spreads <- utils::tail(parameters, length(tastes$deviates))
  rowsum(t(tastes$directions) * spreads, tastes$deviates)
}
