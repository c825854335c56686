# Choices of people with unobserved differences in taste: the mixed and the latent-class logit.
# R/fit-kind.R explains the elements.

tastes_fit_kind <- function() {
  alike <- choice_fit_kind()
  utils::modifyList(alike, list(
    name = "tastes", surface = tastes_surface,
    population = tastes_population,
    words = function(fit) replace(alike$words(fit), "title", "Mean utility"),
    rows = function(fit, call) {
      answers <- stored_answers(fit, call)
      choice_rows(fit, answers, population_probabilities(fit, tastes_surface(fit), answers, call))
    },
    sampler = tastes_sampler,
    extras = function(fit) c(alike$extras(fit), "hidden tastes"),
    label = function(fit) choice_label(fit, format_tastes(fit$tastes, fit$model)),
    influence = refuse_influence
  ))
}

tastes_population <- function(fit) {
  list(
    most_products = if (is.null(fit$segments)) Inf else length(fit$shares),
    classes = fit$segments, sizes = fit$shares, people = fit$individual,
    # A respondent whose membership is uncertain gives less information about a segment.
    informing = if (!is.null(fit$segments)) colMeans(fit$membership^2)
  )
}

tastes_surface <- function(fit) {
  own <- seq_along(fit$tastes$names)
  root <- fit$root[own, , drop = FALSE]
  new_fitted_surface(fitted_model(fit), response_name(fit), fit$coefficients[own], root, fit$tastes)
}

# Every simulation has new people.
tastes_sampler <- function(fit, call) {
  answers <- stored_answers(fit, call)
  surface <- tastes_surface(fit)
  terms <- row_terms(surface$model, answers, call)
  chances <- if (!is.null(fit$covariates) && !is.null(fit$segments)) {
    segment_chances(fit, centred_covariates(fit$covariates, answers$traits$people))
  }
  function() {
    if (is.null(chances)) {
      person <- answers$labels$respondent
      seed <- check_seed(NULL)
      betas <- sample_people(surface$model, surface$estimate, nlevels(person), seed, call)$betas
    } else {
      segments <- apply(chances, 1, function(p) sample.int(length(p), 1, prob = p))
      betas <- fit$segments[segments, , drop = FALSE]
      person <- answers$traits$of
    }
    random_answers(fit, answers, row_utilities(fit, answers, terms, betas, person))
  }
}

format_tastes <- function(tastes, model) {
  if (tastes$n_segments > 1) {
    return(paste(tastes$n_segments, "segments"))
  }
  if (!has_coefficients(model)) {
    return("random tastes")
  }
  count_of(length(tastes$terms), if (is_correlated(tastes)) "correlated term" else "random term")
}

# Adds the engine's results for each respondent (`people`) to the fit. `tastes` says how respondents
# differ. If they do not, `always` still asks for a row of coefficients for each.
with_people <- function(fit, tastes, people, answers, always, n_draws) {
  fit$tastes <- tastes
  fit$n_draws <- if (!is.null(tastes$deviates)) n_draws
  if (is.null(tastes) && !always) {
    return(fit)
  }
  labels <- as.character(answers$labels$respondent[first_rows(answers)] %||% 1)
  by_person <- function(values, columns) {
    matrix(values, length(labels), byrow = TRUE, dimnames = list(labels, columns))
  }
  terms <- model_terms(fitted_model(fit))
  if (is.null(fit$tastes)) {
    fit$individual <- by_person(rep(alike_surface(fit)$estimate, length(labels)), terms)
    return(fit)
  }
  fit$individual <- by_person(people$betas, terms)
  if (fit$tastes$n_segments == 1) {
    fit$cov <- term_matrix(
      taste_covariance(drop(tastes_surface(fit)$estimate), fit$tastes), fitted_model(fit), "choice"
    )
    if (has_coefficients(fit$model)) {
      fit$cautions <- c(loose_caution(fit, people$loose), zero_caution(fit))
    }
    return(fit)
  }
  segments <- paste("segment", seq_len(fit$tastes$n_segments))
  estimate <- tastes_surface(fit)$estimate
  fit$segments <- do.call(rbind, segment_draws(estimate))
  dimnames(fit$segments) <- list(segments, terms)
  fit$shares <- stats::setNames(drop(segment_shares(estimate)), segments)
  fit$membership <- by_person(people$classes, segments)
  fit$cautions <- segment_cautions(fit, people$loose)
  fit
}

loose_caution <- function(fit, loose) {
  if (length(loose) > 0) {
    c(separated = paste0(
      "The answers put no bound on ", enumerate(names(fit$coefficients)[loose], 8), ", as happens ",
      "when each person's choices are separated. Those estimates mean little: let fewer terms be ",
      "random, or get more answers from each person."
    ))
  }
}

zero_caution <- function(fit) {
  zero <- names(fit$coefficients)[zero_spreads(tastes_surface(fit))]
  if (length(zero) > 0) {
    c(zero = paste0(
      "The estimate of ", enumerate(zero, 8), " is zero, or next to it: the answers show no ",
      if (is_correlated(fit$tastes)) "further ",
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

# The fit with the lowest BIC, with the table of all. A weight of `unit` counts as one of the
# `n_people`.
select_fit <- function(fits, n_people, unit = 1) {
  field <- function(value) vapply(fits, value, 1)
  table <- data.frame(
    segments = field(function(fit) fit$tastes$n_segments %||% 1),
    parameters = field(function(fit) attr(stats::logLik(fit), "df")),
    log_likelihood = field(function(fit) fit$log_likelihood)
  )
  bic <- function(n) table$parameters * log(n / unit) - 2 * table$log_likelihood / unit
  table$BIC <- bic(stats::nobs(fits[[1]]))
  table$smallest_share <- field(function(fit) min(fit$shares, 1))
  table$caution <- vapply(fits, function(fit) paste(names(fit$cautions), collapse = ", "), "")
  table$BIC_people <- bic(n_people)
  replace(fits[[which.min(table$BIC)]], "selection", list(table))
}

report_cautions <- function(fit) {
  for (kind in names(fit$cautions)) {
    (if (kind == "zero") inform else warn)("{fit$cautions[[kind]]}")
  }
}
