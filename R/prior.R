#' State a prior for the coefficients
#'
#' The information in a choice depends on the unknown coefficients of the
#' [utility][mixchoice-package], so a design needs a prior for them. A single guess gives a locally
#' optimal design. A distribution gives a Bayesian design, whose criterion is averaged over draws.
#'
#' A prior can list the [identified coefficients or the full form][scheffe_model], which is
#' converted for you. Named values are matched to the terms. Any function that takes a prior treats
#' a vector as `prior_point()` and a matrix as `prior_sample()`. A single unnamed number is used for
#' each identified coefficient, even for a measured response, so the last ingredient is the
#' baseline.
#'
#' If you cannot state coefficients, use [prior_vague()]. If people differ, see [prior_mixed()].
#' [summary()][summary.mixchoice_prior] shows what any prior says about the blends.
#'
#' @param beta,mean The coefficients, or their means.
#' @param cov The covariance matrix. It may be singular.
#' @param sd Instead of `cov`, the standard deviations of independent coefficients: one for all or
#'   one for each. Zero fixes a coefficient.
#' @param min,max The range of each coefficient. One of the two may be a single number.
#' @param n_draws The number of draws that every search and criterion uses. By default each takes as
#'   many as it needs, and the prior stores some for other uses: 128 for up to 8 coefficients, and
#'   more for larger models.
#' @param method How the draws are made. `"halton"` takes the first points of the Halton sequence,
#'   as Becerra and Goos (2021) do. `"scrambled"` keeps their coordinates uncorrelated in higher
#'   dimensions. `"auto"` is `"halton"` for up to 8 coefficients, and `"scrambled"` for more. The
#'   draws are always the same.
#' @param draws A matrix or data frame of your own draws, with one row for each, or draws of
#'   the posterior package. The elements of one vector, such as `beta[1]`, are taken in their order.
#' @return A `mixchoice_prior`. `as.matrix()` returns its draws, one in each row.
#' @name prior
#' @examples
#' prior_point(c(1.36, 1.57, 2.47, -0.43, 0.5, 1.09))
#' prior <- prior_normal(c(mango = 1, lemon = 0.5, `mango:lemon` = 2), sd = c(1, 0, 2))
#' head(as.matrix(prior))
#' prior_uniform(min = c(-1, 0), max = 2, n_draws = 64)
#' prior_sample(rbind(c(1, 0.5), c(1.2, 0.1), c(0.7, 0.6)))
NULL

#' @rdname prior
#' @export
prior_point <- function(beta) {
  point_prior(beta, "beta", current_env())
}

#' @rdname prior
#' @export
prior_normal <- function(mean, cov = NULL, sd = NULL, n_draws = NULL, method = "auto") {
  call <- current_env()
  mean <- check_coefficients(mean, "mean", call)
  if (is.null(cov) == is.null(sd)) {
    abort("Give exactly one of {.arg cov} and {.arg sd}.", call)
  }
  if (length(mean) == 1 && is.null(names(mean))) {
    mean <- rep(mean, max(1, NROW(cov), length(sd)))
    names(mean) <- if (length(mean) > 1) check_names(colnames(cov) %||% names(sd), "sd", call)
  }
  if (is_number(cov) && length(mean) > 1) {
    abort("{.arg cov} must be a matrix. Give a standard deviation as {.arg sd}.", call)
  }
  cov <- if (is.null(cov)) cov_from_sd(sd, mean, call) else check_cov(cov, mean, call)
  drawn_prior("normal", list(mean = mean, cov = cov), n_draws, method, call)
}

#' @rdname prior
#' @export
prior_uniform <- function(min, max, n_draws = NULL, method = "auto") {
  call <- current_env()
  min <- check_coefficients(min, "min", call)
  max <- check_coefficients(max, "max", call)
  if (length(min) < length(max) || (length(min) == length(max) && is.null(names(min)))) {
    min <- match_coefficients(min, max, "min", "max", call)
  }
  max <- match_coefficients(max, min, "max", "min", call)
  wrong <- which(min > max)[1]
  if (!is.na(wrong)) {
    abort(
      "{.arg min} must not exceed {.arg max}, but element {wrong} runs from {min[[wrong]]} to
       {max[[wrong]]}.",
      call
    )
  }
  drawn_prior("uniform", list(min = min, max = max), n_draws, method, call)
}

#' @rdname prior
#' @export
prior_sample <- function(draws) {
  sample_prior(draws, "draws", current_env())
}

#' @export
as.matrix.mixchoice_prior <- function(x, ...) {
  x$draws
}

#' @export
format.mixchoice_prior <- function(x, ...) {
  n <- nrow(x$draws)
  kinds <- c(halton = "Halton draw", scrambled = "scrambled Halton draw", paper = "published draw")
  switch(x$family,
    mixed = paste("normal coefficients around", format_parts(x)),
    segments = paste(length(x$parts), "segments, each", format_parts(x)),
    point = "a single point",
    sample = count_of(n, "given draw"),
    paste0(x$family, ", ", count_of(n, kinds[[x$method]]), if (is_open(x)) " and more as needed")
  )
}

format_parts <- function(prior) {
  kinds <- lapply(prior$parts, function(part) {
    if (is_open(part)) paste("a", part$family, "distribution") else format(part)
  })
  paste(unique(kinds), collapse = " or ")
}

print_tastes <- function(prior) {
  writeLines(paste("Prior for people who differ:", format(prior)))
  spread <- prior$parameters$sd %||% if (prior$family == "mixed") sqrt(diag(prior$parameters$cov))
  for (k in seq_along(prior$parts)) {
    shares <- prior$parameters$shares
    share <- paste0(names(shares)[k], ", with ", format_percent(shares[k]), " of people:")
    print_paragraph(if (is.null(shares)) "The mean:" else share)
    print(prior$parts[[k]])
  }
  if (!is.null(spread)) {
    print_paragraph("The standard deviation between people:")
    print(spread, digits = 4)
  }
  invisible(prior)
}

#' @export
print.mixchoice_prior <- function(x, ...) {
  if (has_tastes(x)) {
    return(print_tastes(x))
  }
  if (x$family == "vague") {
    return(print_vague(x, current_env()))
  }
  mean <- prior_mean(x)
  writeLines(paste0("Prior on ", count_of(length(mean), "coefficient"), ": ", format(x)))
  table <- switch(x$family,
    point = cbind(value = mean),
    normal = cbind(mean, sd = sqrt(diag(x$parameters$cov))),
    uniform = do.call(cbind, x$parameters),
    sample = cbind(mean, sd = apply(x$draws, 2, stats::sd))
  )
  print(as.data.frame(table), digits = 4)
  invisible(x)
}
