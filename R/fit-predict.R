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
  if (check_choice(type, c("utility", "share")) == "share" && !is_choice_fit(object)) {
    abort("A measured response has no shares. Leave {.arg type} out.", call)
  }
  table <- as_table(newdata, "newdata", call)
  surface <- fit_surface(object)
  people <- fit_population(object)
  group <- if (!is.null(people$column)) optional_labels(table, people$column, "newdata", call)
  if (is.null(group)) {
    return(predict_rows(surface, table, type, reference, call))
  }
  check_known(levels(group), names(people$sizes), "newdata", "the fit's groups", call)
  rows <- split(seq_along(group), group)
  parts <- Map(function(rows, class) {
    predict_rows(class_surface(surface, class), keep_rows(table, rows), type, reference, call)
  }, rows, match(names(rows), names(people$sizes)))
  take_rows(do.call(rbind, parts), order(unlist(rows)))
}

predict_rows <- function(surface, table, type, reference, call) {
  model <- surface$model
  none <- none_rows(table, find_columns(table, "none", "newdata", call), model, "newdata", call)
  at <- read_alternatives(keep_rows(table, which(!none)), model, "newdata", call, cure = NULL)
  at <- engine_points(t(at), model)
  fitted <- surface_utilities(surface, at, reference, call)
  utility <- replace(numeric(nrow(table)), !none, fitted$utility)
  errors <- matrix(0, nrow(table), ncol(fitted$errors))
  errors[!none, ] <- fitted$errors
  if (type == "utility") {
    return(data.frame(utility = utility, se = standard_errors(surface, errors)))
  }
  number <- function(name) as.integer(optional_labels(table, name, "newdata", call))
  sets <- paste(character(nrow(table)), number("respondent"), number("choice_set"))
  sets <- match(sets, unique(sets))
  unlisted <- model$no_choice & !sets %in% sets[none]
  if (!is.null(tastes_of(surface$estimate))) {
    return(population_shares(surface, at, sets, none, unlisted[!duplicated(sets)], call))
  }
  choice_shares(utility, errors, sets, ifelse(unlisted, 0, -Inf))
}

# The mean over people, with errors from small steps in the estimates. `at` lacks the `none` rows.
population_shares <- function(surface, at, sets, none, outside, call) {
  step <- 1e-6
  check_memory(3 * length(sets) * ncol(surface$root), "newdata", call)
  draws <- surface_draws(surface, diag(step, ncol(surface$root)))
  # A none option's row needs some alternative in its place.
  shares <- surface_shares(surface, draws, at[, pmax(cumsum(!none), 1)], sets, none, outside, call)
  data.frame(share = shares[, 1], se = sqrt(rowSums((shares - shares[, 1])^2)) / step)
}

choice_shares <- function(utility, errors, sets, outside) {
  share <- logit_shares(utility, sets, outside)
  slopes <- share * (errors - rowsum(share * errors, sets)[sets, , drop = FALSE])
  data.frame(share = share, se = unname(sqrt(rowSums(slopes^2))))
}
