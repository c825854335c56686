# Making priors and their draws. A distribution keeps the `request` for its draws, so that it can be
# drawn again: for more coefficients, or more often if their number was left open.

new_prior <- function(family, draws, parameters = NULL, method = NULL) {
  new_object("prior", family = family, parameters = parameters, method = method, draws = draws)
}

# With 128 draws, plain Halton coordinates correlate by up to 0.11 in this many dimensions and
# their means are up to 0.12 off. By 14 dimensions the correlations reach 0.36.
max_plain_halton <- 8

drawn_prior <- function(family, parameters, n_draws, method, call) {
  size <- length(parameters[[1]])
  n <- check_count(n_draws %||% default_draws(size), arg = "n_draws", call = call)
  method <- check_choice(method, c("auto", "halton", "scrambled"), call = call)
  request <- list(n_draws = if (!is.null(n_draws)) n, method = method)
  if (method == "auto") {
    method <- if (size <= max_plain_halton) "halton" else "scrambled"
  }
  seed <- if (method == "scrambled") 1
  prior <- new_prior(family, make_draws(family, parameters, n, seed, call), parameters, method)
  prior$request <- request
  prior
}

default_draws <- function(size) {
  64 * max(2, ceiling(sqrt(size / 2)))
}

# Whether a prior stands for its distribution, and not for exactly the draws that it holds.
is_open <- function(prior) {
  own <- !is.null(prior$request) && is.null(prior$request$n_draws)
  own || any(vapply(prior$parts, is_open, NA))
}

# Whether it says how people differ. Its `parts` are then the priors of the mean or of the segments.
has_tastes <- function(prior) {
  !is.null(prior$parts)
}

# The draws of independent parts side by side: each as often as the others, where that is possible
# with a few thousand rows, and otherwise nearly so.
join_draws <- function(parts, n = 1) {
  counts <- vapply(parts, nrow, 1)
  most <- max(counts, n)
  n <- Find(function(n) all(n %% counts == 0), most * seq_len(max(1, 2048 %/% most))) %||% most
  do.call(cbind, lapply(seq_along(parts), function(k) {
    rows <- if (k == 1) seq_len(n) else with_own_seed(k, sample.int(n))
    parts[[k]][(rows - 1) %% counts[[k]] + 1, , drop = FALSE]
  }))
}

# Plain Halton draws without a seed, and scrambled ones with it.
make_draws <- function(family, parameters, n, seed, call) {
  check_memory(5 * n * (length(parameters[[1]]) + 1), "n_draws", call)
  values <- if (family == "vague") {
    deviates <- standard_draws(ncol(parameters$root), n, seed, call)
    parameters$mean + tcrossprod(parameters$root, deviates)
  } else {
    run_engine(family, c(parameters, list(n = n, seed = seed)), call)
  }
  matrix(values, nrow = n, byrow = TRUE, dimnames = list(NULL, names(parameters[[1]])))
}

standard_draws <- function(size, n, seed, call) {
  make_draws("normal", list(mean = numeric(size), cov = diag(size)), n, seed, call)
}

# The distribution's own mean where it is known, in the form in which it was stated.
prior_mean <- function(prior) {
  switch(prior$family,
    normal = ,
    vague = prior$parameters$mean,
    uniform = (prior$parameters$min + prior$parameters$max) / 2,
    colMeans(prior$draws)
  )
}

# People still differ as they did. It has to be aligned again.
mean_prior <- function(prior) {
  if (has_tastes(prior)) {
    return(replace(prior, "parts", list(lapply(prior$parts, mean_prior))))
  }
  new_prior("point", t(prior_mean(prior)))
}

is_flat <- function(prior) {
  all(prior_mean(prior) == 0)
}

point_prior <- function(beta, arg, call) {
  new_prior("point", t(check_coefficients(beta, arg, call)))
}

sample_prior <- function(draws, arg, call) {
  if (!missing(draws) && is.data.frame(draws)) {
    draws <- as.matrix(draws)
  }
  if (missing(draws) || !is.matrix(draws)) {
    abort_must(draws, "a matrix with one draw in each row", arg, call)
  }
  check_magnitude(check_numbers(draws, arg, call), arg, call)
  draws <- matrix(as.double(draws), nrow(draws), dimnames = list(NULL, colnames(draws)))
  check_names(colnames(draws), arg, call)
  new_prior("sample", draws)
}
