# Printing and summarising a fit.

#' @export
print.mixchoice_fit <- function(x, ...) {
  kind <- fit_kind(x)
  kind$print_header(x)
  kind$print_estimates(x)
  kind$print_notes(x)
  invisible(x)
}

#' @export
summary.mixchoice_fit <- function(object, ...) {
  warn_unused(...)
  table <- as.matrix(estimates_table(object, NULL, 0.95, current_env())[2:5])
  statistic <- if (is.finite(fit_surface(object)$df)) "t" else "z"
  tests <- c(paste(statistic, "value"), paste0("Pr(>|", statistic, "|)"))
  dimnames(table) <- list(names(object$coefficients), c("Estimate", "Std. Error", tests))
  p_alike <- if (!is.null(object$difference)) stats::pnorm(-object$difference)
  summary <- new_object("fit_summary", fit = object, coefficients = table, p_alike = p_alike)
  usual <- fit_kind(object)$summary(object)
  replace(summary, names(usual), usual)
}

#' @export
print.mixchoice_fit_summary <- function(x, ...) {
  kind <- fit_kind(x$fit)
  kind$print_header(x$fit)
  stats::printCoefmat(x$coefficients, ...)
  kind$print_summary_notes(x$fit)
  kind$print_notes(x$fit)
  if (isTRUE(x$p_alike < 0.01)) {
    print_paragraph(
      "People differ: each one's answers agree more than chance would make them (score test, p ",
      format_p(x$p_alike), "). These ",
      "estimates then describe nobody in particular", if (!x$fit$cluster) " and look too precise",
      ". Fit again with `random = TRUE` or `segments = 1:4`."
    )
  }
  invisible(x)
}
