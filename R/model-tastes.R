# The parameters of people who differ. Their matrix has a row for each draw, and its `layout` as the
# attribute `tastes`; a plain matrix of coefficients has none. A layout has:
#
# names        of the parameters
# n_segments   1 for normal tastes
# terms        those of the full form in which people differ
# directions   for each spread in a column, the identified coefficients that it moves
# deviates     for each spread, the normal deviate that it multiplies, from zero

segment_layout <- function(model, labels, call) {
  terms <- term_names(model, "choice")
  means <- paste0(rep(labels, each = length(terms)), ": ", terms)
  shares <- paste0("log(", labels[-1], " / ", labels[[1]], ")")
  check_layout(list(names = c(means, shares), n_segments = length(labels)), call)
}

# People differ in `terms` of the full form. `columns` are those of a Cholesky factor that are not
# zero, or NULL for independent terms.
normal_layout <- function(model, terms, columns, call) {
  lower <- outer(seq_along(terms), seq_along(terms), if (is.null(columns)) "==" else ">=")
  entries <- which(lower[, columns %||% TRUE, drop = FALSE], arr.ind = TRUE)
  rows <- terms[entries[, 1]]
  spreads <- paste0("sd(", rows, ")")
  if (!is.null(columns)) {
    spreads <- paste0("chol(", rows, ", ", terms[columns][entries[, 2]], ")")
  }
  names <- c(term_names(model, "choice"), spreads)
  layout <- check_layout(list(names = names, n_segments = 1), call)
  c(layout, list(
    terms = terms, directions = term_directions(model, rows), deviates = unname(entries[, 2]) - 1
  ))
}

check_layout <- function(layout, call) {
  if (length(layout$names) > max_parameters) {
    abort(c(
      "These tastes have {length(layout$names)} parameters, and the limit is {max_parameters}.",
      i = "Use a smaller model, fewer segments, or let people differ in fewer terms."
    ), call)
  }
  layout
}

# What a unit of each of these terms of the full form does to the identified coefficients.
term_directions <- function(model, terms) {
  units <- outer(terms, term_names(model, "measured"), "==") + 0
  t(identified_form(units, model))
}

with_layout <- function(draws, layout) {
  if (is.null(layout)) {
    draws
  } else {
    structure(draws, dimnames = list(NULL, layout$names), tastes = layout)
  }
}

layout_of <- function(draws) {
  attr(draws, "tastes")
}

# Some of the rows, with the layout kept.
take_draws <- function(draws, rows) {
  with_layout(draws[rows, , drop = FALSE], layout_of(draws))
}

# A list of each segment's coefficients, or of the means alone.
segment_draws <- function(draws) {
  layout <- layout_of(draws) %||% list(n_segments = 1)
  r <- (ncol(draws) + 1 - length(layout$deviates)) / layout$n_segments - 1
  lapply(seq_len(layout$n_segments), function(k) draws[, (k - 1) * r + seq_len(r), drop = FALSE])
}

# A column for each segment.
segment_shares <- function(draws) {
  n_later <- (layout_of(draws)$n_segments %||% 1) - 1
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
taste_covariance <- function(parameters, layout) {
  spreads <- utils::tail(parameters, length(layout$deviates))
  crossprod(rowsum(t(layout$directions) * spreads, layout$deviates))
}
