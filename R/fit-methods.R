# Reading and printing a fit.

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
