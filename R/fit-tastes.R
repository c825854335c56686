# Fits for people who differ: what to fit, and whether the answers can show it.

# A list that says how people differ in each fit to try. NULL stands for people who are alike.
tastes_to_fit <- function(model, random, correlated, segments, call) {
  random <- if (!isFALSE(random)) random
  if (!is.null(random) && !is.null(segments)) {
    abort("Give {.arg random} or {.arg segments}, not both. {.fn BIC} compares their fits.", call)
  }
  if (check_flag(correlated, call = call) && is.null(random)) {
    abort("{.arg correlated} is for random tastes. Add {.code random = TRUE}.", call)
  }
  if (!is.null(random)) {
    terms <- random_terms(random, model, correlated, call)
    tastes <- normal_tastes(model, terms, if (correlated) seq_along(terms), call)
    if (!correlated) {
      # A term then gets the same draws wherever it stands.
      tastes$deviates <- order(order(term_key(terms), method = "radix")) - 1
    }
    return(list(tastes))
  }
  lapply(check_segments(segments %||% 1, call), function(n) {
    if (n > 1) segment_tastes(model, paste("segment", seq_len(n)), call)
  })
}

check_segments <- function(segments, call) {
  counts <- check_vector(segments, "segments", call)
  sort(unique(vapply(counts, check_count, 1L, max = max_segments, arg = "segments", call = call)))
}

random_terms <- function(random, model, correlated, call) {
  full <- model_terms(model, full = TRUE)
  if (!has_coefficients(model) && !isTRUE(random)) {
    abort("A smooth model has no terms to name. Use {.code random = TRUE}.", call)
  }
  if (!isTRUE(random) && (!is.character(random) || length(random) == 0 || anyNA(random))) {
    abort_must(random, "TRUE, or the names of terms", "random", call)
  }
  named <- if (isTRUE(random)) varying_terms(model) else unique(as.vector(random))
  terms <- intersect(full, spread_terms(named, length(named), model, "{.arg random}", call))
  if (is_redundant(terms, model, correlated)) intersect(terms, model_terms(model)) else terms
}

# Differences in taste can be estimated only from several answers by the same respondent. `counts`
# has each one's number of choices.
check_panel <- function(answers, counts, all_tastes, call) {
  if (!is_individual(answers)) {
    abort(c(
      "Tallies, and weights that differ within a respondent, do not say what one person answered.",
      i = "Leave {.arg random} and {.arg segments} out, or give each person's own answers."
    ), call)
  }
  if (is.null(answers$labels$respondent)) {
    abort(c(
      "{.arg data} has no column {.val respondent}, so it cannot show how people differ.",
      i = "Add one that says who gave each answer."
    ), call)
  }
  if (!is.null(answers$group)) {
    abort(c(
      "{.arg by} cannot go with {.arg random} or {.arg segments}.",
      i = "Fit either known groups or unobserved differences. {.fn BIC} compares the two fits."
    ), call)
  }
  if (max(counts) == 1) {
    abort(c(
      "Each respondent gave one answer, so their tastes cannot be told from chance.",
      i = "Check the column {.val respondent}, or leave {.arg random} and {.arg segments} out."
    ), call)
  }
  least <- max(2, unlist(lapply(all_tastes, `[[`, "n_segments")))
  if (length(counts) < least) {
    abort("{.arg data} has {length(counts)} respondent{?s}, and these tastes need {least}.", call)
  }
}
