# Rules on their way into the engine, and its result on the way back.

# The rules as the engine takes them, with one alternative in each column.
resolve_rules <- function(plan, control, call) {
  rules <- plan$rules
  if (is.null(rules)) {
    return(NULL)
  }
  model <- plan_model(plan)
  points <- function(arg) {
    if (!is.null(rules[[arg]])) t(unique(read_mixtures(rules[[arg]], model$region, arg, call)))
  }
  args <- list(
    fixed_sets = if (!is.null(rules$fixed_sets)) fixed_array(rules$fixed_sets, plan, call),
    fixed_alternative = points("fixed_alternative"), candidates = points("candidates"),
    units = if (!is.null(rules$step)) round(1 / rules$step),
    max_mixtures = rules$max_mixtures, max_distinct_sets = rules$max_distinct_sets
  )
  if (!is.null(args$max_mixtures) && control$method == "exchange") {
    abort("{.arg max_mixtures} needs {.code method = \"auto\"} in {.fn search_control}.", call)
  }
  if (!is.null(args$fixed_sets) && !is.null(args$max_mixtures %||% args$max_distinct_sets)) {
    args$fixed_sets <- merge_near_copies(args$fixed_sets, model)
  }
  check_rules_possible(args, plan, call)
  args
}

# A free search leaves copies of a mixture that differ in the far decimals. They were made as one.
merge_near_copies <- function(mixtures, model) {
  numbers <- mixture_numbers(list(mixtures = mixtures, model = model))
  merged <- matrix(mixtures, nrow(mixtures))[, match(numbers, numbers)]
  if (any(merged != as.vector(mixtures))) {
    inform("Mixtures of {.arg fixed_sets} that are within 0.1% of each other were made equal.")
  }
  replace(mixtures, TRUE, merged)
}

fixed_array <- function(sets, plan, call) {
  sets <- import_mixtures(sets, plan_model(plan), plan$response, "proportion", "fixed_sets", call)
  if (ncol(sets) != plan$n_alts) {
    abort("{.arg fixed_sets} has sets of {ncol(sets)}, so {.arg n_alts} must be too.", call)
  }
  sets
}

# Undoes the rounding error of the engine's coordinates in what the rules prescribe. Fixed points
# are found by value, because under `max_mixtures` they may recur anywhere in the design.
obey_rules_exactly <- function(points, region, rules) {
  engine <- points
  mixture <- seq_along(region$ingredients)
  if (!is.null(rules$units)) {
    points[mixture, ] <- round(points[mixture, ] * rules$units) / rules$units
  }
  if (!is.null(rules$candidates)) {
    nearest <- apply(points, 2, function(point) which.min(colSums(abs(rules$candidates - point))))
    points[] <- rules$candidates[, nearest]
  }
  fixed <- matrix(c(numeric(), rules$fixed_sets, rules$fixed_alternative), nrow(points))
  for (k in which(!duplicated(t(fixed)))) {
    same <- abs(engine - fixed[, k]) <= 1e-9 * pmax(1, abs(fixed[, k]))
    points[, colSums(!same) == 0] <- fixed[, k]
  }
  points[seq_along(rules$fixed_sets)] <- rules$fixed_sets
  points
}
