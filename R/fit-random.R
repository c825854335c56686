# Random effects on a measured response, by restricted maximum likelihood (REML).

# Apart from the one with the most levels, the random factors may have this many levels in all.
max_random_levels <- 1000

# As least_squares(), with the variance `components` and what Satterthwaite's approximation needs.
restricted_fit <- function(runs, model, arguments, call) {
  random <- with_random_batches(runs, arguments, call)
  args <- runs_args(runs, model, call, random)
  args$n_random <- length(random)
  found <- tryCatch(
    run_engine("mixed_regression", args, call, "Fitting"),
    mixchoice_inestimable = function(error) abort_inestimable_runs(error, runs, model, call),
    mixchoice_hidden.variance = function(error) abort_hidden_variance(error, names(random), call)
  )
  size <- length(found$coefficients)
  n_fixed <- size + sum(count_contrasts(runs$factors))
  found$sigma <- utils::tail(found$sds, 1)
  found$squares <- tabulate_squares(rbind(
    Residual = c(run_squares(runs, found$residuals), count_runs(runs) - n_fixed),
    Total = total_squares(runs)
  ))
  found$components <- variance_components(vapply(random, max, 1), found$sds, runs)
  found$batches <- if (asks_for_batches(arguments)) {
    sd <- found$sds[[which(vapply(random, same_levels, NA, runs$batches))]]
    list(n = max(runs$batches), sd = sd, lower = NA, upper = NA, guess = NA, decided_by = "data")
  }
  found$satterthwaite <- list(
    slopes = array(found$slopes, c(size, size, length(found$run_slopes))), run = found$run_slopes
  )
  surface <- satterthwaite_surface(model, found$coefficients, matrix(found$root, size), found)
  found$table <- flatness_test(surface, call)
  found
}

# The random factors and any batches, from the most levels to the fewest.
with_random_batches <- function(runs, arguments, call) {
  random <- runs$random
  if (asks_for_batches(arguments) && !any(vapply(random, same_levels, NA, runs$batches))) {
    if (max(runs$batches) %in% c(1, length(runs$y))) {
      abort(c(
        "{if (max(runs$batches) == 1) 'There is one batch' else 'Each batch has one run'}, so the
         errors of batches cannot be told from the others.",
        i = "Leave {.arg batch} out, or give a guess at their size as {.arg batch_sd}."
      ), call)
    }
    random[[utils::tail(make.unique(c(names(random), "batch")), 1)]] <- runs$batches
  }
  sizes <- vapply(random, max, 1)
  if (sum(sizes) - max(sizes) > max_random_levels) {
    abort(
      "Apart from the column with the most levels, {.arg random} can have {max_random_levels} levels
       in all.",
      call
    )
  }
  random[order(-sizes)]
}

abort_hidden_variance <- function(error, names, call) {
  abort(c(
    "The model and any {.arg effects} leave too few degrees of freedom to tell the variance of
     {.val {names[error$places]}} from the error.",
    i = if (identical(names[error$places], "batch")) {
      "Make more batches than the model has terms, or give a guess at it as {.arg batch_sd}."
    } else {
      "Repeat some settings in more than one level, or fit fewer terms in those settings."
    }
  ), call)
}

# `parts` has the `components` and the `satterthwaite` of a fit. The surface's `df` is used for
# random draws, and is the smallest that any comparison has.
satterthwaite_surface <- function(model, coefficients, root, parts) {
  terms <- seq_len(n_terms(model, "measured"))
  surface <- new_fitted_surface(model, "measured", coefficients[terms], root[terms, , drop = FALSE])
  surface$satterthwaite <- parts$satterthwaite
  surface$run_variance <- sum(parts$components$variance)
  extremes <- apply(parts$satterthwaite$slopes, 3, function(x) eigen(x, symmetric = TRUE)$vectors)
  surface$df <- min(error_df(surface, t(matrix(extremes, ncol(root)))))
  surface
}

# The test that all blends have the same response. A model without a constant has no such test.
flatness_test <- function(surface, call) {
  both <- identified_form(rbind(surface$estimate, t(surface$root)), without_none(surface$model))
  test <- if (ncol(both) == nrow(surface$root) - 1 && ncol(both) > 0) {
    wald_test(surface, both[1, ], t(both[-1, , drop = FALSE]), call)
  } else {
    list2DF(list(Df = integer(), DenDF = numeric(), `F value` = numeric(), `Pr(>F)` = numeric()))
  }
  structure(test, row.names = rep("Model", nrow(test)), class = c("anova", "data.frame"))
}

# A random factor is taken to be people only by its name, since whole plots are new in each round.
warn_if_people_renewed <- function(random, n_rounds) {
  random <- random[!is_named_like(as.character(random), c(time_words, ".*plots?", "lots?"))]
  if (length(random) > 0 && n_rounds > 1) {
    warn(c(
      "The levels of {.val {random}} are taken to be new in each round, despite
       {.arg same_respondents}.",
      i = "If they are people, call that column {.val respondent}."
    ))
  }
}
