# Tests of a fit: for lack of fit, and of the terms that could be dropped.

# A test of lack of fit is a row with the `statistic`, its `df` and the `p_value`. A model is said
# to fail below this p-value.
lack_level <- 0.01

lacks_fit <- function(test) {
  isTRUE(test$p_value < lack_level)
}

# `found` has the engine's statistic and degrees of freedom. NULL if the engine made no test.
chi_squared_test <- function(found) {
  if (length(found) > 0) {
    p <- stats::pchisq(found[[1]], found[[2]], lower.tail = FALSE)
    data.frame(statistic = found[[1]], df = found[[2]], p_value = p)
  }
}

format_lack_of_fit <- function(test) {
  p <- paste0("(lack of fit, p ", format_p(test$p_value), ")")
  if (!lacks_fit(test)) {
    return(paste0("The repeated data give no clear sign that the model is wrong ", p, "."))
  }
  paste0(
    "The model does not fit the data ", p, ", so its best blend may be wrong and its intervals ",
    "too narrow. Fit again with smooth_model(), which follows any shape."
  )
}

# For drop1(): the test in each of the `steps` from without_terms(), under a blank row for the whole
# fit.
deletion_tests <- function(steps, columns) {
  values <- lapply(steps, function(step) unlist(step$table[2, columns]))
  as.data.frame(matrix(
    c(rep(NA_real_, length(columns)), unlist(values)), ncol = length(columns), byrow = TRUE,
    dimnames = list(NULL, columns)
  ))
}

squares_deletions <- function(fit, steps) {
  tests <- deletion_tests(steps, c("Df", "Sum of Sq", "F value", "Pr(>F)"))
  squares <- stats::deviance(fit) + c(0, tests$`Sum of Sq`[-1])
  rank <- fit$n_runs - fit$df_residual - c(0, tests$Df[-1])
  cbind(
    tests[1:2], RSS = squares, AIC = fit$n_runs * log(squares / fit$n_runs) + 2 * rank, tests[3:4]
  )
}

likelihood_deletions <- function(fit, steps) {
  tests <- deletion_tests(steps, c("Df", "Chisq", "Pr(>Chisq)"))
  fits <- c(list(fit), lapply(steps, `[[`, "fit"))
  cbind(tests[1], AIC = unname(vapply(fits, stats::AIC, 1)), tests[2:3])
}
