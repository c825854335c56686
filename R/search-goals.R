# Designs for several models at once. A goal is a model with its prior and its weight.

check_goals <- function(model, prior, weights, response, criterion, call) {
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

design_goals <- function(design) {
  design$goals %||% list(list(model = design$model, prior = design$prior, weight = 1))
}

# The design's criterion under each of its goals, as a value and as a loss.
goal_scores <- function(design, call, threads = NULL) {
  criterion <- design$criterion
  vapply(design_goals(design), function(goal) {
    design$model <- goal$model
    value <- criterion_value(design, goal$prior, criterion, call, threads)
    size <- n_parameters(design, goal$prior$draws)
    c(value = value, loss = as_loss(value, criterion$name, criterion$average, size))
  }, numeric(2))
}

# What a search minimised: the criterion, or for several models the weighted sum of their losses.
objective_value <- function(design, call, threads) {
  if (is.null(design$goals)) {
    return(criterion_value(design, design$prior, design$criterion, call, threads))
  }
  scores <- goal_scores(design, call, threads)
  sum(vapply(design$goals, `[[`, 1, "weight") * scores["loss", ])
}

# A search for several goals minimises a weighted loss already. A later round has a goal for each
# segment or group.
search_loss <- function(design, value) {
  criterion <- design$criterion
  if (!is.null(design$goals) || (is_later_round(design) && length(design$prior$parts) > 1)) {
    return(value)
  }
  as_loss(value, criterion$name, criterion$average, n_parameters(design))
}

# Whether any goal of a plan, or of a design, has an open prior.
any_open <- function(x) {
  any(vapply(design_goals(x), function(goal) is_open(goal$prior), NA))
}

# Whether the search models each respondent's sequence of answers, as a mixed or latent-class prior
# requires. For a smooth model it pools the respondents instead.
any_tastes <- function(x) {
  follows <- function(goal) has_tastes(goal$prior) && !has_own_prior(goal$model)
  any(vapply(design_goals(x), follows, NA)) && !is_later_round(x)
}

all_have_own_priors <- function(plan) {
  all(vapply(design_goals(plan), function(goal) has_own_prior(goal$model), NA))
}
