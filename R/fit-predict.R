#' Predict utilities and choice shares
#'
#' Predicts the [utility][mixchoice-package] of blends, or their shares of choices. For
#' [fit_mixture()], the column `utility` holds the response or the chance of a pass.
#'
#' Where people differ, utilities and shares are averaged over them. If `newdata` has the column of
#' a fit's `by`, or any of its `covariates`, each row is predicted for that kind of person.
#' Covariates that it lacks vary as they did in the panel. No prediction is for one block.
#'
#' @param object A [fit][mixchoice_fit].
#' @param newdata The blends to predict, in a row each. By default they are the rows of the fit's
#'   own data, with `NA` for any that it did not use. Unlike [fitted()], this leaves out the effects
#'   of order and of blocks.
#' @param type `"utility"`, or `"share"` for the probability of being chosen when the rows of
#'   `newdata` are offered together, or those of each `respondent` and `choice_set` if it has
#'   those columns. A none option has its share whether or not it has a row.
#' @param reference What utilities are relative to, as in [criterion_i()].
#' @param ... Ignored, with a warning.
#' @param interval `"confidence"` adds the columns `lower` and `upper` for the utility, the share or
#'   the mean response. `"prediction"` gives them for one new measurement, such as a confirmation
#'   run. With `random` effects, that run is taken to have a new level of each random factor.
#' @param level The probability of that interval.
#' @param respondent The label of a respondent, or one for each row, in a fit where people differ.
#'   The prediction is then from that person's own coefficients, given their answers.
#' @return A data frame with a row for each of `newdata`: the `utility` or the `share`, and its
#'   standard error `se`.
#' @concept analysis
#' @export
#' @examples
#' cocktail <- paper_example("cocktail")
#' simulated <- simulate_choices(cocktail$designs$I, n_respondents = 100, seed = 1)
#' fit <- fit_choices(simulated, cocktail$model)
#' predict(fit, region_vertices(cocktail$model$region), type = "share")
predict.mixchoice_fit <- function(object, newdata, type = "utility", reference = NULL, ...,
                                  interval = "none", level = 0.95, respondent = NULL) {
  call <- current_env()
  check_fit(object)
  if (...length() > 0) {
    warn(
      "Only {.arg newdata}, {.arg type}, {.arg reference}, {.arg interval}, {.arg level} and
       {.arg respondent} are used; the rest is ignored."
    )
  }
  if (check_choice(type, c("utility", "share")) == "share" && !is_choice_fit(object)) {
    abort("A measured response has no shares. Leave {.arg type} out.", call)
  }
  interval <- check_interval(interval, object, call)
  check_probability(level)
  if (missing(newdata) || is.null(newdata)) {
    return(predict_own_rows(object, respondent, call, function(table, respondent) {
      stats::predict(
        object, table, type, reference, interval = interval, level = level, respondent = respondent
      )
    }))
  }
  table <- as_table(newdata, "newdata", call)
  whose <- whose_rows(object, table, respondent, call)
  predicted <- predict_parts(whose, table, type, reference, call)
  if (is.null(respondent)) {
    warn_if_labels_unused(object, names(table), type)
  }
  errors <- attr(predicted, "errors")
  attr(predicted, "errors") <- NULL
  surface <- whose$surfaces[[1]]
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
      i = if ("respondent" %in% loose_name(unused) && !is.null(people)) {
        "To predict for those people, give {.code respondent = newdata$respondent}."
      },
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

# A row for each row of the fit's data, which is NA where that was not used.
predict_own_rows <- function(fit, respondent, call, predict_table) {
  data <- fit_data(fit, call)
  used <- fit_kind(fit)$frame(fit, call)
  columns <- find_columns(data, used$labels, "data", call)
  table <- cbind(used$values[-1], keep_rows(data, used$rows)[columns[!is.na(columns)]])
  if (length(respondent) == nrow(data)) {
    respondent <- respondent[used$rows]
  }
  predicted <- quietly_read(predict_table(table, respondent))
  take_rows(predicted, match(seq_len(nrow(data)), used$rows))
}

# Rows are offered together only if they are for the same people.
predict_parts <- function(whose, table, type, reference, call) {
  if (length(whose$surfaces) == 1) {
    return(predict_rows(whose$surfaces[[1]], table, type, reference, call))
  }
  rows <- split(seq_along(whose$part), whose$part)
  parts <- Map(function(rows, surface) {
    predict_rows(surface, keep_rows(table, rows), type, reference, call)
  }, rows, whose$surfaces)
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
  shares <- if (is.null(tastes_of(surface$estimate)) && is.null(surface$kinds)) {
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
  # A none option's row needs some alternative in its place.
  at <- at[, pmax(cumsum(!none), 1)]
  shares_of <- function(own) {
    surface_shares(own, surface_draws(own, step * own$root), at, sets, none, outside, call)
  }
  kinds <- surface$kinds
  shares <- if (is.null(kinds)) shares_of(surface) else 0
  for (k in seq_along(kinds$weights)) {
    own <- moved_surface(surface, kinds$slopes, kinds$values[k, ])
    shares <- shares + kinds$weights[[k]] * shares_of(own)
  }
  data.frame(share = shares[, 1], se = sqrt(rowSums((shares - shares[, 1])^2)) / step)
}

choice_shares <- function(utility, errors, sets, outside) {
  share <- logit_shares(utility, sets, outside)
  slopes <- share * (errors - rowsum(share * errors, sets)[sets, , drop = FALSE])
  data.frame(share = share, se = unname(sqrt(rowSums(slopes^2))))
}
