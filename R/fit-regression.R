# The engine's fits to measured runs. Each gives the `coefficients` and their `root`, the error's
# `sigma`, the `residuals`, the `log_likelihood` and a `table` of sums of squares.

least_squares <- function(runs, model, call) {
  args <- runs_args(runs, model, call)
  found <- tryCatch(run_engine("regression", args, call), mixchoice_inestimable = function(error) {
    abort_inestimable_runs(error, runs, model, call)
  })
  found$table <- squares_table(
    runs, found, n_terms(model, "measured"), pure_error(runs, model, call)
  )
  residual <- found$table["Residual", ]
  if (residual$Df < 0) {
    abort(c(
      "The {.arg weights} add up to fewer runs than the fit has parameters.",
      i = "They say how often each run counts. Scale survey weights to average one."
    ), call)
  }
  if (residual$Df == 0) {
    warn(c(
      "The model fits these runs exactly, so there are no standard errors.",
      i = "Add runs, or fit fewer terms."
    ))
  }
  n <- count_runs(runs)
  found$sigma <- sqrt(residual$`Mean Sq`)
  found$root <- found$sigma * found$root
  found$log_likelihood <- -n / 2 * (log(2 * pi * residual$`Sum Sq` / n) + 1)
  found
}

abort_inestimable_runs <- function(error, runs, model, call) {
  shares <- absorbed_shares(runs$points, runs$factors, model)
  lost <- names(which(shares > absorbing[["all"]]))
  names <- if (length(lost) > 0) absorbing_factors(runs, model)
  abort(c(
    "The runs in {.arg data} cannot tell the terms {enumerate(unique(error$culprits))} apart.",
    inestimable_causes(runs$points, model, "measured"),
    if (length(lost) > 0) {
      c(
        x = "{.val {lost}} {?is/are} confounded with the {.arg effects} of {.val {names}}.",
        absorption_cure(names, runs, model)
      )
    } else {
      c(
        i = "Fit a smaller model, or add runs at other mixtures.",
        i = if (length(runs$factors) > 0) "They may also be confounded with the {.arg effects}."
      )
    }
  ), call)
}

regression_args <- function(runs, factors) {
  factors <- if (length(factors) > 0) unname(factors) else list(rep(1, length(runs$y)))
  effects <- known_effects(runs)
  list(runs = list(
    response = runs$y, weights = runs$weights, factors = lapply(factors, `-`, 1),
    references = lapply(factors, function(x) level_references(x) - 1),
    covariates = if (!is.null(effects)) unname(split(effects, col(effects)))
  ))
}

# Any `random` factors come first.
runs_args <- function(runs, model, call, random = NULL) {
  check_memory(length(runs$y) * (12 * ncol(runs$points) + n_terms(model, "measured")), "data", call)
  later <- count_contrasts(if (is.null(random)) runs$factors[-1] else runs$factors)
  structure(
    c(regression_args(runs, c(random, runs$factors)), list(
      model = model_args(model, "measured"), at = engine_points(t(runs$points), model)
    )),
    labels = list(terms = c(
      rep(names(later), later), colnames(known_effects(runs)), model_terms(model, full = TRUE)
    ))
  )
}

# The pure-error sum of squares and its degrees of freedom, from a fit with a mean for each distinct
# mixture; NULL if that fit would be too large.
pure_error <- function(runs, model, call) {
  units <- t(runs$points) / point_widths(t(runs$points), model$region)
  key <- column_keys(units)
  different <- which(!duplicated(key))
  mixture <- match(key, key[different])
  if (length(different) <= 1e4) {
    mixture <- group_columns(units[, different, drop = FALSE], 1e-3)[mixture]
  }
  factors <- c(runs$factors, list(mixture))
  sizes <- vapply(factors, max, 1)
  n_contrasts <- sum(sizes) - max(sizes)
  if (n_contrasts <= max_parameters && length(key) * n_contrasts^2 < 1e10) {
    run_engine("regression", regression_args(runs, factors[order(-sizes)]), call)$alone
  }
}

squares_table <- function(runs, found, r, pure) {
  total <- total_squares(runs)
  residual <- c(run_squares(runs, found$residuals), found$alone[[2]] + 1 - r)
  # If the model does not contain a constant, it cannot be tested against the mean alone.
  has_constant <- abs(residual[[2]] - found$both[[2]]) < 0.5
  replicated <- isTRUE(pure[2] > 0 && pure[2] < residual[[2]])
  rows <- rbind(
    Effects = if (length(c(runs$factors, known_effects(runs))) > 0) total - found$alone,
    Model = if (has_constant) found$alone - residual, Residual = residual,
    `Lack of fit` = if (replicated) residual - pure, `Pure error` = if (replicated) pure,
    Total = total
  )
  tabulate_squares(rows)
}

# Each of the `rows` has a sum of squares and its degrees of freedom.
tabulate_squares <- function(rows) {
  table <- data.frame(Df = rows[, 2], `Sum Sq` = pmax(rows[, 1], 0), check.names = FALSE)
  table$`Mean Sq` <- ifelse(table$Df > 0, table$`Sum Sq` / table$Df, NA)
  tested <- c(Effects = "Residual", Model = "Residual", `Lack of fit` = "Pure error")
  against <- match(tested[rownames(table)], rownames(table))
  with_f_tests(table, table$`Mean Sq`, table$`Mean Sq`[against], table$Df[against])
}

with_f_tests <- function(table, mean_square, error, df_error) {
  ratio <- mean_square / error
  table$`F value` <- ifelse(is.nan(ratio), NA, ratio)
  table$`Pr(>F)` <- stats::pf(table$`F value`, table$Df, df_error, lower.tail = FALSE)
  structure(table, class = c("anova", "data.frame"))
}

# The fit for what was `found`, whose parameters have these `names`. Its residuals are those of the
# runs alone.
new_mixture_fit <- function(found, runs, model, response, names = NULL) {
  names <- c(
    names %||% model_terms(found$basis %||% model, full = TRUE), colnames(known_effects(runs))
  )
  table <- found$squares %||% found$table
  residual <- table["Residual", ]
  fit <- new_object(
    "fit",
    model = model, coefficients = stats::setNames(found$coefficients, names),
    root = matrix(found$root, length(names), dimnames = list(names, NULL)),
    log_likelihood = found$log_likelihood, response = response, n_runs = count_runs(runs),
    sigma = found$sigma, df_residual = residual$Df,
    r_squared = 1 - residual$`Sum Sq` / table["Total", "Sum Sq"],
    adj_r_squared = 1 - residual$`Mean Sq` / table["Total", "Mean Sq"], table = found$table,
    residuals = found$residuals, checksum = data_checksum(runs$y * (runs$weights %||% 1)),
    data = NULL, arguments = NULL
  )
  fit$carried <- runs$liking
  own <- c("basis", "components", "satterthwaite", "leverages", "batches", "posterior")
  fit[intersect(own, names(found))] <- found[intersect(own, names(found))]
  structure(fit, class = c("mixchoice_mixture_fit", class(fit)))
}

# A weighted sum of squares of the runs.
run_squares <- function(runs, values) {
  sum(run_weights(runs) * values^2)
}

# That about their mean, with its degrees of freedom.
total_squares <- function(runs) {
  centre <- stats::weighted.mean(runs$y, run_weights(runs))
  c(run_squares(runs, runs$y - centre), count_runs(runs) - 1)
}
