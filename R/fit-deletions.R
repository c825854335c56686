# The tables of drop1(). Each of the `steps` is from without_terms().

# The test in each step, under a blank row for the whole fit.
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
