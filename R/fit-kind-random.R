# nolint start: object_name_linter.

#' @rdname model.matrix.mixchoice_fit
#' @exportS3Method nlme::fixef
fixef.mixchoice_fit <- function(object, ...) {
  estimates <- check_coefficients_readable(check_fit(object), current_env())$coefficients
  spreads <- utils::tail(object$tastes$names, length(object$tastes$deviates))
  estimates[!names(estimates) %in% spreads]
}

#' @rdname model.matrix.mixchoice_fit
#' @exportS3Method nlme::ranef
ranef.mixchoice_fit <- function(object, ...) {
  call <- current_env()
  groupings <- random_groupings(object, call)
  lapply(stats::setNames(nm = names(groupings)), function(name) {
    if (identical(name, names(people_grouping(object)))) {
      return(as.data.frame(people_departures(object)[, colnames(groupings[[name]]), drop = FALSE]))
    }
    level_effects(object, name, groupings[[name]][[1]], call)
  })
}

#' @rdname model.matrix.mixchoice_fit
#' @exportS3Method nlme::VarCorr
VarCorr.mixchoice_fit <- function(x, sigma = 1, ...) {
  groupings <- lapply(random_groupings(x, current_env()), function(cov) {
    sd <- stats::setNames(sqrt(diag(cov)), colnames(cov))
    correlation <- replace(cov / outer(sd, sd), outer(sd, sd) == 0, 0)
    structure(cov, stddev = sd, correlation = `diag<-`(correlation, 1))
  })
  structure(groupings, sc = x[["sigma"]])
}

# nolint end

# The covariance matrix of each grouping.
random_groupings <- function(fit, call) {
  check_fit(fit, "object", call)
  people <- people_grouping(fit)
  if (!is.null(people)) {
    check_coefficients_readable(fit, call)
  }
  sources <- utils::head(fit$components, -1)
  variances <- stats::setNames(as.list(sources$variance), sources$source)
  if (is.null(people) && !is.null(fit$panel)) {
    variances[[stored_runs(fit, call)$person_column]] <- fit$panel$generosity^2
  }
  shifts <- lapply(variances, matrix, dimnames = list("(Intercept)", "(Intercept)"))
  if (length(c(people, shifts)) == 0) {
    abort(c("This fit has no random effects.", i = "Fit it with {.arg random}."), call)
  }
  c(people, shifts)
}

# That of random tastes, as a list of one; NULL if there are none. A rater's includes their
# generosity.
people_grouping <- function(fit) {
  if (is.null(fit[["cov"]])) {
    return(NULL)
  }
  cov <- fit[["cov"]]
  if (!is.null(fit$panel)) {
    cov <- cov + tcrossprod(fit$panel$generosity * level_direction(fitted_model(fit)))
  }
  terms <- colnames(fit$individual)
  if (!identical(colnames(cov), terms)) {
    cov <- `dimnames<-`(tcrossprod(taste_spreads(tastes_surface(fit))), list(terms, terms))
  }
  varies <- rowSums(fit$tastes$directions != 0) > 0 | diag(cov) > 0
  list(respondent = cov[varies, varies, drop = FALSE])
}

# Each respondent's coefficients, less those that their covariates predict.
people_departures <- function(fit) {
  departures <- sweep(fit$individual, 2, fit$coefficients[colnames(fit$individual)])
  if (is.null(fit$covariates)) {
    return(departures)
  }
  departures - people_shifts(fit)[rownames(departures), , drop = FALSE]
}

# By Henderson's equations, a level's predicted effect is the sum of its residuals, times the ratio
# of its variance to the error's.
level_effects <- function(fit, name, variance, call) {
  runs <- stored_runs(fit, call)
  table <- keep_rows(fit$data, runs$rows)
  is_column <- name %in% c(names(runs$random), runs$person_column)
  levels <- if (is_column) optional_labels(table, name, "data", call) else runs$batches
  sums <- rowsum(run_weights(runs) * fit$residuals[runs$rows], levels)
  data.frame(`(Intercept)` = sums[, 1] * variance / fit$sigma^2, check.names = FALSE)
}

# The standard deviation of a fit's random columns other than people; NULL if it has none.
whole_plot_sd <- function(fit) {
  plots <- random_columns(fit$arguments)
  is_plot <- fit$components$source %in% plots[!is_named_like(plots, people_words)]
  if (any(is_plot)) sqrt(sum(fit$components$variance[is_plot]))
}
