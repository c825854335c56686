#' Limits and desirabilities for several responses
#'
#' `response_limit()` states one line of a specification, for the `subject_to` of [best_mixture()]
#' and [next_round()]. A blend meets the limit if its mean response lies between `lower` and `upper`
#' with at least the given `chance`.
#'
#' The limit is on a mean response, the chance of a pass, or a [utility][mixchoice-package] relative
#' to the default reference. Single batches vary about the mean, and
#' `predict(interval = "prediction")` says by how much.
#'
#' The fit may have other runs, another region and another model than the one that is optimised. It
#' needs the same ingredients and total, and no process variable that the other lacks.
#' A known linear limit, such as one on cost, is simpler as a constraint of [mixture_region()].
#'
#' @section Desirabilities:
#' A list of `desirability()` takes the place of the fit in [best_mixture()], which then maximises
#' their weighted geometric mean, as in Derringer and Suich (1980). Each rises in a straight line
#' from 0 at `lower` to 1 at `target`, and falls to 0 at `upper`. If the target is one of those
#' ends, it stays 1 beyond that end.
#'
#' The best blend is found from the estimates alone, and often has a response exactly at its target.
#' Add a limit if a response must stay in a range with a stated probability. The search covers the
#' region of the fit that has the most process variables, or of the first such fit.
#'
#' @param fit The result of [fit_mixture()] or [fit_choices()]. A limit in a [mixture_study()] can
#'   name its response instead.
#' @param lower,upper The ends of the range, on the scale of `predict(fit)`. A limit needs only one.
#' @param chance The probability with which the limit must hold. For a one-sided limit, 0.5 asks
#'   only that the estimate itself is within it.
#' @param target The best value: `upper`, the default, if more is better, and `lower` if less is.
#' @param weight The response's importance in the geometric mean.
#' @return A `mixchoice_response_limit` or a `mixchoice_desirability`.
#' @references
#' Derringer, G. and Suich, R. (1980). Simultaneous optimization of several response variables.
#' *Journal of Quality Technology*, 12, 214-219.
#' @order 1
#' @concept analysis
#' @export
#' @examples
#' model <- scheffe_model(c("cream", "milk", "syrup"), order = 2)
#' runs <- as.data.frame(mixture_design(model, n_runs = 14, seed = 1))
#' # Both responses are simulated.
#' runs$liking <- with(runs, 4 + 3 * cream + 6 * cream * syrup + rnorm(14, sd = 0.2))
#' runs$viscosity <- with(runs, 500 + 3000 * cream + 800 * syrup + rnorm(14, sd = 60))
#' liking <- fit_mixture(runs, model, "liking")
#' viscosity <- fit_mixture(runs, model, "viscosity")
#' best_mixture(liking, subject_to = list(response_limit(viscosity, upper = 2200)))
#' best_mixture(list(
#'   desirability(liking, 5, 9), desirability(viscosity, 1200, 2600, target = 1800)
#' ))
response_limit <- function(fit, lower = -Inf, upper = Inf, chance = 0.9) {
  call <- current_env()
  is_named <- !missing(fit) && rlang::is_string(fit) && nzchar(fit)
  if (!is_named) {
    check_fit(fit)
  }
  lower <- check_end(lower, "lower", call)
  upper <- check_end(upper, "upper", call)
  check_ends(lower, upper, call)
  if (is.infinite(lower) && is.infinite(upper)) {
    abort("Give a {.arg lower} limit, an {.arg upper} one or both.", call)
  }
  chance <- check_probability(chance)
  if (is_named) {
    return(new_object(
      "response_limit", fit = NULL, lower = lower, upper = upper, chance = chance, response = fit
    ))
  }
  check_has_chance(fit, chance, call)
  check_ends_possible(c(lower, upper), fit, call)
  new_object("response_limit", fit = fit, lower = lower, upper = upper, chance = chance)
}

check_has_chance <- function(fit, chance, call) {
  if (fit_surface(fit)$df == 0 && chance != 0.5) {
    abort(c(
      "{.arg fit} has no estimate of its error, so it gives no chance of meeting a limit.",
      i = "Fit fewer terms, or say {.code chance = 0.5} to put the limit on the estimate itself."
    ), call)
  }
}

check_ends_possible <- function(ends, fit, call) {
  if (is_pass_fit(fit)) {
    odds <- to_surface_scale(ends, fit_surface(fit))
    if (any(is.finite(ends) & (ends < 0 | ends > 1)) || !any(is.finite(odds))) {
      abort(c(
        "A limit on the {limited_noun(fit)} must lie strictly between 0 and 1.",
        i = "For blends of which nine batches in ten pass, give {.code lower = 0.9}."
      ), call)
    }
  }
}

# Beyond 1e100, an end is as good as infinite.
check_end <- function(x, arg, call, finite = FALSE) {
  if (missing(x) || !is.numeric(x) || !isTRUE(abs(x) <= if (finite) 1e100 else Inf)) {
    abort_must(x, if (finite) "one finite number" else "one number", arg, call)
  }
  as.double(if (abs(x) > 1e100) x * Inf else x)
}

check_ends <- function(lower, upper, call) {
  if (lower >= upper) {
    abort("{.arg lower} must be below {.arg upper}, but they are {lower} and {upper}.", call)
  }
}

# A list with a name for each limit; NULL if there is none.
check_subject_to <- function(subject_to, model, call) {
  limits <- as_limit_list(subject_to, call)
  for (name in unlist(lapply(limits, `[[`, "response"))) {
    abort(c(
      "The limit on {.val {name}} has no fit, so it works only in a {.fn mixture_study}.",
      i = "Give {.fn response_limit} the result of {.fn fit_mixture} instead of a name."
    ), call)
  }
  if (!is.null(limits)) named_responses(limits, model$region, "subject_to", call)
}

as_limit_list <- function(subject_to, call) {
  limits <- if (is_object(subject_to, "response_limit")) list(subject_to) else subject_to
  if (is.null(limits) || identical(limits, list())) {
    return(NULL)
  }
  what <- "a list of results of response_limit()"
  if (!rlang::is_bare_list(limits)) {
    abort_must(subject_to, what, "subject_to", call)
  }
  lapply(limits, check_object, "response_limit", what, "subject_to", call)
}

# On the scale of the fitted surface. Rounding error must not put a blend that lies exactly on a
# limit outside it.
limit_ends <- function(limit) {
  ends <- to_surface_scale(c(limit$lower, limit$upper), fit_surface(limit$fit))
  ends + c(-1e-12, 1e-12) * abs(ends)
}

# How many standard errors a prediction must keep from the nearer end of a limit. The result is a
# table of these `multiples` against the distance between the ends in standard errors (`widths`).
# The closer the ends are, the more of the allowed risk the farther end takes up.
limit_margins <- function(limit) {
  df <- fit_surface(limit$fit)$df
  if (df == 0 || is.infinite(diff(limit_ends(limit)))) {
    # With random effects, a blend may have more degrees of freedom than the surface's `df`. For a
    # chance below one half that gives a stricter margin, so the normal quantile is used.
    is_normal <- df == 0 || (limit$chance < 0.5 && !is.null(fit_surface(limit$fit)$satterthwaite))
    return(list(widths = 1, multiples = stats::qt(limit$chance, if (is_normal) Inf else df)))
  }
  risk <- 1 - limit$chance
  far <- risk / 2 * exp(-seq(0, 20, by = 0.05))
  multiples <- stats::qt(risk - far, df, lower.tail = FALSE)
  list(widths = multiples + stats::qt(far, df, lower.tail = FALSE), multiples = multiples)
}

# As LimitArgs in the binding, which takes only finite numbers. A limit may be on the change `from`
# one of the engine's points, and may have `draws` of its fit's mean coefficients.
limit_args <- function(limit, region, call) {
  ends <- pmin(pmax(limit_ends(limit), -1e120), 1e120)
  response <- predictor_args(limit$fit, region, call, limit$draws)
  response$reference <- limit$from %||% response$reference
  c(list(response = response, lower = ends[[1]], upper = ends[[2]]), limit_margins(limit))
}

# As predict_response().
predict_limited <- function(limit, points, region, call) {
  if (is.null(limit$from)) {
    return(predict_response(limit$fit, points, region, call))
  }
  surface <- fit_surface(limit$fit)
  found <- surface_changes(surface, limit$from, own_points(limit$fit, points, region), call)
  data.frame(estimate = found$change, se = found$se, df = surface$df)
}

# How far each of some `predicted` responses is inside the limit, beyond its margin.
limit_slack <- function(limit, predicted) {
  ends <- limit_ends(limit)
  inside <- pmin(predicted$estimate - ends[[1]], ends[[2]] - predicted$estimate)
  inside - limit_margin(limit, predicted$se)
}

limit_margin <- function(limit, se) {
  margins <- limit_margins(limit)
  se <- replace(se, is.na(se), 0)
  multiples <- margins$multiples
  if (length(multiples) > 1) {
    widths <- pmin(diff(limit_ends(limit)) / se, max(margins$widths))
    multiples <- stats::approx(margins$widths, multiples, widths, rule = 2, ties = "ordered")$y
  }
  multiples * se
}

# Whether each of the `points` meets all of the `limits`, of which there may be none.
meets_limits <- function(limits, points, region, call) {
  if (length(limits) == 0 || length(points) == 0) {
    return(TRUE)
  }
  rowSums(limit_slacks(limits, points, region, call) < 0) == 0
}

# limit_slack() with a column for each of the `limits`, and a row for each of a decision's `points`.
limit_slacks <- function(limits, points, region, call) {
  slacks <- lapply(limits, function(limit) {
    limit_slack(limit, predict_limited(limit, points, region, call))
  })
  matrix(unlist(slacks), ncol = length(limits), dimnames = list(NULL, format_limits(limits)))
}

# The probability that each mean response lies between the `ends`.
chance_between <- function(ends, predicted) {
  below <- function(end) {
    gap <- end - predicted$estimate
    stats::pt(ifelse(gap == 0, 0, gap / predicted$se), pmax(predicted$df, 1e-9))
  }
  pmax(below(ends[[2]]) - below(ends[[1]]), 0)
}

format_ends <- function(limit) {
  ends <- format_number(c(limit$lower, limit$upper), 12)
  if (is.infinite(limit$lower)) {
    return(paste("at most", ends[[2]]))
  }
  if (is.infinite(limit$upper)) paste("at least", ends[[1]]) else paste(ends, collapse = " to ")
}

format_limits <- function(limits) {
  ends <- vapply(limits, function(x) if (is.null(x$from)) paste0(" ", format_ends(x)) else "", "")
  paste0(names(limits), ends)
}

format_conflict <- function(limits, conflict) {
  chances <- format_percent(vapply(limits[conflict], `[[`, 1, "chance"))
  paste0(
    "No blend has ", enumerate(paste0(format_limits(limits[conflict]), " (chance ", chances, ")")),
    if (length(conflict) > 1) " together", "."
  )
}

conflict_cure <- "Loosen a limit, lower its chance, or add runs to make its fit more precise."

#' @export
print.mixchoice_response_limit <- function(x, ...) {
  print_fields(Limit = format_limit(x))
  invisible(x)
}

format_limit <- function(limit) {
  paste0(
    limit$response %||% limited_noun(limit$fit), " ", format_ends(limit), ", with a chance of ",
    format_percent(limit$chance)
  )
}
