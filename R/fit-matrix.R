#' Results for other software
#'
#' `model.matrix()` gives the terms of a fit at its own data, or of a model at any table. They are
#' on the model's scale, so any program that fits a logit or a regression to them estimates the same
#' coefficients. `vignette("survey")` shows how they go to survival, logitr, apollo and Stan.
#'
#' @section Draws:
#' The posterior package's `as_draws_df()` and its relatives give independent draws, so diagnostics
#' of convergence say nothing. The variables are the coefficients of a prior or a fit, or the
#' amounts and settings of the best blend. A categorical setting is the number of its level, and the
#' products of a range are numbered, as in `lemon[2]`. [prior_sample()] takes such draws back, as it
#' does those from Stan. A fit's draws have all its parameters, so use [as_prior()] to design from a
#' fit.
#'
#' @section Random effects:
#' With nlme or lme4, these work on any fit that was made with `random`, and have lme4's forms.
#' * `fixef()`: the coefficients, without the standard deviations between people.
#' * `ranef()`: a list with a data frame for each grouping, and a row for each of its levels. It
#'   has their predicted departures from the fixed effects. For standard errors of people's own
#'   coefficients, use `as.data.frame(fit, by = "respondent")`.
#' * `VarCorr()`: a list with the covariance matrix of each grouping, which has the attributes
#'   `stddev` and `correlation`. The attribute `sc` of the list is the error's standard deviation.
#'
#' Raters' tastes are in these only with `random = TRUE`. Otherwise only their generosity is.
#'
#' @param object,x A fit. `model.matrix()` also takes a model, and `as_draws_df()` a [prior] or the
#'   result of [best_mixture()].
#' @param data A design, or a table with a row for each alternative or run. A none option has a row
#'   of zeros. For a fit, the default is the rows of [model.frame()], which are those that it used.
#' @param full For a model: `TRUE` for the full form, which a measured response needs. By default
#'   the terms are those that choices identify.
#' @param n_draws,seed The number of a fit's draws, and their [seed][mixchoice-package]. They come
#'   from the normal distribution of its estimates, or from Student's t if the variance of the error
#'   was estimated.
#' @param sigma,... Not used.
#' @return `model.matrix()` has a column for each term. For a fit at its own data, each group of
#'   `by` has columns of its own, and those for `position`, `carry_over` and `covariates` follow.
#'   Blocks, batches and raters have none. A smooth fit has its own basis, which needs a penalty to
#'   be fitted.
#' @concept analysis
#' @order 1
#' @importFrom stats model.matrix
#' @export
#' @examples
#' cocktail <- paper_example("cocktail")
#' tastes <- prior_mixed(cocktail$prior, sd = c(mango = 1))
#' simulated <- simulate_choices(cocktail$designs$I, tastes, n_respondents = 60, seed = 1)
#' fit <- fit_choices(simulated, cocktail$model, random = "mango")
#' head(model.matrix(fit))
#' @examplesIf rlang::is_installed("posterior")
#' posterior::as_draws_df(best_mixture(fit))
#' @examplesIf rlang::is_installed("nlme")
#' nlme::fixef(fit)
#' head(nlme::ranef(fit)$respondent)
#' nlme::VarCorr(fit)
model.matrix.mixchoice_fit <- function(object, data = NULL, ...) {
  call <- current_env()
  warn_unused(...)
  surface <- fit_surface(check_fit(object))
  if (!is.null(data)) {
    return(table_terms(surface$model, data, surface$response, call))
  }
  frame <- used_rows(object, call)
  terms <- table_terms(
    replace(surface$model, "region", list(accepting_region(surface$model$region))),
    frame$values[-1], surface$response, call
  )
  if (!is_pass_fit(object)) {
    is_choice <- response_of(surface$response)$is_choice
    answers <- if (is_choice) stored_answers(object, call) else stored_runs(object, call)
    place <- order(answers$rows)
    effects <- known_effects(answers)[place, , drop = FALSE]
    terms <- cbind(grouped_terms(terms, answers$group[place]), effects)
  }
  `rownames<-`(terms, rownames(object$data)[frame$rows])
}

#' @rdname model.matrix.mixchoice_fit
#' @export
model.matrix.mixchoice_model <- function(object, data, ..., full = FALSE) {
  call <- current_env()
  warn_unused(...)
  table_terms(check_model(object), data, if (check_flag(full)) "measured" else "choice", call)
}

table_terms <- function(model, data, response, call) {
  if (!missing(data) && (is_object(data, "design") || is_object(data, "questionnaire"))) {
    data <- as.data.frame(data)
  }
  table <- as_table(data, "data", call)
  marks <- find_columns(table, "none", "data", call)
  none <- none_rows(table, marks, model, "data", call)
  names <- term_names(model, response)
  terms <- matrix(0, nrow(table), length(names), dimnames = list(NULL, names))
  if (!all(none) || nrow(table) == 0) {
    points <- read_alternatives(keep_rows(table, which(!none)), model, "data", call, cure = NULL)
    terms[!none, ] <- term_values(model, points, response, call)
  }
  terms
}

grouped_terms <- function(terms, group) {
  if (is.null(group)) {
    return(terms)
  }
  parts <- lapply(levels(group), function(level) {
    `colnames<-`(terms * (group == level), paste0(level, ": ", colnames(terms)))
  })
  do.call(cbind, parts)
}
