# Measured runs fitted with a prior, and the parts that ratings share with them.

# `prior` is from fitting_prior(), and `groupings` from run_groupings().
posterior_runs <- function(runs, model, prior, groupings, call) {
  scaled <- standardised(runs, groupings, prior)
  args <- runs_args(scaled$runs, model, call)
  more <- if (is.null(prior$prior)) prior else c(prior$prior, error_prior(prior$error, runs$y))
  args[c(names(more), "threads")] <- c(more, default_threads(call))
  args$groupings <- if (length(groupings) > 0) scaled$groupings
  found <- tryCatch(
    run_engine("regression_with_prior", args, call, "Fitting"),
    mixchoice_inestimable = function(error) {
      abort(c(
        "The {.arg effects} of {enumerate(unique(error$culprits))} cannot be told apart.",
        i = "The other columns already account for some of its levels. Leave one column out."
      ), call)
    }
  )
  if (found$df < 2) {
    abort(c(
      "The {.arg effects} of {.val {names(runs$factors)}} leave too few degrees of freedom.",
      i = "Add runs to their levels, or give fewer columns an effect."
    ), call)
  }
  found <- posterior_parts(found, runs, model, groupings, scaled)
  warn_if_runs_conflict(found, runs)
  pure <- if (assumes_shape(model)) pure_error(runs, model, call)
  if (isTRUE(pure[2] > 0 && pure[2] < found$least[2])) {
    rows <- as.matrix(found$table[2:1])
    found$table <- tabulate_squares(rbind(
      Residual = rows[1, ], `Lack of fit` = found$least - pure, `Pure error` = pure,
      Total = rows[2, ]
    ))
  }
  found
}

# A Gaussian process takes the `runs` and the `groupings` in a `unit` from a `centre`.
standardised <- function(runs, groupings, prior) {
  is_smooth <- !is.null(prior$hyperprior)
  centre <- if (is_smooth) mean(runs$y) else 0
  unit <- if (is_smooth) stats::sd(runs$y) else 1
  runs$y <- (runs$y - centre) / unit
  groupings <- lapply(unname(groupings), function(own) replace(own, "median", own$median / unit))
  list(runs = runs, groupings = groupings, centre = centre, unit = unit)
}

# Takes what the engine `found` for the `scaled` runs back to their own units, and adds the parts
# that all fits with a prior have. There is a surface for each of `n_classes`.
posterior_parts <- function(found, runs, model, groupings, scaled, n_classes = 1) {
  in_units <- c(
    "coefficients", "root", "residuals", "sigma", "sds", "sd_errors", "taste_sd", "traits"
  )
  in_units <- intersect(in_units, names(found))
  found[in_units] <- lapply(found[in_units], `*`, scaled$unit)
  if (is.list(found$terms)) {
    found$basis <- with_fitted_terms(model, found$terms, scaled$unit)
    terms <- model_terms(found$basis, full = TRUE)
    levels <- match("level", terms) + length(terms) * (seq_len(n_classes) - 1)
    found$coefficients[levels] <- found$coefficients[levels] + scaled$centre
  }
  sds <- matrix(found$error_sds, 2) * c(scaled$unit, 1)
  is_batch <- names(groupings) %in% "(batch)"
  found$batches <- if (any(is_batch)) batch_estimate(groupings[["(batch)"]], sds[, is_batch])
  found$components <- if (!all(is_batch)) {
    levels <- vapply(groupings[!is_batch], function(own) max(own$levels) + 1, 1)
    variance_components(levels, c(sds[1, !is_batch], found$sigma), runs)
  }
  found$table <- tabulate_squares(rbind(
    Residual = c(run_squares(runs, found$residuals), max(0, found$df - found$edf)),
    Total = total_squares(runs)
  ))
  density <- stats::dnorm(found$residuals, sd = found$sigma, log = TRUE)
  c(found, list(log_likelihood = sum(run_weights(runs) * density), posterior = found["edf"]))
}

# `levels` has the number of levels of each random column, and `sds` ends with the error's.
variance_components <- function(levels, sds, runs) {
  data.frame(
    source = c(names(levels), "error"), levels = c(unname(levels), length(runs$y)), sd = sds,
    variance = sds^2
  )
}

# The errors that runs share, beside those of any `person_column`: of each random column, and of the
# `(batch)`. A batch that is measured once has its error within the measurement's.
run_groupings <- function(runs, model, arguments, call, person_column = NULL) {
  columns <- runs$random[setdiff(names(runs$random), person_column)]
  if (sum(vapply(columns, max, 1)) > max_batches) {
    abort(c(
      "In this fit, the columns of {.arg random} can have {max_batches} levels in all.",
      i = "If their levels are people, call that column {.val respondent}."
    ), call)
  }
  groupings <- lapply(columns, new_grouping, sd_priors["random", ] * c(stats::sd(runs$y), 1))
  is_new <- !any(vapply(runs$random, same_levels, NA, runs$batches))
  is_shared <- anyDuplicated(runs$batches) > 0 || !is.null(arguments$batch_sd)
  groupings[["(batch)"]] <- if (is_new && is_shared) {
    batch_grouping(runs$batches, model, arguments, call, runs$y)
  }
  groupings
}

# The prior of the error's standard deviation. It is centred on the estimate of an `earlier` fit, or
# else is wide and centred on a third of the standard deviation of the response.
error_prior <- function(earlier, y) {
  if (is.null(earlier)) {
    return(list(sigma = stats::sd(y) / 3, width = 1))
  }
  list(sigma = earlier[["sigma"]], width = sqrt(1 / (2 * earlier[["df"]] + 1) + 0.02))
}

# An F-test of how much worse the posterior fits than least squares.
warn_if_runs_conflict <- function(found, runs) {
  least <- found$least
  if (length(least) > 0 && least[[2]] >= 3 && found$df > least[[2]]) {
    n_terms <- found$df - least[[2]]
    ratio <- (run_squares(runs, found$residuals) - least[[1]]) / n_terms / (least[[1]] / least[[2]])
    lost <- sum(found$residuals^2) > float_noise^2 * sum(found$coefficients^2)
    if (lost) warn_if_conflict(stats::pf(ratio, n_terms, least[[2]], lower.tail = FALSE))
  }
}
