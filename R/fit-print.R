# Printing and summarising a fit.

#' @export
print.mixchoice_fit <- function(x, ...) {
  print_fit_header(x)
  if (is.null(x$segments)) {
    print(data.frame(estimate = x$coefficients, se = sqrt(rowSums(x$root^2))), digits = 4)
  } else {
    print(round(rbind(share = x$shares, t(x$segments)), 3))
    extras <- x$coefficients[-seq_along(x$segments)]
    if (!is.null(x$groups) && length(extras) > 0) {
      print(round(extras, 3))
    }
  }
  print_fit_footer(x)
  invisible(x)
}

fit_kind <- function(fit) {
  if (!has_hidden_tastes(fit)) {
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
    print_selection(fit)
  }
  if (!is.null(fit$groups)) {
    test <- fit$by_test
    print_paragraph(
      "Do tastes differ by ", fit$groups, "? The ", test$test, " test gives ",
      format_number(test$statistic, 3), " on ", test$df, " degrees of freedom, p ",
      format_p(test$p_value), "."
    )
  }
  lapply(fit$cautions, print_paragraph)
}

print_selection <- function(fit) {
  rescaled <- fit$cluster && !is.null(fit$arguments$weights)
  print_paragraph(
    "The number of segments was chosen by BIC", if (rescaled) ", with weights that average one", ":"
  )
  table <- fit$selection
  digits <- c(log_likelihood = 1, BIC = 1, BIC_people = 1, smallest_share = 3)
  digits <- digits[names(digits) %in% names(table)]
  table[names(digits)] <- Map(round, table[names(digits)], digits)
  shown <- c("segments", "parameters", names(digits), if (any(nzchar(table$caution))) "caution")
  print(table[shown], row.names = FALSE)
}

format_p <- function(p) {
  if (p < 1e-4) "< 0.0001" else paste("=", format_number(p, 2))
}

print_measured_header <- function(fit) {
  writeLines(paste("Least-squares fit of", fit$response, "to", count_of(fit$n_runs, "run")))
  print_fields(
    Model = format(without_none(fit$model)), Scale = format_scale(fit$model),
    Effects = if (length(fit$arguments$effects) > 0) enumerate(fit$arguments$effects),
    Error = paste(format_number(fit$sigma, 3), "on", fit$df_residual, "degrees of freedom"),
    `R-squared` = sprintf("%.3f about the mean (%.3f adjusted)", fit$r_squared, fit$adj_r_squared)
  )
  writeLines("")
}

print_fit_header <- function(fit) {
  if (is_measured(fit)) {
    return(print_measured_header(fit))
  }
  nouns <- c(rank = "ranking", best_worst = "best-worst answer")
  noun <- c(nouns[names(nouns) %in% fit$arguments$answer], "choice")[[1]]
  writeLines(paste(
    fit_kind(fit), "fit to", count_of(fit$n_choices, noun), "of",
    count_of(fit$n_respondents, "respondent")
  ))
  print_fields(
    Model = format(fit$model), Scale = format_scale(fit$model),
    Method = paste0(
      if (fit$firth) "Firth's penalised likelihood" else "maximum likelihood",
      if (!is.null(fit$n_draws)) paste(", simulated with", format_count(fit$n_draws), "draws each"),
      if (!is.null(fit$arguments$weights)) paste(", weighted by", fit$arguments$weights),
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
  warn_unused(...)
  table <- as.matrix(estimates_table(object, NULL, 0.95, current_env())[2:5])
  tests <- if (is_measured(object)) c("t value", "Pr(>|t|)") else c("z value", "Pr(>|z|)")
  dimnames(table) <- list(names(object$coefficients), c("Estimate", "Std. Error", tests))
  p_alike <- if (!is.null(object$difference)) stats::pnorm(-object$difference)
  summary <- new_object("fit_summary", fit = object, coefficients = table, p_alike = p_alike)
  usual <- if (is_measured(object)) lm_elements(object) else glm_elements(object)
  replace(summary, names(usual), usual)
}

# What the summaries of lm() and of glm() hold, under their names.
lm_elements <- function(fit) {
  test <- fit$table[match("Model", rownames(fit$table)), ]
  rank <- fit$n_runs - fit$df_residual
  list(
    residuals = fit$residuals[!is.na(fit$residuals)], sigma = fit$sigma,
    df = c(rank, fit$df_residual, rank), r.squared = fit$r_squared,
    adj.r.squared = fit$adj_r_squared,
    fstatistic = c(value = test$`F value`, numdf = test$Df, dendf = fit$df_residual)
  )
}

glm_elements <- function(fit) {
  df <- stats::df.residual(fit)
  rank <- length(fit$coefficients)
  list(
    deviance = stats::deviance(fit), null.deviance = -2 * fit$null_log_likelihood,
    aic = stats::AIC(fit), df = c(rank, df, rank), df.residual = df, df.null = df + rank,
    dispersion = 1
  )
}

#' @export
print.mixchoice_fit_summary <- function(x, ...) {
  print_fit_header(x$fit)
  stats::printCoefmat(x$coefficients, ...)
  if (!is.null(x$fit$shares)) {
    print_paragraph("Shares of people: ", toString(format_percent(x$fit$shares)), ".")
  }
  if (is_measured(x$fit)) {
    print_paragraph("A linear coefficient is the response at a vertex, so its test says little.")
    print(x$fit$table, signif.stars = FALSE)
  }
  print_fit_footer(x$fit)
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
