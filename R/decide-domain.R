# Limits on a decision: another region, fixed settings, rules and limits on other responses.

# The `region` to look in, any `steps`, `candidates` or `subject_to`, whether it `holds_current`,
# and the limits in `words`. NULL if there are no limits.
decision_domain <- function(model, decision, call) {
  region <- decision$region
  at <- decision[["at"]]
  rules <- decision$rules
  subject_to <- decision$subject_to
  if (length(c(region, at, rules, subject_to)) == 0) {
    return(NULL)
  }
  own <- model$region
  wanted <- if (!is.null(region)) adopt_region(region, own, call)
  other <- fix_columns(wanted %||% own, at, own, !is.null(region), call)
  recipe <- only_recipe(replace(other, "upper", list(present_upper(other))), at, call)
  other <- if (is.null(recipe)) with_reach(other, call) else recipe_region(recipe, other, own)
  check_recipe_allowed(recipe, wanted, call)
  check_defined(model, other, if (is.null(region)) "at" else "region", call)
  step <- if (is.list(rules$step)) rules$step[!names(rules$step) %in% names(at)] else rules$step
  other <- step_region(limit_region(other, rules, call), step, call)
  other[c("limit", "floors")[!is.null(recipe)]] <- NULL
  check_reaches(subject_to, other, call)
  candidates <- rules$candidates %||% recipe
  list(
    region = other, steps = if (is.null(recipe)) ingredient_steps(other, step, call),
    candidates = if (!is.null(candidates)) domain_candidates(candidates, other, recipe, call),
    subject_to = subject_to, holds_current = holds_current(model, wanted, at, rules),
    words = c(domain_words(region, own, at, rules), format_limits(subject_to))
  )
}

# Whether a current product meets what the user asked for. Steps and candidates say what can be
# made anew, so they do not rule it out.
holds_current <- function(model, wanted, at, rules) {
  point <- model$current$point
  if (is.null(point)) {
    return(NA)
  }
  at[] <- lapply(names(at), at_value, at = at, region = model$region)
  least <- point[names(rules$min_amount)]
  all(
    is.null(wanted) || holds_points(wanted, t(point)),
    holds_levels(wanted, t(point)),
    is_current(replace(point, names(at), as.double(at)), model),
    meets_families(cbind(point), ingredient_families(rules, model$region), model$region),
    least == 0 | least >= (1 - float_noise) * rules$min_amount
  )
}

domain_words <- function(region, own, at, rules) {
  c(
    if (!is.null(region)) region_changes(region, own),
    if (length(at) > 0) paste(names(at), "=", format_number(at, 7)),
    if (length(rules) > 0) format.mixchoice_rules(rules)
  )
}

# In words, what another region says that the model's `own` does not.
region_changes <- function(other, own) {
  fields <- region_fields(other)
  new <- setdiff(fields, region_fields(own))
  paste(if (length(new) > 0) new else fields, collapse = "; ")
}

# Expresses another region in the columns of the model's `own` region. Ingredients that the model
# holds fixed stay fixed, and process variables that the other region lacks keep their ranges.
adopt_region <- function(other, own, call) {
  other <- with_own_ingredients(other, own, call)
  check_known(names(other$process), names(own$process), "region", "the fit's settings", call)
  if (region_total(other) != region_total(own)) {
    abort(
      "{.arg region} sums to {region_total(other)}, but the fit's to {region_total(own)}.", call
    )
  }
  region <- replace(own, c("lower", "upper"), other[c("lower", "upper")])
  region$constraints <- other$constraints
  if (!is.null(other$equalities)) {
    region$equalities <- join_constraints(own$equalities, other$equalities)
  }
  for (name in names(other$process)) {
    region$process[[name]] <- adopt_setting(other$process[[name]], own$process[[name]], name, call)
  }
  fix_columns(region, as.list(own$lower[is_fixed(own)]), own, TRUE, call)
}

# A region need not name the ingredients that the study has dropped.
with_own_ingredients <- function(other, own, call) {
  gained <- setdiff(other$ingredients, own$ingredients)
  if (length(gained) > 0) {
    abort(c(
      "{.arg region} has {.val {gained}}, which the fit lacks.",
      i = "To add an ingredient, make a region with the old one as {.arg earlier}, and fit the same
           data to a model of that region."
    ), call)
  }
  match_names(union(other$ingredients, own$dropped), own$ingredients, "region", "fit", call)
  other <- with_ingredients(other, own$ingredients)
  back <- own$dropped[other$reach[own$dropped, "lower"] > 0]
  if (length(back) > 0) {
    abort(c(
      "{.arg region} asks for {.val {back}}, which the study has dropped.",
      i = "Leave it out of {.arg region}. To bring it back, fit the data to a model that has it."
    ), call)
  }
  other$upper[own$dropped] <- own$upper[own$dropped]
  other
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
  at <- Map(check_fixed_value, as.list(at), names(at), list(region), list(call))
  back <- intersect(names(at), region$dropped)
  if (any(unlist(at[back]) > 0)) {
    abort("{.arg at} asks for {.val {back}}, which the study has dropped.", call)
  }
  at[setdiff(names(at), back)]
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

# A level is given by its number.
at_value <- function(at, name, region) {
  levels <- region$process[[name]]
  if (is.character(levels)) match(at[[name]], levels) else at[[name]]
}

# If the region is `binding`, each value has to lie within it.
fix_columns <- function(region, at, own, binding, call) {
  for (name in names(at)) {
    variable <- region$process[[name]]
    value <- at_value(at, name, region)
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

# What the limits cost, against the `unlimited` optimum in the model's own region.
limit_elements <- function(decision, found, call) {
  unlimited <- replace(decision, "domain", list(NULL))
  estimate <- decision$surface$estimate
  if (decision$products > 1) {
    free <- find_best(unlimited, estimate, call)
    cost <- list(gain = free$values - found$values[[1]], se = NA_real_)
  } else {
    free <- find_best(unlimited, average_draws(estimate), call)
    cost <- gain_between(decision, found$points[, 1], free$points, call)
  }
  list(
    limits = decision$domain$words,
    unlimited = mixture_table(free$points, decision$surface$model$region),
    cost = if (abs(cost$gain) > surface_noise(decision, call)) cost$gain else 0, cost_se = cost$se
  )
}
