#' Predict utilities and choice shares
#'
#' Utility is liking on the log-odds scale: of two blends, the log odds of choosing the first are
#' the difference between their utilities. For a measured response, the column `utility` holds the
#' predicted response. For a pass or a fail, it holds the chance of a pass.
#'
#' Where people differ, utilities and shares are averaged over them. If the fit was made with `by`
#' and `newdata` has that column too, each row is predicted for its own group. No prediction is for
#' one respondent or one block, so there is a warning if `newdata` names those.
#'
#' @param object The result of [fit_choices()] or [fit_mixture()].
#' @inheritParams prediction_variance
#' @param type `"utility"`, or `"share"` for the probability of being chosen when the rows of
#'   `newdata` are offered together, or those of each `respondent` and `choice_set` if it has
#'   those columns. A none option has its share whether or not it has a row.
#' @param reference What utilities are relative to, as in [criterion_i()].
#' @param ... Ignored, with a warning.
#' @param interval `"confidence"` adds the columns `lower` and `upper` for the utility, the share or
#'   the mean response. `"prediction"` gives them for one new measurement, such as a confirmation
#'   run. With `random` effects, that run is taken to have a new level of each random factor.
#' @param level The probability of that interval.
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
predict.mixchoice_fit <- function(object, newdata, type = "utility", reference = NULL, ...,
                                  interval = "none", level = 0.95) {
  call <- current_env()
  check_fit(object)
  if (...length() > 0) {
    warn(
      "Only {.arg newdata}, {.arg type}, {.arg reference}, {.arg interval} and {.arg level} are
       used; the rest is ignored."
    )
  }
  if (check_choice(type, c("utility", "share")) == "share" && !is_choice_fit(object)) {
    abort("A measured response has no shares. Leave {.arg type} out.", call)
  }
  interval <- check_interval(interval, object, call)
  check_probability(level)
  table <- as_table(newdata, "newdata", call)
  predicted <- predict_groups(object, table, type, reference, call)
  warn_if_labels_unused(object, names(table), type)
  errors <- attr(predicted, "errors")
  attr(predicted, "errors") <- NULL
  surface <- fit_surface(object)
  if (interval != "none") {
    predicted <- cbind(predicted, interval_limits(predicted, surface, errors, interval, level))
  }
  to_response_scale(predicted, surface)
}

# Warns of columns that name a person or a block, if the fit tells those apart.
warn_if_labels_unused <- function(fit, columns, type) {
  people <- fit_population(fit)
  has_groups <- any(loose_name(as.character(people$column)) %in% loose_name(columns))
  labels <- c(
    fit_kind(fit)$shifting_columns(fit),
    if (!is.null(people) && !has_groups && type != "share") "respondent"
  )
  unused <- columns[loose_name(columns) %in% loose_name(as.character(labels))]
  if (length(unused) > 0) {
    warn(c(
      "The column{?s} {.val {unused}} of {.arg newdata} {?is/are} not used: predictions are for the
       average over all {?its/their} levels.",
      i = if (!is_choice_fit(fit)) "{.fn fitted} includes the effects of each row of the data."
    ))
  }
}

# As in predict.lm(), the name of the interval may be abbreviated.
check_interval <- function(interval, fit, call) {
  kinds <- c("none", "confidence", "prediction")
  whole <- if (rlang::is_string(interval)) kinds[pmatch(interval, kinds)] else NA
  interval <- check_choice(if (is.na(whole)) interval else whole, kinds, "interval", call)
  if (interval == "prediction" && !is_scaled_fit(fit)) {
    warn(
      "A {if (is_pass_fit(fit)) 'pass' else 'choice'} has no prediction interval, so this is the
       confidence interval."
    )
    return("confidence")
  }
  interval
}

# A share's interval is made on the logit scale, so that it stays between 0 and 1.
interval_limits <- function(predicted, surface, errors, interval, level) {
  new_run <- interval == "prediction"
  critical <- critical_value(surface, level, errors, new_run)
  share <- predicted[["share"]]
  if (!is.null(share)) {
    margin <- ifelse(share > 0 & share < 1, critical * predicted$se / (share * (1 - share)), 0)
    logit <- stats::qlogis(pmin(share, 1))
    return(data.frame(lower = stats::plogis(logit - margin), upper = stats::plogis(logit + margin)))
  }
  spread <- if (new_run) sqrt(predicted$se^2 + surface$run_variance) else predicted$se
  margin <- critical * spread
  data.frame(lower = predicted$utility - margin, upper = predicted$utility + margin)
}

# A row that names a known group is predicted for that group.
predict_groups <- function(fit, table, type, reference, call) {
  surface <- fit_surface(fit)
  people <- fit_population(fit)
  group <- if (!is.null(people$column)) optional_labels(table, people$column, "newdata", call)
  if (is.null(group)) {
    return(predict_rows(surface, table, type, reference, call))
  }
  check_known(levels(group), names(people$sizes), "newdata", "the fit's groups", call)
  rows <- split(seq_along(group), group)
  parts <- Map(function(rows, class) {
    predict_rows(class_surface(surface, class), keep_rows(table, rows), type, reference, call)
  }, rows, match(names(rows), names(people$sizes)))
  structure(take_rows(do.call(rbind, parts), order(unlist(rows))), errors = NULL)
}

predict_rows <- function(surface, table, type, reference, call) {
  model <- surface$model
  none <- none_rows(table, find_columns(table, "none", "newdata", call), model, "newdata", call)
  at <- read_alternatives(keep_rows(table, which(!none)), model, "newdata", call, cure = NULL)
  at <- engine_points(t(at), model)
  evaluate <- if (type == "utility") surface_predictions else surface_utilities
  fitted <- evaluate(surface, at, reference, call)
  utility <- replace(numeric(nrow(table)), !none, fitted$utility)
  errors <- matrix(0, nrow(table), ncol(fitted$errors))
  errors[!none, ] <- fitted$errors
  if (type == "utility") {
    se <- replace(numeric(nrow(table)), !none, fitted$se)
    return(structure(data.frame(utility = utility, se = se), errors = errors))
  }
  number <- function(name) as.integer(optional_labels(table, name, "newdata", call))
  sets <- paste(character(nrow(table)), number("respondent"), number("choice_set"))
  sets <- match(sets, unique(sets))
  unlisted <- model$no_choice & !sets %in% sets[none]
  shares <- if (is.null(tastes_of(surface$estimate))) {
    choice_shares(utility, errors, sets, ifelse(unlisted, 0, -Inf))
  } else {
    population_shares(surface, at, sets, none, unlisted[!duplicated(sets)], call)
  }
  with_unexplained(shares, model, at, sets, none, call)
}

# The logarithm of a share moves with its option's utility, less the mean utility of its set.
with_unexplained <- function(shares, model, at, sets, none, call) {
  open <- unexplained_variance(model, at, call, sets[!none], shares$share[!none])
  variances <- replace(c(open$baseline, numeric(max(sets)))[sets], !none, open$each)
  replace(shares, "se", list(sqrt(shares$se^2 + shares$share^2 * variances)))
}

# Shares averaged over people, with standard errors by the delta method and finite differences. `at`
# lacks the `none` rows.
population_shares <- function(surface, at, sets, none, outside, call) {
  step <- 1e-6
  check_memory(3 * length(sets) * ncol(surface$root), "newdata", call)
  draws <- surface_draws(surface, step * surface$root)
  # A none option's row needs some alternative in its place.
  shares <- surface_shares(surface, draws, at[, pmax(cumsum(!none), 1)], sets, none, outside, call)
  data.frame(share = shares[, 1], se = sqrt(rowSums((shares - shares[, 1])^2)) / step)
}

choice_shares <- function(utility, errors, sets, outside) {
  share <- logit_shares(utility, sets, outside)
  slopes <- share * (errors - rowsum(share * errors, sets)[sets, , drop = FALSE])
  data.frame(share = share, se = unname(sqrt(rowSums(slopes^2))))
}
