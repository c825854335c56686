# The kinds of model. Each is a list with the same elements, so that other code need not know what a
# term is made of. Every function takes the model as its first argument.
#
# has_own_prior             whether it comes with a prior, so that a design need not identify it
# has_coefficients          whether its terms have names and coefficients that users can interpret
# assumes_shape             whether the surface could lie beyond it, so that it can lack fit
# name()                    what it is called in a printout
# terms_args(response)      the part of ModelArgs in the binding that describes its terms
# with_term(name)           its terms, with one more for a current product
# used_columns()            for each ingredient and process variable, whether any term has it
# varying_terms(full)       the terms that have random coefficients unless the user names others
# leverage_model()          the model whose leverages show whether a blend is among the tested ones
# meaning()                 what its coefficients depend on, besides the region
# peak_advice()             a sentence on where it can have its peak
# prior_cure                a sentence on where its prior comes from; NULL if users write one
# usual_reference           the default reference; NULL for the last ingredient's vertex
# hyperprior(response)      the prior that its fit uses if given none; NULL for least squares
# vague(args, peak, call)   the `mean` and a `root` of prior_vague(), for the model as `args`
# variance_floor(variances, least)   what is added to a prior's variances, so that it has an inverse
# n_regret_pairs(n_terms)   the pairs of studies in a simulation of regret
# n_condensed_terms(region) the terms on which a later round is searched

model_kind <- function(model) {
  if (is_smooth(model)) {
    smooth_kind
  } else if (!is.null(model$terms$whole)) {
    condensed_kind()
  } else {
    polynomial_kind
  }
}

is_smooth <- function(model) {
  !is.null(model$terms$anchors)
}

# A model whose few terms are linear combinations of the terms of the `whole` model, like the
# engine's `Condensed`. It is used for one search, and is never stored. `response` is the one whose
# terms are combined, and `focus` is as in the engine.
condensed_model <- function(whole, response, region, mixing, focus = NULL) {
  terms <- list(
    name = paste0("shape", seq_len(ncol(mixing))), whole = whole, response = response,
    mixing = mixing, focus = focus
  )
  list(
    region = region, terms = terms, scale = "pseudo", no_choice = whole$no_choice,
    unit = c(` ` = 1), current = whole$current
  )
}

condensed_kind <- function() {
  terms_args <- function(model, response) {
    own <- model$terms
    c(own$focus, list(
      whole = bare_model_args(own$whole, own$response), mixing = own$mixing,
      columns = columns_among(own$whole$region, model$region) - 1
    ))
  }
  replace(polynomial_kind, c("has_own_prior", "terms_args"), list(TRUE, terms_args))
}

# As ModelArgs in the binding.
bare_model_args <- function(model, response) {
  shared <- list(
    region = region_args(model$region), response = response_of(response)$engine(model),
    current = model$current$like, scale = model$scale
  )
  c(shared, model_kind(model)$terms_args(model, response))
}

has_own_prior <- function(model) {
  model_kind(model)$has_own_prior
}

has_coefficients <- function(model) {
  model_kind(model)$has_coefficients
}

assumes_shape <- function(model) {
  model_kind(model)$assumes_shape
}

format_terms <- function(model) {
  model_kind(model)$name(model)
}

used_columns <- function(model) {
  region_columns(model$region)[model_kind(model)$used_columns(model)]
}

varying_terms <- function(model, full = TRUE) {
  model_kind(model)$varying_terms(model, full)
}

# The terms that a design has to identify.
terms_needed <- function(model, response) {
  if (has_own_prior(model)) character() else term_names(model, response)
}

# Everything that affects the meaning of the coefficients. A prior from one model can be used for
# another only if this is the same for both.
coefficient_meaning <- function(model) {
  region <- model$region
  shifted <- region$lower[(model$scale == "pseudo" | is_fixed(region)) & region$lower > 0]
  c(
    list(model$blend, shifted[order(names(shifted))] / region_total(region)),
    list(lapply(region$process, as.vector)), model$unit, model$current,
    model_kind(model)$meaning(model)
  )
}
