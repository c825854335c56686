# nolint start: object_name_linter, object_length_linter.

#' @rdname model.matrix.mixchoice_fit
#' @exportS3Method posterior::as_draws_df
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

#' @rdname model.matrix.mixchoice_fit
#' @exportS3Method posterior::as_draws_df
as_draws_df.mixchoice_prior <- function(x, ...) {
  posterior::as_draws_df(matrix(x$draws, nrow(x$draws), dimnames = list(NULL, colnames(x$draws))))
}

#' @rdname model.matrix.mixchoice_fit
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
