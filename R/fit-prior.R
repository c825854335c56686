#' Use a fit as the prior of the next design
#'
#' @param fit The result of [fit_choices()] or [fit_mixture()].
#' @param inflate A factor on the covariance. Above 1, it allows for the next respondents differing
#'   from those of the pilot.
#' @inheritParams prior
#' @return A normal [prior] with the fit's estimates and covariance. It is refused for a model in
#'   which the same terms would mean something else, such as one on another scale.
#'
#'   For people who differ it is a [prior_mixed()] or a [prior_segments()], with such a prior for
#'   the mean or for each segment. The spreads and the shares are taken as known.
#' @family analysis
#' @export
#' @examples
#' cocktail <- paper_example("cocktail")
#' simulated <- simulate_choices(cocktail$designs$I, n_respondents = 30, seed = 1)
#' as_prior(fit_choices(simulated, cocktail$model))
as_prior <- function(fit, inflate = 1, n_draws = NULL) {
  call <- current_env()
  terms <- fit_terms(check_fit(fit))
  inflate <- check_positive(inflate)
  if (any(names(fit$cautions) != "zero")) {
    abort(c("{.arg fit} cannot be a prior.", x = "{fit$cautions[[1]]}"), call)
  }
  if (anyNA(fit$root)) {
    abort("{.arg fit} cannot be a prior: it has no estimate of its error.", call)
  }
  parts <- lapply(seq_len(fit$tastes$n_segments %||% 1), function(k) {
    rows <- (k - 1) * length(terms) + seq_along(terms)
    cov <- inflate * unname(tcrossprod(fit$root[rows, , drop = FALSE]))
    check_magnitude(cov, "inflate", call, max_coefficient^2)
    parameters <- list(mean = stats::setNames(fit$coefficients[rows], terms), cov = cov)
    prior <- drawn_prior("normal", parameters, n_draws, "auto", call)
    replace(prior, c("meaning", "model"), list(coefficient_meaning(fit$model), fit$model))
  })
  if (length(parts) > 1) {
    prior_segments(parts, unname(fit$shares))
  } else {
    with_spreads(parts[[1]], fit)
  }
}

# A spread that is next to zero is left out, since no design could estimate it.
with_spreads <- function(prior, fit) {
  layout <- fit$tastes
  if (is.null(layout)) {
    return(prior)
  }
  spreads <- fit$coefficients[-seq_len(ncol(prior$draws))]
  spreads[names(fit$coefficients)[zero_spreads(fit)]] <- 0
  if (all(spreads == 0)) {
    return(prior)
  }
  if (anyDuplicated(layout$deviates)) {
    cov <- term_matrix(taste_covariance(spreads, layout), fit$model, "choice")
    return(prior_mixed(prior, cov = cov))
  }
  prior_mixed(prior, stats::setNames(spreads, layout$terms))
}
