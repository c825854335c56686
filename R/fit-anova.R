#' Compare nested fits
#'
#' Each model is tested against the next smaller one: by the likelihood ratio, or by Wald's test of
#' the added terms where Firth's penalty or clustering makes that ratio invalid. Random tastes can
#' be added too, but segments cannot.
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
    if (sum(!added) != length(small$coefficients)) {
      abort("Wald's test cannot compare these tastes. Fit them without {.arg cluster}.", call)
    }
    root <- qr.R(qr(t(large$root[added, , drop = FALSE]), tol = 0))
    sum(backsolve(root, large$coefficients[added], transpose = TRUE)^2)
  }, fits[-length(fits)], fits[-1]))
  table <- data.frame(
    Terms = sizes, logLik = vapply(fits, `[[`, 1, "log_likelihood"), Df = c(NA, diff(sizes)),
    Chisq = c(NA, statistics)
  )
  table$`Pr(>Chisq)` <- stats::pchisq(table$Chisq, table$Df, lower.tail = FALSE)
  models <- vapply(fits, function(fit) paste0(format(fit$model), format_tastes(fit$tastes)), "")
  heading <- c(
    if (wald) "Wald tests\n" else "Likelihood ratio tests\n",
    paste0("Model ", seq_along(fits), ": ", models, "\n", collapse = ""),
    if (length(unique(lapply(fits, function(fit) unique(fit$tastes$deviates)))) > 1) {
      "A spread of zero lies on a bound, so a test that adds spreads is cautious.\n"
    }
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
  if (!same || !all(keys[[1]] %in% keys[[2]]) || !are_nested(small, large, call)) {
    abort(c(
      "The models are not nested: each must add terms to the one before, on one region and scale.",
      i = "Terms are matched by name. To test a process variable, keep the region and leave the
           variable's terms out with {.arg terms}.",
      i = "{.fn AIC} compares models that are not nested."
    ), call)
  }
  !names(large$coefficients) %in% names(small$coefficients)
}

# Whether the larger fit has more parameters, and allows every way in which the smaller's people
# differ.
are_nested <- function(small, large, call) {
  if (length(small$shares) != length(large$shares)) {
    abort(c(
      "Fits with different numbers of segments have no valid test.",
      i = "Compare them with {.fn BIC}, or give {.arg segments} several numbers."
    ), call)
  }
  is_correlated <- function(fit) anyDuplicated(fit$tastes$deviates) > 0
  covered <- large$tastes$terms
  linear <- large$model$terms$name[confounded_terms(large$model, "choice")]
  if (is_correlated(large) && all(utils::head(linear, -1) %in% covered)) {
    covered <- c(covered, linear)
  }
  length(small$coefficients) < length(large$coefficients) &&
    all(small$tastes$terms %in% covered) && is_correlated(small) <= is_correlated(large)
}

format_tastes <- function(layout) {
  if (isTRUE(layout$n_segments > 1)) {
    return(paste(",", layout$n_segments, "segments"))
  }
  kind <- if (anyDuplicated(layout$deviates)) "correlated" else "random"
  if (!is.null(layout)) paste(",", count_of(length(layout$terms), paste(kind, "term")))
}
