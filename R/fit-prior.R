#' Use a fit as the prior of the next design
#'
#' @param fit The result of [fit_choices()].
#' @param inflate A factor on the covariance. Above 1, it allows for the next respondents differing
#'   from those of the pilot.
#' @inheritParams prior
#' @return A normal [prior] with the fit's estimates and covariance. It is refused for a model in
#'   which the same terms would mean something else, such as one on another scale.
#' @family analysis
#' @export
#' @examples
#' cocktail <- paper_example("cocktail")
#' simulated <- simulate_choices(cocktail$designs$I, n_respondents = 30, seed = 1)
#' as_prior(fit_choices(simulated, cocktail$model))
as_prior <- function(fit, inflate = 1, n_draws = NULL) {
  mean <- check_fit(fit)$coefficients
  cov <- check_positive(inflate) * unname(tcrossprod(fit$root))
  check_magnitude(cov, "inflate", current_env(), max_coefficient^2)
  prior <- drawn_prior("normal", list(mean = mean, cov = cov), n_draws, "auto", current_env())
  prior$meaning <- coefficient_meaning(fit$model)
  prior
}
