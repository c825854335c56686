#' Fit a model to choices
#'
#' Fits the multinomial logit model by maximum likelihood. If the choices are separated, so that the
#' estimates would be infinite, it stops and says so.
#'
#' @param data A data frame with a row for each option shown, as from [read_choices()] or
#'   [simulate_choices()]. It needs the columns `choice_set`, `chosen` and those of the region, and
#'   `respondent` if there are several. Sets may differ in size. Sets without a choice are left out.
#' @inheritParams scheffe_model
#' @param firth Whether to use Firth's (1993) penalty, which keeps the estimates finite and removes
#'   most of their bias in a small study.
#' @param cluster Whether standard errors allow for a respondent's answers being related. This is
#'   the sandwich estimate without a small-sample factor, as in `survival::coxph()`. It needs more
#'   respondents than coefficients.
#' @return A `mixchoice_fit`, with methods for [coef()], [vcov()], [confint()], [logLik()],
#'   [nobs()] (the number of choices), [summary()], [predict()][predict.mixchoice_fit],
#'   [anova()][anova.mixchoice_fit] and [plot()][plot.mixchoice_fit]. Intervals and tests are
#'   Wald's.
#' @aliases coef.mixchoice_fit vcov.mixchoice_fit confint.mixchoice_fit logLik.mixchoice_fit
#'   nobs.mixchoice_fit summary.mixchoice_fit
#' @family analysis
#' @export
#' @examples
#' cocktail <- paper_example("cocktail")
#' simulated <- simulate_choices(cocktail$designs$I, n_respondents = 100, seed = 1)
#' fit <- fit_choices(simulated, cocktail$model)
#' summary(fit)
#' confint(fit)
fit_choices <- function(data, model, firth = FALSE, cluster = FALSE) {
  call <- current_env()
  terms <- model_terms(check_model(model))
  if (missing(data) || !is.data.frame(data)) {
    abort_must(data, "a data frame of answers", "data", call)
  }
  flags <- list(firth = check_flag(firth), clustered = check_flag(cluster))
  check_memory(nrow(data) * (3 * length(terms) + 12 * ncol(data)), "data")
  answers <- read_answers(as.data.frame(data), model, "data", call)
  args <- c(list(model = model_args(model, "choice")), answer_args(answers), flags)
  n_respondents <- max(args$respondents) + 1
  if (cluster && n_respondents <= length(terms)) {
    abort(
      "{.code cluster = TRUE} needs over {length(terms)} respondents, not {n_respondents}.",
      call
    )
  }
  check_estimable(model, "choice", call)
  result <- tryCatch(run_engine("fit", args, call), mixchoice_inestimable = function(error) {
    abort(c(
      "The sets in {.arg data} cannot tell the terms {enumerate(error$culprits)} apart.",
      i = "Fit a smaller model, or add answers to other sets."
    ), call)
  })
  new_object(
    "fit",
    model = model, coefficients = stats::setNames(result$coefficients, terms),
    root = matrix(result$root, length(terms), dimnames = list(terms, NULL)),
    log_likelihood = result$log_likelihood, null_log_likelihood = result$null_log_likelihood,
    n_choices = length(args$sizes), n_respondents = n_respondents,
    n_unanswered = answers$n_unanswered, firth = firth, cluster = cluster,
    answers_hash = rlang::hash(args[c("sizes", "chosen")])
  )
}

# Positions are counted from zero, and the none option comes after a set's mixtures.
answer_args <- function(answers) {
  sizes <- tabulate(answers$observation[!answers$none])
  position <- cumsum(!answers$none)[answers$chosen] - (cumsum(sizes) - sizes) - 1
  respondents <- as.integer(answers$labels$respondent[answers$chosen] %||% rep(1, length(sizes)))
  list(
    at = t(answers$points), sizes = sizes,
    chosen = ifelse(answers$none[answers$chosen], sizes, position),
    respondents = match(respondents, unique(respondents)) - 1
  )
}

check_fit <- function(fit, arg = caller_arg(fit), call = caller_env()) {
  check_object(fit, "fit", "the result of fit_choices()", arg, call)
}

# `errors` has each utility's response to each of the independent errors in the estimates.
fitted_utilities <- function(fit, at, reference, call) {
  values <- t(model_utilities(fit$model, t(cbind(fit$coefficients, fit$root)), at, reference, call))
  list(utility = values[, 1], errors = values[, -1, drop = FALSE])
}

#' Use a fit as the prior of the next design
#'
#' @param fit The result of [fit_choices()].
#' @param inflate A factor on the covariance. Above 1, it allows for the next respondents differing
#'   from those of the pilot.
#' @inheritParams prior
#' @return A normal [prior] with the fit's estimates and covariance. It is refused for a model in
#'   which the same terms would mean something else, such as one on another scale.
#' @family analysis
#' @export
#' @examples
#' cocktail <- paper_example("cocktail")
#' simulated <- simulate_choices(cocktail$designs$I, n_respondents = 30, seed = 1)
#' as_prior(fit_choices(simulated, cocktail$model))
as_prior <- function(fit, inflate = 1, n_draws = NULL) {
  mean <- check_fit(fit)$coefficients
  cov <- check_positive(inflate) * unname(tcrossprod(fit$root))
  check_magnitude(cov, "inflate", current_env(), max_coefficient^2)
  prior <- drawn_prior("normal", list(mean = mean, cov = cov), n_draws, "auto", current_env())
  prior$meaning <- coefficient_meaning(fit$model)
  prior$model <- fit$model
  prior
}
