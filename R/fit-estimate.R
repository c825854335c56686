# One call of the engine's fit to choices, and the object that it gives.

# The names of the parameters of a fit without random coefficients or latent segments.
plain_names <- function(model, answers, call, groups = levels(answers$group)) {
  terms <- model_terms(model)
  if (!is.null(groups)) {
    terms <- utils::head(segment_tastes(model, groups, call)$names, 1 - length(groups))
  }
  c(terms, shared_names(answers))
}

# The parameters that are no part of a blend's utility for the average person.
shared_names <- function(answers) {
  c(colnames(known_effects(answers)), if (answers$kind$ties) "(tie)")
}

# `by_person` asks for each respondent's coefficients even if people are alike, and `tested` for a
# test of lack of fit.
fit_one_model <- function(args, model, tastes, answers, call, by_person = FALSE, tested = TRUE) {
  groups <- if (args$n_groups > 1) levels(answers$group)
  unit <- if (is.null(c(tastes, args$prior, args$hyperprior))) 1 else args$weight_unit
  args$weights <- args$weights / unit
  offset <- args$offset
  args[c("weight_unit", "offset")] <- NULL
  args$tastes <- tastes_args(tastes)
  args$with_errors <- by_person
  args$tested <- tested && has_lack_of_fit_test(model, answers, tastes)
  args$by_person <- is_individual(answers) && length(first_rows(answers)) > 1
  labels <- plain_names(model, answers, call, groups)
  result <- run_fit(structure(args, labels = list(terms = labels)), model, answers, call)

  posterior <- if (is.list(result$posterior)) result$posterior
  basis <- if (!is.null(posterior$terms)) with_fitted_terms(model, posterior$terms)
  if (!is.null(basis)) {
    tastes <- tastes_in(tastes, basis, posterior$directions, call)
  }
  scales <- covariate_scales(answers, model, tastes$n_segments %||% 1, call)
  names <- if (is.null(tastes)) {
    plain_names(basis %||% model, answers, call, groups)
  } else {
    c(tastes$names, setdiff(names(scales), colnames(answers$shifts)), shared_names(answers))
  }
  fit <- new_object(
    "fit",
    model = model, coefficients = stats::setNames(result$coefficients, names),
    root = matrix(result$root, length(names), dimnames = list(names, NULL)),
    log_likelihood = unit * result$log_likelihood + offset,
    null_log_likelihood = unit * result$null_log_likelihood + offset,
    n_choices = count_answers(answers), n_respondents = length(first_rows(answers)),
    n_unanswered = answers$n_unanswered, firth = args$firth, cluster = args$clustered,
    checksum = answers_checksum(answers)
  )
  fit <- rescaled_estimates(fit, scales)
  fit$difference <- if (is.null(tastes) && is_individual(answers)) result$difference
  fit$basis <- basis
  fit$posterior <- posterior["edf"]
  fit$by_test <- if (length(posterior$group_test) > 0) {
    cbind(test = "score", chi_squared_test(posterior$group_test))
  }
  fit <- with_people(fit, tastes, result$people, answers, by_person, args$n_nodes)
  fit$batches <- if (length(result$error_sds) > 0) {
    batch_estimate(args$answers$batches, result$error_sds)
  }
  fit$carried <- answers$liking
  fit$lack_of_fit <- chi_squared_test(result$lack_of_fit)
  with_fitted_covariates(fit, answers$covariates, call)
}

# The later places of a ranking depend on the tastes that the earlier ones reveal, so the choice
# shares of a mixed population do not predict them.
has_lack_of_fit_test <- function(model, answers, tastes) {
  kind <- answers$kind
  staged <- kind$name %in% c("rank", "best_worst")
  is_repeated <- !kind$tied_ranks && is.null(answers$covariates)
  assumes_shape(model) && is_repeated && (is.null(tastes) || !staged)
}

# Runs the engine's fit, and explains the failure if the answers cannot be fitted.
run_fit <- function(args, model, answers, call) {
  tryCatch(
    run_engine("fit", args, call, "Fitting"),
    mixchoice_inestimable = function(error) {
      abort(c(
        "The sets in {.arg data} cannot tell the terms {enumerate(error$culprits)} apart.",
        inestimable_causes(answers$points, model, "choice"),
        i = "Fit a smaller model, or add answers to other sets."
      ), call)
    },
    mixchoice_separated = function(error) {
      cause <- separation_cause(answers, model)
      if (is.null(cause)) stop(error) else abort(cause, call, class = "mixchoice_separated")
    }
  )
}

# A likelihood ratio test of the posterior against Firth's fit, where that exists.
warn_if_choices_conflict <- function(fit, args, answers, call) {
  args[c("prior", "firth", "clustered")] <- list(NULL, TRUE, FALSE)
  args$answers$batches <- NULL
  args[c("weights", "offset")] <- lapply(args[c("weights", "offset")], `/`, args$weight_unit)
  free <- if (has_coefficients(fit$model)) {
    tryCatch(
      fit_one_model(args, fit$model, NULL, answers, call, tested = FALSE),
      mixchoice_error = function(e) NULL
    )
  }
  statistic <- 2 * (free$log_likelihood - fit$log_likelihood / args$weight_unit)
  warn_if_conflict(stats::pchisq(statistic, length(fit$coefficients), lower.tail = FALSE))
}
