# A measured response with random effects. It replaces some elements of the least-squares kind.
# R/fit-kind.R explains the elements.

mixed_fit_kind <- function() {
  plain <- measured_fit_kind()
  utils::modifyList(plain, list(
    name = "mixed", surface = mixed_surface,
    n_parameters = function(fit) fit$n_runs - fit$df_residual + nrow(fit$components),
    deviance = function(fit) -2 * fit$log_likelihood,
    extras = function(fit) c(plain$extras(fit), paste("random", random_sources(fit))),
    label = function(fit) paste0(plain$label(fit), ", random ", enumerate(random_sources(fit))),
    influence = function(fit, call) run_influence(fit, fit$leverages, fit$n_runs - fit$df_residual),
    compare = compare_restricted,
    deletions = function(fit, steps) deletion_tests(steps, c("Df", "DenDF", "F value", "Pr(>F)"))
  ))
}

random_sources <- function(fit) {
  union(fit$arguments$random, utils::head(fit$components$source, -1))
}

mixed_surface <- function(fit) {
  satterthwaite_surface(fit$model, fit$coefficients, fit$root, fit)
}

# Restricted likelihoods of different terms cannot be compared, so the added terms get Wald's test.
compare_restricted <- function(fits, call) {
  extras <- lapply(fits, function(fit) list(sort(run_labels(fit)), sort(random_sources(fit))))
  if (length(unique(extras)) > 1) {
    abort(c(
      "Fits with {.arg random} can be tested only for their terms.",
      i = "Give them all the same {.arg random} and {.arg effects}, and the same {.arg batch}."
    ), call)
  }
  tests <- Map(function(small, large) {
    added <- !names(large$coefficients) %in% names(small$coefficients)
    wald_test(
      mixed_surface(large), large$coefficients[added], large$root[added, , drop = FALSE], call
    )
  }, fits[-length(fits)], fits[-1])
  table <- cbind(Terms = lengths(lapply(fits, stats::coef)), rbind(NA, do.call(rbind, tests)))
  list(table = table, title = "Wald tests, with Satterthwaite's degrees of freedom\n")
}
