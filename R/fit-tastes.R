# Fits for people who differ: what to fit, and what to say of the result.

# A list with the layout of each fit to try. NULL stands for people who are alike.
fit_layouts <- function(model, random, correlated, segments, call) {
  random <- if (!isFALSE(random)) random
  if (!is.null(random) && !is.null(segments)) {
    abort("Give {.arg random} or {.arg segments}, not both. {.fn BIC} compares their fits.", call)
  }
  if (check_flag(correlated, call = call) && is.null(random)) {
    abort("{.arg correlated} is for random tastes. Add {.code random = TRUE}.", call)
  }
  if (!is.null(random)) {
    terms <- random_terms(random, model, correlated, call)
    layout <- normal_layout(model, terms, if (correlated) seq_along(terms), call)
    if (!correlated) {
      # A term then gets the same draws wherever it stands.
      layout$deviates <- order(order(term_key(terms), method = "radix")) - 1
    }
    return(list(layout))
  }
  counts <- check_vector(segments %||% 1, "segments", call)
  counts <- vapply(counts, check_count, 1L, max = max_segments, arg = "segments", call = call)
  lapply(sort(unique(counts)), function(n) {
    if (n > 1) segment_layout(model, paste("segment", seq_len(n)), call)
  })
}

random_terms <- function(random, model, correlated, call) {
  full <- model_terms(model, full = TRUE)
  if (!isTRUE(random) && (!is.character(random) || length(random) == 0 || anyNA(random))) {
    abort_must(random, "TRUE, or the names of terms", "random", call)
  }
  named <- if (isTRUE(random)) full else unique(as.vector(random))
  terms <- intersect(full, spread_terms(named, length(named), model, "{.arg random}", call))
  if (is_redundant(terms, model, correlated)) intersect(terms, model_terms(model)) else terms
}

# Tastes show in how one person's answers hang together.
check_panel <- function(answers, respondents, layouts, call) {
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
  others <- c(
    ties = answers$kind$ties, position = !is.null(answers$first), by = !is.null(answers$group)
  )
  if (any(others)) {
    abort(c(
      "{.arg {names(which(others))}} cannot go with {.arg random} or {.arg segments}.",
      i = "Those models have terms for the mixtures alone. Fit one or the other."
    ), call)
  }
  counts <- tabulate(respondents + 1)
  if (max(counts) == 1) {
    abort(c(
      "Each respondent gave one answer, so their tastes cannot be told from chance.",
      i = "Check the column {.val respondent}, or leave {.arg random} and {.arg segments} out."
    ), call)
  }
  least <- max(2, unlist(lapply(layouts, `[[`, "n_segments")))
  if (length(counts) < least) {
    abort("{.arg data} has {length(counts)} respondent{?s}, and these tastes need {least}.", call)
  }
}

# Puts what the engine found of a fit's `people` in order. `always` asks for it if they are alike
# too.
with_people <- function(fit, answers, always) {
  people <- fit$people
  fit$people <- NULL
  if (is.null(people) && !always) {
    return(fit)
  }
  labels <- as.character(answers$labels$respondent[first_rows(answers)] %||% 1)
  by_person <- function(values, columns) {
    matrix(values, length(labels), byrow = TRUE, dimnames = list(labels, columns))
  }
  terms <- model_terms(fit$model)
  if (is.null(fit$tastes)) {
    fit$individual <- by_person(rep(fit_draws(fit), length(labels)), terms)
    return(fit)
  }
  fit$individual <- by_person(people$betas, terms)
  if (fit$tastes$n_segments == 1) {
    fit$cov <- term_matrix(taste_covariance(fit$coefficients, fit$tastes), fit$model, "choice")
    fit$cautions <- c(loose_caution(fit, people$loose), zero_caution(fit))
    return(fit)
  }
  segments <- paste("segment", seq_len(fit$tastes$n_segments))
  fit$segments <- do.call(rbind, segment_draws(fit_draws(fit)))
  dimnames(fit$segments) <- list(segments, terms)
  fit$shares <- stats::setNames(drop(segment_shares(fit_draws(fit))), segments)
  fit$membership <- by_person(people$classes, segments)
  fit$cautions <- segment_cautions(fit, people$loose)
  fit
}

loose_caution <- function(fit, loose) {
  if (length(loose) > 0) {
    c(separated = paste0(
      "The answers set no bound to ", enumerate(names(fit$coefficients)[loose], 8), ", as when ",
      "each person's choices are separated. Those estimates mean little: let fewer terms be ",
      "random, or get more answers from each person."
    ))
  }
}

# The first spread of each deviate is its term's standard deviation, given the terms before it.
zero_spreads <- function(fit) {
  deviates <- fit$tastes$deviates
  first <- length(fit$coefficients) - length(deviates) + which(!duplicated(deviates))
  first[fit$coefficients[first] < 0.1 * sqrt(rowSums(fit$root^2))[first]]
}

zero_caution <- function(fit) {
  zero <- names(fit$coefficients)[zero_spreads(fit)]
  if (length(zero) > 0) {
    c(zero = paste0(
      "The estimate of ", enumerate(zero, 8), " is zero, or next to it: the answers show no ",
      if (anyDuplicated(fit$tastes$deviates)) "further ",
      "difference between people there. Wald's ",
      "test and interval do not hold at that bound. Fewer terms in `random` may do as well."
    ))
  }
}

segment_cautions <- function(fit, loose) {
  empty <- which(colSums(fit$membership) < 0.9)
  separated <- setdiff(ceiling(loose[loose <= length(fit$segments)] / ncol(fit$segments)), empty)
  say <- function(which, problem) {
    if (length(which) > 0) {
      paste0("Segment ", paste(which, collapse = " and "), " of ", length(fit$shares), problem)
    }
  }
  cautions <- c(
    empty = say(empty, " is empty: it holds less than one respondent. Fit fewer segments."),
    separated = say(separated, paste(
      " is separated: some of its choices are certain, so its coefficients have no bound and their",
      "size means nothing. Fit fewer segments or a smaller model, or get more answers."
    ))
  )
  alike <- "Some segments cannot be told apart, so their shares mean nothing. Fit fewer."
  cautions %||% if (length(loose) > 0) c(alike = alike)
}

# The fit with the lowest BIC, with the table of all. A weight of `unit` counts as one person.
select_fit <- function(fits, answers, unit) {
  field <- function(value) vapply(fits, value, 1)
  table <- data.frame(
    segments = field(function(fit) fit$tastes$n_segments %||% 1),
    parameters = field(function(fit) length(fit$coefficients)),
    log_likelihood = field(function(fit) fit$log_likelihood)
  )
  bic <- function(n) table$parameters * log(n / unit) - 2 * table$log_likelihood / unit
  table$BIC <- bic(fits[[1]]$n_choices)
  table$smallest_share <- field(function(fit) min(fit$shares, 1))
  table$caution <- vapply(fits, function(fit) paste(names(fit$cautions), collapse = ", "), "")
  table$BIC_people <- bic(sum(row_weights(answers)[first_rows(answers)]))
  replace(fits[[which.min(table$BIC)]], "selection", list(table))
}

report_cautions <- function(fit) {
  for (kind in names(fit$cautions)) {
    (if (kind == "zero") inform else warn)("{fit$cautions[[kind]]}")
  }
}
