# The other responses that a decision depends on. Each has its own fit, whose region may differ from
# the decision's.

# Each of the `parts` has a `fit`. One that the user did not name is called after its response.
named_responses <- function(parts, region, arg, call) {
  nouns <- vapply(parts, function(part) limited_noun(part$fit), "")
  names <- ifelse(nzchar(rlang::names2(parts)), rlang::names2(parts), nouns)
  copy <- stats::ave(seq_along(names), names, FUN = seq_along)
  names(parts) <- make.unique(ifelse(copy > 1, paste0(names, " (", copy, ")"), names))
  for (name in names(parts)) {
    check_predicts(parts[[name]]$fit$model, region, name, arg, call)
  }
  parts
}

# Refuses a model that does not give one prediction for each alternative of the `region`.
check_predicts <- function(model, region, name, arg, call) {
  own <- model$region
  shared <- intersect(names(own$process), names(region$process))
  levels <- function(x) lapply(x$process[shared], function(v) if (is.character(v)) as.vector(v))
  unlike <- shared[!as.logical(Map(identical, levels(own), levels(region)))]
  extra <- setdiff(names(own$process), shared)
  problem <- if (!setequal(own$ingredients, region$ingredients)) {
    "has the ingredients {enumerate(own$ingredients)}, not {enumerate(region$ingredients)}."
  } else if (region_total(own) != region_total(region)) {
    "has recipes that sum to {region_total(own)}, not {region_total(region)}."
  } else if (length(extra) > 0) {
    "depends on {.val {extra}}, which the fit that is optimised lacks. Add {?it/them} to that fit's
     region, or fit {name} at one setting."
  } else if (length(unlike) > 0) {
    "must have the same levels of {.val {unlike}}, in the same order, as the fit that is optimised."
  }
  if (!is.null(problem)) {
    abort(paste("In {.arg {arg}}, the fit of {name}", problem), call)
  }
}

# A model cannot predict for other amounts of an ingredient that it holds fixed. `region` is the
# region that is searched.
check_reaches <- function(parts, region, call) {
  for (name in names(parts)) {
    model <- parts[[name]]$fit$model
    own <- model$region
    reach <- region$reach[own$ingredients, , drop = FALSE]
    moved <- is_fixed(own) & rowSums(abs(reach - own$lower)) > amount_slack(own, solver_noise)
    if (any(moved)) {
      abort(c(
        "The fit of {name} has {.val {own$ingredients[moved]}} fixed, so it cannot predict for other
         amounts.",
        i = "With {.arg at}, hold {paste(own$ingredients[moved], 'at', own$lower[moved])}."
      ), call)
    }
    check_keeps_equalities(own, region, name, call)
    check_defined(model, list(reach = reach, total = region_total(own)), "region", call)
  }
}

# A model cannot predict for blends that violate its equality constraints either.
check_keeps_equalities <- function(own, region, name, call) {
  if (is.null(own$equalities)) {
    return(invisible())
  }
  is_recipe <- all(region$reach[, "lower"] == region$reach[, "upper"])
  points <- if (is_recipe) region$reach else matrix(sample_mixtures(region, 50, 1, call), ncol = 50)
  mixtures <- t(points[match(own$ingredients, region$ingredients), , drop = FALSE])
  if (any(abs(excess_over(mixtures, own$equalities)) > solver_noise * region_total(own))) {
    abort(c(
      "The fit of {name} has {.code {own$equalities$label}}, so it cannot predict for other
       blends.",
      i = "Give a {.arg region} with the same constraint."
    ), call)
  }
}

# As PredictorArgs in the binding. `draws` has a row of mean coefficients for the estimate, and one
# for each draw.
predictor_args <- function(fit, region, call, draws = NULL, reference = NULL) {
  surface <- fit_surface(fit)
  model <- surface$model
  rows <- mean_and_errors(surface)
  list(
    problem = problem_args(model, surface$response, draws %||% rows[1, , drop = FALSE]),
    root = t(rows[-1, , drop = FALSE]),
    reference = resolve_reference(reference, model, surface$response, call)$point,
    columns = columns_among(fit$model$region, region) - 1, scale = model$terms$scale
  )
}

own_points <- function(fit, points, region) {
  cbind(points)[columns_among(fit$model$region, region), , drop = FALSE]
}

# For each of the decision's `points` (a column): the `estimate`, its `se` and its `df`.
predict_response <- function(fit, points, region, call, reference = NULL) {
  surface <- fit_surface(fit)
  at <- engine_points(own_points(fit, points, region), surface$model)
  fitted <- surface_predictions(surface, at, reference, call)
  data.frame(
    estimate = unname(fitted$utility), se = fitted$se, df = error_df(surface, fitted$errors)
  )
}

# The first columns of a table of responses, with a row for each row of predict_response().
response_rows <- function(name, predicted, level, surface = NULL) {
  margin <- student_multiple(predicted$df, level) * predicted$se
  values <- data.frame(
    predicted[c("estimate", "se")], lower = predicted$estimate - margin,
    upper = predicted$estimate + margin
  )
  cbind(response = name, to_response_scale(values, surface))
}

# For each of the `parts`, the number of the first that has the same fit.
same_fits <- function(parts) {
  fits <- lapply(parts, `[[`, "fit")
  vapply(fits, function(fit) Position(function(other) identical(other, fit), fits), 1L)
}

has_polynomial <- function(parts) {
  any(vapply(parts, function(part) assumes_shape(part$fit$model), NA))
}

# Gives the warnings of each distinct fit, except the fit `given`, which has already had them.
warn_about_responses <- function(parts, points, region, given, call) {
  for (part in parts[unique(same_fits(parts))]) {
    if (!identical(part$fit, given)) {
      own <- own_points(part$fit, points, region)
      warn_about_fit(part$fit, own, tested_blends(part$fit, call), call, named = TRUE)
    }
  }
}

warn_about_fit <- function(fit, points, tested, call, named) {
  warn_if_untested(points, tested, fit, call)
  test <- fit_kind(fit)$lack_of_fit(fit)
  if (lacks_fit(test)) {
    warn("{if (named) paste0(fit_words(fit)$title, ': ') else ''}{format_lack_of_fit(test)}")
  }
}

# The columns that every table of responses prints.
format_responses <- function(table, level) {
  digits <- function(x) format_estimate(x, table$se, 4)
  interval <- ifelse(is.na(table$se), "", paste(digits(table$lower), "to", digits(table$upper)))
  shown <- data.frame(table$response, digits(table$estimate), interval)
  stats::setNames(shown, c("response", "estimate", paste0(100 * level, "% interval")))
}
