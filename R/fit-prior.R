#' Use a fit as the prior of the next design
#'
#' @param fit A [fit][mixchoice_fit].
#' @param inflate A factor by which the covariance matrix is multiplied. A value above 1 allows for
#'   the next respondents differing from those of the pilot.
#' @param n_draws The number of draws, as for any [prior].
#' @return A normal [prior] with the fit's estimates and covariance. It is refused for a model in
#'   which the same terms would mean something else, such as one on another scale.
#'
#'   A smooth fit is projected onto the terms of its model, which are the main shapes of the
#'   surface. For the final fit, use all the answers together.
#'
#'   For people who differ it is a [prior_mixed()] or a [prior_segments()], with such a prior for
#'   the mean or for each segment. The standard deviations between people and the shares of the
#'   segments are taken as known.
#' @concept analysis
#' @export
#' @examples
#' cocktail <- paper_example("cocktail")
#' simulated <- simulate_choices(cocktail$designs$I, n_respondents = 30, seed = 1)
#' as_prior(fit_choices(simulated, cocktail$model))
as_prior <- function(fit, inflate = 1, n_draws = NULL) {
  call <- current_env()
  surface <- fit_surface(check_not_passes(check_fit(fit), "fit", call))
  if (!identical(surface$model, fit$model)) {
    surface <- surface_in(surface, fit$model, call)
  }
  inflate <- check_positive(inflate)
  if (!is_choice_fit(fit)) {
    surface <- mean_surface(surface)
  }
  if (any(names(fit$cautions) != "zero")) {
    abort(c("{.arg fit} cannot be a prior.", x = "{fit$cautions[[1]]}"), call)
  }
  if (surface$df == 0) {
    abort("{.arg fit} cannot be a prior: it has no estimate of its error.", call)
  }
  sizes <- if (is_choice_fit(fit)) fit_population(fit)$sizes
  parts <- lapply(seq_len(max(1, length(sizes))), function(k) {
    surface_prior(class_surface(surface, k), inflate, n_draws, call)
  })
  if (!is_choice_fit(fit)) {
    parts[[1]]$error <- c(sigma = stats::sigma(fit), df = stats::df.residual(fit))
  }
  if (length(parts) > 1) prior_segments(parts, unname(sizes)) else with_spreads(parts[[1]], surface)
}

# Projects a surface onto the terms of `model`. A smooth fit has terms of its own, which differ from
# those that designs use.
surface_in <- function(surface, model, call) {
  response <- surface$response
  projection <- term_projection(surface$model, model, response, call)
  tastes <- tastes_of(surface$estimate)
  all <- cbind(t(surface$estimate), surface$root)
  class <- (seq_len(nrow(all)) - 1) %/% ncol(projection) + 1
  n_classes <- tastes$n_segments %||% 1
  parts <- lapply(seq_len(n_classes), function(k) projection %*% all[class == k, , drop = FALSE])
  all <- do.call(rbind, c(parts, list(all[class > n_classes, , drop = FALSE])))
  directions <- if (!is.null(tastes$deviates)) projection %*% tastes$directions
  tastes <- tastes_in(tastes, taste_model(model, response), directions, call)
  new_fitted_surface(model, response, all[, 1], all[, -1, drop = FALSE], tastes, surface$df)
}

# For a surface of people who are alike.
surface_prior <- function(surface, inflate, n_draws, call) {
  model <- surface$model
  cov <- unname(tcrossprod(surface$root))
  is_choice <- response_of(surface$response)$is_choice
  largest <- if (is_choice) max_coefficient else 1e120
  if (max(diag(cov)) > largest^2) {
    abort(c(
      "{.arg fit} has a standard error of {format(sqrt(max(diag(cov))), digits = 2)}, which is too
       large for a prior or a further round.",
      i = "That happens when the model predicts nearly every choice. Fit it again with
           {.code firth = TRUE} or a {.arg prior}, or use {.fn smooth_model}."
    ), call)
  }
  cov <- inflate * cov
  check_magnitude(cov, "inflate", call, largest^2, is_choice)
  mean <- stats::setNames(as.vector(surface$estimate), term_names(model, surface$response))
  prior <- drawn_prior("normal", list(mean = mean, cov = cov), n_draws, "auto", call)
  replace(prior, c("meaning", "model"), list(coefficient_meaning(model), model))
}

# A standard deviation that is close to zero is left out, since no design could estimate it.
with_spreads <- function(prior, surface) {
  tastes <- tastes_of(surface$estimate)
  estimate <- replace(as.vector(surface$estimate), zero_spreads(surface), 0)
  spreads <- utils::tail(estimate, length(tastes$deviates))
  if (all(spreads == 0)) {
    return(prior)
  }
  if (is_correlated(tastes)) {
    cov <- term_matrix(taste_covariance(spreads, tastes), surface$model, "choice")
    return(prior_mixed(prior, cov = cov))
  }
  prior_mixed(prior, stats::setNames(spreads, tastes$terms))
}
