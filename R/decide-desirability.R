#' @rdname response_limit
#' @export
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
