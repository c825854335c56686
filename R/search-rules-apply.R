# Converting design rules for the engine, and making its result obey them exactly.

# A search cannot move an alternative to the current product, so this adds the product to the rules
# as a fixed alternative or a fixed set.
with_current_product <- function(rules, job, call) {
  model <- job_model(job)
  if (is.null(model$current) || serves_current(job)) {
    return(rules)
  }
  rules <- rules %||% design_rules()
  fixed <- suppressMessages(c(
    numeric(), if (!is.null(rules$fixed_sets)) fixed_array(rules$fixed_sets, job, call),
    rule_points(rules, "fixed_alternative", model, call)
  ))
  if (any(is_current(fixed, model))) {
    return(rules)
  }
  if (!is.null(rules$fixed_alternative) || (job$n_alts == 1 && !is.null(rules$fixed_sets))) {
    abort(c(
      "The model has a current product, but {.arg rules} hold other alternatives fixed instead.",
      i = "Put it in {.arg fixed_sets}, or leave {.arg current} out of the model."
    ), call)
  }
  current <- mixture_table(model$current$point, model$region)
  if (job$n_alts == 1) {
    inform("The current product is the first {job_response(job)$unit}.")
    return(replace(rules, "fixed_sets", list(cbind(job_response(job)$labels(1, 1), current))))
  }
  inform("The current product is the first alternative of every new set.")
  replace(rules, "fixed_alternative", list(current))
}

# Whether the search itself chooses which sets include the current product. The product counts
# towards any limit on the number of blends, so the remaining blends must still fill a set. If a
# process variable is `constant` within sets, the other blends of a set take the product's value of
# it, so that value must be allowed for them.
serves_current <- function(job) {
  model <- job_model(job)
  rules <- job$rules
  may_serve <- all_have_own_priors(job$scenarios) && job$n_alts > 1 && !has_block_rules(rules)
  if (!may_serve || is.null(model$current)) {
    return(FALSE)
  }
  region <- step_region(model$region, rules$step, NULL)
  may_share <- function(name) {
    is.null(rules$candidates) && allows_value(region, name, model$current$point[[name]])
  }
  most_blends <- min(rules$max_mixtures, rules$max_recipes, Inf)
  is.null(rules$fixed_alternative) && most_blends > job$n_alts &&
    all(vapply(intersect(rules$constant, names(region$process)), may_share, NA))
}

# Reads the alternatives in the rule `arg` into a matrix, with one in each column.
rule_points <- function(rules, arg, model, call) {
  if (!is.null(rules[[arg]])) {
    t(unique(read_alternatives(rules[[arg]], model, arg, call, cure = current_cure)))
  }
}

# The rules with their alternatives read and their steps worked out.
resolve_rules <- function(job, control, call) {
  rules <- job$rules
  if (is.null(rules)) {
    return(NULL)
  }
  model <- job_model(job)
  region <- ruled_model(model, rules, call)$region
  check_known(rules$constant, names(region$process), "constant", "the process variables", call)
  candidates <- if (!is.null(rules$candidates)) {
    t(unique(read_mixtures(rules$candidates, region, "candidates", call)))
  }
  args <- c(unclass(rules)[intersect(names(rules), c(tying_rules, "max_distinct_sets"))], list(
    fixed_sets = if (!is.null(rules$fixed_sets)) fixed_array(rules$fixed_sets, job, call),
    fixed_alternative = rule_points(rules, "fixed_alternative", model, call),
    candidates = if (!is.null(candidates)) allowed_candidates(candidates, region, call),
    steps = ingredient_steps(region, rules$step, call)
  ))
  tying <- names(Filter(Negate(is.null), args[tying_rules]))
  args[c("per_block", "max_per_block")] <- resolve_block_rules(rules, region, call)
  if (length(tying) > 0 && control$method == "exchange") {
    abort("{.arg {tying[[1]]}} needs {.code method = \"auto\"} in {.fn search_control}.", call)
  }
  args$fixed_sets <- merge_near_copies(args, model)
  check_block_rules(args, job, call)
  check_rules_possible(args, job, call)
  args
}

# These rules make several design points move together, which coordinate exchange alone cannot do.
tying_rules <- c("max_mixtures", "max_recipes", "constant", "per_block", "max_per_block")

allowed_candidates <- function(candidates, region, call) {
  allowed <- meets_limit(candidates, region)
  if (!any(allowed)) {
    faults <- c(
      max_ingredients = "more than {.arg max_ingredients} ingredients",
      min_amount = "less of an ingredient than {.arg min_amount}"
    )[presence_rules_of(region)]
    abort(paste0("All {.arg candidates} have ", paste(faults, collapse = ", or "), "."), call)
  }
  candidates[, allowed, drop = FALSE]
}

# An unrestricted search leaves replicates of a mixture that differ in their last decimals. They
# were prepared as one mixture, so they are made equal before they are counted.
merge_near_copies <- function(rules, model) {
  sets <- rules$fixed_sets
  if (is.null(sets) || is.null(c(rules$max_mixtures, rules$max_distinct_sets, rules$max_recipes))) {
    return(sets)
  }
  widths <- point_widths(sets, model$region)
  merged <- unify_columns(matrix(sets, nrow(sets)), TRUE, widths, 1e-3)
  if (!is.null(rules$max_recipes)) {
    merged <- unify_columns(merged, seq_along(model$region$ingredients), widths, 1e-3)
  }
  if (any(merged != as.vector(sets))) {
    inform("Mixtures of {.arg fixed_sets} that are within 0.1% of each other were made equal.")
  }
  replace(sets, TRUE, merged)
}

# Finds the columns that agree in these `rows` to within `share` times the `widths`, and gives them
# all the first such column's values in those rows.
unify_columns <- function(points, rows, widths, share) {
  numbers <- group_columns((points / widths)[rows, , drop = FALSE], share)
  points[rows, ] <- points[rows, match(numbers, numbers)]
  points
}

fixed_array <- function(sets, job, call) {
  sets <- import_mixtures(sets, job_model(job), job$response, "proportion", "fixed_sets", call)
  if (ncol(sets) != job$n_alts) {
    abort("{.arg fixed_sets} has sets of {ncol(sets)}, so {.arg n_alts} must be too.", call)
  }
  sets
}

# Undoes the rounding error of the engine's coordinates in what the rules prescribe. Fixed points
# are found by value, because under `max_mixtures` they may recur anywhere in the design.
obey_rules_exactly <- function(points, region, job) {
  rules <- job$rule_args
  engine <- points
  points <- exact_on_candidates(points, rules$steps, rules$candidates)
  fixed <- fixed_points(rules, region)
  for (k in which(!duplicated(t(fixed)))) {
    same <- abs(engine - fixed[, k]) <= 1e-9 * pmax(region_total(region), abs(fixed[, k]))
    points[, colSums(!same) == 0] <- fixed[, k]
  }
  if (!is.null(rules$fixed_alternative)) {
    points[, seq(1, ncol(points), job$n_alts)] <- rules$fixed_alternative
  }
  points[seq_along(rules$fixed_sets)] <- rules$fixed_sets
  if (!is.null(c(rules$max_recipes, rules$max_per_block))) {
    points <- unify_columns(points, seq_along(region$ingredients), column_widths(region), 1e-9)
  }
  for (row in match(rules$per_block, region_columns(region))) {
    points <- unify_columns(points, row, column_widths(region), 1e-9)
  }
  points
}
