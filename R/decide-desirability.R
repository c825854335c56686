#' How desirable each value of a response is
#'
#' A list of these takes the place of the fit in [best_mixture()], which then finds the blend with
#' the highest overall desirability. As in Derringer and Suich (1980), that is the weighted
#' geometric mean of the responses' desirabilities, so it is zero if any one is.
#'
#' A desirability rises in a straight line from 0 at `lower` to 1 at `target`, and falls to 0 at
#' `upper`. If the target is one of those ends, it stays 1 beyond that end.
#'
#' The best blend is found from the estimates alone, and often has a response exactly at its target.
#' To keep a response within a limit with a stated probability, add a [response_limit()]. The search
#' covers the region of the fit that has the most process variables, or of the first such fit.
#'
#' @inheritParams response_limit
#' @param lower,upper The ends of the range, on the scale of `predict(fit)`.
#' @param target The best value. By default it is `upper`, so that more is better. Set it equal to
#'   `lower` if less is better.
#' @param weight The response's importance in the geometric mean.
#' @return A `mixchoice_desirability`.
#' @concept analysis
#' @references
#' Derringer, G. and Suich, R. (1980). Simultaneous optimization of several response variables.
#' *Journal of Quality Technology*, 12, 214-219.
#' @export
#' @examples
#' model <- scheffe_model(c("cream", "milk", "syrup"), order = 2)
#' runs <- as.data.frame(mixture_design(model, n_runs = 14, seed = 1))
#' # Both responses are simulated.
#' runs$liking <- with(runs, 4 + 3 * cream + 6 * cream * syrup + rnorm(14, sd = 0.2))
#' runs$viscosity <- with(runs, 500 + 3000 * cream + 800 * syrup + rnorm(14, sd = 60))
#' best_mixture(list(
#'   desirability(fit_mixture(runs, model, "liking"), 5, 9, weight = 2),
#'   desirability(fit_mixture(runs, model, "viscosity"), 1200, 2600, target = 1800)
#' ))
desirability <- function(fit, lower, upper, target = NULL, weight = 1) {
  call <- current_env()
  check_not_passes(check_fit(fit), "fit", call)
  lower <- check_end(lower, "lower", call, finite = TRUE)
  upper <- check_end(upper, "upper", call, finite = TRUE)
  check_ends(lower, upper, call)
  target <- check_end(target %||% upper, "target", call)
  if (target < lower || target > upper) {
    abort("{.arg target} must lie from {lower} to {upper}, but is {target}.", call)
  }
  new_object(
    "desirability",
    fit = fit, lower = lower, upper = upper, target = target, weight = check_positive(weight)
  )
}

desirability_of <- function(part, values) {
  target <- part$target
  ramp <- function(end) if (end == target) 1 else (values - end) / (target - end)
  pmax(pmin(ramp(part$lower), ramp(part$upper), 1), 0)
}

# `values` has a vector for each of the `targets`, whose weights sum to one.
overall_desirability <- function(targets, values) {
  Reduce(
    `*`,
    Map(
      function(part, own) desirability_of(part, own)^part$weight, targets, values
    )
  )
}

format_desirability <- function(part) {
  ends <- format_number(c(part$lower, part$upper, part$target), 12)
  if (part$target == part$upper) {
    paste("up from", ends[[1]], "to", ends[[2]])
  } else if (part$target == part$lower) {
    paste("down from", ends[[2]], "to", ends[[1]])
  } else {
    paste(ends[[3]], "within", ends[[1]], "to", ends[[2]])
  }
}

#' @export
print.mixchoice_desirability <- function(x, ...) {
  print_fields(
    Desirability = paste0(
      fit_words(x$fit)$noun, " ", format_desirability(x), ", with weight ", x$weight
    )
  )
  invisible(x)
}
