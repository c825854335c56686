# Reading and printing a fit.

#' @export
coef.mixchoice_fit <- function(object, ..., by = NULL) {
  if (is.null(by)) object$coefficients else individual_tastes(object, by, current_env())
}

individual_tastes <- function(fit, by, call) {
  if (!identical(by, "respondent")) {
    abort_must(by, "NULL or \"respondent\"", "by", call)
  }
  fit$individual %||% abort(
    "Everyone in this fit has the same tastes. Fit with {.arg random} or {.arg segments}.",
    call
  )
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
  if (is.null(x$segments)) {
    print(data.frame(estimate = x$coefficients, se = sqrt(rowSums(x$root^2))), digits = 4)
  } else {
    print(round(rbind(share = x$shares, t(x$segments)), 3))
  }
  print_fit_footer(x)
  invisible(x)
}

fit_kind <- function(fit) {
  if (is.null(fit$tastes)) {
    return("Multinomial logit")
  }
  if (is.null(fit$segments)) "Mixed logit" else paste0(length(fit$shares), "-segment logit")
}

print_fit_footer <- function(fit) {
  if (anyDuplicated(fit$tastes$deviates)) {
    print_paragraph("Standard deviations between people, and their correlations:")
    sd <- sqrt(diag(fit$cov))
    varied <- sd > 0
    print(round(cbind(sd, fit$cov / outer(sd, sd))[varied, c(TRUE, varied)], 2))
  }
  if (!is.null(fit$selection)) {
    print_paragraph("The number of segments was chosen by BIC:")
    shown <- c(rep(TRUE, 5), any(nzchar(fit$selection$caution)))
    table <- fit$selection[shown]
    table[3:5] <- Map(round, table[3:5], c(1, 1, 3))
    print(table, row.names = FALSE)
  }
  lapply(fit$cautions, print_paragraph)
}

print_fit_header <- function(fit) {
  writeLines(paste(
    fit_kind(fit), "fit to", count_of(fit$n_choices, "choice"), "of",
    count_of(fit$n_respondents, "respondent")
  ))
  print_fields(
    Model = format(fit$model),
    Method = paste0(
      if (fit$firth) "Firth's penalised likelihood" else "maximum likelihood",
      if (!is.null(fit$n_draws)) paste(", simulated with", format_count(fit$n_draws), "draws each"),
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
  p_alike <- if (!is.null(object$difference)) stats::pnorm(-object$difference)
  new_object("fit_summary", fit = object, coefficients = table, p_alike = p_alike)
}

#' @export
print.mixchoice_fit_summary <- function(x, ...) {
  print_fit_header(x$fit)
  stats::printCoefmat(x$coefficients, ...)
  if (!is.null(x$fit$shares)) {
    print_paragraph("Shares of people: ", toString(format_percent(x$fit$shares)), ".")
  }
  print_fit_footer(x$fit)
  if (isTRUE(x$p_alike < 0.01)) {
    print_paragraph(
      "People differ: each one's answers agree more than chance would make them (score test, p ",
      if (x$p_alike < 1e-4) "< 0.0001" else paste("=", format_number(x$p_alike, 1)), "). These ",
      "estimates then describe nobody in particular", if (!x$fit$cluster) " and look too precise",
      ". Fit again with `random = TRUE` or `segments = 1:4`."
    )
  }
  invisible(x)
}
