# Limits on a decision: another region, fixed settings and rules.

# As find_optima() takes it, with the limits in `words`; NULL if there are none.
decision_domain <- function(model, region, at, rules, call) {
  rules <- check_rules(rules, call)
  rules <- Filter(Negate(is.null), rules[c("step", "candidates", "max_ingredients", "among")])
  if (length(c(region, at, rules)) == 0) {
    return(NULL)
  }
  own <- model$region
  other <- if (is.null(region)) own else adopt_region(as_region(region, call = call), own, call)
  at <- check_at(at, own, call)
  other <- with_reach(fix_columns(other, at, own, !is.null(region), call), call)
  check_defined(model, other, if (is.null(region)) "at" else "region", call)
  step <- if (is.list(rules$step)) rules$step[!names(rules$step) %in% names(at)] else rules$step
  other <- step_region(limit_region(other, rules, call), step, call)
  list(
    region = other, steps = ingredient_steps(other, step, call),
    candidates = if (!is.null(rules$candidates)) domain_candidates(rules$candidates, other, call),
    words = c(
      if (!is.null(region)) region_changes(as_region(region), own),
      if (length(at) > 0) paste(names(at), "=", format_number(at, 7)),
      if (length(rules) > 0) format.mixchoice_rules(rules)
    )
  )
}

# In words, what another region says that the model's `own` does not.
region_changes <- function(other, own) {
  fields <- region_fields(other)
  new <- setdiff(fields, region_fields(own))
  paste(if (length(new) > 0) new else fields, collapse = "; ")
}

# Another region in the columns of the model's `own`. What the model holds fixed stays so, and
# process variables that the other lacks stay as they are.
adopt_region <- function(other, own, call) {
  place <- match_names(other$ingredients, own$ingredients, "region", "fit", call)
  check_known(names(other$process), names(own$process), "region", "the fit's settings", call)
  if (region_total(other) != region_total(own)) {
    abort(
      "{.arg region} sums to {region_total(other)}, but the fit's to {region_total(own)}.", call
    )
  }
  reorder <- function(constraints) {
    if (!is.null(constraints)) {
      replace(constraints, "coefficients", list(constraints$coefficients[, place, drop = FALSE]))
    }
  }
  region <- own
  region[c("lower", "upper")] <- list(other$lower[place], other$upper[place])
  region$constraints <- reorder(other$constraints)
  if (!is.null(other$equalities)) {
    region$equalities <- join_constraints(own$equalities, reorder(other$equalities))
  }
  for (name in names(other$process)) {
    region$process[[name]] <- adopt_setting(other$process[[name]], own$process[[name]], name, call)
  }
  fix_columns(region, as.list(own$lower[is_fixed(own)]), own, TRUE, call)
}

adopt_setting <- function(other, own, name, call) {
  if (is.numeric(other) != is.numeric(own)) {
    abort("{.val {name}} must be numeric in both {.arg region} and the fit, or in neither.", call)
  }
  if (is.numeric(own)) {
    return(other)
  }
  check_known(other, own, "region", paste("the levels of", name), call)
  structure(own, steps = sort(match(other, own)))
}

check_at <- function(at, region, call) {
  if (length(at) == 0 && !is.function(at) && !is.environment(at)) {
    return(list())
  }
  if (!(is.list(at) || is.atomic(at)) || !is_alternative(as.list(at))) {
    abort_must(at, "a named list of settings, such as `list(heat = 180)`", "at", call)
  }
  check_known(check_names(names(at), "at", call), region_columns(region), "at", "the columns", call)
  Map(check_fixed_value, as.list(at), names(at), list(region), list(call))
}

check_fixed_value <- function(value, name, region, call) {
  levels <- region$process[[name]]
  arg <- paste0("at$", name)
  if (is.character(levels)) {
    return(check_choice(as.character(value), levels, arg, call))
  }
  value <- check_magnitude(check_numbers(value, arg, call), arg, call, 1e100)
  if (is.null(levels)) check_positive(value, TRUE, arg = arg, call = call) else as.double(value)
}

# If the region is `binding`, each value has to lie within it.
fix_columns <- function(region, at, own, binding, call) {
  for (name in names(at)) {
    variable <- region$process[[name]]
    value <- if (is.character(variable)) match(at[[name]], variable) else at[[name]]
    held <- is.null(variable) && is_fixed(own)[[name]]
    if ((binding || held) && !allows_value(region, name, value)) {
      holder <- if (binding) "{.arg region}" else "the fit, which has it fixed,"
      abort(paste("{name} has to be {at[[name]]}, but", holder, "does not allow that."), call)
    }
    if (is.null(variable)) {
      region$lower[[name]] <- region$upper[[name]] <- value
    } else {
      attr(region$process[[name]], "steps") <- value
    }
  }
  region
}

allows_value <- function(region, name, value) {
  variable <- region$process[[name]] %||% c(region$lower[[name]], region$upper[[name]])
  if (is.character(variable)) {
    return(value %in% (allowed_values(variable) %||% value))
  }
  abs(nearest_setting(value, variable) - value) <= float_noise * max(abs(variable))
}

domain_candidates <- function(candidates, region, call) {
  points <- unique(read_mixtures(candidates, open_region(region), "candidates", call))
  allowed <- holds_points(region, points) & meets_limit(t(points), region)
  for (name in names(Filter(is.character, region$process))) {
    allowed <- allowed & allows_value(region, name, points[, name])
  }
  if (!any(allowed)) {
    abort("None of the {.arg candidates} lies in the region and meets the other limits.", call)
  }
  t(points[allowed, , drop = FALSE])
}

# What the limits cost, against the `unlimited` optimum in the model's own region.
limit_elements <- function(fit, found, products, sign, domain, call) {
  estimate <- fit_draws(fit)
  if (products > 1) {
    free <- optimum_range(fit$model, estimate, products, call)
    cost <- c(free$values - found$values[[1]], NA)
  } else {
    free <- optimum_points(utility_fit(fit)$model, sign * average_draws(estimate), call)
    fitted <- fitted_utilities(fit, cbind(free$points, found$points[, 1]), NULL, call)
    cost <- c(-sign * diff(fitted$utility), sqrt(sum(diff(fitted$errors)^2)) + unknown_error(fit))
  }
  list(
    limits = domain$words, unlimited = mixture_table(free$points, fit$model$region),
    cost = if (abs(cost[[1]]) > 1e-7) unname(cost[[1]]) else 0, cost_se = unname(cost[[2]])
  )
}

# Beyond the study's regions, or well beyond the range that its data have of some column.
warn_if_untested <- function(points, fit, call) {
  region <- fit$model$region
  points <- structure(t(points), dimnames = list(NULL, region_columns(region)))
  inside <- lapply(region_history(region), function(studied) {
    studied$process <- lapply(studied$process, as.vector)
    holds_points(studied, points)
  })
  tested <- tested_ranges(fit, call)
  slack <- 0.1 * column_widths(region)[colnames(tested)]
  values <- t(points[, colnames(tested), drop = FALSE])
  beyond <- colSums(values < tested[1, ] - slack | values > tested[2, ] + slack) > 0
  outside <- which(!Reduce(`|`, inside) | beyond)[1]
  if (!is.na(outside)) {
    warn(c(
      "The best blend lies outside what was tested, so its utility is an extrapolation.",
      x = "It has {format_point(points[outside, ], region)}.",
      i = "The study had {format_tested(tested, region)}."
    ))
  }
}

format_tested <- function(tested, region) {
  spans <- paste(colnames(tested), format_number(tested[1, ]), "to", format_number(tested[2, ]))
  enumerate(c(spans, region$constraints$label))
}

# The least and the most of each numeric column, in the data or else in the region.
tested_ranges <- function(fit, call) {
  region <- fit$model$region
  if (is.null(fit[["data"]])) {
    settings <- vapply(Filter(is.numeric, region$process), as.vector, numeric(2))
    return(cbind(t(region$reach), settings))
  }
  points <- if (is_measured(fit)) {
    suppressMessages(read_runs(fit$data, fit$model, fit$response, character(), call))$points
  } else {
    stored_answers(fit, call)$points
  }
  apply(points[!is_current(t(points), fit$model), numeric_names(region), drop = FALSE], 2, range)
}
