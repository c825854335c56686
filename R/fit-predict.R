#' Predict utilities and choice shares
#'
#' Where people differ, both are the means over them. A fit `by` a column that `newdata` has too
#' predicts for each row's own group. For a measured response, `utility` is that response.
#'
#' @param object The result of [fit_choices()] or [fit_mixture()].
#' @inheritParams prediction_variance
#' @param type `"utility"`, or `"share"` for the probability of being chosen when the rows of
#'   `newdata` are offered together, or those of each `respondent` and `choice_set` if it has
#'   those columns. A none option has its share whether or not it has a row.
#' @param reference What utilities are relative to, as in [criterion_i()].
#' @param ... Ignored, with a warning.
#' @return A data frame with a row for each of `newdata`: the `utility` or the `share`, and its
#'   standard error `se`.
#' @family analysis
#' @export
#' @examples
#' cocktail <- paper_example("cocktail")
#' simulated <- simulate_choices(cocktail$designs$I, n_respondents = 100, seed = 1)
#' fit <- fit_choices(simulated, cocktail$model)
#' predict(fit, region_vertices(cocktail$model$region))
#' predict(fit, region_vertices(cocktail$model$region), type = "share")
predict.mixchoice_fit <- function(object, newdata, type = "utility", reference = NULL, ...) {
  call <- current_env()
  check_fit(object)
  if (...length() > 0) {
    warn("Only {.arg newdata}, {.arg type} and {.arg reference} are used; the rest is ignored.")
  }
  if (check_choice(type, c("utility", "share")) == "share" && is_measured(object)) {
    abort("A measured response has no shares. Leave {.arg type} out.", call)
  }
  table <- as_table(newdata, "newdata", call)
  group <- if (!is.null(object$groups)) optional_labels(table, object$groups, "newdata", call)
  if (is.null(group)) {
    return(predict_rows(object, table, type, reference, call))
  }
  check_known(levels(group), names(object$shares), "newdata", "the fit's groups", call)
  rows <- split(seq_along(group), group)
  parts <- Map(function(rows, level) {
    predict_rows(group_fit(object, level), keep_rows(table, rows), type, reference, call)
  }, rows, names(rows))
  take_rows(do.call(rbind, parts), order(unlist(rows)))
}

# The part of a fit that is one group's.
group_fit <- function(fit, level) {
  rows <- (match(level, names(fit$shares)) - 1) * ncol(fit$segments) + seq_len(ncol(fit$segments))
  list(
    model = fit$model, coefficients = fit$coefficients[rows], root = fit$root[rows, , drop = FALSE]
  )
}

predict_rows <- function(object, table, type, reference, call) {
  none_column <- find_columns(table, "none", "newdata", call)
  none <- none_rows(table, none_column, object$model, "newdata", call)
  at <- read_alternatives(
    keep_rows(table, which(!none)), object$model, "newdata", call,
    cure = NULL
  )
  at <- engine_points(t(at), object$model)
  fitted <- fitted_utilities(object, at, reference, call)
  utility <- replace(numeric(nrow(table)), !none, fitted$utility)
  errors <- matrix(0, nrow(table), ncol(fitted$errors))
  errors[!none, ] <- fitted$errors
  if (type == "utility") {
    return(data.frame(utility = utility, se = sqrt(rowSums(errors^2)) + unknown_error(object)))
  }
  number <- function(name) as.integer(optional_labels(table, name, "newdata", call))
  sets <- paste(character(nrow(table)), number("respondent"), number("choice_set"))
  sets <- match(sets, unique(sets))
  unlisted <- object$model$no_choice & !sets %in% sets[none]
  if (!is.null(object$tastes)) {
    return(population_shares(object, at, sets, none, unlisted[!duplicated(sets)], call))
  }
  choice_shares(utility, errors, sets, ifelse(unlisted, 0, -Inf))
}

# The mean over people, with errors from small steps in the estimates. `at` lacks the `none` rows.
population_shares <- function(fit, at, sets, none, outside, call) {
  step <- 1e-6
  check_memory(3 * length(sets) * ncol(fit$root), "newdata", call)
  # A none option's row needs some alternative in its place.
  args <- list(
    problem = problem_args(fit$model, "choice", fit_draws(fit, diag(step, ncol(fit$root)))),
    at = at[, pmax(cumsum(!none), 1)], sets = sets - 1, none = none + 0, outside = outside + 0
  )
  shares <- matrix(run_engine("shares", args, call), length(sets))
  data.frame(share = shares[, 1], se = sqrt(rowSums((shares - shares[, 1])^2)) / step)
}

# `outside` is the utility of a further option in each row's set.
logit_shares <- function(utility, sets, outside) {
  sorted <- order(sets, -utility)
  top <- pmax(utility[sorted][match(sets, sets[sorted])], outside)
  odds <- exp(utility - top)
  unname(odds / (rowsum(odds, sets)[sets] + exp(outside - top)))
}

choice_shares <- function(utility, errors, sets, outside) {
  share <- logit_shares(utility, sets, outside)
  slopes <- share * (errors - rowsum(share * errors, sets)[sets, , drop = FALSE])
  data.frame(share = share, se = unname(sqrt(rowSums(slopes^2))))
}

# The population's mean coefficients, and then their response to each independent error.
mean_and_errors <- function(fit) {
  draws <- fit_draws(fit)
  mean <- average_draws(draws)
  slopes <- do.call(cbind, lapply(segment_shares(draws), diag, ncol(mean)))
  later <- (t(fit$segments %||% mean) - drop(mean)) * rep(fit$shares %||% 1, each = ncol(mean))
  slopes <- cbind(
    slopes, matrix(0, ncol(mean), length(fit$tastes$deviates)), later[, -1, drop = FALSE]
  )
  rbind(mean, t(slopes %*% utility_fit(fit)$root))
}

# `errors` has each mean utility's response to each of the independent errors in the estimates.
fitted_utilities <- function(fit, at, reference, call) {
  values <- t(model_utilities(utility_fit(fit)$model, mean_and_errors(fit), at, reference, call))
  list(utility = values[, 1], errors = values[, -1, drop = FALSE])
}
