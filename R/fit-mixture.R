#' Fit a model to ratings or a measured response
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
#'   a table for each. Each round then gets a fixed effect of its own, whatever `effects` says. An
#'   ingredient that some tables lack was zero in those rounds. A [mixture_study()] brings its own
#'   model and settings.
#' @inheritParams scheffe_model
#' @param response The name of the column that holds the measurements. If it is logical, each run is
#'   a pass or a fail; see below.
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
#' @param random The columns of whole plots or raters whose effects are random, or `TRUE` for raters
#'   whose tastes are. See below.
#' @param batch Whether batches have errors of their own, or the name of the column that labels
#'   them. By default they do for a [smooth_model()], if some batch was measured or rated more than
#'   once. See [fit_choices()] for what a batch is, and for the element `batches`.
#' @param batch_sd A guess at the standard deviation of those errors, in the response's units.
#'   Without it, a polynomial estimates that by REML, and a smooth model guesses a quarter of the
#'   standard deviation between the batches' means.
#' @param position Whether to fit `(first)`, the bonus of the first sample of each person's
#'   `sitting`.
#' @param carry_over Whether to fit `(carry-over)`, the change in a rating for each point by which
#'   the sample before is liked more than the round's average. Both order effects need a column
#'   `position` or `trial`, and predictions leave them out.
#' @param by The name of a column that puts the raters into 2 to 20 groups.
#' @param segments The number of latent segments, or several numbers, of which the one with the
#'   lowest [BIC()] is taken.
#' @param weights The name of a column that says how often each row counts. Scale survey weights to
#'   average one. Where people are a sample, each counts as the mean weight of their rows.
#' @param seed The seed of the starting points for segments.
#' @param covariates A one-sided formula of columns that describe the raters, as in [fit_choices()].
#'   They may shift the level of a person's ratings too. The raters are then a sample, who differ
#'   in generosity and taste.
#' @section People:
#' A smooth model takes four or more raters to be a sample. Each has a generosity and tastes of
#' their own, and the intervals for mean ratings include the doubt about who came. The element
#' `panel` has their number `n`, and the standard deviations of their `generosity` and their
#' `tastes`. A polynomial has a fixed effect for each rater, so its intervals are for these raters
#' alone. For a sample, give it `random = TRUE`, or `random = "respondent"` if people differ only in
#' generosity.
#'
#' `summary()` says when tastes differ. `by`, `segments` and `random = TRUE` then work as in
#' [fit_choices()], with the same elements, and [best_mixture()] can find a range of `products`.
#' Segments are found from each person's ratings about their own mean, so they follow what people
#' like and not how high they score. The log-likelihood of a fit with `segments` is that of those
#' centred ratings, and can be compared only with others like it. [compare_fits()] compares any
#' fits.
#'
#' For ratings, `summary()` gives one R-squared, as its element `batch_r_squared`. It is the share
#' of the variance between the batches' means that the surface explains.
#' @section Batches that fail:
#' If an emulsion splits, there is nothing to measure. A fit that leaves such runs out knows nothing
#' of them, so a round or a decision may go straight back there. Record in a logical column whether
#' each batch passed, and fit that too. `predict()` then gives the chance of a pass, and
#' `response_limit(fit, lower = 0.8)` keeps to the blends of which four batches in five pass.
#'
#' A polynomial is fitted as by `glm(family = binomial)`, or by Firth's method if it separates the
#' passes from the failures. A [smooth_model()] needs far fewer runs. Rows of one blend count once
#' if they share a `batch` or are its raters', and rounds and blocks get no effects. `coef()` and
#' [best_mixture()] are in log odds.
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
#' fit <- fit_mixture(runs, model, "simulated")
#' summary(fit)
#' best_mixture(fit, goal = "lowest")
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
