# Decisions whose recipe is given: by `at`, or as a list of candidates.

# The recipe that `at` and a region leave, if they leave exactly one; otherwise NULL. The bounds of
# the fixed ingredients have been set to their amounts.
only_recipe <- function(region, at, call) {
  total <- region_total(region)
  named <- intersect(region$ingredients, names(at))
  if (length(named) == 0) {
    return(NULL)
  }
  if (all(is_fixed(region))) {
    return(whole_recipe(region, call))
  }
  if (sum(unlist(at[named])) > total * (1 + solver_noise)) {
    abort("The amounts in {.arg at} sum to {sum(unlist(at[named]))}, which is over {total}.", call)
  }
  q <- length(region$ingredients)
  as_rows <- function(constraints) {
    if (length(constraints$limit) > 0) t(cbind(constraints$coefficients, constraints$limit / total))
  }
  bounds <- list(coefficients = rbind(-diag(q), diag(q)), limit = c(-region$lower, region$upper))
  binding <- c(region$lower > 0, region$upper < total)
  inequalities <- cbind(as_rows(bounds)[, binding, drop = FALSE], as_rows(region$constraints))
  args <- list(
    n_ingredients = q, inequalities = inequalities, equalities = as_rows(region$equalities)
  )
  # Only a region with no interior is tested, because listing the vertices of another could be slow.
  is_roomy <- !inherits(try(with_reach(region, call), silent = TRUE), "try-error")
  shares <- if (!is_roomy) run_engine("only_mixture", args, call)
  if (length(shares) > 0) {
    recipe <- stats::setNames(round(total * shares, 12 - floor(log10(total))), region$ingredients)
    replace(recipe, is_fixed(region), region$lower[is_fixed(region)])
  }
}

# The recipe when every ingredient is fixed. As when only one is fixed, it may violate the region's
# inequalities.
whole_recipe <- function(region, call) {
  open <- replace(open_region(region), "process", list(list()))
  open$equalities <- region$equalities
  open$reach <- cbind(lower = open$lower, upper = open$upper)
  off <- abs(sum(region$lower) / region_total(region) - 1)
  if (off > rounding_slack(t(region$lower) / region_total(region))) {
    abort(c(
      "The recipe in {.arg at} sums to {format_number(sum(region$lower), 7)}, not
       {region_total(region)}.",
      i = "Correct the amounts, or leave one ingredient out so that it makes up the rest."
    ), call)
  }
  read_mixtures(region$lower, open, "at", call)[1, ]
}

# A region that the user gives is binding, unlike the model's own.
check_recipe_allowed <- function(recipe, region, call) {
  if (!is.null(recipe) && !is.null(region) && !in_region(t(recipe), region, solver_noise)) {
    abort("The recipe in {.arg at} breaks a constraint of {.arg region}.", call)
  }
}

# A region that the engine can work in, and that holds the recipe. Only its settings matter.
recipe_region <- function(recipe, region, own) {
  fixed <- is_fixed(own)
  region$lower <- own$lower * fixed
  region$upper <- replace(own$upper, !fixed, region_total(own))
  region[c("constraints", "equalities")] <- NULL
  region$reach <- cbind(lower = recipe, upper = recipe)
  region
}

# Whether each alternative (a column) lies in the region, and on any grid or list of the rules.
is_allowed <- function(points, region, rules, call, slack = float_noise) {
  allowed <- holds_points(region, t(points), slack) & holds_levels(region, t(points)) &
    meets_limit(points, region)
  steps <- ingredient_steps(region, rules$step, call)
  for (k in which(steps > 0)) {
    allowed <- allowed & is_multiple(points[k, ], steps[[k]])
  }
  if (!is.null(rules$candidates)) {
    keys <- function(rows) blend_keys(rows, region, 1e-7, column_widths(region))
    allowed <- allowed & keys(t(points)) %in% keys(data.matrix(rules$candidates))
  }
  allowed
}

# The candidates that meet the limits, in a column each. A setting that they do not list is NA.
domain_candidates <- function(candidates, region, recipe, call) {
  table <- as_table(candidates, "candidates", call)
  settings <- as.character(names(region$process))
  free <- settings[is.na(find_columns(table, settings, "candidates", call))]
  points <- unique(read_mixtures(table, open_region(region), "candidates", call, optional = TRUE))
  listed <- replace(region, "process", list(region$process[setdiff(settings, free)]))
  allowed <- is_allowed(
    t(points[, region_columns(listed), drop = FALSE]), listed, NULL, call, solver_noise
  )
  if (!is.null(recipe)) {
    gaps <- abs(t(points[, names(recipe), drop = FALSE]) - recipe)
    slack <- amount_slack(replace(region, c("lower", "upper"), list(recipe)), solver_noise)
    allowed <- allowed & colSums(gaps > slack) == 0
  }
  if (!any(allowed)) {
    abort("None of the {.arg candidates} lies in the region and meets the other limits.", call)
  }
  points[, free] <- NA
  t(points[allowed, , drop = FALSE])
}
