# nolint start: object_name_linter. The names are opdesmixr's.

#' @rdname opdesmixr
#' @export
mnl_get_opt_crit_value <- function(X, beta, order, opt_crit = "D", transform_beta = TRUE, n_pv = 0,
                                   no_choice = FALSE) {
  call <- current_env()
  design <- legacy_choice_design(X, beta, order, transform_beta, "X", call, n_pv, no_choice)
  if (no_choice && legacy_criterion(opt_crit, "choice", call)$name == "I") {
    return(none_i_value(design, call))
  }
  legacy_value(design, design$prior$draws, opt_crit, call)
}

#' @rdname opdesmixr
#' @export
gaussian_get_opt_crit_value <- function(X, order = 1, opt_crit = 0, n_pv = 0) {
  call <- current_env()
  legacy_value(legacy_design(X, order, "measured", "X", call, n_pv), NULL, opt_crit, call)
}

#' @rdname opdesmixr
#' @export
mnl_get_information_matrix <- function(X, beta, order, transform_beta, n_pv = 0,
                                       no_choice = FALSE) {
  call <- current_env()
  design <- legacy_choice_design(X, beta, order, transform_beta, "X", call, n_pv, no_choice)
  legacy_information(design, design$prior)
}

#' @rdname opdesmixr
#' @export
mnl_get_Xs <- function(X, s, order, n_pv = 0, no_choice = FALSE) {
  check_flag(no_choice)
  design <- legacy_design(X, order, "choice", "X", current_env(), n_pv)
  at <- design$mixtures[, , check_count(s, max = design_sets(design))]
  args <- list(model = model_args(design$model, "choice"), at = at)
  matrix(run_engine("terms", args, current_env()), design_alts(design), byrow = TRUE)
}

#' @rdname opdesmixr
#' @export
mnl_get_Ps <- function(X, beta, s, order = 3, transform_beta = TRUE, n_pv = 0) {
  design <- legacy_choice_design(X, beta, order, transform_beta, "X", current_env(), n_pv)
  unname(choice_probabilities(design, design$prior)[check_count(s, max = design_sets(design)), ])
}

#' @rdname opdesmixr
#' @export
mnl_get_fds_simulations <- function(design_array, beta, order, n_points_per_alternative = 500,
                                    transform_beta = FALSE, verbose = 0, ..., n_pv = 0) {
  call <- current_env()
  check_dots_empty(...)
  design <- legacy_choice_design(
    design_array, beta, order, transform_beta, "design_array", call, n_pv
  )
  n <- as.double(check_count(n_points_per_alternative)) * design_alts(design)
  curve <- fds_curve(design, n, NULL, NULL, check_seed(NULL), call)
  legacy_table(data.frame(
    fraction = c(0, curve$fraction), pred_var = c(curve$variance[[1]], curve$variance)
  ))
}

#' @rdname opdesmixr
#' @export
mnl_create_moment_matrix <- function(q, order = 3, n_pv = 0, pv_bounds = NULL, J = NULL,
                                     no_choice = FALSE) {
  call <- current_env()
  model <- legacy_model(q, order, call, n_pv)
  moments <- legacy_moments(model, "choice", pv_bounds, call)
  if (!check_flag(no_choice)) {
    return(moments)
  }
  none_moments(moments, model, check_count(J, 1, max_alts, call = call), pv_bounds, call)
}

#' @rdname opdesmixr
#' @export
gaussian_create_moment_matrix <- function(q, order = 3, n_pv = 0, pv_bounds = NULL) {
  call <- current_env()
  legacy_moments(legacy_model(q, order, call, n_pv), "measured", pv_bounds, call)
}

#' @rdname opdesmixr
#' @export
get_halton_draws <- function(beta, sd = 1, ndraws = 120) {
  call <- current_env()
  mean <- unname(check_coefficients(beta, "beta", call))
  parameters <- list(mean = mean, cov = cov_from_sd(sd, mean, call))
  unname(make_draws("normal", parameters, check_count(ndraws), NULL, call))
}

#' @rdname opdesmixr
#' @export
get_correlated_halton_draws <- function(beta, sigma, n_draws = 128) {
  call <- current_env()
  mean <- unname(check_coefficients(beta, "beta", call))
  parameters <- list(mean = mean, cov = check_cov(sigma, mean, call, "sigma"))
  unname(recentred_draws(parameters, check_count(n_draws), call))
}

#' @rdname opdesmixr
#' @export
transform_varcov_matrix <- function(Sigma, q) {
  size <- NROW(check_numbers(Sigma))
  cov <- check_cov(Sigma, numeric(size), current_env(), "Sigma")
  linear <- seq_len(check_count(q, 2, size))
  drop_linear_term(t(drop_linear_term(cov, linear)), linear)
}

# nolint end
