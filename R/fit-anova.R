#' @rdname reduce_model
#' @export
anova.mixchoice_fit <- function(object, ...) {
  call <- current_env()
  fits <- list(object, ...)
  fits <- lapply(fits[rlang::names2(fits) != "test"], check_fit, "...", call)
  kind <- fit_kind(object)
  if (!all(vapply(fits, function(fit) fit_kind(fit)$is_testable, NA))) {
    abort(c(
      untestable_ratings(fits) %||%
        "A smooth fit, or one with a {.arg prior}, cannot be tested against another fit.",
      i = "{.fn compare_fits} shows which predicts held-out data better."
    ), call)
  }
  if (length(fits) == 1) {
    return(kind$anova(object) %||% abort(
      "Give two or more nested fits. {.fn summary} tests the terms of one.", call
    ))
  }
  fits <- unname(fits[order(vapply(fits, function(fit) attr(stats::logLik(fit), "df"), 1))])
  smaller <- fits[-length(fits)]
  verified <- unlist(Map(check_same_answers, smaller, fits[-1], list(call)))
  Map(check_nested, smaller, fits[-1], list(call))
  found <- fit_kind(fits[[length(fits)]])$compare(fits, call)
  labels <- vapply(fits, function(fit) fit_kind(fit)$label(fit), "")
  heading <- c(
    found$title, paste0("Model ", seq_along(fits), ": ", labels, "\n", collapse = ""), found$notes,
    if (!all(verified)) "These fits hold no data, so only the sizes of their data were compared.\n"
  )
  structure(found$table, heading = heading, class = c("anova", "data.frame"))
}

# Why some of the fits have no tests, if that is not a prior.
untestable_ratings <- function(fits) {
  is_flat <- function(fit) {
    !fit_kind(fit)$is_testable && !has_own_prior(fit$model) && is.null(fit$arguments$prior)
  }
  if (any(vapply(fits, is_flat, NA))) {
    "Ratings with {.arg by}, {.arg segments}, {.arg covariates}, {.code random = TRUE} or
     {.arg batch_sd} have no tests of several terms. Their {.fn summary} tests each one."
  }
}

# Refuses fits to different data, and returns whether that could be checked in full. A fit that was
# saved without its data is refitted to the data of the other, and must get the same likelihood.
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

# Whether the blends, and any other columns that the smaller fit used, are the same in both fits.
same_inputs <- function(small, large, call) {
  if (identical(small$data, large$data) || !identical(small$model$region, large$model$region)) {
    return(TRUE)
  }
  own <- fit_kind(small)$tested(small, call)
  other <- fit_kind(large)$tested(large, call)
  if (!identical(dim(own$points), dim(other$points))) {
    return(FALSE)
  }
  gaps <- abs(t(own$points - other$points)) / point_widths(t(own$points), small$model$region)
  shared <- intersect(names(Filter(length, own$labels)), names(Filter(length, other$labels)))
  splits <- function(x) lapply(x$labels[shared], function(label) match(label, label))
  max(gaps) <= 2e-3 && identical(splits(own), splits(other))
}

check_nested <- function(small, large, call) {
  parts <- c("region", "scale", "no_choice")
  same <- identical(small$model[parts], large$model[parts])
  fits <- list(small, large)
  check_same_current(fits, call)
  keys <- lapply(fits, function(fit) {
    term_signatures(fit$model, fit_surface(fit)$response)
  })
  if (!same || !all(keys[[1]] %in% keys[[2]]) || !are_nested(small, large, call)) {
    abort(c(
      "The models are not nested: each must add terms to the one before, on one region and scale.",
      i = "Terms are matched by name. To test a process variable, keep the region and leave the
           variable's terms out with {.arg terms}.",
      i = unnested_cure(fits)
    ), call)
  }
}

# Restricted likelihoods of different terms cannot be compared, even by AIC.
unnested_cure <- function(fits) {
  is_restricted <- !vapply(fits, function(fit) is.null(fit_surface(fit)$satterthwaite), NA)
  paste0(
    "{.fn ", if (any(is_restricted)) "compare_fits" else "AIC",
    "} compares models that are not nested."
  )
}

# A model without a current product treats that product as an ordinary blend. It is nested in a
# model that has one only if the product's recipe lies in the region.
check_same_current <- function(fits, call) {
  small <- fits[[1]]$model
  large <- fits[[2]]$model
  expected <- small$current$point %||% large$current$like
  if (!is.null(large$current) && !is_current(expected, large)) {
    abort(c(
      "The models are not nested: they do not have the same {.arg current} product.",
      i = unnested_cure(fits)
    ), call)
  }
}

# Whether the larger fit has more parameters, and includes every kind of difference between
# respondents that the smaller fit has.
are_nested <- function(small, large, call) {
  fits <- list(small = small, large = large)
  people <- lapply(fits, fit_population)
  if (is.null(people$large$column) && length(people$small$sizes) != length(people$large$sizes)) {
    abort(c(
      "There is no valid test between fits with different numbers of segments.",
      i = "Compare them with {.fn BIC}, or give {.arg segments} several numbers."
    ), call)
  }
  extras <- lapply(fits, function(fit) fit_kind(fit)$extras(fit))
  tastes <- lapply(fits, function(fit) tastes_of(fit_surface(fit)$estimate))
  # Correlated differences between the ingredients allow any one of them to be random.
  covered <- tastes$large$terms
  linear <- linear_terms(large$model)
  if (is_correlated(tastes$large) && all(utils::head(linear, -1) %in% covered)) {
    covered <- c(covered, linear)
  }
  attr(stats::logLik(small), "df") < attr(stats::logLik(large), "df") &&
    all(extras$small %in% extras$large) && all(tastes$small$terms %in% covered) &&
    is_correlated(tastes$small) <= is_correlated(tastes$large)
}
