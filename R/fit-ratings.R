# Ratings by people who are a sample, with generosities and tastes of their own. They may also be in
# known groups or latent segments.

# A smooth fit takes fewer raters than this as fixed effects.
least_sample <- 4
# Unless the tastes are asked for, this many terms stand for them.
most_taste_terms <- 24

# Whether the runs need this fit. `prior` is from fitting_prior().
takes_people_as_sample <- function(runs, model, arguments, prior) {
  differ <- !is.null(c(arguments$by, arguments$segments, arguments$covariates)) ||
    isTRUE(arguments$random)
  has_order <- !is.null(c(runs[["first"]], runs$order))
  # Otherwise only REML and a Gaussian process fit the errors that runs share.
  has_errors <- length(runs$random) > 0 || asks_for_batches(arguments) ||
    (has_own_prior(model) && !isFALSE(arguments[["batch"]]) && anyDuplicated(runs$batches) > 0)
  any(
    differ, has_own_prior(model) && is_panel(runs), !is.null(prior) && has_order,
    is.null(prior) && !is.null(arguments$batch_sd), !is.null(prior$prior) && has_errors
  )
}

is_panel <- function(runs) {
  # Only least squares can absorb a factor of very many levels beside the people.
  are_many <- max(runs$people, 0) >= least_sample && anyDuplicated(runs$people) > 0 &&
    sum(vapply(runs$beside, max, 1)) <= max_parameters
  are_many || any(runs$person_column %in% names(runs$random))
}

with_run_covariates <- function(runs, model, arguments, call) {
  if (is.null(arguments$covariates)) {
    return(runs)
  }
  weights <- as.vector(tapply(run_weights(runs), runs$traits$of, mean))
  covariates <- new_covariates(arguments, runs$traits, weights, model, "measured", call)
  runs <- with_covariates(runs, covariates, model, "measured", call)
  check_covariates_fit(runs, NCOL(runs$shifts) + length(covariates$shapes), call)
  runs
}

# The covariates that predict latent segments, with a column for each rater in turn; NULL if none
# do.
rater_covariates <- function(runs) {
  if (!is.null(runs$covariates) && is.null(runs$shifts)) {
    standard_covariates(runs$covariates)[, runs$person_labels, drop = FALSE]
  }
}

fit_ratings <- function(runs, model, arguments, prior, call) {
  check_differences(runs, arguments, call)
  people <- runs$people %||% seq_along(runs$y)
  groupings <- run_groupings(runs, model, arguments, call, runs$person_column)
  if (!is.null(prior$hyperprior) && anyDuplicated(people) > 0) {
    prior$hyperprior <- rated_hyperprior(prior$hyperprior, model$region)
  }
  scaled <- standardised(runs, groupings, prior)
  tastes <- rater_tastes(model, isTRUE(arguments$random), call)
  check_ratings_fit(runs, model, groupings, max(nlevels(runs$group), arguments$segments, 1), call)
  args <- c(regression_args(scaled$runs, runs$beside), prior[names(prior) != "error"], list(
    model = model_args(model, "measured"), at = engine_points(t(runs$points), model),
    people = people - 1, groupings = if (length(groupings) > 0) scaled$groupings,
    tastes = tastes_args(tastes), groups = if (!is.null(runs$group)) {
      as.integer(runs$group)[match(seq_len(max(people)), people)] - 1
    },
    traits = rater_covariates(runs),
    covariate_sds = shift_sds(runs$covariates, model, "measured", call),
    seed = arguments$seed %||% 1, threads = default_threads(call)
  ))
  fits <- lapply(arguments$segments %||% list(NULL), function(n_segments) {
    found <- run_ratings(c(args, list(n_segments = n_segments)), model, call)
    n_classes <- length(found$membership) / max(people)
    found <- posterior_parts(found, runs, model, groupings, scaled, n_classes)
    found$membership <- t(matrix(found$membership, n_classes))
    fit <- rated_fit(found, runs, model, arguments, tastes, scaled$unit, call)
    with_fitted_covariates(fit, runs$covariates, call)
  })
  if (length(fits) > 1) select_fit(fits, sum(rater_weights(runs))) else fits[[1]]
}

check_differences <- function(runs, arguments, call) {
  asked <- c(intersect(c("by", "segments"), names(arguments)), "random"[isTRUE(arguments$random)])
  if (length(asked) > 1) {
    abort(c(
      "Give only one of {.arg by}, {.arg segments} and {.code random = TRUE}.",
      i = "{.fn compare_fits} shows which of their fits predicts best."
    ), call)
  }
  least <- max(2, arguments$segments)
  if (any(asked != "by") && max(runs$people) < least) {
    abort("{.arg data} has {max(runs$people)} respondent{?s}, and these tastes need {least}.", call)
  }
}

check_ratings_fit <- function(runs, model, groupings, n_classes, call) {
  n_shared <- sum(vapply(runs$beside, max, 1), vapply(groupings, function(x) max(x$levels), 1))
  if (n_shared > 2 * max_parameters) {
    abort("Beside the people, {.arg effects} can have {max_parameters} levels in all.", call)
  }
  size <- if (has_own_prior(model)) min(max(runs$batches), 800) else n_terms(model, "measured")
  copies <- if (n_classes > 1) 2 + default_threads(call) else 1
  per_run <- n_shared + copies * size + 12 * ncol(runs$points) + 60
  check_memory(length(runs$y) * per_run, "data", call)
  check_memory(8 * (n_classes * (size + 200) + n_shared)^2, c("by", "segments"), call)
}

run_ratings <- function(args, model, call) {
  labelled <- structure(args, labels = list(terms = model_terms(model, full = TRUE)))
  explain <- function(error) {
    abort(c(
      "The runs {if (!is.null(args$groups)) 'of some group ' else ''}in {.arg data} cannot tell the
       terms {enumerate(error$culprits)} apart.",
      i = "Fit a smaller model or a {.fn smooth_model}, or add runs at other mixtures."
    ), call)
  }
  tryCatch(run_engine("ratings", labelled, call, "Fitting"), mixchoice_inestimable = explain)
}

# The terms in which raters differ. A smooth model's level is their generosity.
rater_tastes <- function(model, is_asked, call) {
  terms <- setdiff(varying_terms(with_none(model)), if (!has_coefficients(model)) "level")
  terms <- if (is_asked) terms else utils::head(terms, most_taste_terms)
  normal_tastes(with_none(model), terms, NULL, call)
}

# Each person counts as the mean weight of their ratings.
rater_weights <- function(runs) {
  as.vector(tapply(run_weights(runs), runs$people %||% seq_along(runs$y), mean))
}

rated_fit <- function(found, runs, model, arguments, tastes, unit, call) {
  basis <- with_none(found$basis %||% model)
  sizes <- colSums(found$membership * rater_weights(runs))
  labels <- levels(runs$group) %||% paste("segment", seq_along(sizes))
  tastes <- if (length(sizes) > 1) {
    segment_tastes(basis, labels, call)
  } else if (isTRUE(arguments$random)) {
    tastes_in(tastes, basis, found$directions, call)
  }
  more <- taste_estimates(found, sizes, tastes, runs, call)
  n_means <- length(sizes) * n_terms(basis, "measured")
  found[c("coefficients", "root")] <- with_parameters(found, more, n_means)
  names <- c(tastes$names, more$names)
  names <- utils::head(names, n_means + length(more$estimates))
  fit <- new_mixture_fit(found, runs, model, arguments$response, names)
  fit$tastes <- tastes
  fit$panel <- if (anyDuplicated(runs$people) > 0) {
    list(n = max(runs$people), generosity = found$sds[[1]], tastes = found$taste_sd)
  }
  if (length(found$selection) > 0) {
    fit$log_likelihood <- found$selection[[1]] - sum(run_weights(runs), -sizes) * log(unit)
    fit$n_parameters <- found$selection[[2]]
  }
  if (is.null(tastes)) {
    return(fit)
  }
  with_raters_apart(fit, found, runs, sizes, labels, arguments$by, call)
}

# The `estimates` that follow the means, and their `root`: the spreads of random tastes, or the log
# odds of latent segments.
taste_estimates <- function(found, sizes, tastes, runs, call) {
  if (!is.null(tastes$deviates)) {
    errors <- diag(found$sd_errors[-1], length(tastes$deviates))
    return(list(estimates = found$sds[-1], root = errors))
  }
  if (is.null(tastes) || !is.null(runs$group)) {
    return(list(estimates = numeric(), root = matrix(0, 0, 0)))
  }
  if (!is.null(runs$covariates)) {
    return(membership_estimates(found$membership, runs, call))
  }
  sizes <- pmax(sizes, 1e-3)
  errors <- 1 / sqrt(pmax(colSums(found$membership^2 * rater_weights(runs)), 0.25))
  list(
    estimates = log(sizes[-1] / sizes[[1]]),
    root = cbind(-errors[[1]], diag(errors[-1], length(sizes) - 1))
  )
}

# The same where covariates predict the segments: the log odds at their means, and then their
# slopes, which have these `names`.
membership_estimates <- function(membership, runs, call) {
  args <- list(
    covariates = rater_covariates(runs), chances = t(membership), weights = rater_weights(runs)
  )
  found <- run_engine("segment_odds", args, call)
  scales <- rep(c(1, 1 / runs$covariates$spread), ncol(membership) - 1)
  place <- order(rep_len(c(FALSE, runs$covariates$spread > 0), length(scales)))
  list(
    estimates = unname(found$coefficients * scales)[place],
    root = (matrix(found$root, length(scales)) * scales)[place, , drop = FALSE],
    names = covariate_names(runs$covariates, ncol(membership))
  )
}

# The coefficients and their root, with `more` independent ones after the first `n`.
with_parameters <- function(found, more, n) {
  root <- matrix(found$root, length(found$coefficients))
  root <- rbind(
    cbind(root, matrix(0, nrow(root), ncol(more$root))),
    cbind(matrix(0, nrow(more$root), ncol(root)), more$root)
  )
  size <- length(found$coefficients)
  place <- append(seq_len(size), size + seq_along(more$estimates), n)
  list(c(found$coefficients, more$estimates)[place], root[place, , drop = FALSE])
}
