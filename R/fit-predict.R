#' Predict utilities and choice shares
#'
#' @param object The result of [fit_choices()].
#' @inheritParams prediction_variance
#' @param type `"utility"`, or `"share"` for the probability of being chosen when the rows of
#'   `newdata` are offered together, or those of each `respondent` and `choice_set` if it has
#'   those columns. A none option has its share whether or not it has a row.
#' @param reference What utilities are relative to, as in [criterion_i()].
#' @param ... Not used.
#' @return A data frame with a row for each of `newdata`: the `utility` or the `share`, and its
#'   standard error `se`.
#' @family analysis
#' @export
#' @examples
#' cocktail <- paper_example("cocktail")
#' simulated <- simulate_choices(cocktail$designs$I, n_respondents = 100, seed = 1)
#' fit <- fit_choices(simulated, cocktail$model)
#' predict(fit, region_vertices(cocktail$model$region))
#' predict(fit, region_vertices(cocktail$model$region), type = "share")
predict.mixchoice_fit <- function(object, newdata, type = "utility", reference = NULL, ...) {
  call <- current_env()
  check_fit(object)
  check_choice(type, c("utility", "share"))
  table <- as_table(newdata, "newdata", call)
  none <- none_rows(
    table, find_columns(table, "none", "newdata", call), object$model, "newdata", call
  )
  at <- t(read_mixtures(keep_rows(table, which(!none)), object$model$region, "newdata", call))
  fitted <- fitted_utilities(object, at, reference, call)
  utility <- replace(numeric(nrow(table)), !none, fitted$utility)
  errors <- matrix(0, nrow(table), ncol(fitted$errors))
  errors[!none, ] <- fitted$errors
  if (type == "utility") {
    return(data.frame(utility = utility, se = sqrt(rowSums(errors^2))))
  }
  labels <- lapply(
    c("respondent", "choice_set"), optional_labels, table = table, arg = "newdata", call = call
  )
  sets <- paste(character(nrow(table)), as.integer(labels[[1]]), as.integer(labels[[2]]))
  sets <- match(sets, unique(sets))
  unlisted <- object$model$no_choice & !sets %in% sets[none]
  choice_shares(utility, errors, sets, ifelse(unlisted, 0, -Inf))
}

# `outside` is the utility of a further option in each row's set.
choice_shares <- function(utility, errors, sets, outside) {
  top <- pmax(stats::ave(utility, sets, FUN = max), outside)
  odds <- exp(utility - top)
  share <- odds / (rowsum(odds, sets)[sets] + exp(outside - top))
  slopes <- share * (errors - rowsum(share * errors, sets)[sets, , drop = FALSE])
  data.frame(share = share, se = unname(sqrt(rowSums(slopes^2))))
}

# `errors` has each utility's response to each of the independent errors in the estimates.
fitted_utilities <- function(fit, at, reference, call) {
  values <- t(model_utilities(fit$model, t(cbind(fit$coefficients, fit$root)), at, reference, call))
  list(utility = values[, 1], errors = values[, -1, drop = FALSE])
}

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
  models <- paste0(
    "Model ", seq_along(fits), ": ", vapply(fits, function(fit) format(fit$model), "")
  )
  heading <- c(
    if (wald) "Wald tests\n" else "Likelihood ratio tests\n",
    paste0(paste(models, collapse = "\n"), "\n")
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
      i = "{.fn AIC} compares models that are not nested."
    ), call)
  }
  !keys[[2]] %in% keys[[1]]
}
