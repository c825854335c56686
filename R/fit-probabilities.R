# The choice probability of each row of the answers, and simulated answers.

# A column of terms for each row of the answers.
row_terms <- function(model, answers, call) {
  r <- n_terms(model, "choice")
  check_memory(4 * r * length(answers$none), "data", call)
  shown <- shown_utilities(model, diag(r), answers, call)
  shown$values[, shown$column, drop = FALSE]
}

# The utilities of the none option and of each distinct blend, as `values` with a row for each row
# of `betas`, and the `column` there of each row of the answers.
shown_utilities <- function(model, betas, answers, call) {
  blends <- distinct_points(answers$points)
  at <- engine_points(t(blends$points), model)
  list(
    values = cbind(0, utilities_from(model, betas, at, "none", call, "choice")),
    column = replace(rep(1, length(answers$none)), !answers$none, 1 + blends$of)
  )
}

# Each row has the coefficients in its `row` of `betas`, and any effects of the order.
row_utilities <- function(fit, answers, terms, betas, row) {
  own <- t(betas)[, rep_len(as.integer(row), ncol(terms)), drop = FALSE]
  unname(colSums(terms * own) + order_shifts(fit, answers))
}

# The utility in each set of an option that has no row: a tie, an unlisted none option, or -Inf.
unlisted_utilities <- function(fit, answers, utility) {
  set <- answers$observation
  if (answers$kind$ties) {
    return(rowsum(utility, set)[, 1] / 2 + fit$coefficients[["(tie)"]])
  }
  ifelse(fit$model$no_choice & tabulate(set[answers$none], max(set)) == 0, 0, -Inf)
}

logit_probabilities <- function(fit, answers, utility) {
  set <- answers$observation
  logit_shares(utility, set, unlisted_utilities(fit, answers, utility)[set])
}

# The choice shares under a mixed or latent-class logit, computed once for each distinct set.
population_probabilities <- function(fit, surface, answers, call) {
  if (!is.null(known_effects(answers)) || answers$kind$ties || !is.null(answers$covariates)) {
    return(probabilities_by_person(fit, surface, answers, call))
  }
  set <- answers$observation
  outside <- unlisted_utilities(fit, answers, 0) == 0
  at <- engine_points(t(answers$points), fit$model)[, pmax(cumsum(!answers$none), 1), drop = FALSE]
  distinct <- first_of_each_set(rbind(at / column_widths(fit$model$region), outside[set]), answers)
  rows <- distinct$rows
  shares <- surface_shares(
    surface, surface$estimate, at[, rows], distinct$sets, answers$none[rows],
    outside[unique(set[rows])], call
  )
  shares[distinct$copies]
}

# The `rows` of the first of each distinct set, and the numbers of their `sets`. `copies` finds
# every row of the answers among those. `columns` describes each row's option.
first_of_each_set <- function(columns, answers) {
  set <- answers$observation
  place <- nth_in_set(rep(TRUE, length(set)), set)
  own <- ifelse(answers$none, -1, sin(column_keys(columns)))
  key <- rowsum(sqrt(place + pi) * own, set)[, 1]
  first <- match(key, key)
  rows <- which(first[set] == set)
  list(
    rows = rows, sets = match(set[rows], unique(set[rows])),
    copies = match(first, set[rows])[set] + place - 1
  )
}

# The number of people drawn from the normal distribution of tastes in probabilities_by_person().
sampled_people <- 2000

# The choice shares for a fit with order effects, ties or covariates, which the engine's shares do
# not cover. They are averaged over the segments or over simulated people.
probabilities_by_person <- function(fit, surface, answers, call) {
  terms <- row_terms(surface$model, answers, call)
  traits <- if (!is.null(answers$covariates)) {
    centred_covariates(fit$covariates, answers$traits$people)[answers$traits$of, , drop = FALSE]
  }
  shifts <- rep_len(order_shifts(fit, answers), ncol(terms))
  distinct <- first_of_each_set(rbind(terms, shifts, if (!is.null(traits)) t(traits)), answers)
  rows <- distinct$rows
  few <- list(observation = distinct$sets, none = answers$none[rows], kind = answers$kind)
  betas <- do.call(rbind, segment_draws(surface$estimate))
  weights <- segment_shares(surface$estimate)
  if (length(weights) == 1) {
    people <- sample_people(surface$model, surface$estimate, sampled_people / 2, 1, call)$betas
    betas <- rbind(people, sweep(-people, 2, 2 * betas, `+`))
    weights <- matrix(1 / sampled_people, 1, sampled_people)
  } else if (!is.null(traits)) {
    weights <- segment_chances(fit, traits[rows, , drop = FALSE])
  }
  terms <- terms[, rows, drop = FALSE]
  shares <- 0
  for (k in seq_len(nrow(betas))) {
    utility <- drop(betas[k, ] %*% terms) + shifts[rows]
    shares <- shares + weights[, k] * logit_probabilities(fit, few, utility)
  }
  shares[distinct$copies]
}

# What was `observed` and `fitted` in each row of the data. `p` has the probability of each row of
# the answers.
choice_rows <- function(fit, answers, p) {
  set <- answers$observation
  tallied <- answers$kind$name == "count"
  marks <- first_picks(answers)
  n <- rowsum(marks, set)[set]
  rows <- list(
    observed = if (tallied) marks / n else marks * (n == 1), fitted = p,
    sd = sqrt(p * (1 - p) / if (tallied) n else 1)
  )
  lapply(rows, function(values) replace(rep(NA_real_, nrow(fit$data)), answers$rows, values))
}

# Answers of the same kind as the real ones, for each row of the data.
random_answers <- function(fit, answers, utility) {
  set <- answers$observation
  drawn <- answers$kind$draw(answers$chosen, set, utility)
  if (answers$kind$ties) {
    decided <- rowsum(logit_probabilities(fit, answers, utility), set)
    drawn[(stats::runif(max(set)) > decided)[set]] <- 1
  }
  replace(rep(NA_integer_, nrow(fit$data)), answers$rows, as.integer(drawn))
}
