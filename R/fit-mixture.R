#' Fit a model to a measured response
#'
#' Least squares for an ordinary mixture experiment, such as one from [mixture_design()]. The model
#' is used in its full form, which has no intercept. R-squared and the F-test are nevertheless about
#' the mean, which `lm(y ~ 0 + ...)` gets wrong.
#'
#' `anova()` of one fit gives its analysis of variance. Where runs replicate a mixture, to within
#' 0.1% of every range, it tests the model's lack of fit against the pure error. With `effects`, the
#' F-test is of what the mixture terms add to those effects.
#'
#' @param data A data frame with a row for each measurement, and the columns of the region. Rows
#'   without a measurement are left out. For a study in [rounds][next_round], give a list with such
#'   a table for each. Each round then gets a fixed effect of its own, whatever `effects` says.
#' @inheritParams scheffe_model
#' @param response The name of the column that holds the measurements.
#' @param ... Must be empty, so that `effects` is named.
#' @param effects The names of the columns of blocks or raters to fit as fixed effects. The effects
#'   of each column sum to zero, so predictions are for its average level. By default they are any
#'   of `block`, `respondent` and `rater` that `data` has. `character()` asks for none. Other
#'   columns that look like these, such as `panelist`, `day` or `round`, are not used but get a
#'   warning. Each level needs runs of several blends. Effects that take up all the variance of the
#'   amounts and settings are refused. There is a warning if they take two thirds of it, or 95% of
#'   that of one variable or of the curvature.
#' @param prior A [prior] for the coefficients, on the scale of the response. The fit is then the
#'   posterior, with the error variance integrated out, and needs only two different measurements. A
#'   prior for the coefficients that choices identify says nothing about the overall mean, which is
#'   then estimated from the data. A [smooth_model()] takes its scale from the data, so it uses only
#'   the `best` argument of [prior_vague()]. A prior from [as_prior()] also carries the earlier
#'   estimate of the error variance. There is a warning if the data contradict the prior.
#' @param same_respondents For a list of tables, whether the same label in two of them is the same
#'   person, in `respondent`, `rater` and any such column of `effects`. Blocks, days, sessions and
#'   batches are always new in each round. People need not come to every round. Predictions are
#'   for the average person, at the average of the rounds that their panel came to.
#' @param random The columns of whole plots, batches or raters whose effects are random. See below.
#' @section Random effects:
#' If a process variable is hard to change, several runs are often made each time that it is set, as
#' in a split-plot design. Least squares then gives standard errors that are too small for the
#' process variable and too large for the blends. Number the whole plots in a column, and name that
#' column in `random`. Several columns may be crossed or nested. Give nested levels unique labels,
#' since equal labels are taken to be the same level.
#'
#' The variances are estimated by REML and are in `components`. `coef()` and `vcov()` are those of
#' generalised least squares, and every test and interval has Satterthwaite's degrees of freedom, as
#' in lmerTest. [best_mixture()] and [response_limit()] use the fewest degrees of freedom that any
#' comparison has, which is conservative. Residuals, R-squared and simulations are conditional on
#' the predicted random effects. `logLik()` is the restricted log-likelihood, so `AIC()` can only
#' compare fits with the same terms. Random effects need a polynomial model without a `prior`.
#' @return A `mixchoice_mixture_fit`, which is a [mixchoice_fit] with `sigma`, `df_residual`,
#'   `r_squared`, `adj_r_squared` and the `table` of its `anova()`.
#' @seealso [hatvalues()][hatvalues.mixchoice_fit] and [reduce_model()] to check and simplify it.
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
                        same_respondents = FALSE, random = NULL) {
  call <- current_env()
  check_dots_empty(...)
  check_model(model)
  known <- c(
    if (!missing(response) && rlang::is_string(response)) response, region_columns(model$region)
  )
  random <- check_random_columns(random, effects, model, prior, call)
  nested <- nested_effects(effects, known, check_flag(same_respondents))
  is_new <- !same_respondents | !is_named_like(as.character(random), people_words)
  nested <- union(nested, random[is_new])
  if (same_respondents && is_list_of_rounds(data)) {
    warn_if_people_renewed(random[is_new], length(data))
  }
  people <- people_columns(effects, random, known)
  data <- stack_rounds(data, setdiff(nested, known), c(known, people), call, people)
  runs <- read_runs(data, model, response, effects, call, random)
  absorbed <- check_effects_leave_enough(runs, model, call)
  level <- c(mean = mean(runs$y), sd = 100 * (stats::sd(runs$y) + abs(mean(runs$y))))
  belief <- fitting_prior(prior, model, "measured", call, level)
  found <- if (!is.null(random)) {
    restricted_fit(runs, model, random_factors(keep_rows(data, runs$rows), random, call), call)
  } else if (is.null(belief)) {
    least_squares(runs, model, call)
  } else {
    posterior_runs(runs, model, belief, call)
  }
  warn_if_effects_take_most(absorbed, runs, model)
  warn_if_rounds_unused(data, runs, c(known, random))
  if (is.null(effects)) {
    warn_if_effects_unused(data, runs, c(known, random), model)
  }
  terms <- model_terms(found$basis %||% model, full = TRUE)
  table <- found$squares %||% found$table
  residual <- table["Residual", ]
  fit <- new_object(
    "fit",
    model = model, coefficients = stats::setNames(found$coefficients, terms),
    root = matrix(found$root, length(terms), dimnames = list(terms, NULL)),
    log_likelihood = found$log_likelihood, response = response, n_runs = length(runs$y),
    sigma = found$sigma, df_residual = residual$Df,
    r_squared = 1 - residual$`Sum Sq` / table["Total", "Sum Sq"],
    adj_r_squared = 1 - residual$`Mean Sq` / table["Total", "Mean Sq"], table = found$table,
    residuals = replace(rep(NA_real_, nrow(data)), runs$rows, found$residuals),
    checksum = data_checksum(runs$y), data = without_places(data),
    arguments = list(response = response, effects = as.character(names(runs$factors)))
  )
  fit$arguments$prior <- prior
  fit$arguments$same_respondents <- if (same_respondents) TRUE
  fit$arguments$random <- random
  own <- c("basis", if (!is.null(random)) c("components", "satterthwaite", "leverages"))
  fit[intersect(own, names(found))] <- found[intersect(own, names(found))]
  fit$posterior <- if (!is.null(belief)) found["edf"]
  structure(fit, class = c("mixchoice_mixture_fit", class(fit)))
}
