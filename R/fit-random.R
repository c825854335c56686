# Random effects on a measured response, by restricted maximum likelihood (REML).

# Apart from the one with the most levels, the random factors may have this many levels in all.
max_random_levels <- 1000

check_random_columns <- function(random, effects, model, prior, call) {
  random <- check_labels(random, "random", call)
  if (!is.null(random) && (has_own_prior(model) || !is.null(prior))) {
    abort(c(
      "{.arg random} is fitted by REML, which needs a polynomial without a {.arg prior}.",
      i = "If blends and settings vary within each level, as for raters, use {.arg effects}.",
      i = "If each has one blend at one setting, average its runs and fit a row for each level.",
      i = "For a split plot, use a {.fn scheffe_model}."
    ), call)
  }
  both <- intersect(random, if (is.character(effects)) effects)
  if (length(both) > 0) {
    abort("{.val {both}} cannot be in both {.arg random} and {.arg effects}.", call)
  }
  random
}

# The level of each run in each random factor, from the most levels to the fewest. A setting that
# is hard to change may name the whole plots.
random_factors <- function(table, random, call) {
  factors <- read_factors(table, random, "random", call)
  sizes <- vapply(factors, max, 1)
  for (name in random[sizes == 1 | sizes == nrow(table)]) {
    fault <- if (sizes[[name]] == 1) "one level" else "a level for every run"
    abort(c(
      paste0("{.val {name}} in {.arg random} has ", fault, ", so it has no variance to estimate."),
      i = "It needs several levels, and several runs in some of them."
    ), call)
  }
  twin <- anyDuplicated(lapply(factors, function(x) match(x, x)))
  if (twin > 0) {
    abort("{.val {random[[twin]]}} groups the runs as another column of {.arg random} does.", call)
  }
  if (sum(sizes) - max(sizes) > max_random_levels) {
    abort(
      "Apart from the column with the most levels, {.arg random} can have {max_random_levels} levels
       in all.",
      call
    )
  }
  factors[order(-sizes)]
}

# As least_squares(), with the variance `components` and what Satterthwaite's approximation needs.
restricted_fit <- function(runs, model, random, call) {
  args <- runs_args(runs, model, call, random)
  args$n_random <- length(random)
  n_fixed <- n_terms(model, "measured") + sum(count_contrasts(runs$factors))
  found <- tryCatch(
    run_engine("mixed_regression", args, call, "Fitting"),
    mixchoice_inestimable = function(error) abort_inestimable_runs(error, runs, model, call),
    mixchoice_hidden.variance = function(error) abort_hidden_variance(error, names(random), call)
  )
  terms <- n_terms(model, "measured")
  found$sigma <- utils::tail(found$sds, 1)
  found$squares <- tabulate_squares(rbind(
    Residual = c(sum(found$residuals^2), length(runs$y) - n_fixed),
    Total = c(sum((runs$y - mean(runs$y))^2), length(runs$y) - 1)
  ))
  found$components <- data.frame(
    source = c(names(random), "error"), levels = c(unname(vapply(random, max, 1)), length(runs$y)),
    sd = found$sds, variance = found$sds^2
  )
  found$satterthwaite <- list(
    slopes = array(found$slopes, c(terms, terms, length(found$run_slopes))), run = found$run_slopes
  )
  surface <- satterthwaite_surface(model, found$coefficients, matrix(found$root, terms), found)
  found$table <- flatness_test(surface, call)
  found
}

abort_hidden_variance <- function(error, names, call) {
  abort(c(
    "The model and any {.arg effects} leave too few degrees of freedom to tell the variance of
     {.val {names[error$places]}} from the error.",
    i = "Repeat some settings in more than one level, or fit fewer terms in those settings."
  ), call)
}

# `parts` has the `components` and the `satterthwaite` of a fit. The surface's `df` is used for
# random draws, and is the smallest that any comparison has.
satterthwaite_surface <- function(model, coefficients, root, parts) {
  surface <- new_fitted_surface(model, "measured", coefficients, root)
  surface$satterthwaite <- parts$satterthwaite
  surface$run_variance <- sum(parts$components$variance)
  extremes <- apply(parts$satterthwaite$slopes, 3, function(x) eigen(x, symmetric = TRUE)$vectors)
  surface$df <- min(error_df(surface, t(matrix(extremes, ncol(root)))))
  surface
}

# The test that all blends have the same response. A model without a constant has no such test.
flatness_test <- function(surface, call) {
  both <- identified_form(rbind(surface$estimate, t(surface$root)), without_none(surface$model))
  is_possible <- ncol(both) == nrow(surface$root) - 1 && ncol(both) > 0
  tested <- if (is_possible) both else rbind(surface$estimate, t(surface$root))
  test <- wald_test(surface, tested[1, ], t(tested[-1, , drop = FALSE]), call)[is_possible, ]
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
