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
  args <- c(model_args(model, "choice"), answer_args(answers), flags)
  n_respondents <- max(args$respondents) + 1
  if (cluster && n_respondents <= length(terms)) {
    abort(
      "{.code cluster = TRUE} needs over {length(terms)} respondents, not {n_respondents}.", call
    )
  }
  run_engine("model", args, call)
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

#' @export
coef.mixchoice_fit <- function(object, ...) {
  object$coefficients
}

#' @export
vcov.mixchoice_fit <- function(object, ...) {
  tcrossprod(object$root)
}

#' @export
confint.mixchoice_fit <- function(object, parm, level = 0.95, ...) {
  terms <- names(object$coefficients)
  if (missing(parm)) {
    parm <- terms
  }
  known <- if (is.numeric(parm)) seq_along(terms) else terms
  if (length(parm) == 0 || !is.atomic(parm) || !all(parm %in% known)) {
    abort_must(parm, "the names or the numbers of terms", "parm", current_env())
  }
  stats::confint.default(object, as.vector(parm), check_probability(level))
}

#' @export
logLik.mixchoice_fit <- function(object, ...) {
  df <- length(object$coefficients)
  structure(object$log_likelihood, df = df, nobs = object$n_choices, class = "logLik")
}

#' @importFrom stats nobs
#' @export
nobs.mixchoice_fit <- function(object, ...) {
  object$n_choices
}

#' @export
print.mixchoice_fit <- function(x, ...) {
  print_fit_header(x)
  print(data.frame(estimate = x$coefficients, se = sqrt(rowSums(x$root^2))), digits = 4)
  invisible(x)
}

print_fit_header <- function(fit) {
  writeLines(paste(
    "Multinomial logit fit to", count_of(fit$n_choices, "choice"), "of",
    count_of(fit$n_respondents, "respondent")
  ))
  print_fields(
    Model = format(fit$model),
    Method = paste0(
      if (fit$firth) "Firth's penalised likelihood" else "maximum likelihood",
      if (fit$cluster) ", with standard errors clustered by respondent"
    ),
    `Log-likelihood` = sprintf(
      "%.2f (%.2f for random choices)", fit$log_likelihood, fit$null_log_likelihood
    )
  )
  writeLines("")
}

#' @export
summary.mixchoice_fit <- function(object, ...) {
  se <- sqrt(rowSums(object$root^2))
  z <- object$coefficients / se
  table <- cbind(object$coefficients, se, z, 2 * stats::pnorm(-abs(z)))
  colnames(table) <- c("Estimate", "Std. Error", "z value", "Pr(>|z|)")
  new_object("fit_summary", fit = object, coefficients = table)
}

#' @export
print.mixchoice_fit_summary <- function(x, ...) {
  print_fit_header(x$fit)
  stats::printCoefmat(x$coefficients, ...)
  invisible(x)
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
  prior
}
