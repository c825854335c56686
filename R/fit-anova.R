#' Compare nested fits
#'
#' Each model is tested against the next smaller one: by the likelihood ratio, or by Wald's test of
#' the added terms where Firth's penalty or clustering makes that ratio invalid. Random tastes can
#' be added too, and so can `position` and `by`, but segments cannot. A measured response gets
#' F-tests, and one such fit alone gets the table of its sums of squares.
#'
#' @param object,... Results of [fit_choices()] or of [fit_mixture()] for the same data.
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
  if (length(fits) == 1 && is_measured(object)) {
    return(object$table)
  }
  if (length(fits) < 2) {
    abort("Give two or more nested fits. {.fn summary} tests the terms of one.", call)
  }
  fits <- unname(fits[order(vapply(fits, function(fit) attr(stats::logLik(fit), "df"), 1))])
  verified <- unlist(Map(check_same_answers, fits[-length(fits)], fits[-1], list(call)))
  if (is_measured(object)) {
    return(compare_measured(fits, call))
  }
  compare_likelihoods(fits, verified, call)
}

compare_likelihoods <- function(fits, verified, call) {
  sizes <- lengths(lapply(fits, stats::coef))
  wald <- any(vapply(fits, function(fit) fit$firth || fit$cluster, NA))
  statistics <- unlist(Map(function(small, large) {
    added <- added_terms(small, large, call)
    if (!wald) {
      return(max(0, 2 * (large$log_likelihood - small$log_likelihood)))
    }
    if (sum(!added) != length(small$coefficients)) {
      abort("Wald's test cannot compare these tastes. Fit them by plain likelihood.", call)
    }
    wald_statistic(large$coefficients[added], large$root[added, , drop = FALSE])
  }, fits[-length(fits)], fits[-1]))
  table <- data.frame(
    Terms = sizes, logLik = vapply(fits, `[[`, 1, "log_likelihood"), Df = c(NA, diff(sizes)),
    Chisq = c(NA, statistics)
  )
  table$`Pr(>Chisq)` <- stats::pchisq(table$Chisq, table$Df, lower.tail = FALSE)
  models <- vapply(fits, function(fit) {
    paste0(format(fit$model), format_tastes(fit), if (isTRUE(fit$arguments$position)) ", position")
  }, "")
  heading <- c(
    if (wald) "Wald tests\n" else "Likelihood ratio tests\n",
    paste0("Model ", seq_along(fits), ": ", models, "\n", collapse = ""),
    if (length(unique(lapply(fits, function(fit) unique(fit$tastes$deviates)))) > 1) {
      "A spread of zero lies on a bound, so a test that adds spreads is cautious.\n"
    },
    if (!all(verified)) "These fits hold no data, so only the sizes of their data were compared.\n"
  )
  structure(table, heading = heading, class = c("anova", "data.frame"))
}

compare_measured <- function(fits, call) {
  Map(added_terms, fits[-length(fits)], fits[-1], list(call))
  table <- data.frame(
    Res.Df = vapply(fits, `[[`, 1, "df_residual"),
    RSS = vapply(fits, stats::deviance, 1)
  )
  table$Df <- c(NA, -diff(table$Res.Df))
  table$`Sum of Sq` <- c(NA, -diff(table$RSS))
  largest <- fits[[length(fits)]]
  table <- with_f_tests(table, table$`Sum of Sq` / table$Df, largest$sigma^2, largest$df_residual)
  models <- vapply(fits, function(fit) format(fit$model), "")
  structure(table, heading = paste0("Model ", seq_along(fits), ": ", models, "\n", collapse = ""))
}

# Whether that could be made sure of. A fit without data is made again on those of the other, and
# must then have the likelihood that it holds.
check_same_answers <- function(small, large, call) {
  sizes <- c("n_choices", "n_respondents", "n_unanswered", "n_runs", "response")
  is_equal <- function(a, b) isTRUE(all.equal(unlist(a), unlist(b), tolerance = 1e-11))
  same <- is_equal(small[sizes], large[sizes])
  bare <- Filter(function(fit) is.null(fit$checksum), list(small, large))
  if (length(bare) == 0) {
    same <- same && is_equal(small$checksum, large$checksum) && same_inputs(small, large, call)
  } else if (length(bare) == 2) {
    ordered <- small$firth || large$firth || large$log_likelihood > small$log_likelihood - 1e-6
    same <- same && ordered && is_equal(small$null_log_likelihood, large$null_log_likelihood)
  } else if (same) {
    again <- suppressMessages(stats::update(bare[[1]], data = small[["data"]] %||% large$data))
    same <- abs(again$log_likelihood - bare[[1]]$log_likelihood) < 1e-5
  }
  if (!same) {
    abort("The fits are for different answers. Fit every model to the same data.", call)
  }
  length(bare) < 2
}

# Whether the blends, and whatever else the smaller fit read from its data, are those of the larger.
same_inputs <- function(small, large, call) {
  if (identical(small$data, large$data) || !identical(small$model$region, large$model$region)) {
    return(TRUE)
  }
  read <- if (is_measured(small)) stored_runs else stored_answers
  own <- read(small, call)
  other <- read(large, call)
  if (!identical(dim(own$points), dim(other$points))) {
    return(FALSE)
  }
  gaps <- abs(t(own$points - other$points)) / column_widths(small$model$region)
  labels <- function(x) c(x$factors, list(group = x$group, first = x$first))
  shared <- intersect(names(Filter(length, labels(own))), names(Filter(length, labels(other))))
  splits <- function(x) lapply(labels(x)[shared], function(label) match(label, label))
  max(gaps) <= 2e-3 && identical(splits(own), splits(other))
}

added_terms <- function(small, large, call) {
  parts <- c("region", "scale", "no_choice")
  same <- identical(small$model[parts], large$model[parts])
  check_same_current(small$model, large$model, call)
  keys <- lapply(list(small, large), function(fit) {
    terms <- fit$model$terms
    paste(terms$name, terms$blend)[terms$name %in% fit_terms(fit)]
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

# A model without a current product takes it for a blend, as the larger one does only in its region.
check_same_current <- function(small, large, call) {
  expected <- small$current$point %||% large$current$like
  if (!is.null(large$current) && !is_current(expected, large)) {
    abort(c(
      "The models are not nested: they do not have the same {.arg current} product.",
      i = "{.fn AIC} compares models that are not nested."
    ), call)
  }
}

# Whether the larger fit has more parameters, and allows every way in which the smaller's people
# differ.
are_nested <- function(small, large, call) {
  extras <- function(fit) {
    given <- fit$arguments
    c(
      given$effects, if (isTRUE(given$position)) "position", given$by,
      if (has_hidden_tastes(fit)) ""
    )
  }
  if (is.null(large$groups) && length(small$shares) != length(large$shares)) {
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
  attr(stats::logLik(small), "df") < attr(stats::logLik(large), "df") &&
    all(extras(small) %in% extras(large)) &&
    all(small$tastes$terms %in% covered) && is_correlated(small) <= is_correlated(large)
}

format_tastes <- function(fit) {
  layout <- fit$tastes
  if (!is.null(fit$groups)) {
    return(paste(", by", fit$groups))
  }
  if (isTRUE(layout$n_segments > 1)) {
    return(paste(",", layout$n_segments, "segments"))
  }
  kind <- if (anyDuplicated(layout$deviates)) "correlated" else "random"
  if (!is.null(layout)) paste(",", count_of(length(layout$terms), paste(kind, "term")))
}
