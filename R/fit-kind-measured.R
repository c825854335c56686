# Least squares for a measured response. R/fit-kind.R explains the elements.

measured_fit_kind <- function() {
  list(
    fitter = "fit_mixture",
    surface = measured_surface,
    population = function(fit) NULL,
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
    n_parameters = function(fit) fit$n_runs - fit$df_residual + 1,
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
    extras = function(fit) fit$arguments$effects,
    shifting_columns = function(fit) c(run_labels(fit), attr(fit[["data"]], "rounds")),
    label = function(fit) format(fit$model),
    differences_cure = "A fit to measurements has one surface. Fit each group's runs apart.",
    has_coefficients = TRUE,
    is_testable = TRUE,
    lack_of_fit = measured_lack_of_fit,
    unit_keys = run_keys,
    losses = measured_losses,
    anova = function(fit) fit$table,
    compare = compare_squares,
    deletions = squares_deletions,
    influence = measured_influence,
    print_header = print_measured_header,
    print_estimates = print_coefficients,
    print_notes = function(fit) NULL,
    print_summary_notes = function(fit) {
      print_paragraph("A linear coefficient is the response at a vertex, so its test says little.")
      print(fit$table, signif.stars = FALSE)
    }
  )
}

measured_surface <- function(fit) {
  model <- fitted_model(fit)
  surface <- new_fitted_surface(model, "measured", fit$coefficients, fit$root, df = fit$df_residual)
  replace(surface, "run_variance", fit$sigma^2)
}

runs_frame <- function(fit, call) {
  runs <- stored_runs(fit, call)
  response <- stats::setNames(data.frame(runs$y), fit$response)
  values <- cbind(response, mixture_table(t(runs$points), fit$model$region))
  list(rows = runs$rows, values = values, labels = run_labels(fit))
}

run_labels <- function(fit) {
  c(fit$arguments$effects, fit$arguments$random)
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

print_measured_header <- function(fit) {
  name <- if (is.null(fit$posterior)) "Least-squares fit of" else "Fit of"
  writeLines(paste(name, fit$response, "to", count_of(fit$n_runs, "run")))
  print_fields(
    Model = format(without_none(fit$model)), Scale = format_scale(fit$model),
    Rounds = format_rounds(fit), Method = format_posterior(fit),
    Effects = if (length(fit$arguments$effects) > 0) enumerate(fit$arguments$effects),
    Error = paste(
      format_number(fit$sigma, 3), "on", round(fit$df_residual, 1), "degrees of freedom"
    ),
    `R-squared` = sprintf("%.3f about the mean (%.3f adjusted)", fit$r_squared, fit$adj_r_squared)
  )
  writeLines("")
}
