# The parameters of people who differ. Their matrix has a row for each draw, and its attribute
# `tastes` says what the columns are. A plain matrix of coefficients has no such attribute. It has:
#
# names        of the parameters
# n_segments   1 for normal tastes
# terms        those of the full form in which people differ
# directions   for each spread in a column, the identified coefficients that it moves
# deviates     for each spread, the normal deviate that it multiplies, from zero

segment_tastes <- function(model, labels, call) {
  terms <- term_names(model, "choice")
  means <- paste0(rep(labels, each = length(terms)), ": ", terms)
  shares <- paste0("log(", labels[-1], " / ", labels[[1]], ")")
  check_taste_size(list(names = c(means, shares), n_segments = length(labels)), model, call)
}

# People differ in `terms` of the full form. `columns` are those of a Cholesky factor that are not
# zero, or NULL for independent terms.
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

# Of a smooth model's terms, a fit takes only those that the sets show best.
check_taste_size <- function(tastes, model, call) {
  if (length(tastes$names) > max_parameters && !is_smooth(model)) {
    abort(c(
      "These tastes have {length(tastes$names)} parameters, and the limit is {max_parameters}.",
      i = "Use a smaller model, fewer segments, or let people differ in fewer terms."
    ), call)
  }
  tastes
}

# What a unit of each of these terms of the full form does to the identified coefficients.
term_directions <- function(model, terms) {
  units <- outer(terms, term_names(model, "measured"), "==") + 0
  t(identified_form(units, model))
}

# The same tastes for the terms of another `model`, in which any spreads have these `directions`.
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

# A list of each segment's coefficients, or of the means alone.
segment_draws <- function(draws) {
  tastes <- tastes_of(draws) %||% list(n_segments = 1)
  r <- (ncol(draws) + 1 - length(tastes$deviates)) / tastes$n_segments - 1
  lapply(seq_len(tastes$n_segments), function(k) draws[, (k - 1) * r + seq_len(r), drop = FALSE])
}

# A column for each segment.
segment_shares <- function(draws) {
  n_later <- (tastes_of(draws)$n_segments %||% 1) - 1
  logs <- unname(cbind(0, draws[, ncol(draws) - n_later + seq_len(n_later), drop = FALSE]))
  proportions(exp(logs - apply(logs, 1, max)), 1)
}

# The population's mean coefficients.
average_draws <- function(draws) {
  shares <- segment_shares(draws)
  Reduce(`+`, Map(`*`, segment_draws(draws), split(shares, col(shares))))
}

# The covariance of people's identified coefficients under normal tastes, for one vector of
# parameters.
taste_covariance <- function(parameters, tastes) {
  spreads <- utils::tail(parameters, length(tastes$deviates))
  crossprod(rowsum(t(tastes$directions) * spreads, tastes$deviates))
}
