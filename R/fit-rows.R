#' Fitted values, residuals, influence, simulations and refits
#'
#' These need the data that a fit keeps. One that was saved without them has to be fitted again.
#'
#' For choices, a fitted value is the probability that the row is chosen outright, or ranked first.
#' It is averaged over any random tastes or segments. Simulated answers are of the same kind as the
#' real ones, from new people with the fitted tastes.
#'
#' @section Influence:
#' `plot(fit, type = "diagnostics")` draws the leverages, standardised residuals and Cook's
#' distances. For least squares these equal those of [stats::lm()]. With `random` effects the
#' residuals are what is left after the predicted effects, and the leverages and distances equal
#' those of lme4. With a prior, as for a smooth model, they are approximate: the prior and the error
#' variance are taken as known.
#'
#' [stats::dffits()] and [stats::influence.measures()] need an `lm`, and refuse these fits. With
#' `h <- hatvalues(fit)`, DFFITS is `rstudent(fit) * sqrt(h / (1 - h))`.
#'
#' For choices, the rows of an answered set share one leverage and one distance. Standardised
#' residuals are Pearson's, and `rstudent()` equals `rstandard()`. For pairs all this equals
#' [stats::glm()], with `type = "pearson"` in its `rstandard()`. For rankings, best-worst answers,
#' ties or people who differ, only the diagnostic plot is available.
#'
#' @section In the summary:
#' The summary of a measured response also has these elements:
#' * `press`: the sum of squared errors when each run is predicted from all the others;
#' * `pred.r.squared`: one minus the ratio of `press` to the sum of squares about the mean;
#' * `outlier`: the row with the most extreme `rstudent()`, if that is significant at 5% after
#'   Bonferroni's correction;
#' * `box_cox`: for least squares and a positive response, the power `lambda` from -3 to 3 that fits
#'   best, with its 95% interval. The printout suggests a transformation if that excludes 1.
#'
#' @param object,model A [fit][mixchoice_fit].
#' @inheritParams sample_region
#' @param type `"response"` for the observed minus the fitted value, or `"pearson"` for that
#'   difference divided by its standard deviation. For tallies, the observed value is a proportion.
#' @param nsim The number of simulations.
#' @param ... For `update()`, named arguments of the function that made the fit, to replace its own.
#'   The others ignore it, with a warning.
#' @return A number for each row of the data, which is `NA` where the row was not used. `simulate()`
#'   returns a data frame with such a column for each simulation, and `update()` a fit.
#' @concept analysis
#' @order 1
#' @importFrom stats fitted residuals simulate update
#' @export
#' @examples
#' cocktail <- paper_example("cocktail")
#' simulated <- simulate_choices(cocktail$designs$I, n_respondents = 100, seed = 1)
#' fit <- fit_choices(simulated, cocktail$model)
#' head(cbind(fitted(fit), residuals(fit), simulate(fit, seed = 1)))
#' head(cbind(hatvalues(fit), rstudent(fit), cooks.distance(fit)))
#' update(fit, firth = TRUE)
fitted.mixchoice_fit <- function(object, ...) {
  warn_unused(...)
  fit_rows(object, current_env())$fitted
}

#' @rdname fitted.mixchoice_fit
#' @export
residuals.mixchoice_fit <- function(object, type = "response", ...) {
  warn_unused(...)
  if (identical(topenv(parent.frame()), asNamespace("stats"))) {
    refuse_lm_diagnostics()
  }
  type <- check_choice(type, c("response", "pearson"))
  rows <- fit_rows(object, current_env())
  gaps <- rows$observed - rows$fitted
  if (type == "pearson") ifelse(gaps == 0, 0, gaps / rows$sd) else gaps
}

#' @rdname fitted.mixchoice_fit
#' @export
simulate.mixchoice_fit <- function(object, nsim = 1, seed = NULL, ...) {
  call <- current_env()
  warn_unused(...)
  data <- fit_data(object, call)
  check_memory(4 * as.double(check_count(nsim)) * (nrow(data) + 1000), "nsim", call)
  draw <- fit_kind(object)$sampler(object, call)
  draws <- with_own_seed(check_seed(seed), lapply(seq_len(nsim), function(k) draw()))
  list2DF(stats::setNames(draws, paste0("sim_", seq_len(nsim))))
}

#' @rdname fitted.mixchoice_fit
#' @export
update.mixchoice_fit <- function(object, ...) {
  call <- current_env()
  changes <- list(...)
  if (length(changes) > 0 && !rlang::is_named(changes)) {
    abort("Name what is to change, as in {.code update(fit, model = smaller)}.", call)
  }
  args <- c(
    list(model = check_fit(object)$model), object$arguments %||% object[c("firth", "cluster")]
  )
  args$data <- if (!"data" %in% names(changes)) fit_data(object, call)
  args[names(changes)] <- changes
  do.call(fit_kind(object)$fitter, args)
}

fit_rows <- function(fit, call) {
  fit_data(fit, call)
  fit_kind(fit)$rows(fit, call)
}
