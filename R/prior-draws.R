# Making priors and their draws. A distribution stores the arguments for its draws in `request`. It
# can then be sampled again: for more coefficients, or with more draws if `n_draws` was not given.

new_prior <- function(family, draws, parameters = NULL, method = NULL) {
  new_object("prior", family = family, parameters = parameters, method = method, draws = draws)
}

# With 128 draws in 8 dimensions, plain Halton coordinates have correlations of up to 0.11, and
# their means are off by up to 0.12. By 14 dimensions the correlations reach 0.36.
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

# A prior is *open* if it was given as a distribution without `n_draws`. Searches and scores then
# take as many new draws as they need. Any other prior stands for exactly the draws that it holds.
is_open <- function(prior) {
  own <- !is.null(prior$request) && is.null(prior$request$n_draws)
  own || any(vapply(prior$parts, is_open, NA))
}

# Whether the prior is for a mixed or latent-class model. Its `parts` are then the priors of the
# mean or of each segment.
has_tastes <- function(prior) {
  !is.null(prior$parts)
}

# Joins the draws of independent parts side by side. All draws of a part are used equally often if a
# few thousand rows allow that, and otherwise nearly so.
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

# The prior with all its mass at its mean. Any heterogeneity between respondents is kept. The result
# has to be aligned to the model again.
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
  if (!missing(draws) && inherits(draws, "draws")) {
    draws <- plain_draws(draws, arg, call)
  }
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

# Draws of the posterior package as a matrix, without the chains and a sampler's diagnostics.
plain_draws <- function(draws, arg, call) {
  rlang::check_installed("posterior", "to read these draws.", call = call)
  draws <- posterior::as_draws_matrix(draws)
  if (".log_weight" %in% colnames(draws)) {
    abort("{.arg {arg}} has weights. Take them out with {.fn posterior::resample_draws}.", call)
  }
  draws <- matrix(unclass(draws), nrow(draws), dimnames = list(NULL, colnames(draws)))
  draws <- draws[, !endsWith(colnames(draws), "__"), drop = FALSE]
  # The elements of one vector, as in `beta[1]`, go by their order.
  is_vector <- identical(
    colnames(draws), paste0(sub("[[].*", "", colnames(draws)[1]), "[", seq_len(ncol(draws)), "]")
  )
  is_unnamed <- all(grepl("^[.]{3}[0-9]+$", colnames(draws)))
  if (is_vector || is_unnamed) unname(draws) else draws
}
