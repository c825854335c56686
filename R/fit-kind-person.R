# A fit's covariates, and the fit for a kind of person. See R/fit-covariates.R.

# The fit for the people who have those `values` that name covariates. The covariates that are not
# named vary as in the panel.
for_person <- function(fit, values, arg, call) {
  named <- intersect(covariate_columns(fit), names(values))
  for (name in named) {
    fit$covariates$at[[name]] <- check_person_value(
      values[[name]], fit$covariates$people[[name]], name, arg, call
    )
  }
  if (length(named) > 0) with_own_shares(fit) else fit
}

with_own_shares <- function(fit) {
  if (!is.null(fit$shares)) {
    fit$shares[] <- segment_shares(fit_surface(fit)$estimate)
  }
  fit
}

# The other `values`.
without_person <- function(values, fit) {
  is_person <- names(values) %in% covariate_columns(fit)
  if (any(is_person)) {
    rest <- as.list(values[!is_person])
    # c(age = 30, commute = "long", price = 2) has made text of every number.
    return(if (is.character(values)) utils::type.convert(rest, as.is = TRUE) else rest)
  }
  values
}

check_person_value <- function(value, known, name, arg, call) {
  if (!is.atomic(value) || length(value) != 1 || is.na(value)) {
    abort("{.arg {arg}} needs one value for {.val {name}}.", call)
  }
  if (!is.numeric(known)) {
    kinds <- sort(unique(known))
    check_known(
      trim(as.character(value)), as.character(kinds), arg, paste("the kinds of", name), call
    )
    return(kinds[as.character(kinds) == trim(as.character(value))])
  }
  number <- if (is.numeric(value)) as.double(value) else parse_numbers(value)
  if (!is.finite(number)) {
    abort("{.arg {arg}} needs a number for {.val {name}}, not {.val {value}}.", call)
  }
  if (number < min(known) || number > max(known)) {
    warn(
      "The panel's {.val {name}} is from {format_number(min(known))} to {format_number(max(known))},
       so a result for other values is an extrapolation.",
      "mixchoice_beyond_panel"
    )
  }
  number
}

# Adds the `covariates` of some answers or runs to their fit, and what follows for its people.
with_fitted_covariates <- function(fit, covariates, call) {
  if (is.null(covariates)) {
    return(fit)
  }
  fit$covariates <- covariates
  if (is.null(covariates$shapes)) {
    return(with_own_shares(fit))
  }
  if (!has_coefficients(fit$model)) {
    fit$covariates$directions <- shape_directions(fit, call)
  }
  shifts <- people_shifts(fit)
  if (!is.null(fit$individual)) {
    fit$individual <- fit$individual + shifts[rownames(fit$individual), , drop = FALSE]
  } else if (isTRUE(covariates$are_named)) {
    terms <- term_names(fitted_model(fit), response_name(fit))
    fit$individual <- `colnames<-`(sweep(shifts, 2, fit$coefficients[terms], `+`), terms)
  }
  fit
}

# What each person's covariates add to the mean coefficients.
people_shifts <- function(fit) {
  slopes <- do.call(rbind, lapply(covariate_slopes(fit), function(own) own[, 1]))
  centred_covariates(fit$covariates) %*% slopes
}

# A smooth fit has terms of its own, on which the shapes are projected.
shape_directions <- function(fit, call) {
  response <- response_name(fit)
  projection <- term_projection(fit$model, fit$basis, response, call)
  projection[, match(fit$covariates$shapes, term_names(fit$model, response)), drop = FALSE]
}

# Wald's test of each term of the formula; NULL if the covariates have no parameters.
covariate_tests <- function(fit, call) {
  own <- fit$covariates
  n <- fit$tastes$n_segments %||% 1
  names <- covariate_names(own, n)
  if (length(names) == 0) {
    return(NULL)
  }
  columns <- names(own$centre)
  column <- if (is.null(own$shapes)) {
    rep(columns, n - 1)
  } else {
    rep(columns, each = length(own$shapes))
  }
  labels <- covariate_labels(fit$arguments)
  rows <- lapply(seq_along(labels), function(k) {
    rows <- estimate_rows(fit, names[column %in% columns[own$term == k]])
    chi_squared_test(c(wald_statistic(rows[, 1], rows[, -1, drop = FALSE], call), nrow(rows)))
  })
  cbind(covariate = labels, do.call(rbind, rows))
}
