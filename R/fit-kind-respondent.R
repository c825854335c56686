# One respondent's own surface, given their answers.

# A list of the surfaces of these respondents, as if everyone were like them.
respondent_surfaces <- function(fit, labels, call) {
  people <- individual_tastes(fit, "respondent", call)
  check_known(labels, rownames(people), "respondent", "the fit's respondents", call)
  whole <- fit_surface(fit)
  whole$kinds <- NULL
  root_of <- respondent_roots(fit, whole, call)
  lapply(labels, function(label) {
    estimate <- unname(people[label, , drop = FALSE])
    own <- replace(whole, c("estimate", "root"), list(estimate, root_of(label)))
    own$run_variance <- if (!is.null(whole$run_variance)) {
      whole$run_variance - if (is.null(fit[["cov"]])) 0 else sum(unlist(fit$panel[-1])^2)
    }
    own
  })
}

# A function that gives a root of the covariance of a respondent's coefficients.
respondent_roots <- function(fit, whole, call) {
  if (!is.null(fit$segments)) {
    return(function(label) mixture_root(fit, whole, label))
  }
  mean_root <- function(label) class_surface(whole, 1)$root
  if (!is.null(fit$covariates$shapes)) {
    centre <- class_surface(fit_kind(fit)$surface(fit), 1)
    slopes <- covariate_slopes(fit)
    values <- centred_covariates(fit$covariates)
    mean_root <- function(label) moved_surface(centre, slopes, values[label, ])$root
  }
  if (is.null(fit[["cov"]])) {
    return(mean_root)
  }
  spreads <- taste_spreads(whole)
  is_rated <- !is.null(fit$response)
  if (is_rated) {
    spreads <- cbind(fit$panel$generosity * level_direction(whole$model), spreads)
  }
  shown <- if (is_rated) rated_information(fit, call) else chosen_information(fit, call)
  function(label) {
    args <- list(
      size = nrow(spreads), shown = shown(label), spreads = spreads, mean = mean_root(label)
    )
    matrix(run_engine("person_root", args, call), nrow(spreads))
  }
}

# A column for each normal deviate, with what it adds to a person's coefficients.
taste_spreads <- function(surface) {
  t(taste_root(as.vector(surface$estimate), tastes_of(surface$estimate)))
}

# The doubt about each segment's coefficients, and that about which segment the respondent is in.
mixture_root <- function(fit, whole, label) {
  gaps <- t(fit$segments) - fit$individual[label, ]
  chances <- fit$membership[label, ] %||% (seq_len(ncol(gaps)) == which.min(colSums(abs(gaps))))
  do.call(cbind, lapply(which(chances > 0), function(k) {
    sqrt(chances[[k]]) * cbind(gaps[, k], class_surface(whole, k)$root)
  }))
}

# These two return a function that gives a root of the information in a respondent's answers.
rated_information <- function(fit, call) {
  runs <- stored_runs(fit, call)
  terms <- term_values(fitted_model(fit), runs$points, "measured", call)
  terms <- terms * sqrt(run_weights(runs)) / fit$sigma
  rows <- split(seq_along(runs$y), runs$person_labels[runs$people])
  function(label) t(terms[rows[[label]], , drop = FALSE])
}

chosen_information <- function(fit, call) {
  answers <- stored_answers(fit, call)
  answers$shifts <- NULL # A respondent's own coefficients include those.
  choices <- weighted_choices(answers)
  options <- offered_options(choices, answers, fit$model)
  terms <- row_terms(fitted_model(fit), answers, call)
  person <- as.character(answers$labels$respondent)
  own <- match(person, rownames(fit$individual), 1)
  utility <- row_utilities(fit, answers, terms, fit$individual, own)

  # An option without a row is a none option, or a tie, which lies midway between its pair.
  set <- answers$observation
  row <- ifelse(is.na(options$row), length(set) + set[options$pick], options$row)
  utility <- c(utility, unlisted_utilities(fit, answers, utility))[row]
  terms <- rbind(t(terms), rowsum(t(terms), set) * answers$kind$ties / 2)[row, , drop = FALSE]
  choice <- match(options$pick, unique(options$pick))
  p <- logit_shares(utility * (1 - 2 * choices$reversed[options$pick]), choice, -Inf)
  centred <- terms - rowsum(p * terms, choice)[choice, , drop = FALSE]
  # A weight says how many people a respondent stands for, not how often they answered.
  shown <- centred * sqrt(p)
  rows <- split(seq_along(row), person[options$pick])
  function(label) t(shown[rows[[label]], , drop = FALSE])
}

# A row for each respondent and term, with the estimate and its standard error.
respondents_table <- function(fit, by, scale, level, call) {
  people <- individual_tastes(check_coefficients_readable(fit, call), by, call)
  conversion <- diag(ncol(people))
  if (!is_own_scale(fit, scale, call)) {
    conversion <- real_conversion(fit$model, response_name(fit), call)
  }
  surfaces <- respondent_surfaces(fit, rownames(people), call)
  errors <- lapply(surfaces, function(own) sqrt(rowSums((conversion %*% own$root)^2)))
  table <- data.frame(
    respondent = rep(rownames(people), each = ncol(people)), term = colnames(people),
    estimate = as.vector(tcrossprod(conversion, people)), std.error = unlist(errors)
  )
  margin <- student_multiple(Inf, check_probability(level, call = call)) * table$std.error
  cbind(table, conf.low = table$estimate - margin, conf.high = table$estimate + margin)
}

individual_tastes <- function(fit, by, call) {
  if (!identical(by, "respondent")) {
    abort_must(by, "NULL or \"respondent\"", "by", call)
  }
  fit$individual %||% abort(c(
    if (is.null(fit_population(fit))) {
      "Everyone in this fit has the same tastes."
    } else {
      "This fit has no respondents."
    },
    i = fit_kind(fit)$differences_cure
  ), call)
}

is_own_scale <- function(fit, scale, call) {
  scale <- check_choice(scale %||% "model", c("model", "proportion"), "scale", call)
  scale == "model" || is.null(coded_parts(fit$model))
}

check_coefficients_readable <- function(fit, call) {
  if (!has_coefficients(fit$model)) {
    abort(c(
      "A smooth fit has no coefficients that can be interpreted individually.",
      i = "{.fn summary} says how much each ingredient matters, and {.fn predict} gives the surface
           at any blends.",
      i = if (any(shared_terms %in% names(fit$coefficients))) {
        "{.fn summary} and {.fn confint} give the effects of the order and of ties."
      },
      i = if (is.null(fit$model$region$equalities)) "{.fn mixture_effects} gives their slopes."
    ), call)
  }
  fit
}
