# The fit to choices in which all respondents have the same coefficients. R/fit-kind.R explains the
# elements. The kinds for people who differ start from this list, and replace some of its elements.

choice_fit_kind <- function() {
  list(
    name = "choices", fitter = "fit_choices",
    surface = alike_surface,
    population = function(fit) NULL,
    answer = function(fit) fit$arguments$answer %||% "choice",
    words = function(fit) list(noun = "utility", title = "Utility", better = "preferred to"),
    tested = tested_alternatives,
    panel_size = count_panel,
    frame = answers_frame,
    rows = function(fit, call) known_rows(fit, alike_surface(fit), call),
    sampler = function(fit, call) known_sampler(fit, alike_surface(fit), call),
    n_observations = function(fit) fit$n_choices,
    n_parameters = function(fit) {
      count_coefficients(fit) + (!is.null(fit[["batches"]]) && has_coefficients(fit$model))
    },
    deviance = function(fit) -2 * fit$log_likelihood,
    df_residual = function(fit, call) count_unweighted(fit, call) - count_coefficients(fit),
    glance = function(fit) {
      data.frame(
        rho2 = 1 - fit$log_likelihood / fit$null_log_likelihood, df = count_coefficients(fit),
        n_respondents = fit$n_respondents
      )
    },
    summary = glm_elements,
    extras = choice_extras,
    shifting_columns = function(fit) NULL,
    label = choice_label,
    differences_cure = "Fit with {.arg random} or {.arg segments} to see how people differ.",
    is_testable = TRUE,
    lack_of_fit = function(fit) fit$lack_of_fit,
    unit_keys = set_keys,
    losses = choice_losses,
    anova = function(fit) NULL,
    compare = compare_likelihoods,
    deletions = likelihood_deletions,
    influence = function(fit, call) {
      choice_influence(fit, known_rows(fit, alike_surface(fit), call), call)
    }
  )
}

# Ties and position are no part of a blend's utility.
alike_surface <- function(fit) {
  model <- fitted_model(fit)
  terms <- seq_len(n_terms(model, "choice"))
  new_fitted_surface(model, "choice", fit$coefficients[terms], fit$root[terms, , drop = FALSE])
}

tested_alternatives <- function(fit, call) {
  answers <- stored_answers(fit, call)
  real <- !answers$none
  list(
    points = answers$points, rows = answers$rows[real], counted = row_weights(answers)[real] > 0,
    sets = answers$observation[real], labels = list(group = answers$group, first = answers$first)
  )
}

# The number of respondents. For tallies, or answers without respondents, it is the mean number of
# answers to each distinct set.
count_panel <- function(fit, used, call) {
  all <- stored_answers(fit, call)
  kept <- used[all$rows]
  answers <- lapply(all[intersect(c("chosen", "none", "weight"), names(all))], `[`, kept)
  answers <- c(answers, list(
    kind = all$kind, labels = lapply(all$labels, `[`, kept),
    observation = combined_levels(all$observation[kept]),
    points = all$points[kept[!all$none], , drop = FALSE]
  ))
  people <- first_rows(answers)
  if (length(people) > 1 && is_individual(answers)) {
    return(if (fit$cluster) length(people) else sum(row_weights(answers)[people]))
  }
  count_answers(answers) / length(unique(answer_keys(answers, fit$model$region)))
}

answers_frame <- function(fit, call) {
  answers <- stored_answers(fit, call)
  place <- order(answers$rows)
  table <- answers_table(answers, fit$model)
  columns <- intersect(c("chosen", region_columns(fit$model$region), "none"), names(table))
  position <- if (!is.null(answers$first)) "position"
  list(
    rows = answers$rows[place], values = take_rows(table[columns], place),
    weights = answers$weight[place],
    labels = unique(c(names(answers$labels), position, fit$arguments$by, covariate_columns(fit)))
  )
}

# The utility of each row, for a fit with one vector of coefficients or one for each known group.
known_utilities <- function(fit, surface, answers, call) {
  betas <- do.call(rbind, segment_draws(surface$estimate))
  shown <- shown_utilities(surface$model, betas, answers, call)
  own <- cbind(as.integer(answers$group %||% 1), shown$column)
  unname(shown$values[own] + order_shifts(fit, answers))
}

known_rows <- function(fit, surface, call) {
  answers <- stored_answers(fit, call)
  utility <- known_utilities(fit, surface, answers, call)
  choice_rows(fit, answers, logit_probabilities(fit, answers, utility))
}

known_sampler <- function(fit, surface, call) {
  answers <- stored_answers(fit, call)
  utility <- known_utilities(fit, surface, answers, call)
  function() random_answers(fit, answers, utility)
}

# As in glm(), an answer counts once whatever its weight.
count_unweighted <- function(fit, call) {
  if (is.null(fit$arguments$weights)) {
    return(fit$n_choices)
  }
  answers <- stored_answers(fit, call)
  answers$weight <- 1 * (answers$weight > 0)
  count_answers(answers)
}

# What the summary of a glm() holds, under its names.
glm_elements <- function(fit) {
  df <- stats::df.residual(fit)
  rank <- attr(stats::logLik(fit), "df")
  list(
    deviance = stats::deviance(fit), null.deviance = -2 * fit$null_log_likelihood,
    aic = stats::AIC(fit), df = c(rank, df, rank), df.residual = df, df.null = df + rank,
    dispersion = 1
  )
}

# `people` says how they differ.
choice_label <- function(fit, people = NULL) {
  toString(c(format(fit$model), people, choice_extras(fit)))
}

choice_extras <- function(fit) {
  c(
    order_arguments(fit), if (asks_for_batches(fit$arguments)) "batches",
    covariate_labels(fit$arguments)
  )
}

# Firth's penalty and clustering make the likelihood ratio invalid, so they get Wald's test.
compare_likelihoods <- function(fits, call) {
  sizes <- lengths(lapply(fits, stats::coef))
  df <- vapply(fits, function(fit) attr(stats::logLik(fit), "df"), 1)
  wald <- any(vapply(fits, function(fit) fit$firth || fit$cluster, NA))
  statistics <- unlist(Map(function(small, large) {
    if (!wald) {
      return(max(0, 2 * (large$log_likelihood - small$log_likelihood)))
    }
    added <- !names(large$coefficients) %in% names(small$coefficients)
    is_same <- asks_for_batches(small$arguments) == asks_for_batches(large$arguments)
    if (sum(!added) != length(small$coefficients) || !is_same) {
      abort("Wald's test cannot compare these models. Fit them by plain likelihood.", call)
    }
    wald_statistic(large$coefficients[added], large$root[added, , drop = FALSE], call)
  }, fits[-length(fits)], fits[-1]))
  table <- data.frame(
    Terms = sizes, logLik = vapply(fits, `[[`, 1, "log_likelihood"), Df = c(NA, diff(df)),
    Chisq = c(NA, statistics)
  )
  table$`Pr(>Chisq)` <- stats::pchisq(table$Chisq, table$Df, lower.tail = FALSE)
  spreads <- lapply(fits, function(fit) unique(fit$tastes$deviates))
  list(
    table = table, title = if (wald) "Wald tests\n" else "Likelihood ratio tests\n",
    notes = if (length(unique(spreads)) > 1) {
      "A variance of zero lies on the boundary, so a test of added random terms is conservative.\n"
    }
  )
}
