# A measured response with random effects. It replaces some elements of the least-squares kind.
# R/fit-kind.R explains the elements.

mixed_fit_kind <- function() {
  plain <- measured_fit_kind()
  utils::modifyList(plain, list(
    surface = mixed_surface,
    n_parameters = function(fit) fit$n_runs - fit$df_residual + nrow(fit$components),
    deviance = function(fit) -2 * fit$log_likelihood,
    extras = function(fit) c(plain$extras(fit), paste("random", fit$arguments$random)),
    label = function(fit) paste0(plain$label(fit), ", random ", enumerate(fit$arguments$random)),
    influence = function(fit, call) run_influence(fit, fit$leverages, fit$n_runs - fit$df_residual),
    losses = function(fit, trained, used, call) {
      measured_losses(fit, trained, used, call, trained$fit$components)
    },
    compare = compare_restricted,
    deletions = function(fit, steps) deletion_tests(steps, c("Df", "DenDF", "F value", "Pr(>F)")),
    print_header = print_mixed_header,
    print_summary_notes = function(fit) {
      print_paragraph(
        "The degrees of freedom are Satterthwaite's. A linear coefficient is the response at a ",
        "vertex, so its test says little."
      )
      if (nrow(fit$table) > 0) print(fit$table, signif.stars = FALSE)
    }
  ))
}

mixed_surface <- function(fit) {
  satterthwaite_surface(fit$model, fit$coefficients, fit$root, fit)
}

# Restricted likelihoods of different terms cannot be compared, so the added terms get Wald's test.
compare_restricted <- function(fits, call) {
  extras <- lapply(fits, function(fit) list(sort(run_labels(fit)), sort(fit$arguments$random)))
  if (length(unique(extras)) > 1) {
    abort(c(
      "Fits with {.arg random} can be tested only for their terms.",
      i = "Give them all the same {.arg random} and {.arg effects}."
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

print_mixed_header <- function(fit) {
  writeLines(paste("REML fit of", fit$arguments$response, "to", count_of(fit$n_runs, "run")))
  random <- utils::head(fit$components, -1)
  sizes <- paste0(
    random$source, " (", random$levels, " levels, standard deviation ",
    format_number(random$sd, 3), ")"
  )
  print_fields(
    Model = format(without_none(fit$model)), Scale = format_scale(fit$model),
    Rounds = format_rounds(fit),
    Effects = if (length(fit$arguments$effects) > 0) enumerate(fit$arguments$effects),
    Random = enumerate(sizes), Error = format_number(fit$sigma, 3)
  )
  writeLines("")
}
