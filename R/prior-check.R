# Checking a prior's parameters.

check_coefficients <- function(x, arg, call) {
  x <- check_magnitude(check_vector(x, arg, call), arg, call)
  if (length(x) > max_terms) {
    abort("{.arg {arg}} has {length(x)} values, but no model has over {max_terms} terms.", call)
  }
  x
}

# `x` with one value for each of `to`, in its order and with its names.
match_coefficients <- function(x, to, arg, to_arg, call) {
  if (!is.null(names(x)) && !is.null(names(to))) {
    return(x[match_names(names(x), names(to), arg, to_arg, call)])
  }
  if (!length(x) %in% c(1, length(to))) {
    what <- if (length(to) == 1) "one value," else paste("one value, or", length(to))
    abort(paste("{.arg {arg}} must have", what, "like {.arg {to_arg}}, not {length(x)}."), call)
  }
  stats::setNames(rep_len(x, length(to)), names(to))
}

check_sd <- function(sd, call) {
  sd <- check_coefficients(sd, "sd", call)
  if (any(sd < 0)) {
    abort("{.arg sd} must not be negative, but element {which(sd < 0)[[1]]} is.", call)
  }
  sd
}

cov_from_sd <- function(sd, mean, call) {
  sd <- match_coefficients(check_sd(sd, call), mean, "sd", "mean", call)
  diag(unname(sd)^2, length(sd))
}

square_matrix <- function(x, size, arg, call) {
  what <- paste("a", size, "x", size, "matrix, with a row and a column for each mean")
  if (missing(x)) {
    abort_must(x, what, arg, call)
  }
  if (is.data.frame(x) || (size == 1 && is_number(x))) {
    x <- as.matrix(x)
  }
  if (!is.matrix(x) || any(dim(x) != size)) {
    abort_must(x, what, arg, call)
  }
  x
}

check_cov <- function(cov, mean, call, arg = "cov") {
  size <- length(mean)
  cov <- square_matrix(cov, size, arg, call)
  check_magnitude(check_numbers(cov, arg, call), arg, call, max_coefficient^2, is_utility = TRUE)
  columns <- colnames(cov) %||% rownames(cov)
  if (!is.null(names(mean)) && !is.null(columns)) {
    place <- function(names) match_names(names, names(mean), arg, "mean", call)
    cov <- cov[place(rownames(cov) %||% columns), place(columns), drop = FALSE]
  }
  check_semidefinite(matrix(as.double(cov), size), arg, call)
}

# The checks use the correlation matrix, so that one large variance cannot hide an error among the
# small ones.
check_semidefinite <- function(cov, arg, call) {
  scale <- sqrt(abs(diag(cov)))
  scale[scale < 1e-100] <- 1e-4 * max(scale, 1e-96)
  correlation <- cov / outer(scale, scale)
  gap <- abs(correlation - t(correlation))
  if (max(gap) > 1e-8) {
    at <- arrayInd(which.max(gap), dim(gap))
    at <- c(rev(at), cov[at[[2]], at[[1]]], cov[at])
    abort(c(
      "{.arg {arg}} must be symmetric.",
      x = "Row {at[1]}, column {at[2]} is {at[3]}, but row {at[2]}, column {at[1]} is {at[4]}.",
      i = "Make the two equal."
    ), call)
  }
  smallest <- min(eigen(correlation, symmetric = TRUE, only.values = TRUE)$values)
  if (smallest < -1e-8 || any(diag(cov) < 0)) {
    abort(c(
      "{.arg {arg}} must be positive semidefinite, but it has a negative eigenvalue.",
      i = "Look for a negative variance or a correlation beyond 1. If it was rounded, give more
           digits."
    ), call)
  }
  (cov + t(cov)) / 2
}
