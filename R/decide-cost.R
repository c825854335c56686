# What liking is traded against. A *cost* has a `name`, either a `formula` or a `fit`, and a `sign`
# that is 1 if it is to be low and -1 if high.

check_cost <- function(cost, model, arg, call, sign = 1) {
  if (is_object(cost, "fit")) {
    check_not_passes(check_fit(cost, arg, call), arg, call)
    part <- named_responses(list(list(fit = cost, sign = sign)), model$region, arg, call)
    return(c(part[[1]], name = names(part)))
  }
  if (is_object(cost, "cost")) {
    return(compiled_cost(cost, model$region, arg, sign, call))
  }
  if (missing(cost) || !inherits(cost, "formula")) {
    abort_must(cost, "a formula such as `~ 2 * sugar + 5 * juice`, or a fit", arg, call)
  }
  formula <- compile_formula(cost, model$region, arg, call)
  is_column <- formula$text %in% formula$columns
  name <- if (length(cost) == 3) deparse1(cost[[2]]) else if (is_column) formula$text else "cost"
  list(formula = formula, sign = sign, name = name)
}

# A study keeps its formula as it was compiled, perhaps for an earlier region.
compiled_cost <- function(cost, region, arg, sign, call) {
  steps <- cost$formula$steps
  used <- cost$formula$columns[steps[2, steps[1, ] == 1] + 1]
  check_known(used, region_columns(region), arg, "the amounts and settings", call)
  replace(unclass(cost), "sign", sign)
}

# The cost as one of the `parts` of R/decide-responses.R; none for a formula.
cost_parts <- function(cost) {
  if (!is.null(cost$fit)) stats::setNames(list(cost), cost$name)
}

# Refuses a cost that has no value somewhere in the `region` that is searched.
check_cost_reaches <- function(cost, region, call) {
  check_reaches(cost_parts(cost), region, call)
  if (is.null(cost$formula)) {
    return(invisible())
  }
  points <- exact_points(sample_mixtures(region, 200, 1, call), region)
  for (k in which(!is_fixed(region) & region$reach[, "lower"] == 0)) {
    points[k, k] <- 0
  }
  if (!isTRUE(all(abs(formula_values(cost$formula, points, region, call)) < 1e100))) {
    abort(c(
      "{.code {cost$formula$text}} has no finite value for some blends of the region.",
      i = "Look for a logarithm of zero or a division by it, and give that amount a lower bound."
    ), call)
  }
}

# As LossArgs in the binding. A fit may have `draws` of its mean coefficients.
cost_args <- function(cost, region, call, draws = NULL) {
  if (is.null(cost$formula)) {
    draws <- draws %||% average_draws(fit_surface(cost$fit)$estimate)
    return(list(fit = predictor_args(cost$fit, region, call, cost$sign * draws)))
  }
  cost$formula$steps <- step_of("*")(cost$formula$steps, constant_step(cost$sign))
  list(formula = formula_args(cost$formula, region))
}

# As predict_response(). A formula has NA for its standard error.
predict_cost <- function(cost, points, region, call) {
  if (is.null(cost$formula)) {
    return(predict_response(cost$fit, points, region, call))
  }
  data.frame(estimate = formula_values(cost$formula, points, region, call), se = NA_real_, df = Inf)
}

# The `saving` from one alternative to another, and its `se`.
saving_between <- function(cost, from, to, region, call) {
  values <- cost$sign * predict_cost(cost, cbind(from, to), region, call)$estimate
  se <- NA_real_
  if (is.null(cost$formula)) {
    surface <- fit_surface(cost$fit)
    at <- engine_points(own_points(cost$fit, cbind(from, to), region), surface$model)
    se <- surface_changes(surface, at[, 1], at[, 2], call)$se
  }
  saving <- values[[1]] - values[[2]]
  list(saving = saving * (abs(saving) > 1e-12 * max(abs(values))), se = se)
}

# Two costs that differ by less than this are equal.
cost_noise <- function(cost, region, call) {
  points <- exact_points(sample_mixtures(region, 50, 1, call), region)
  values <- predict_cost(cost, points, region, call)
  max(1e-5 * diff(range(values$estimate)), 1e-12 * abs(values$estimate))
}

# The fit that is optimised, as a cost.
liking_as_cost <- function(decision) {
  list(fit = decision$fit, sign = -decision$sign)
}

format_cost <- function(cost) {
  text <- cost$formula$text
  if (is.null(text) || text == cost$name) cost$name else paste0(cost$name, " (", text, ")")
}
