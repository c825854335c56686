#' Fit a model to a measured response
#'
#' Least squares for an ordinary mixture experiment, such as one from [mixture_design()]. The model
#' is used in its full form, which has no intercept. R-squared and the F-test are nevertheless about
#' the mean, which `lm(y ~ 0 + ...)` gets wrong.
#'
#' `anova()` of one fit splits the sum of squares. Where runs repeat a mixture, to within 0.1% of
#' every range, it tests the model's lack of fit against them. With effects, the F-test is of what
#' the mixtures add to those.
#'
#' @param data A data frame with a row for each measurement, and the columns of the region. Rows
#'   without a measurement are left out.
#' @inheritParams scheffe_model
#' @param response The name of the column that holds the measurements.
#' @param ... Must be empty, so that `effects` is named.
#' @param effects The columns of blocks or raters, each of whose levels shifts the response. The
#'   shifts sum to zero, so predictions are for the average level. By default they are any of
#'   `block`, `respondent` and `rater` that `data` has. `character()` asks for none. Other columns
#'   that look like these, such as `panelist` or `day`, are not used but get a warning.
#' @return A `mixchoice_mixture_fit`, which is a [mixchoice_fit] with `sigma`, `df_residual`,
#'   `r_squared`, `adj_r_squared` and the `table` of its `anova()`.
#' @family analysis
#' @export
#' @examples
#' model <- scheffe_model(c("flour", "sugar", "butter"), order = 2)
#' runs <- as.data.frame(mixture_design(model, n_runs = 12, criterion = "D", seed = 1))
#' runs$simulated <- with(runs, 2 * flour + sugar + 4 * flour * butter + rnorm(12, sd = 0.1))
#' fit <- fit_mixture(runs, model, "simulated")
#' summary(fit)
#' best_mixture(fit, goal = "lowest")
fit_mixture <- function(data, model, response, ..., effects = NULL) {
  call <- current_env()
  check_dots_empty(...)
  check_model(model)
  data <- check_data(data, call)
  runs <- read_runs(data, model, response, effects, call)
  if (is.null(effects)) {
    warn_if_effects_unused(data, runs, c(response, region_columns(model$region)))
  }
  terms <- model_terms(model, full = TRUE)
  found <- regress(runs, model, call)
  table <- squares_table(runs, found, length(terms), pure_error(runs, model, call))
  residual <- table["Residual", ]
  if (residual$Df == 0) {
    warn(c(
      "The model fits these runs exactly, so there are no standard errors.",
      i = "Add runs, or fit fewer terms."
    ))
  }
  n <- length(runs$y)
  fit <- new_object(
    "fit",
    model = model, coefficients = stats::setNames(found$coefficients, terms),
    root = matrix(
      sqrt(residual$`Mean Sq`) * found$root, length(terms),
      dimnames = list(terms, NULL)
    ),
    log_likelihood = -n / 2 * (log(2 * pi * residual$`Sum Sq` / n) + 1), response = response,
    n_runs = n, sigma = sqrt(residual$`Mean Sq`), df_residual = residual$Df,
    r_squared = 1 - residual$`Sum Sq` / table["Total", "Sum Sq"],
    adj_r_squared = 1 - residual$`Mean Sq` / table["Total", "Mean Sq"], table = table,
    residuals = replace(rep(NA_real_, nrow(data)), runs$rows, found$residuals),
    checksum = data_checksum(runs$y), data = data,
    arguments = list(response = response, effects = as.character(names(runs$factors)))
  )
  structure(fit, class = c("mixchoice_mixture_fit", class(fit)))
}

regression_args <- function(y, factors) {
  factors <- if (length(factors) > 0) unname(factors) else list(rep(1, length(y)))
  list(response = y, factors = lapply(factors, `-`, 1))
}

regress <- function(runs, model, call) {
  check_memory(length(runs$y) * (12 * ncol(runs$points) + n_terms(model, "measured")), "data", call)
  later <- vapply(runs$factors[-1], max, 1)
  args <- structure(
    c(regression_args(runs$y, runs$factors), list(
      model = model_args(model, "measured"), at = engine_points(t(runs$points), model)
    )),
    labels = list(terms = c(rep(names(later), later - 1), model_terms(model, full = TRUE)))
  )
  tryCatch(run_engine("regression", args, call), mixchoice_inestimable = function(error) {
    abort(c(
      "The runs in {.arg data} cannot tell the terms {enumerate(unique(error$culprits))} apart.",
      inestimable_causes(runs$points, model, "measured"),
      i = "Fit a smaller model, or add runs at other mixtures.",
      i = if (length(runs$factors) > 0) "They may also be confounded with the {.arg effects}."
    ), call)
  })
}

# What is left when each different mixture has a mean of its own; NULL if there are too many to fit.
pure_error <- function(runs, model, call) {
  units <- t(runs$points) / column_widths(model$region)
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
  # A model that cannot be constant does not contain the mean, so there is no test against that.
  has_constant <- residual[[2]] == found$both[[2]]
  replicated <- isTRUE(pure[2] > 0 && pure[2] < residual[[2]])
  rows <- rbind(
    Effects = if (length(runs$factors) > 0) total - found$alone,
    Model = if (has_constant) found$alone - residual, Residual = residual,
    `Lack of fit` = if (replicated) residual - pure, `Pure error` = if (replicated) pure,
    Total = total
  )
  table <- data.frame(Df = rows[, 2], `Sum Sq` = pmax(rows[, 1], 0), check.names = FALSE)
  table$`Mean Sq` <- ifelse(table$Df > 0, table$`Sum Sq` / table$Df, NA)
  tested <- c(Effects = "Residual", Model = "Residual", `Lack of fit` = "Pure error")
  against <- match(tested[rownames(table)], rownames(table))
  with_f_tests(table, table$`Mean Sq`, table$`Mean Sq`[against], table$Df[against])
}
