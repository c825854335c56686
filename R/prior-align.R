# Matching a prior to a model's terms.

as_prior_object <- function(prior, arg, call) {
  if (!missing(prior) && (is.matrix(prior) || is.data.frame(prior))) {
    prior <- sample_prior(prior, arg, call)
  } else if (!missing(prior) && is.numeric(prior)) {
    prior <- point_prior(prior, arg, call)
  }
  if (is_object(prior, "fit")) {
    abort(c(
      "{.arg {arg}} is a fit. {.fn as_prior} turns it into a prior.",
      i = if (is_object(prior, "mixture_fit")) {
        "That prior is in the unit of the measured response. It does not suit choices, whose
         coefficients are log odds."
      }
    ), call)
  }
  what <- "a prior such as prior_normal(), a vector of coefficients or a matrix of draws"
  check_object(prior, "prior", what, arg, call)
}

# Aligns a prior without heterogeneity, so that its draws are the model's identified coefficients.
align_coefficients <- function(prior, model, arg, call) {
  if (!is.null(prior$meaning) && !isTRUE(all.equal(prior$meaning, coefficient_meaning(model)))) {
    abort(c(
      "{.arg {arg}} comes from a model whose coefficients have a different meaning from this
       one's.",
      i = "The models differ in their kind, scale, lower bounds, equalities, process ranges or
           current product. Fit the answers, or call {.fn prior_vague}, with this model."
    ), call)
  }
  prior <- repeat_single(prior, n_terms(model, "choice"), arg, call)
  prior$draws <- identified_draws(prior$draws, model, arg, call)
  prior
}

# A prior for one unnamed coefficient is applied to each of `size` coefficients, independently.
repeat_single <- function(prior, size, arg, call) {
  if (size == 1 || ncol(prior$draws) > 1 || !is.null(colnames(prior$draws))) {
    return(prior)
  }
  if (prior$family == "point") {
    if (abs(prior$draws) >= 10) {
      abort(c(
        "{.arg {arg}} is {prior$draws}, which as the value of every coefficient would make choices
         certain.",
        i = "If it is a number of sets or respondents, give it with its argument's name."
      ), call)
    }
    return(new_prior("point", matrix(prior$draws, 1, size)))
  }
  if (is.null(prior$request)) {
    return(prior)
  }
  parameters <- lapply(prior$parameters, function(x) {
    if (is.matrix(x)) diag(x[[1]], size) else rep(x, size)
  })
  drawn_prior(prior$family, parameters, prior$request$n_draws, prior$request$method, call)
}

# `n` new draws from an aligned prior's distribution, in the identified form.
fresh_draws <- function(prior, model, n, seed, call) {
  identified_draws(make_draws(prior$family, prior$parameters, n, seed, call), model, "prior", call)
}

# A prior's own scrambled draws have the seed 1. Searching and scoring use different seeds, so that
# a design is never scored on the draws that it was optimised for.
judging_seed <- 2
search_seed <- 3

identified_draws <- function(draws, model, arg, call) {
  identified <- model_terms(model)
  full <- model_terms(model, full = TRUE)
  linear <- confounded_terms(model, "choice")
  terms <- if (ncol(draws) == length(full)) full else identified
  place <- if (is.null(colnames(draws)) || identical(colnames(draws), terms)) {
    seq_along(terms)
  } else {
    match(term_key(terms), term_key(colnames(draws)))
  }
  if (ncol(draws) != length(terms) || anyNA(place)) {
    abort(c(
      if (ncol(draws) != length(terms)) {
        "{.arg {arg}} has {ncol(draws)} coefficient{?s}, but the model needs {length(identified)}."
      } else {
        "{.arg {arg}} has names, but none for {enumerate(terms[is.na(place)])}."
      },
      i = model_kind(model)$prior_cure %||% "The terms are {enumerate(identified, 100)}.",
      i = if (!is.null(linear) && has_coefficients(model)) {
        "Their linear terms are differences from {setdiff(full, identified)}. Or give the full
         form, in this order: {enumerate(full, 100)}."
      }
    ), call)
  }
  draws <- draws[, place, drop = FALSE]
  if (length(terms) > length(identified)) {
    draws <- identified_form(draws, model)
  }
  dimnames(draws) <- list(NULL, identified)
  draws
}

# "lemon:mango" is the same term as "mango:lemon".
term_key <- function(terms) {
  factors <- strsplit(enc2utf8(terms), ":", fixed = TRUE)
  vapply(factors, function(x) paste(sort(x, method = "radix"), collapse = ":"), "")
}
