# Fitting a response that is a pass or a fail. The surface is the log odds of a pass.

is_pass_response <- function(data, response, call) {
  cells <- data[[named_column(data, response, "response", call)]]
  is.logical(cells) && !all(is.na(cells))
}

# `arguments` are those of fit_mixture().
fit_passes <- function(data, model, arguments, call) {
  others <- setdiff(names(Filter(length, arguments)), c("response", "weights", "same_respondents"))
  for (arg in setdiff(others, if (is.character(arguments[["batch"]])) "batch")) {
    abort(c(
      "{.arg {arg}} does not apply to {.val {arguments$response}}, which is a pass or a fail.",
      i = "Leave it out. Each batch counts once, and rounds and blocks get no effects."
    ), call)
  }
  runs <- read_passes(data, model, arguments, call)
  estimator <- if (has_own_prior(model)) smooth_passes else logistic
  found <- estimator(runs, model, call)
  names <- model_terms(found$basis %||% model, full = TRUE)
  fit <- new_object(
    "fit",
    model = model, coefficients = stats::setNames(found$coefficients, names),
    root = matrix(found$root, length(names), dimnames = list(names, NULL)), log_likelihood = NULL,
    response = arguments$response, n_runs = sum(runs$counts), n_passed = sum(runs$counts * runs$y),
    link = "logit", firth = isTRUE(found$firth), checksum = data_checksum(runs$y * runs$counts),
    data = without_places(data), arguments = arguments
  )
  fit$basis <- found$basis
  fit$posterior <- found$posterior
  odds <- pass_odds(fit, runs$points, call)
  fit$log_likelihood <- sum(runs$counts * stats::plogis((2 * runs$y - 1) * odds, log.p = TRUE))
  fit
}

smooth_passes <- function(runs, model, call) {
  check_memory(length(runs$y) * (12 * ncol(runs$points) + 400), "data", call)
  used <- runs$counts > 0
  args <- list(
    model = model_args(model, "measured"), hyperprior = pass_hyperprior(model$region),
    at = engine_points(t(runs$points[used, , drop = FALSE]), model), passed = runs$y[used],
    weights = runs$counts[used], threads = default_threads(call)
  )
  found <- run_engine("passes", args, call, "Fitting")
  c(found, list(basis = with_fitted_terms(model, found$terms), posterior = found["edf"]))
}

# A logistic regression is a choice between each blend and none. Where passes and failures are
# separated its estimates are infinite, so Firth's are used.
logistic <- function(runs, model, call) {
  blends <- mixture_table(t(runs$points), model$region)
  both <- rbind(
    blends, mixture_table(none_point(model$region), model$region)[rep(1, nrow(blends)), ]
  )
  answers <- cbind(
    both,
    choice_set = seq_along(runs$y), none = rep(0:1, each = length(runs$y)),
    chosen = c(runs$y, 1 - runs$y)
  )
  answers[[free_name("count", model$region)]] <- runs$counts
  fit <- function(firth) {
    weights <- free_name("count", model$region)
    quietly_read(fit_choices(answers, with_none(model), firth, weights = weights))
  }
  found <- tryCatch(
    tryCatch(fit(FALSE), mixchoice_separated = function(error) {
      inform("The model separates the passes from the failures, so it is fitted by Firth's method.")
      fit(TRUE)
    }),
    mixchoice_error = function(error) {
      abort(c(
        "These runs cannot estimate the chance of a pass with the {format_terms(model)}.",
        i = "Fit fewer terms, or use a {.fn smooth_model}."
      ), call, parent = error)
    }
  )
  found[c("coefficients", "root", "firth")]
}
