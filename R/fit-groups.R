# Tastes that differ by a known column.

# Known groups serve as segments, with the shares of their people. `alike` is the fit without them.
with_groups <- function(fit, alike, answers, name, call) {
  groups <- levels(answers$group)
  terms <- model_terms(fit$model)
  first <- if (is.null(answers$labels$respondent)) {
    !duplicated(answers$observation)
  } else {
    first_rows(answers)
  }
  weight <- rep_len(answers$weight %||% 1, length(answers$none))
  sizes <- tapply(weight[first], answers$group[first], sum)
  means <- seq_len(length(groups) * length(terms))
  fit$groups <- name
  fit$tastes <- segment_layout(fit$model, groups, call)
  fit$segments <- matrix(
    fit$coefficients[means], length(groups),
    byrow = TRUE, dimnames = list(groups, terms)
  )
  fit$shares <- proportions(c(sizes))
  if (!is.null(answers$labels$respondent)) {
    fit$individual <- fit$segments[answers$group[first], , drop = FALSE]
    rownames(fit$individual) <- answers$labels$respondent[first]
  }
  contrasts <- cbind(-1, diag(length(groups) - 1)) %x% diag(length(terms))
  wald <- fit$firth || fit$cluster
  statistic <- if (wald) {
    wald_statistic(contrasts %*% fit$coefficients[means], contrasts %*% fit$root[means, ])
  } else {
    max(0, 2 * (fit$log_likelihood - alike$log_likelihood))
  }
  fit$by_test <- data.frame(
    test = if (wald) "Wald" else "likelihood ratio", statistic = statistic, df = nrow(contrasts),
    p_value = stats::pchisq(statistic, nrow(contrasts), lower.tail = FALSE)
  )
  fit
}
