# Matching a prior to a model's terms.

# Any form of prior as a mixchoice_prior whose draws are the model's identified coefficients.
align_prior <- function(prior, model, arg = caller_arg(prior), call = caller_env()) {
  force(arg)
  if (!missing(prior) && (is.matrix(prior) || is.data.frame(prior))) {
    prior <- sample_prior(prior, arg, call)
  } else if (!missing(prior) && is.numeric(prior)) {
    prior <- point_prior(prior, arg, call)
  }
  if (is_object(prior, "fit")) {
    abort("{.arg {arg}} is a fit. {.fn as_prior} turns it into a prior.", call)
  }
  what <- "a prior such as prior_normal(), a vector of coefficients or a matrix of draws"
  check_object(prior, "prior", what, arg, call)
  if (!is.null(prior$meaning) && !isTRUE(all.equal(prior$meaning, coefficient_meaning(model)))) {
    abort(c(
      "{.arg {arg}} comes from a fit whose terms mean something else than this model's.",
      i = "Their kind, scale, lower bounds or process ranges differ. Fit the answers with this
           model."
    ), call)
  }
  prior$draws <- identified_draws(prior$draws, model, arg, call)
  prior
}

# What decides how the terms' coefficients are to be read.
coefficient_meaning <- function(model) {
  shifted <- model$region$lower[model$scale == "pseudo" & model$region$lower > 0]
  list(model$blend, shifted[order(names(shifted))], model$region$process)
}

identified_draws <- function(draws, model, arg, call) {
  identified <- model_terms(model)
  full <- model_terms(model, full = TRUE)
  linear <- confounded_terms(model, "choice")
  terms <- if (ncol(draws) == length(full)) full else identified
  place <- if (is.null(colnames(draws))) {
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
      i = "The terms are {enumerate(identified, 100)}.",
      i = if (!is.null(linear)) "Or give the full form, which has {setdiff(full, identified)} too."
    ), call)
  }
  draws <- draws[, place, drop = FALSE]
  if (length(terms) > length(identified)) {
    draws <- drop_linear_term(draws, linear)
  }
  dimnames(draws) <- list(NULL, identified)
  draws
}

# From the full form to the identified one: the last `linear` column is subtracted from the others.
drop_linear_term <- function(x, linear) {
  last <- linear[[length(linear)]]
  x[, linear] <- x[, linear] - x[, last]
  x[, -last, drop = FALSE]
}

# "lemon:mango" is the same term as "mango:lemon".
term_key <- function(terms) {
  factors <- strsplit(enc2utf8(terms), ":", fixed = TRUE)
  vapply(factors, function(x) paste(sort(x, method = "radix"), collapse = ":"), "")
}
