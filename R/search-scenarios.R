# Designs for several models at once. Each makes a scenario; see R/design-scenarios.R.

check_scenarios <- function(model, prior, weights, response, criterion, call) {
  several <- !missing(model) && rlang::is_bare_list(model) && length(model) > 0
  check <- function(model) check_model(model, "model", call)
  models <- if (several) lapply(model, check) else list(check(model))
  priors <- if (is.null(prior)) {
    if (response_of(response)$uses_draws || is_regret(criterion)) vague_priors(models)
  } else {
    if (several) align_priors(prior, models, call) else list(align_prior(prior, model, call = call))
  }
  setting <- function(x) x[c("region", "no_choice", "current")]
  if (!all(vapply(models, function(x) identical(setting(x), setting(models[[1]])), NA))) {
    abort(
      "The models in {.arg model} must have the same region and {.arg no_choice}, and the same
       {.arg current}.",
      call
    )
  }
  labels <- fill_names(models, "model")
  weights <- check_weights(weights, labels, call)
  lapply(stats::setNames(seq_along(models), labels), function(k) {
    check_estimable(models[[k]], response, call)
    prior <- check_tastes_apply(priors[[k]], response, "prior", call)
    list(model = models[[k]], prior = prior, weight = weights[[k]])
  })
}

# The default priors. No message is needed for a smooth model, whose own prior this is.
vague_priors <- function(models) {
  if (!all(vapply(models, has_own_prior, NA))) {
    inform(
      "With no {.arg prior}, {.fn prior_vague} is used: any ingredient or process variable may
       change the utility by about 1 across its range."
    )
  }
  lapply(unname(models), prior_vague)
}

align_priors <- function(priors, models, call) {
  if (!rlang::is_bare_list(priors) || length(priors) != length(models)) {
    what <- paste("a list of", length(models), "priors, one for each model")
    abort_must(priors, what, "prior", call)
  }
  if (rlang::is_named(priors) && rlang::is_named(models)) {
    priors <- priors[match_names(names(priors), names(models), "prior", "model", call)]
  }
  Map(align_prior, priors, models, paste0("prior[[", seq_along(models), "]]"), list(call))
}

check_weights <- function(weights, labels, call) {
  weights <- check_vector(weights %||% rep(1, length(labels)), "weights", call)
  if (length(weights) != length(labels)) {
    what <- paste(count_of(length(labels), "positive number"), "to go with `model`")
    abort_must(weights, what, "weights", call)
  }
  if (any(weights <= 0)) {
    abort("{.arg weights} must be above 0. Leave out a model that does not matter.", call)
  }
  if (!is.null(names(weights))) {
    weights <- weights[match_names(names(weights), labels, "weights", "model", call)]
  }
  unname(proportions(weights / max(weights)))
}
