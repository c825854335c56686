# A response that is a pass or a fail. R/fit-kind.R explains the elements.

# A pass or a fail tells about as much of its log odds as a measurement with this variance.
pass_variance <- 10

pass_fit_kind <- function() {
  refuse <- function(what) {
    function(...) {
      abort(c(
        paste(what, "not available for a response that is a pass or a fail."),
        i = "{.fn compare_fits} compares models, and {.fn residuals} shows which runs surprise."
      ), NULL)
    }
  }
  utils::modifyList(measured_fit_kind(), list(
    name = "passes",
    surface = function(fit) {
      surface <- new_fitted_surface(fitted_model(fit), "measured", fit$coefficients, fit$root)
      c(surface, list(link = fit$link, run_variance = pass_variance))
    },
    words = function(fit) {
      list(
        noun = paste("log odds of", fit$response), title = paste("Chance of", fit$response),
        better = "more likely to pass than", limited = paste("chance of", fit$response)
      )
    },
    tested = function(fit, call) {
      runs <- stored_passes(fit, call)
      c(runs[c("points", "rows")], list(counted = runs$counts > 0))
    },
    panel_size = function(fit, used, call) 1,
    frame = function(fit, call) {
      runs <- stored_passes(fit, call)
      response <- stats::setNames(data.frame(runs$y == 1), fit$response)
      values <- cbind(response, mixture_table(t(runs$points), fit$model$region))
      list(rows = runs$rows, values = values, weights = runs$weights, labels = character())
    },
    rows = pass_rows,
    sampler = function(fit, call) {
      chances <- pass_rows(fit, call)$fitted
      function() stats::runif(length(chances)) < chances
    },
    n_parameters = count_coefficients,
    deviance = function(fit) -2 * fit$log_likelihood,
    df_residual = function(fit, call) fit$n_runs - count_coefficients(fit),
    glance = function(fit) data.frame(df.residual = fit$n_runs - count_coefficients(fit)),
    summary = function(fit) NULL,
    shifting_columns = function(fit) NULL,
    differences_cure = "A pass or a fail is the same for everyone.",
    lack_of_fit = function(fit) NULL,
    unit_keys = function(fit, call) {
      runs <- stored_passes(fit, call)
      replace(rep(NA_real_, nrow(fit$data)), runs$rows, blend_keys(runs$points, fit$model$region))
    },
    losses = pass_losses,
    anova = refuse("An analysis of variance is"), compare = refuse("A test of nested fits is"),
    deletions = refuse("Tests of single terms are"), influence = refuse("Measures of influence are")
  ))
}

pass_rows <- function(fit, call) {
  runs <- stored_passes(fit, call)
  in_rows <- function(values) replace(rep(NA_real_, nrow(fit$data)), runs$rows, values)
  fitted <- in_rows(stats::plogis(pass_odds(fit, runs$points, call)))
  list(observed = in_rows(runs$y), fitted = fitted, sd = sqrt(fitted * (1 - fitted)))
}

# As choice_losses().
pass_losses <- function(whole, trained, used, call) {
  runs <- stored_passes(whole, call)
  odds <- (2 * runs$y - 1) * pass_odds(trained$fit, runs$points, call)
  losses <- matrix(0, nrow(whole$data), 3, dimnames = list(NULL, c("weight", "loss", "hits")))
  losses[runs$rows, ] <- runs$counts * cbind(1, -stats::plogis(odds, log.p = TRUE), odds > 0)
  losses
}
