# What a design was found for. A scenario is a model with its prior and its weight. A design for
# several keeps them in its element `goals`.

design_scenarios <- function(design) {
  design$goals %||% list(list(model = design$model, prior = design$prior, weight = 1))
}

# The design's criterion under each of its scenarios, as a value and as a loss.
scenario_scores <- function(design, call, threads = NULL) {
  criterion <- design$criterion
  vapply(design_scenarios(design), function(scenario) {
    design$model <- scenario$model
    value <- criterion_value(design, scenario$prior, criterion, call, threads)
    size <- n_parameters(design, scenario$prior$draws)
    c(value = value, loss = as_loss(value, criterion$name, criterion$average, size))
  }, numeric(2))
}

# What a search minimised: the criterion, or for several models the weighted sum of their losses.
objective_value <- function(design, call, threads) {
  if (is.null(design$goals)) {
    return(criterion_value(design, design$prior, design$criterion, call, threads))
  }
  scores <- scenario_scores(design, call, threads)
  sum(vapply(design$goals, `[[`, 1, "weight") * scores["loss", ])
}

# A search for several scenarios minimises a weighted loss already. A later round has a scenario for
# each segment or group.
search_loss <- function(design, value) {
  criterion <- design$criterion
  if (!is.null(design$goals) || (is_later_round(design) && length(design$prior$parts) > 1)) {
    return(value)
  }
  as_loss(value, criterion$name, criterion$average, n_parameters(design))
}

any_open <- function(scenarios) {
  any(vapply(scenarios, function(scenario) is_open(scenario$prior), NA))
}

# Whether a search models each respondent's sequence of answers, as a mixed or latent-class prior
# requires. For a smooth model it pools the respondents instead.
any_tastes <- function(scenarios) {
  any(
    vapply(
      scenarios, function(scenario) has_tastes(scenario$prior) && !has_own_prior(scenario$model), NA
    )
  )
}

all_have_own_priors <- function(scenarios) {
  all(vapply(scenarios, function(scenario) has_own_prior(scenario$model), NA))
}
