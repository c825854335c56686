# Refusing rules that no design can obey. The errors give the smallest value that would work.

check_rules_possible <- function(rules, job, call) {
  check_rules_agree(rules, job, call)
  for (scenario in job$scenarios) {
    check_identifiable(scenario$model, rules, job, call)
  }
  fixed <- fixed_summary(rules, job, call)
  new_sets <- ceiling(fixed$lacking / fixed$rank_of_new_set)
  response <- job_response(job)
  why <- paste0(
    "That includes ", count_of(fixed$n_sets, paste("fixed", response$unit)), ", and new ones",
    if (fixed$lacking > 0) paste(" that identify", count_of(fixed$lacking, "coefficient")), "."
  )
  check_at_least(job$n_sets, fixed$n_sets + max(1, new_sets), response$size_arg, why, call)
  model <- job_model(job)
  # Otherwise the new sets could all be copies of fixed ones.
  apart <- c(rules$fixed_alternative, rules$constant, model$region$earlier, model$current)
  new_kinds <- max(new_sets, length(apart) > 0)
  check_at_least(
    rules$max_distinct_sets, fixed$n_distinct_sets + new_kinds,
    "max_distinct_sets", "That includes any fixed sets, and enough to identify all coefficients.",
    call
  )
  check_at_least(
    rules$max_mixtures, max(fixed$n_mixtures + fixed$mixtures_lacking, job$n_alts), "max_mixtures",
    "That includes any fixed mixtures, and enough to fill a set and identify all coefficients.",
    call
  )
  check_at_least(
    rules$max_recipes, least_recipes(rules, fixed, job), "max_recipes",
    "That includes any fixed recipes, and enough to fill a set and identify all coefficients.", call
  )
}

check_rules_agree <- function(rules, job, call) {
  for (arg in c("fixed_alternative", "constant")[job$n_alts < 2]) {
    if (!is.null(rules[[arg]])) {
      cure <- c(fixed_alternative = "Use {.arg fixed_sets}.", constant = "Leave it out.")[[arg]]
      abort(paste("{.arg {arg}} is for choice sets of two or more.", cure), call)
    }
  }
  if (NCOL(rules$fixed_alternative) > 1) {
    abort(
      "{.arg fixed_alternative} must be one mixture, not {ncol(rules$fixed_alternative)}.",
      call
    )
  }
  clashes <- c(
    fixed_alternative = "Every set would have that alternative's setting. Use {.arg fixed_sets}.",
    max_mixtures = "Each setting would need mixtures of its own. Use {.arg max_recipes}."
  )
  for (arg in names(clashes)[!is.null(rules$constant)]) {
    if (!is.null(rules[[arg]])) {
      abort(c("{.arg constant} cannot go with {.arg {arg}}.", i = clashes[[arg]]), call)
    }
  }
}

least_recipes <- function(rules, fixed, job) {
  region <- job_model(job)$region
  if (length(region$process) == 0) {
    return(max(fixed$n_mixtures + fixed$mixtures_lacking, job$n_alts))
  }
  mixture <- seq_along(region$ingredients)
  needed <- vapply(job$scenarios, function(scenario) recipes_needed(scenario$model), 1)
  points <- fixed_points(rules, region)
  all_constant <- all(names(region$process) %in% rules$constant)
  max(needed, nrow(unique(t(points[mixture, , drop = FALSE]))), all_constant * job$n_alts)
}

check_at_least <- function(value, least, arg, why, call) {
  if (!is.null(value) && value < least) {
    abort(c("{.arg {arg}} must be at least {least}, not {value}.", i = "{why}"), call)
  }
}

fixed_points <- function(rules, region) {
  matrix(c(numeric(), rules$fixed_sets, rules$fixed_alternative), length(region_columns(region)))
}

# What the fixed sets and the fixed alternative hold, and what they leave for new sets to identify.
fixed_summary <- function(rules, job, call) {
  points <- fixed_points(rules, job_model(job)$region)
  sets <- matrix(c(numeric(), rules$fixed_sets), nrow(points) * job$n_alts)
  relative <- job$n_alts - job_rank(job)
  lacking <- function(mixtures, n_alts) {
    max(vapply(job$scenarios, function(scenario) {
      args <- list(design = list(
        problem = problem_args(scenario$model, job$response, NULL),
        sets = list(mixtures = engine_points(mixtures, scenario$model), n_alts = n_alts)
      ))
      rank <- if (ncol(mixtures) > 0 && n_alts > relative) run_engine("rank", args, call) else 0
      max(0, length(terms_needed(scenario$model, job$response)) - rank)
    }, 1))
  }
  # Mixtures identify the most coefficients when all are compared in one set. If only differences
  # are observed, the first mixture identifies none.
  together <- lacking(points, if (relative == 1) ncol(points) else 1)
  list(
    n_sets = ncol(sets), n_distinct_sets = nrow(unique(t(sets))),
    n_mixtures = nrow(unique(t(points))), lacking = lacking(sets, job$n_alts),
    rank_of_new_set = job$n_alts - max(relative, !is.null(rules$fixed_alternative)),
    mixtures_lacking = together + relative * (ncol(points) == 0)
  )
}
