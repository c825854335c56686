#' Fit a model to a measured response
#'
#' Least squares for an ordinary mixture experiment, such as one from [mixture_design()]. The model
#' is used in its full form, which has no intercept. R-squared and the F-test are nevertheless about
#' the mean, which `lm(y ~ 0 + ...)` gets wrong.
#'
#' `anova()` of one fit splits the sum of squares. Where runs repeat a mixture, to within 0.1% of
#' every range, it tests the model's lack of fit against them. With effects, the F-test is of what
#' the mixtures add to those.
#'
#' @param data A data frame with a row for each measurement, and the columns of the region. Rows
#'   without a measurement are left out. For a study in [rounds][next_round], give a list with such a
#'   table for each. Each round then gets a level of its own, whatever `effects` says.
#' @inheritParams scheffe_model
#' @param response The name of the column that holds the measurements.
#' @param ... Must be empty, so that `effects` is named.
#' @param effects The columns of blocks or raters, each of whose levels shifts the response. The
#'   shifts sum to zero, so predictions are for the average level. By default they are any of
#'   `block`, `respondent` and `rater` that `data` has. `character()` asks for none. Other columns
#'   that look like these, such as `panelist` or `day`, are not used but get a warning.
#' @param prior A [prior] for the coefficients, on the response's scale. The fit is then the
#'   posterior, with the error's size integrated out, and needs only two different measurements. A
#'   prior for the identified coefficients of choices leaves the level to the data. A
#'   [smooth_model()] takes its scale from the data, so of [prior_vague()] only `best` counts. A
#'   prior from [as_prior()] also carries the earlier estimate of the error. A prior that the data
#'   contradict gets a warning.
#' @param same_respondents For a list of tables, whether the same label in two of them is the same
#'   person, in `respondent`, `rater` and any such column of `effects`. Blocks, days, sessions and
#'   batches are always new in each round.
#' @return A `mixchoice_mixture_fit`, which is a [mixchoice_fit] with `sigma`, `df_residual`,
#'   `r_squared`, `adj_r_squared` and the `table` of its `anova()`.
#' @family analysis
#' @export
#' @examples
#' model <- scheffe_model(c("flour", "sugar", "butter"), order = 2)
#' runs <- as.data.frame(mixture_design(model, n_runs = 12, criterion = "D", seed = 1))
#' runs$simulated <- with(runs, 2 * flour + sugar + 4 * flour * butter + rnorm(12, sd = 0.1))
#' fit <- fit_mixture(runs, model, "simulated")
#' summary(fit)
#' best_mixture(fit, goal = "lowest")
fit_mixture <- function(data, model, response, ..., effects = NULL, prior = NULL,
                        same_respondents = FALSE) {
  call <- current_env()
  check_dots_empty(...)
  check_model(model)
  known <- c(
    if (!missing(response) && rlang::is_string(response)) response, region_columns(model$region)
  )
  data <- stack_rounds(
    data, nested_effects(effects, known, check_flag(same_respondents)), known, call
  )
  runs <- read_runs(data, model, response, effects, call)
  if (is.null(effects)) {
    warn_if_effects_unused(data, runs, c(response, region_columns(model$region)))
  }
  level <- c(mean = mean(runs$y), sd = 100 * (stats::sd(runs$y) + abs(mean(runs$y))))
  belief <- fitting_prior(prior, model, "measured", call, level)
  found <- if (is.null(belief)) {
    least_squares(runs, model, call)
  } else {
    posterior_runs(runs, model, belief, call)
  }
  terms <- model_terms(found$basis %||% model, full = TRUE)
  table <- found$table
  residual <- table["Residual", ]
  fit <- new_object(
    "fit",
    model = model, coefficients = stats::setNames(found$coefficients, terms),
    root = matrix(found$root, length(terms), dimnames = list(terms, NULL)),
    log_likelihood = found$log_likelihood, response = response, n_runs = length(runs$y),
    sigma = found$sigma, df_residual = residual$Df,
    r_squared = 1 - residual$`Sum Sq` / table["Total", "Sum Sq"],
    adj_r_squared = 1 - residual$`Mean Sq` / table["Total", "Mean Sq"], table = table,
    residuals = replace(rep(NA_real_, nrow(data)), runs$rows, found$residuals),
    checksum = data_checksum(runs$y), data = without_places(data),
    arguments = list(response = response, effects = as.character(names(runs$factors)))
  )
  fit$arguments$prior <- prior
  fit$arguments$same_respondents <- if (same_respondents) TRUE
  fit$basis <- found$basis
  fit$posterior <- if (!is.null(belief)) found["edf"]
  structure(fit, class = c("mixchoice_mixture_fit", class(fit)))
}
