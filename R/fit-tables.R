#' Results as tables
#'
#' `as.data.frame()` gives the main table of any result. With the broom or the generics package,
#' fits also have `tidy()`, `glance()` and `augment()`.
#'
#' | result | the table has a row for each |
#' | --- | --- |
#' | a fit, or its summary | coefficient, with its test and interval |
#' | an optimum | ingredient and numeric setting of each product, with its interval |
#' | a power analysis | term and number of respondents |
#' | a design's summary | kind of draws that it was scored on |
#' | a prior | draw |
#' | a prior's summary | ingredient and numeric setting, with its best amount |
#' | a region | ingredient, with its bounds |
#' | a model | term, with whether choices identify it |
#'
#' @param x A result.
#' @param scale The scale of the coefficients, as in [coef()][mixchoice_fit].
#' @param level,conf.level The coverage of the intervals.
#' @param by `"respondent"` for a row for each respondent and term. The standard error is that of
#'   the person's own coefficient, given their answers and the doubt about the population.
#' @param conf.int Whether to give the intervals.
#' @param newdata Mixtures to predict, instead of the fit's own data.
#' @param exponentiate Whether to give `exp()` of the estimates and their intervals, which for
#'   choices are odds ratios. As in broom, the standard errors stay as they are.
#' @param se_fit Whether to add `.se.fit`. By default that is done for `newdata`.
#' @param interval `"confidence"` adds `.lower` and `.upper` for the mean, and `"prediction"` for a
#'   new measurement. Errors and intervals need `newdata`, unless the fit is of measurements and has
#'   no `effects`.
#' @param type.residuals `"response"` or `"pearson"`.
#' @param ... Not used. `tidy()`, `glance()` and `augment()` warn of any other argument.
#' @return A data frame. `augment()` adds `.fitted`, and `.resid` or for `newdata` `.se.fit`.
#' @concept analysis
#' @aliases as.data.frame.mixchoice_optimum as.data.frame.mixchoice_power
#' @export
#' @examples
#' cocktail <- paper_example("cocktail")
#' simulated <- simulate_choices(cocktail$designs$I, n_respondents = 100, seed = 1)
#' as.data.frame(fit_choices(simulated, cocktail$model))
as.data.frame.mixchoice_fit <- function(x, ..., scale = NULL, level = 0.95, by = NULL) {
  fit_table(x, by, scale, level, current_env())
}

fit_table <- function(fit, by, scale, level, call) {
  if (is.null(by)) {
    return(estimates_table(fit, scale, level, call))
  }
  respondents_table(check_fit(fit, "x", call), by, scale, level, call)
}

# nolint start: object_name_linter.

#' @rdname as.data.frame.mixchoice_fit
#' @exportS3Method generics::tidy
tidy.mixchoice_fit <- function(x, conf.int = FALSE, conf.level = 0.95, ..., scale = NULL,
                               exponentiate = FALSE, by = NULL) {
  warn_unused(...)
  table <- fit_table(x, by, scale, conf.level, current_env())
  if (check_flag(exponentiate)) {
    values <- c("estimate", "conf.low", "conf.high")
    table[values] <- exp(table[values])
  }
  table[setdiff(names(table), if (!check_flag(conf.int)) c("conf.low", "conf.high"))]
}

#' @rdname as.data.frame.mixchoice_fit
#' @exportS3Method generics::glance
glance.mixchoice_fit <- function(x, ...) {
  warn_unused(...)
  own <- fit_kind(check_fit(x))$glance(x)
  cbind(
    own,
    logLik = x$log_likelihood, AIC = stats::AIC(x), BIC = stats::BIC(x),
    deviance = stats::deviance(x), nobs = stats::nobs(x)
  )
}

#' @rdname as.data.frame.mixchoice_fit
#' @exportS3Method generics::augment
augment.mixchoice_fit <- function(x, newdata = NULL, ..., se_fit = NULL, interval = "none",
                                  conf.level = 0.95, type.residuals = "response") {
  call <- current_env()
  warn_unused(...)
  interval <- check_choice(interval, c("none", "confidence", "prediction"))
  se_fit <- check_flag(se_fit %||% !is.null(newdata), "se_fit")
  level <- check_probability(conf.level)
  if (!is.null(newdata)) {
    predicted <- stats::predict(check_fit(x), newdata)
    table <- cbind(as_table(newdata, "newdata", call), .fitted = predicted$utility)
    blends <- list(rows = seq_len(nrow(table)), values = newdata)
    return(with_uncertainty(table, blends, x, se_fit, interval, level))
  }
  type <- check_choice(type.residuals, c("response", "pearson"))
  table <- cbind(fit_data(x, call), .fitted = stats::fitted(x), .resid = stats::residuals(x, type))
  if (!se_fit && interval == "none") {
    return(table)
  }
  with_uncertainty(table, predicted_rows(x, call), x, se_fit, interval, level)
}

# nolint end

# The rows that a fit used. NULL, with a warning, if the fitted values are probabilities or include
# block effects, since predict() does not give their standard errors.
predicted_rows <- function(fit, call) {
  if (is_choice_fit(fit) || length(run_labels(fit)) > 0) {
    warn(c(
      "{.arg se_fit} and {.arg interval} were ignored: they are not available for
       {if (is_choice_fit(fit)) 'fitted probabilities' else 'fitted values that include effects'}.",
      i = "Give the blends as {.arg newdata} to get them for the predicted {fit_words(fit)$noun}."
    ))
    return(NULL)
  }
  used_rows(fit, call)
}

# Adds broom's columns for the errors and the intervals of `.fitted`. `blends` has the `values` of
# some `rows` of the table.
with_uncertainty <- function(table, blends, fit, se_fit, interval, level) {
  if (is.null(blends)) {
    return(table)
  }
  if (interval == "prediction" && is_choice_fit(fit)) {
    warn("{.arg interval} was ignored: a choice has no prediction interval. Use \"confidence\".")
    interval <- "none"
  }
  columns <- c(.lower = "lower", .upper = "upper")[interval != "none"]
  columns <- c(columns, if (se_fit) c(.se.fit = "se"))
  if (length(columns) > 0) {
    predicted <- quietly_read(
      stats::predict(fit, blends$values, interval = interval, level = level)
    )
    rows <- match(seq_len(nrow(table)), blends$rows)
    table[names(columns)] <- predicted[rows, columns, drop = FALSE]
  }
  table
}

#' @export
as.data.frame.mixchoice_fit_summary <- function(x, ...) {
  if (is.null(x$coefficients)) with_row_names(x$ranges, "variable") else as.data.frame(x$fit, ...)
}

#' @export
as.data.frame.mixchoice_optimum <- function(x, ...) {
  intervals <- if (is.data.frame(x$intervals)) list(x$intervals) else x$intervals
  tables <- lapply(intervals, with_row_names, "variable")
  tables <- Map(cbind, product = seq_along(tables), tables)
  do.call(rbind, unname(tables))
}

#' @export
as.data.frame.mixchoice_power <- function(x, ...) {
  table <- x$terms
  table$chance <- x$assurance$terms$chance
  table
}

#' @export
as.data.frame.mixchoice_summary <- function(x, ...) {
  table <- rbind(x$criteria, x$fresh_criteria)
  if (is.null(table)) {
    data.frame()
  } else {
    cbind(draws = c("own", "fresh")[seq_len(nrow(table))], table)
  }
}

#' @export
as.data.frame.mixchoice_prior <- function(x, ...) {
  as.data.frame(x$draws)
}

#' @export
as.data.frame.mixchoice_prior_summary <- function(x, ...) {
  with_row_names(x$intervals, "variable")
}

#' @export
as.data.frame.mixchoice_region <- function(x, ...) {
  with_row_names(as.data.frame(x$reach), "ingredient")
}

#' @export
as.data.frame.mixchoice_model <- function(x, ...) {
  terms <- model_terms(x, full = TRUE)
  data.frame(term = terms, identified = terms %in% model_terms(x))
}

with_row_names <- function(table, name) {
  list2DF(c(stats::setNames(list(rownames(table)), name), table))
}
