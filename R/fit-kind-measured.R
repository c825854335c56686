# Least squares for a measured response. R/fit-kind.R explains the elements.

measured_fit_kind <- function() {
  list(
    name = "measured", fitter = "fit_mixture",
    surface = measured_surface,
    population = function(fit) NULL,
    answer = function(fit) "rating",
    words = function(fit) list(noun = fit$response, title = fit$response, better = "better than"),
    tested = function(fit, call) {
      runs <- stored_runs(fit, call)
      c(runs[c("points", "rows")], list(counted = rep(TRUE, length(runs$y)), labels = runs$factors))
    },
    panel_size = function(fit, used, call) {
      keys <- stats::na.omit(run_keys(fit, call)[used])
      is_rated <- any(is_named_like(run_labels(fit), people_words))
      if (is_rated && length(keys) > 0) length(keys) / length(unique(keys)) else 1
    },
    frame = runs_frame,
    rows = measured_rows,
    sampler = measurement_sampler,
    n_observations = function(fit) fit$n_runs,
    n_parameters = function(fit) fit$n_parameters %||% (fit$n_runs - fit$df_residual + 1),
    deviance = function(fit) fit$table["Residual", "Sum Sq"],
    df_residual = function(fit, call) fit$df_residual,
    glance = function(fit) {
      test <- model_test(fit)
      data.frame(
        r.squared = fit$r_squared, adj.r.squared = fit$adj_r_squared, sigma = fit$sigma,
        statistic = test$`F value`, p.value = test$`Pr(>F)`, df = test$Df,
        df.residual = fit$df_residual
      )
    },
    summary = lm_elements,
    extras = function(fit) {
      c(fit$arguments$effects, order_arguments(fit), covariate_labels(fit$arguments))
    },
    shifting_columns = function(fit) c(run_labels(fit), attr(fit[["data"]], "rounds")),
    label = function(fit) {
      toString(c(format(fit$model), order_arguments(fit), covariate_labels(fit$arguments)))
    },
    differences_cure = "Fit ratings with {.arg segments}, {.arg by} or {.code random = TRUE} to see
                        how people differ.",
    is_testable = TRUE,
    lack_of_fit = measured_lack_of_fit,
    unit_keys = run_keys,
    losses = function(fit, trained, used, call) {
      measured_losses(fit, trained, used, call, trained$fit$components)
    },
    anova = function(fit) fit$table,
    compare = compare_squares,
    deletions = squares_deletions,
    influence = measured_influence
  )
}

measured_surface <- function(fit) {
  model <- fitted_model(fit)
  terms <- seq_len(n_terms(model, "measured"))
  surface <- new_fitted_surface(
    model, "measured", fit$coefficients[terms], fit$root[terms, , drop = FALSE],
    df = fit$df_residual
  )
  replace(surface, "run_variance", run_variance(fit))
}

# The variance of one new run about the surface: from a new batch, and by a new person if the people
# are a sample.
run_variance <- function(fit) {
  sum(
    fit$components$variance %||% fit$sigma^2, batch_variance(fit), fit$panel$generosity^2,
    fit$panel$tastes^2
  )
}

runs_frame <- function(fit, call) {
  runs <- stored_runs(fit, call)
  response <- stats::setNames(data.frame(runs$y), fit$response)
  values <- cbind(response, mixture_table(t(runs$points), fit$model$region))
  list(
    rows = runs$rows, values = values, weights = runs$weights,
    labels = unique(c(run_labels(fit), fit$arguments$by, covariate_columns(fit)))
  )
}

run_labels <- function(fit) {
  c(fit$arguments$effects, random_columns(fit$arguments))
}

measured_rows <- function(fit, call) {
  cells <- fit$data[[find_columns(fit$data, fit$response, "data", call)]]
  observed <- if (is.numeric(cells)) as.double(cells) else parse_numbers(cells)
  list(observed = observed, fitted = observed - fit$residuals, sd = fit$sigma)
}

measurement_sampler <- function(fit, call) {
  if (is.na(fit$sigma)) {
    abort("This fit has no estimate of the error to simulate with.", call)
  }
  means <- measured_rows(fit, call)$fitted
  function() means + fit$sigma * stats::rnorm(length(means))
}

# The F-test of the whole model, which is NA if the model does not contain a constant.
model_test <- function(fit) {
  fit$table[match("Model", rownames(fit$table)), ]
}

measured_lack_of_fit <- function(fit) {
  row <- fit$table[match("Lack of fit", rownames(fit$table)), ]
  if (!is.na(row$`Pr(>F)`)) {
    data.frame(statistic = row$`F value`, df = row$Df, p_value = row$`Pr(>F)`)
  }
}

# What the summary of an lm() holds, under its names.
lm_elements <- function(fit) {
  test <- model_test(fit)
  rank <- fit$n_runs - fit$df_residual
  list(
    residuals = fit$residuals[!is.na(fit$residuals)], sigma = fit$sigma,
    df = c(rank, fit$df_residual, rank), r.squared = fit$r_squared,
    adj.r.squared = fit$adj_r_squared,
    fstatistic = c(value = test$`F value`, numdf = test$Df, dendf = fit$df_residual)
  )
}

compare_squares <- function(fits, call) {
  table <- data.frame(
    Res.Df = vapply(fits, `[[`, 1, "df_residual"),
    RSS = vapply(fits, stats::deviance, 1)
  )
  table$Df <- c(NA, -diff(table$Res.Df))
  table$`Sum of Sq` <- c(NA, -diff(table$RSS))
  largest <- fits[[length(fits)]]
  list(
    table = with_f_tests(table, table$`Sum of Sq` / table$Df, largest$sigma^2, largest$df_residual)
  )
}
