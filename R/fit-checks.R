# The diagnostics in the summary of a measured response. ?hatvalues.mixchoice_fit explains them.

# The summary skips the Box-Cox search if the number of runs times the square of the number of terms
# exceeds this.
most_box_cox_work <- 2e7

run_checks <- function(fit, call) {
  if (is.null(fit[["data"]]) || !isTRUE(fit$sigma > 0) || !is.null(fit_population(fit))) {
    return(NULL)
  }
  runs <- stored_runs(fit, call)
  influence <- fit_influence(fit, call)
  left_out <- (fit$residuals / (1 - influence$leverage))[runs$rows]
  press <- if (all(is.finite(left_out))) run_squares(runs, left_out) else NA_real_
  is_noisy <- fit$sigma > float_noise * stats::sd(runs$y)
  list(
    press = press, pred.r.squared = 1 - press / total_squares(runs)[[1]],
    outlier = if (is_noisy) outlying_run(fit, influence$studentised),
    box_cox = if (is_noisy && takes_box_cox(fit, runs)) box_cox(runs, fit$model, call)
  )
}

# Only the most extreme run is named, because one wrong value makes its neighbours look wrong too.
outlying_run <- function(fit, studentised) {
  df <- fit$df_residual - 1
  row <- which.max(abs(studentised))
  n <- sum(!is.na(studentised))
  if (df >= 1 && isTRUE(2 * n * stats::pt(-abs(studentised[row]), df) < 0.05)) row
}

# The Box-Cox search needs a least-squares fit of a model that contains a constant. Only such a fit
# has the row "Model" in its table.
takes_box_cox <- function(fit, runs) {
  all(c("Model", "Residual") %in% rownames(fit$table)) && all(runs$y > 0) && fit$df_residual > 1 &&
    is.null(runs$weights) && length(runs$y) * length(fit$coefficients)^2 <= most_box_cox_work
}

# Dividing the response by its geometric mean makes the Jacobian the same for every power.
box_cox <- function(runs, model, call) {
  args <- runs_args(runs, model, call)
  logs <- log(runs$y) - mean(log(runs$y))
  deviance <- function(lambda) {
    y <- if (lambda == 0) logs else expm1(pmin(lambda * logs, 200)) / lambda
    own <- utils::modifyList(args, list(runs = list(response = y)))
    found <- run_engine("regression", own, call)
    length(y) * log(max(sum(found$residuals^2), 1e-300))
  }
  best <- stats::optimize(deviance, c(-3, 3), tol = 1e-4)
  excess <- function(lambda) deviance(lambda) - best$objective - stats::qchisq(0.95, 1)
  ends <- vapply(c(-3, 3), function(end) {
    if (excess(end) <= 0) end else stats::uniroot(excess, sort(c(best$minimum, end)))$root
  }, 1)
  c(lambda = best$minimum, lower = ends[[1]], upper = ends[[2]])
}

# `summary` is the summary of a fit, with the elements from run_checks().
print_run_checks <- function(summary) {
  if (is.null(summary$press)) {
    return(invisible())
  }
  hint <- format_box_cox(summary$box_cox, fit_words(summary$fit)$noun)
  sentences <- c(
    if (is.null(summary$batch_r_squared)) format_press(summary),
    if (!is.null(summary$outlier)) format_outlier(summary$fit, summary$outlier),
    hint, if (!is.null(hint) && !is.null(summary$outlier)) "But one wrong value can cause that."
  )
  if (length(sentences) > 0) {
    print_paragraph(paste(sentences, collapse = " "))
  }
}

format_press <- function(summary) {
  if (is.na(summary$press)) {
    return("There is no predicted R-squared, because some run cannot be predicted from the others.")
  }
  sprintf(
    "Predicting each run from the others gives an R-squared of %.3f (PRESS %s).",
    summary$pred.r.squared, format_number(summary$press, 4)
  )
}

format_outlier <- function(fit, row) {
  observed <- fit_rows(fit, NULL)$observed[[row]]
  expected <- observed - fit$residuals[[row]] / (1 - fit_influence(fit, NULL)$leverage[[row]])
  paste0(
    "Row ", row, " of the data stands out: its ", fit_words(fit)$noun, " is ",
    format_number(observed, 4), ", where the other runs predict ", format_number(expected, 4), "."
  )
}

usual_powers <- c(
  `the logarithm` = 0, `the square root` = 0.5, `the reciprocal` = -1,
  `the reciprocal square root` = -0.5, `the square` = 2
)

format_box_cox <- function(power, noun) {
  if (is.null(power) || (power[["lower"]] <= 1 && power[["upper"]] >= 1)) {
    return(NULL)
  }
  inside <- usual_powers[usual_powers >= power[["lower"]] & usual_powers <= power[["upper"]]]
  nearest <- names(which.min(abs(inside - power[["lambda"]])))
  paste0(
    sprintf(
      "Box and Cox's method favours the power %.2f (95%% interval %.2f to %.2f)", power[[1]],
      power[[2]], power[[3]]
    ),
    ", so try fitting ", c(nearest, "that power")[[1]], " of ", noun, ".",
    if (c(usual_powers[nearest], power[["lambda"]])[[1]] < 0) {
      " A negative power reverses the order, so the highest response is then `goal = \"lowest\"`."
    }
  )
}
