#' Methods for fits
#'
#' For the results of [fit_choices()] and [fit_mixture()]. See also
#' [predict()][predict.mixchoice_fit], [anova()][anova.mixchoice_fit], [plot()][plot.mixchoice_fit],
#' [fitted()][fitted.mixchoice_fit] and [the tables of results][as.data.frame.mixchoice_fit].
#'
#' Intervals and tests use the normal distribution (Wald's method), or Student's t for a measured
#' response. `nobs()` counts the runs or the answered sets, each multiplied by its weight.
#'
#' `summary()` has these elements besides the usual ones:
#' * `best`: the blend with the highest fitted value.
#' * `ranges`: a row for each ingredient and process variable, which is moved over its range along a
#'   line through the centre of the region. `change`, with its `se`, is the difference in the fitted
#'   value between the two ends, and `span` that between the highest and the lowest value.
#' * `lack_of_fit`: for a polynomial with repeated runs or sets, the test of lack of fit. For
#'   choices it is Pearson's, corrected for each person answering several sets. If its p-value is
#'   below 0.01, [best_mixture()] says so too. A fit to choices with batches has none.
#' * `held_out`: for a [smooth_model()], the score from [compare_fits()] with five folds. It is left
#'   out with `random`, `segments`, or over 200 distinct sets or blends.
#'
#' A smooth fit has no coefficients to interpret, so `coef()`, `vcov()` and `confint()` give an
#' error, except that `summary()` and `confint()` give `(first)`, `(carry-over)` and `(tie)`. With a
#' prior, parameters and degrees of freedom are effective numbers.
#'
#' `sigma()`, `df.residual()`, `model.frame()`, `weights()`, `na.action()`, `case.names()` and
#' `variable.names()` are as for [stats::lm()], or for choices as for a [stats::glm()] with a row
#' for each answer. So are the usual elements of `summary()`, except that `r.squared` is about the
#' mean.
#'
#' @param object A fit.
#' @param scale `"proportion"` for the coefficients of real proportions that sum to one, and of
#'   process variables in your own units. The default is the model's own scale, which the printout
#'   names. It is an error if the model cannot be rewritten on that scale with the same terms. For
#'   random coefficients, only the means are given.
#' @param by `"respondent"` for a row with each respondent's expected coefficients, in a fit where
#'   people differ. [as.data.frame()][as.data.frame.mixchoice_fit] gives their standard errors.
#' @param parm,level The terms, by name or number, and the coverage of their intervals.
#' @param ... Not used.
#' @return As for [stats::glm()].
#' @name mixchoice_fit
#' @aliases logLik.mixchoice_fit nobs.mixchoice_fit summary.mixchoice_fit deviance.mixchoice_fit
#' @concept analysis
#' @examples
#' cocktail <- paper_example("cocktail")
#' simulated <- simulate_choices(cocktail$designs$I, n_respondents = 100, seed = 1)
#' coef(fit_choices(simulated, cocktail$model), scale = "proportion")
NULL

#' @rdname mixchoice_fit
#' @export
coef.mixchoice_fit <- function(object, ..., by = NULL, scale = NULL) {
  call <- current_env()
  if (is.null(by)) {
    return(scaled_estimates(object, scale, call)$coefficients)
  }
  people <- individual_tastes(check_coefficients_readable(object, call), by, call)
  if (!is_own_scale(object, scale, call)) {
    conversion <- real_conversion(object$model, fit_surface(object)$response, call)
    people[] <- tcrossprod(people, conversion)
  }
  people
}

#' @rdname mixchoice_fit
#' @export
vcov.mixchoice_fit <- function(object, ..., scale = NULL) {
  tcrossprod(scaled_estimates(object, scale, current_env())$root)
}

# A row for each coefficient, under the names that broom has for the columns.
estimates_table <- function(fit, scale, level, call,
                            estimates = scaled_estimates(fit, scale, call)) {
  force(estimates)
  surface <- fit_surface(fit)
  table <- data.frame(
    term = names(estimates$coefficients), estimate = unname(estimates$coefficients),
    std.error = unname(sqrt(rowSums(estimates$root^2)))
  )
  table$statistic <- ifelse(table$estimate == 0, 0, table$estimate / table$std.error)
  df <- error_df(surface, estimates$root)
  table$df <- if (!is.null(surface$satterthwaite)) df
  table$p.value <- 2 * stats::pt(-abs(table$statistic), ifelse(df > 0, df, 1))
  margin <- student_multiple(df, check_probability(level, call = call)) * table$std.error
  cbind(table, conf.low = table$estimate - margin, conf.high = table$estimate + margin)
}

#' @rdname mixchoice_fit
#' @export
confint.mixchoice_fit <- function(object, parm, level = 0.95, ..., scale = NULL) {
  call <- current_env()
  estimates <- shared_estimates(check_fit(object))
  if (has_coefficients(object$model) || length(estimates$coefficients) == 0) {
    estimates <- scaled_estimates(object, scale, call)
  }
  table <- estimates_table(object, scale, level, call, estimates)
  terms <- table$term
  if (missing(parm)) {
    parm <- terms
  }
  known <- if (is.numeric(parm)) seq_along(terms) else terms
  if (length(parm) == 0 || !is.atomic(parm) || !all(parm %in% known)) {
    abort_must(parm, "the names or the numbers of terms", "parm", call)
  }
  tails <- paste(format(100 * (1 + c(-1, 1) * level) / 2, trim = TRUE, digits = 3), "%")
  limits <- matrix(c(table$conf.low, table$conf.high), ncol = 2, dimnames = list(terms, tails))
  limits[as.vector(parm), , drop = FALSE]
}

#' @export
logLik.mixchoice_fit <- function(object, ...) {
  warn_unused(...)
  df <- fit_kind(object)$n_parameters(object)
  structure(object$log_likelihood, df = df, nobs = stats::nobs(object), class = "logLik")
}

#' @importFrom stats deviance
#' @export
deviance.mixchoice_fit <- function(object, ...) {
  fit_kind(object)$deviance(object)
}

#' @importFrom stats nobs
#' @export
nobs.mixchoice_fit <- function(object, ...) {
  fit_kind(object)$n_observations(object)
}

# The fit's `coefficients` and their `root` on a scale; NULL is the model's own.
scaled_estimates <- function(fit, scale, call) {
  check_coefficients_readable(check_fit(fit, "object", call), call)
  if (is_own_scale(fit, scale, call)) {
    return(fit[c("coefficients", "root")])
  }
  surface <- fit_surface(fit)
  conversion <- real_conversion(fit$model, surface$response, call)
  copies <- tastes_of(surface$estimate)$n_segments %||% 1
  means <- seq_len(ncol(conversion) * copies)
  all <- cbind(fit$coefficients, fit$root)
  all[means, ] <- (diag(copies) %x% conversion) %*% all[means, , drop = FALSE]
  shifts <- if (!is.null(fit$covariates$shapes)) covariate_names(fit$covariates)
  if (!is.null(shifts)) {
    all[shifts, ] <- (diag(length(shifts) / ncol(conversion)) %x% conversion) %*% all[shifts, ]
  }
  if (!is.null(tastes_of(surface$estimate)$deviates)) {
    # Independent random coefficients are correlated on another scale, so only the means are kept.
    all <- all[-setdiff(seq_len(ncol(surface$estimate)), means), , drop = FALSE]
  }
  list(coefficients = stats::setNames(all[, 1], rownames(all)), root = all[, -1, drop = FALSE])
}
