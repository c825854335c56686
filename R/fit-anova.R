#' Compare nested fits
#'
#' Each model is tested against the next smaller one: by the likelihood ratio, or by Wald's test of
#' the added terms where Firth's penalty or clustering makes that ratio invalid.
#'
#' @param object,... Two or more results of [fit_choices()] for the same answers.
#' @return An `anova` table with a row for each model, from the smallest.
#' @family analysis
#' @export
#' @examples
#' cocktail <- paper_example("cocktail")
#' simulated <- simulate_choices(cocktail$designs$I, n_respondents = 100, seed = 1)
#' fit <- function(order) fit_choices(simulated, scheffe_model(cocktail$model$region, order))
#' anova(fit(1), fit(2), fit(3))
anova.mixchoice_fit <- function(object, ...) {
  call <- current_env()
  fits <- list(object, ...)
  fits <- lapply(fits[rlang::names2(fits) != "test"], check_fit, "...", call)
  if (length(fits) < 2) {
    abort("Give two or more nested fits. {.fn summary} tests the terms of one.", call)
  }
  fits <- unname(fits[order(lengths(lapply(fits, stats::coef)))])
  sizes <- lengths(lapply(fits, stats::coef))
  wald <- any(vapply(fits, function(fit) fit$firth || fit$cluster, NA))
  statistics <- unlist(Map(function(small, large) {
    added <- added_terms(small, large, call)
    if (!wald) {
      return(max(0, 2 * (large$log_likelihood - small$log_likelihood)))
    }
    root <- qr.R(qr(t(large$root[added, , drop = FALSE]), tol = 0))
    sum(backsolve(root, large$coefficients[added], transpose = TRUE)^2)
  }, fits[-length(fits)], fits[-1]))
  table <- data.frame(
    Terms = sizes, logLik = vapply(fits, `[[`, 1, "log_likelihood"), Df = c(NA, diff(sizes)),
    Chisq = c(NA, statistics)
  )
  table$`Pr(>Chisq)` <- stats::pchisq(table$Chisq, table$Df, lower.tail = FALSE)
  models <- vapply(fits, function(fit) format(fit$model), "")
  heading <- c(
    if (wald) "Wald tests\n" else "Likelihood ratio tests\n",
    paste0("Model ", seq_along(fits), ": ", models, "\n", collapse = "")
  )
  structure(table, heading = heading, class = c("anova", "data.frame"))
}

added_terms <- function(small, large, call) {
  if (!identical(small$answers_hash, large$answers_hash)) {
    abort("The fits are for different answers. Fit every model to the same data.", call)
  }
  parts <- c("region", "scale", "no_choice")
  same <- identical(small$model[parts], large$model[parts])
  keys <- lapply(list(small, large), function(fit) {
    terms <- fit$model$terms
    paste(terms$name, terms$blend)[identified_terms(fit$model, "choice")]
  })
  if (!same || !all(keys[[1]] %in% keys[[2]]) || length(keys[[1]]) == length(keys[[2]])) {
    abort(c(
      "The models are not nested: each must add terms to the one before, on one region and scale.",
      i = "Terms are matched by name. To test a process variable, keep the region and leave the
           variable's terms out with {.arg terms}.",
      i = "{.fn AIC} compares models that are not nested."
    ), call)
  }
  !keys[[2]] %in% keys[[1]]
}
