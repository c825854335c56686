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
  if (residual$Df == 0) {
    warn(c(
      "The model fits these runs exactly, so there are no standard errors.",
      i = "Add runs, or fit fewer terms."
    ))
  }
  n <- length(runs$y)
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

# `belief` is from fitting_prior(). The result also has the `edf`, and a smooth fit's `basis`.
posterior_runs <- function(runs, model, belief, call) {
  y <- runs$y
  standard <- !is.null(belief$hyperprior)
  centre <- if (standard) mean(y) else 0
  unit <- if (standard) stats::sd(y) else 1
  runs$y <- (y - centre) / unit
  args <- runs_args(runs, model, call)
  more <- if (standard) belief["hyperprior"] else c(belief$prior, error_belief(belief$error, y))
  args[c(names(more), "threads")] <- c(more, default_threads(call))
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
  scaled <- c("coefficients", "root", "residuals", "sigma")
  found[scaled] <- lapply(found[scaled], `*`, unit)
  if (standard) {
    found$basis <- with_fitted_terms(model, found$terms, unit)
    level <- match("level", model_terms(found$basis, full = TRUE))
    found$coefficients[[level]] <- found$coefficients[[level]] + centre
  }
  warn_if_runs_conflict(found)
  pure <- if (!is_smooth(model)) pure_error(runs, model, call)
  replicated <- isTRUE(pure[2] > 0 && pure[2] < found$least[2])
  found$table <- tabulate_squares(rbind(
    Residual = c(sum(found$residuals^2), max(0, found$df - found$edf)),
    `Lack of fit` = if (replicated) found$least - pure, `Pure error` = if (replicated) pure,
    Total = c(sum((y - mean(y))^2), length(y) - 1)
  ))
  found$log_likelihood <- sum(stats::dnorm(found$residuals, sd = found$sigma, log = TRUE))
  found
}

# The prior of the error's standard deviation. It is centred on the estimate of an `earlier` fit, or
# else is wide and centred on a third of the standard deviation of the response.
error_belief <- function(earlier, y) {
  if (is.null(earlier)) {
    return(list(sigma = stats::sd(y) / 3, width = 1))
  }
  list(sigma = earlier[["sigma"]], width = sqrt(1 / (2 * earlier[["df"]] + 1) + 0.02))
}

# An F-test of how much worse the posterior fits than least squares.
warn_if_runs_conflict <- function(found) {
  least <- found$least
  if (length(least) > 0 && least[[2]] >= 3 && found$df > least[[2]]) {
    n_terms <- found$df - least[[2]]
    ratio <- (sum(found$residuals^2) - least[[1]]) / n_terms / (least[[1]] / least[[2]])
    lost <- sum(found$residuals^2) > float_noise^2 * sum(found$coefficients^2)
    if (lost) warn_if_conflict(stats::pf(ratio, n_terms, least[[2]], lower.tail = FALSE))
  }
}

regression_args <- function(y, factors) {
  factors <- if (length(factors) > 0) unname(factors) else list(rep(1, length(y)))
  list(
    response = y, factors = lapply(factors, `-`, 1),
    references = lapply(factors, function(x) level_references(x) - 1)
  )
}

# Any `random` factors come first.
runs_args <- function(runs, model, call, random = NULL) {
  check_memory(length(runs$y) * (12 * ncol(runs$points) + n_terms(model, "measured")), "data", call)
  later <- count_contrasts(if (is.null(random)) runs$factors[-1] else runs$factors)
  structure(
    c(regression_args(runs$y, c(random, runs$factors)), list(
      model = model_args(model, "measured"), at = engine_points(t(runs$points), model)
    )),
    labels = list(terms = c(rep(names(later), later), model_terms(model, full = TRUE)))
  )
}

# The pure-error sum of squares and its degrees of freedom, from a fit with a mean for each distinct
# mixture; NULL if that fit would be too large.
pure_error <- function(runs, model, call) {
  units <- t(runs$points) / point_widths(t(runs$points), model$region)
  key <- colSums(units * sqrt(seq_len(nrow(units)) + 1))
  different <- which(!duplicated(key))
  mixture <- match(key, key[different])
  if (length(different) <= 1e4) {
    mixture <- group_columns(units[, different, drop = FALSE], 1e-3)[mixture]
  }
  factors <- c(runs$factors, list(mixture))
  sizes <- vapply(factors, max, 1)
  n_contrasts <- sum(sizes) - max(sizes)
  if (n_contrasts <= max_parameters && length(key) * n_contrasts^2 < 1e10) {
    run_engine("regression", regression_args(runs$y, factors[order(-sizes)]), call)$alone
  }
}

squares_table <- function(runs, found, r, pure) {
  total <- c(sum((runs$y - mean(runs$y))^2), length(runs$y) - 1)
  residual <- c(sum(found$residuals^2), found$alone[[2]] + 1 - r)
  # If the model does not contain a constant, it cannot be tested against the mean alone.
  has_constant <- residual[[2]] == found$both[[2]]
  replicated <- isTRUE(pure[2] > 0 && pure[2] < residual[[2]])
  rows <- rbind(
    Effects = if (length(runs$factors) > 0) total - found$alone,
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
