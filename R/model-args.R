# Converts models to ModelArgs, ProblemArgs and TastesArgs in the Rust binding.

# `labels` name the terms in the engine's failures.
model_args <- function(model, response) {
  structure(bare_model_args(model, response), labels = list(terms = term_names(model, response)))
}

# The model on a region that is narrowed to the blends that the rules allow, so that averages and
# optima cover only those.
limit_model <- function(model, rules, call = NULL) {
  model$region <- limit_region(model$region, rules, call)
  model
}

# The same, for no rule but that any dropped ingredients stay out.
present_model <- function(model) {
  replace(model, "region", list(without_dropped(model$region)))
}

# `draws` has a row for each draw; NULL stands for zeros. Its columns are either the coefficients
# that this response identifies, or those that choices identify, as in a prior. In the second case a
# measured response lacks one linear coefficient. That is set to zero, which shifts all utilities by
# the same amount. For a mixed or latent-class model, the columns are that model's parameters.
#
# `blocks` has the block of each set. It matters for those two models, and for a response with block
# effects, which are random if they have a `block_sd`.
problem_args <- function(model, response, draws, blocks = NULL, block_sd = NULL) {
  if (!is.null(tastes_of(draws))) {
    tastes <- tastes_args(tastes_of(draws), blocks)
    return(list(model = model_args(model, response), draws = t(draws), tastes = tastes))
  }
  terms <- identified_terms(model, response)
  values <- matrix(0, length(terms), NROW(draws %||% 1))
  if (!is.null(draws)) {
    given <- ncol(draws) == length(terms) | terms %in% identified_terms(model, "choice")
    values[given, ] <- t(draws)
  }
  shifted <- response_of(response)$block_effects && max(blocks, 1) > 1
  args <- list(model = model_args(model, response), draws = values)
  c(args, if (shifted) list(block_effects = blocks - 1, block_sd = block_sd))
}

tastes_args <- function(tastes, blocks = NULL) {
  if (!is.null(tastes)) {
    c(tastes[setdiff(names(tastes), c("names", "terms"))], list(blocks = blocks - 1))
  }
}

# With a none option, choices identify every term, as a measured response does.
with_none <- function(model) {
  replace(model, "no_choice", TRUE)
}

# The model for whose choice terms a response's tastes are stated.
taste_model <- function(model, response) {
  if (response_of(response)$is_choice) model else with_none(model)
}

without_none <- function(model) {
  replace(model, "no_choice", FALSE)
}
