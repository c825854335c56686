#' Fitted values, residuals, simulations and refits
#'
#' These need the data that a fit keeps. One that was saved without them has to be fitted again.
#'
#' For choices, a fitted value is the probability that the row is chosen outright, or ranked first.
#' It is averaged over any random tastes or segments. Simulated answers are of the same kind as the
#' real ones, from new people with the fitted tastes.
#'
#' @inheritParams mixchoice_fit
#' @inheritParams sample_region
#' @param type `"response"` for what was observed less what was fitted, or `"pearson"` for that over
#'   its standard deviation. For tallies, what was observed is a share.
#' @param nsim The number of simulations.
#' @param ... For `update()`, named arguments of the function that made the fit, to replace its own.
#' @return `fitted()` and `residuals()` have a number for each row of the data, which is `NA` where
#'   there was no answer. `simulate()` returns a data frame with such a column for each simulation.
#' @family analysis
#' @importFrom stats fitted residuals simulate update
#' @export
#' @examples
#' cocktail <- paper_example("cocktail")
#' simulated <- simulate_choices(cocktail$designs$I, n_respondents = 100, seed = 1)
#' fit <- fit_choices(simulated, cocktail$model)
#' head(cbind(fitted = fitted(fit), residual = residuals(fit), simulate(fit, 2, seed = 1)))
#' update(fit, firth = TRUE)
fitted.mixchoice_fit <- function(object, ...) {
  warn_unused(...)
  fitted_rows(object, current_env())$fitted
}

#' @rdname fitted.mixchoice_fit
#' @export
residuals.mixchoice_fit <- function(object, type = "response", ...) {
  warn_unused(...)
  type <- check_choice(type, c("response", "pearson"))
  rows <- fitted_rows(object, current_env())
  gaps <- rows$observed - rows$fitted
  if (type == "pearson") ifelse(gaps == 0, 0, gaps / rows$sd) else gaps
}

#' @rdname fitted.mixchoice_fit
#' @export
simulate.mixchoice_fit <- function(object, nsim = 1, seed = NULL, ...) {
  call <- current_env()
  warn_unused(...)
  data <- fit_data(object, call)
  check_memory(4 * as.double(check_count(nsim)) * (nrow(data) + 1000), "nsim", call)
  draw <- if (is_measured(object)) {
    measurement_sampler(object, call)
  } else {
    answer_sampler(object, call)
  }
  draws <- with_own_seed(check_seed(seed), lapply(seq_len(nsim), function(k) draw()))
  list2DF(stats::setNames(draws, paste0("sim_", seq_len(nsim))))
}

#' @rdname fitted.mixchoice_fit
#' @export
update.mixchoice_fit <- function(object, ...) {
  call <- current_env()
  changes <- list(...)
  if (length(changes) > 0 && !rlang::is_named(changes)) {
    abort("Name what is to change, as in {.code update(fit, model = smaller)}.", call)
  }
  args <- c(
    list(model = check_fit(object)$model), object$arguments %||% object[c("firth", "cluster")]
  )
  args$data <- if (!"data" %in% names(changes)) fit_data(object, call)
  args[names(changes)] <- changes
  do.call(if (is_measured(object)) "fit_mixture" else "fit_choices", args)
}

# What was `observed` and `fitted` in each row of the data, and the `sd` of their difference.
fitted_rows <- function(fit, call) {
  data <- fit_data(fit, call)
  if (is_measured(fit)) {
    cells <- data[[find_columns(data, fit$response, "data", call)]]
    observed <- if (is.numeric(cells)) as.double(cells) else parse_numbers(cells)
    return(list(observed = observed, fitted = observed - fit$residuals, sd = fit$sigma))
  }
  answers <- stored_answers(fit, call)
  set <- answers$observation
  marks <- if (answers$kind$name == "count") answers$chosen else 1 * (answers$chosen == 1)
  n <- rowsum(marks, set)[set]
  observed <- if (answers$kind$name == "count") marks / n else marks * (n == 1)
  p <- row_probabilities(fit, answers, call)
  rows <- list(
    observed = observed, fitted = p,
    sd = sqrt(p * (1 - p) / if (answers$kind$name == "count") n else 1)
  )
  lapply(rows, function(values) replace(rep(NA_real_, nrow(data)), answers$rows, values))
}

# A fit's data, read again without the messages that the fit has already given.
stored_answers <- function(fit, call) {
  quietly_read(read_study(fit$data, fit$model, fit$arguments, call))
}

stored_runs <- function(fit, call) {
  quietly_read(read_runs(fit$data, fit$model, fit$response, fit$arguments$effects, call))
}

quietly_read <- function(code) {
  withCallingHandlers(
    suppressMessages(code),
    mixchoice_warning = function(warning) invokeRestart("muffleWarning")
  )
}

# A column of terms for each row of the answers.
row_terms <- function(model, answers, call) {
  r <- n_terms(model, "choice")
  check_memory(4 * r * length(answers$none), "data", call)
  args <- list(
    problem = problem_args(model, "choice", diag(r)), at = engine_points(t(answers$points), model),
    reference = "none"
  )
  terms <- matrix(0, r, length(answers$none))
  terms[, !answers$none] <- run_engine("utilities", args, call)
  terms
}

# `betas` has a row for each respondent if their tastes are hidden.
row_utilities <- function(fit, answers, terms, betas = NULL) {
  row <- if (is.null(betas)) answers$group %||% 1 else answers$labels$respondent
  betas <- betas %||% fit$segments %||% fit_draws(fit)
  own <- t(betas)[, rep_len(as.integer(row), ncol(terms)), drop = FALSE]
  lead <- if (is.null(answers$first)) 0 else answers$first * fit$coefficients[["(first)"]]
  unname(colSums(terms * own) + lead)
}

# The utility in each set of an option that has no row: a tie, an unlisted none option, or -Inf.
hidden_utilities <- function(fit, answers, utility) {
  set <- answers$observation
  if (answers$kind$ties) {
    return(rowsum(utility, set)[, 1] / 2 + fit$coefficients[["(tie)"]])
  }
  ifelse(fit$model$no_choice & tabulate(set[answers$none], max(set)) == 0, 0, -Inf)
}

row_probabilities <- function(fit, answers, call) {
  set <- answers$observation
  if (has_hidden_tastes(fit)) {
    return(pooled_shares(fit, answers, hidden_utilities(fit, answers, 0) == 0, call))
  }
  utility <- row_utilities(fit, answers, row_terms(fit$model, answers, call))
  logit_shares(utility, set, hidden_utilities(fit, answers, utility)[set])
}

# The population's shares, worked out once for each different set.
pooled_shares <- function(fit, answers, outside, call) {
  set <- answers$observation
  place <- nth_in_set(rep(TRUE, length(set)), set)
  at <- engine_points(t(answers$points), fit$model)[, pmax(cumsum(!answers$none), 1), drop = FALSE]
  own <- colSums(at * sqrt(seq_len(nrow(at)) + 1) / column_widths(fit$model$region))
  key <- rowsum(sqrt(place + pi) * ifelse(answers$none, -1, sin(own)), set)[, 1] + outside
  first <- match(key, key)
  rows <- which(first[set] == set)
  args <- list(
    problem = problem_args(fit$model, "choice", fit_draws(fit)), at = at[, rows],
    sets = match(set[rows], unique(set[rows])) - 1, none = answers$none[rows] + 0,
    outside = outside[unique(set[rows])] + 0
  )
  run_engine("shares", args, call)[match(first, set[rows])[set] + place - 1]
}

measurement_sampler <- function(fit, call) {
  if (is.na(fit$sigma)) {
    abort("This fit has no estimate of the error to simulate with.", call)
  }
  means <- fitted_rows(fit, call)$fitted
  function() means + fit$sigma * stats::rnorm(length(means))
}

answer_sampler <- function(fit, call) {
  answers <- stored_answers(fit, call)
  terms <- row_terms(fit$model, answers, call)
  set <- answers$observation
  function() {
    betas <- if (has_hidden_tastes(fit)) {
      n <- nlevels(answers$labels$respondent)
      sample_people(fit$model, fit_draws(fit), n, check_seed(NULL), call)$betas
    }
    utility <- row_utilities(fit, answers, terms, betas)
    drawn <- answers$kind$draw(answers$chosen, set, utility)
    if (answers$kind$ties) {
      hidden <- hidden_utilities(fit, answers, utility)[set]
      decided <- rowsum(logit_shares(utility, set, hidden), set)
      drawn[(stats::runif(max(set)) > decided)[set]] <- 1
    }
    replace(rep(NA_integer_, nrow(fit$data)), answers$rows, as.integer(drawn))
  }
}
