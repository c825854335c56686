# The prior of a fit, as the engine takes it.

# NULL for a fit without a prior. Otherwise a list with a smooth model's `hyperprior`, or with a
# normal `prior` and any earlier estimate of a measurement's `error`. `level` is as for
# prior_moments().
fitting_prior <- function(prior, model, response, call, level = NULL) {
  if (is.null(prior)) {
    own <- model_kind(model)$hyperprior(model, response)
    return(if (!is.null(own)) list(hyperprior = own))
  }
  prior <- check_tastes_apply(align_prior(prior, model, "prior", call), response, "prior", call)
  if (lacks_spread(prior)) {
    abort(c(
      "{.arg prior} must say how uncertain the coefficients are, or the data could not change
       them.",
      i = if (response_of(response)$is_choice) {
        "Use {.fn prior_normal} or {.fn prior_vague}, or more draws than coefficients."
      } else {
        "Use {.fn prior_normal} on the scale of the response, or more draws than coefficients."
      }
    ), call)
  }
  vague <- shared_vagueness(prior)
  if (!is.null(vague)) {
    # Measurements are standardised, so that the prior's scale does not apply to them.
    sd <- if (response_of(response)$is_choice) vague$sd else 1
    return(list(hyperprior = hyperprior_args(response, model$region, sd, vague$peak)))
  }
  moments <- prior_moments(prior, model, response, level, call)
  if (all(moments$root == 0)) {
    abort("{.arg prior} has no spread, so the data could not change it.", call)
  }
  c(list(prior = moments), if (!response_of(response)$is_choice) list(error = prior$error))
}

# `p` is the p-value of a test of the posterior against the fit without the prior.
warn_if_conflict <- function(p) {
  if (isTRUE(p < 1e-4)) {
    warn(c(
      "The data contradict {.arg prior}, so the fit and its intervals may be far off.",
      i = "Check that the prior is on the scale of the response. Widen it, or leave it out."
    ))
  }
}

# The `sd` and the `peak` of a smooth model's vague prior; NULL for any other prior. Segments that
# are all vague give the widest `sd`, and a peak only if they agree on it.
shared_vagueness <- function(prior) {
  each <- lapply(prior$parts %||% list(prior), `[[`, "vagueness")
  if (!any(vapply(each, is.null, NA))) {
    peaks <- unique(lapply(each, `[[`, "peak"))
    list(sd = max(vapply(each, `[[`, 1, "sd")), peak = if (length(peaks) == 1) peaks[[1]])
  }
}

# The model whose terms a fit's coefficients multiply.
fitted_model <- function(fit) {
  fit$basis %||% fit$model
}

# With a prior, this is the effective number of parameters.
count_coefficients <- function(fit) {
  fit$posterior$edf %||% length(fit$coefficients)
}

# A smooth fit keeps up to 400 terms for each option of each different set. Each group or segment
# has a surface, and there is one covariance matrix over all their anchors.
check_surfaces_fit <- function(answers, region, n_classes, call) {
  n_anchors <- min(length(unique(blend_keys(answers$points, region))), 400)
  sets <- answer_keys(answers, region)
  n_options <- length(unique(sets)) * length(answers$none) / length(sets)
  check_memory(4 * n_anchors * n_options, "data", call)
  check_memory(5 * (n_classes * (n_anchors + 200))^2, c("by", "segments"), call)
}

# The method of a fit with a prior; NULL for any other.
format_posterior <- function(fit) {
  if (is.null(fit$posterior)) {
    return(NULL)
  }
  is_flat <- !is.null(fit$arguments) && is.null(fit$arguments$prior) && !has_own_prior(fit$model)
  paste0(
    if (is_flat) "generalised least squares" else "posterior", ", with ",
    sprintf("%.1f", fit$posterior$edf), " effective parameters"
  )
}
