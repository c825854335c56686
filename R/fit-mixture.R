#' Fit a model to ratings or a measured response
#'
#' Least squares for an ordinary mixture experiment, such as one from [mixture_design()]. The model
#' is used in its full form, which has no intercept. R-squared and the F-test are nevertheless about
#' the mean, which `lm(y ~ 0 + ...)` gets wrong.
#'
#' Where runs replicate a mixture, to within 0.1% of every range, `anova()` tests the model's lack
#' of fit against the pure error. With `effects`, the F-test is of what the mixture terms add to
#' those effects.
#'
#' @param data A data frame with a row for each measurement and the columns of the region, or a list
#'   of them or a study as in [fit_choices()]. Rows without a measurement are left out. Each round
#'   of a list gets a fixed effect, whatever `effects` says.
#' @inheritParams scheffe_model
#' @param response The name of the column of measurements. A logical one says whether each run
#'   passed.
#' @param ... Must be empty.
#' @param effects The columns of blocks or raters to fit as fixed effects, or `character()` for
#'   none. The default is any of `block`, `respondent` and `rater`; similar columns, such as
#'   `panelist`, `day` or `round`, only get a warning. Each column's effects sum to zero, so
#'   predictions are for its average level. Each level needs runs of several blends. Effects that
#'   take up all the variance of the amounts and settings are refused. There is a warning if they
#'   take two thirds of it, or 95% of that of one variable or of the curvature.
#' @param prior A [prior] for the coefficients, on the scale of the response. The fit is then the
#'   posterior, needs only two different measurements, and warns if they contradict the prior. A
#'   prior for the coefficients that choices identify leaves the overall mean to the data. One from
#'   [as_prior()] also carries the earlier error variance. A [smooth_model()] takes its scale from
#'   the data, so it uses only the `best` of [prior_vague()].
#' @param same_respondents For a list of tables, whether the same label in two of them is the same
#'   person, in `respondent`, `rater` and any such column of `effects`. Blocks, days, sessions and
#'   batches are always new in each round. People need not come to every round. Predictions are
#'   for the average person, at the average of the rounds that their panel came to.
#' @param random The columns of whole plots or raters whose effects are random, or `TRUE` for raters
#'   whose tastes are.
#' @param batch As in [fit_choices()]. By default batches have errors for a [smooth_model()], if
#'   some batch was measured or rated more than once.
#' @param batch_sd A guess at the standard deviation of those errors, in the response's units.
#'   Without it, a polynomial estimates that by REML, and a smooth model guesses a quarter of the
#'   standard deviation between the batches' means.
#' @param position Whether to fit `(first)`, the bonus of the first sample of each person's
#'   `sitting`.
#' @param carry_over As in [fit_choices()], in points of the rating. Both order effects need a
#'   column `position` or `trial`, and predictions leave them out.
#' @param by,segments Known groups or latent segments of raters, as in [fit_choices()].
#' @param weights The name of a column that says how often each row counts. Scale survey weights to
#'   average one. Where people are a sample, each counts as the mean weight of their rows.
#' @param seed The [seed][mixchoice-package] of the starts for segments.
#' @param covariates As in [fit_choices()]. They may shift the level of a person's ratings too. The
#'   raters are then a sample, who differ in generosity and taste.
#' @section People:
#' A smooth model takes four or more raters to be a sample, each with their own generosity and
#' tastes, so its intervals are for the population. The element `panel` has their number `n`, and
#' the standard deviations of their `generosity` and `tastes`. A polynomial's intervals are for
#' these raters alone, unless you give it `random = TRUE`, or `random = "respondent"` if people
#' differ only in generosity.
#'
#' `summary()` says when tastes differ. `by`, `segments` and `random = TRUE` give the same elements
#' as in [fit_choices()]. Segments are fitted to each person's ratings about their own mean, so they
#' follow what people like and not how high they score. Their log-likelihood is comparable only with
#' others like it, but [compare_fits()] compares any fits.
#'
#' For ratings, the only R-squared in `summary()` is `batch_r_squared`, the share of the variance
#' between the batches' means that the surface explains.
#' @section Batches that fail:
#' If an emulsion splits, there is nothing to measure, and a round or a decision may go straight
#' back to that blend. So record in a logical column whether each batch passed, and fit that too.
#' `response_limit(fit, lower = 0.8)` then keeps to the blends of which four batches in five pass.
#'
#' A polynomial is fitted as by `glm(family = binomial)`, or by Firth's method if it separates the
#' passes from the failures. A [smooth_model()] needs far fewer runs. Rows of one blend count once
#' if they share a `batch` or are its raters', and rounds and blocks get no effects. `coef()` and
#' [best_mixture()] are in log odds.
#' @section Random effects:
#' In a split plot, several runs share each setting of a process variable that is hard to change.
#' Unless the whole plots are `random`, the standard errors are too small for that variable and too
#' large for the blends. Several columns may be crossed or nested, but nested levels need unique
#' labels.
#'
#' The variances are estimated by REML and are in `components`. `coef()` and `vcov()` are those of
#' generalised least squares, and every test and interval has Satterthwaite's degrees of freedom, as
#' in lmerTest. [best_mixture()] and [response_limit()] use the fewest degrees of freedom that any
#' comparison has, which is conservative. Residuals, R-squared and simulations are conditional on
#' the predicted random effects. `logLik()` is the restricted log-likelihood, so `AIC()` can only
#' compare fits with the same terms.
#'
#' That is for a polynomial alone. With a smooth model, a `prior`, `batch_sd`, `by` or `segments`,
#' each column's standard deviation has a wide prior instead, and is averaged over.
#' @return A `mixchoice_mixture_fit`, which is a [mixchoice_fit] with `sigma`, `df_residual`,
#'   `r_squared`, `adj_r_squared` and the `table` of its `anova()`.
#' @seealso [hatvalues()][hatvalues.mixchoice_fit] and [reduce_model()] to check and simplify it.
#' @concept analysis
#' @references
#' Cornell, J. A. (2002). *Experiments with Mixtures*, 3rd edition. Wiley.
#'
#' Patterson, H. D. and Thompson, R. (1971). Recovery of inter-block information when block sizes
#' are unequal. *Biometrika*, 58, 545-554.
#' @export
#' @examples
#' model <- scheffe_model(c("flour", "sugar", "butter"), order = 2)
#' runs <- as.data.frame(mixture_design(model, n_runs = 12, criterion = "D", seed = 1))
#' runs$simulated <- with(runs, 2 * flour + sugar + 4 * flour * butter + rnorm(12, sd = 0.1))
#' summary(fit_mixture(runs, model, "simulated"))
fit_mixture <- function(data, model, response, ..., effects = NULL, prior = NULL,
                        same_respondents = FALSE, random = NULL, batch = NULL, batch_sd = NULL,
                        position = FALSE, carry_over = FALSE, by = NULL, segments = NULL,
                        weights = NULL, seed = 1, covariates = NULL) {
  call <- current_env()
  if (is_object(data, "study")) {
    return(with_study(data, "fit_mixture", call))
  }
  check_dots_empty(...)
  check_model(model)
  if (missing(response) || !rlang::is_string(response)) {
    abort_must(response, "the name of a column", "response", call)
  }
  arguments <- with_batch_arguments(given_only(
    response = response, effects = effects, prior = prior,
    same_respondents = check_flag(same_respondents), random = check_random(random, effects, call),
    position = check_flag(position), carry_over = check_flag(carry_over), by = by,
    segments = if (!is.null(segments)) check_segments(segments, call), weights = weights,
    seed = if (!is.null(segments)) check_seed(seed),
    covariates = check_covariates(covariates, model, by, call)
  ), batch, batch_sd, call)
  check_seed(seed %||% 1)
  data <- stack_runs(data, model, arguments, call)
  if (is_pass_response(data, response, call)) {
    return(fit_passes(data, model, arguments, call))
  }
  runs <- with_run_covariates(read_runs(data, model, arguments, call), model, arguments, call)
  method <- runs_method(runs, model, arguments, call)
  absorbed <- check_effects_leave_enough(method$fixed(runs), model, call)
  if (carry_over) {
    alike <- runs_method(runs, model, arguments[setdiff(names(arguments), "segments")], call)
    runs <- with_piloted_carry_over(runs, alike$fit, call)
  }
  fit <- method$fit(runs)
  warn_if_effects_take_most(absorbed, method$fixed(runs), model)
  warn_about_columns(data, runs, model, arguments, !is.null(fit[["batches"]]))
  report_cautions(fit)
  fit$residuals <- replace(rep(NA_real_, nrow(data)), runs$rows, fit$residuals)
  fit$difference <- if (!has_hidden_tastes(fit)) rater_difference(runs, model)
  arguments$effects <- as.character(union(names(runs$factors), names(method$fixed(runs)$factors)))
  arguments <- arguments[union(c("response", "effects"), names(arguments))]
  replace(fit, c("data", "arguments"), list(without_places(data), arguments))
}

# The arguments that are neither NULL nor FALSE.
given_only <- function(...) {
  Filter(function(x) !is.null(x) && !isFALSE(x), list(...))
}

# The rounds in one table.
stack_runs <- function(data, model, arguments, call) {
  known <- c(arguments$response, region_columns(model$region))
  same <- isTRUE(arguments$same_respondents)
  random <- random_columns(arguments)
  is_new <- !same | !is_named_like(random, people_words)
  nested <- union(nested_effects(arguments$effects, known, same), random[is_new])
  if (same && is_list_of_rounds(data)) {
    warn_if_people_renewed(random[is_new], length(data))
  }
  people <- people_columns(arguments$effects, random, known)
  stack_rounds(data, model$region, setdiff(nested, known), c(known, people), call, people)
}

# How to `fit()` the runs, and the runs with only the factors that it takes as `fixed()`.
runs_method <- function(runs, model, arguments, call) {
  level <- c(mean = mean(runs$y), sd = 100 * (stats::sd(runs$y) + abs(mean(runs$y))))
  prior <- fitting_prior(arguments$prior, model, "measured", call, level)
  if (takes_people_as_sample(runs, model, arguments, prior)) {
    fit <- function(runs) fit_ratings(runs, model, arguments, prior, call)
    return(list(fit = fit, fixed = function(runs) replace(runs, "factors", list(runs$beside))))
  }
  fit <- function(runs) {
    found <- if (!is.null(prior)) {
      posterior_runs(runs, model, prior, run_groupings(runs, model, arguments, call), call)
    } else if (!is.null(arguments$random) || asks_for_batches(arguments)) {
      restricted_fit(runs, model, arguments, call)
    } else {
      least_squares(runs, model, call)
    }
    new_mixture_fit(found, runs, model, arguments$response)
  }
  list(fit = fit, fixed = identity)
}

warn_about_columns <- function(data, runs, model, arguments, has_batches) {
  used <- c(
    arguments$response, region_columns(model$region), random_columns(arguments), runs$person_column,
    arguments$by, all.vars(arguments$covariates),
    if (is.character(arguments[["batch"]])) arguments[["batch"]]
  )
  warn_if_rounds_unused(data, runs, used)
  if (is.null(arguments$effects)) {
    warn_if_effects_unused(data, runs, used, model, if (has_batches) runs$batches)
  }
}
