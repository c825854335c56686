# nolint start: object_name_linter, object_length_linter.

#' Draws for the posterior package
#'
#' With the posterior package, `as_draws_df()` and its relatives take priors, fits and optima, so
#' that `summarise_draws()` and bayesplot can be used on them. The draws are independent, so
#' diagnostics of convergence say nothing. [prior_sample()] takes such draws back, as it does those
#' from Stan.
#'
#' A fit's draws have all its parameters. To design from a fit, use [as_prior()].
#'
#' @param x A [prior], a fit, or the result of [best_mixture()].
#' @param n_draws For a fit, the number of draws. They come from the normal distribution of its
#'   estimates, or from Student's t if the variance of the error was estimated.
#' @inheritParams best_mixture
#' @param ... Not used.
#' @return A `draws_df`. Its variables are the coefficients of a prior or a fit, or the amounts and
#'   settings of the best blend. A categorical setting is the number of its level, and the products
#'   of a range are numbered, as in `lemon[2]`.
#' @concept analysis
#' @exportS3Method posterior::as_draws_df
#' @examplesIf rlang::is_installed("posterior")
#' cocktail <- paper_example("cocktail")
#' simulated <- simulate_choices(cocktail$designs$I, n_respondents = 30, seed = 1)
#' fit <- fit_choices(simulated, cocktail$model)
#' posterior::summarise_draws(posterior::as_draws_df(best_mixture(fit)), "median", "quantile2")
#' prior_sample(posterior::as_draws_df(fit, n_draws = 200))
as_draws_df.mixchoice_fit <- function(x, ..., n_draws = 1000, seed = 1) {
  call <- current_env()
  df <- fit_surface(check_fit(x))$df
  if (df == 0) {
    abort("This fit has no estimate of its error, so there is nothing to draw from.", call)
  }
  whole <- new_fitted_surface(NULL, NULL, x$coefficients, x$root, df = df)
  draws <- random_draws(whole, check_count(n_draws), check_seed(seed), call)[-1, , drop = FALSE]
  posterior::as_draws_df(`colnames<-`(draws, names(x$coefficients)))
}

#' @rdname as_draws_df.mixchoice_fit
#' @exportS3Method posterior::as_draws_df
as_draws_df.mixchoice_prior <- function(x, ...) {
  posterior::as_draws_df(matrix(x$draws, nrow(x$draws), dimnames = list(NULL, colnames(x$draws))))
}

#' @rdname as_draws_df.mixchoice_fit
#' @exportS3Method posterior::as_draws_df
as_draws_df.mixchoice_optimum <- function(x, ...) {
  if (is.data.frame(x$draws)) {
    return(posterior::as_draws_df(data.matrix(x$draws, FALSE)))
  }
  if (length(x$draws) == 0) {
    abort("This optimum has no draws.", current_env())
  }
  products <- Map(function(table, k) {
    `colnames<-`(data.matrix(table, FALSE), paste0(names(table), "[", k, "]"))
  }, x$draws, seq_along(x$draws))
  posterior::as_draws_df(do.call(cbind, products))
}

#' @exportS3Method posterior::as_draws
as_draws.mixchoice_fit <- as_draws_df.mixchoice_fit

#' @exportS3Method posterior::as_draws
as_draws.mixchoice_prior <- as_draws_df.mixchoice_prior

#' @exportS3Method posterior::as_draws
as_draws.mixchoice_optimum <- as_draws_df.mixchoice_optimum

# nolint end
