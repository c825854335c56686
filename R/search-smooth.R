# Searching for a model that has a prior of its own: a smooth or a condensed one. Its criteria
# need neither a pilot nor a finish on further draws.

# The draws of an open prior that show where the best blend may lie.
smooth_draws <- 512

search_smooth <- function(job, args, control, call) {
  staged <- with_search_draws(job, smooth_draws, call)
  args$tol <- max(args$tol, least_tol(job))
  fixed <- job$rule_args$fixed_sets %||% numeric()
  serves <- serves_current(job) && !any(is_current(fixed, job_model(job)))
  for (limit in c("max_mixtures", "max_recipes")[serves]) {
    args$rules[[limit]] <- if (!is.null(args$rules[[limit]])) args$rules[[limit]] - 1
  }
  design <- run_stage(job, staged, args, control, call)
  if (!is.null(job$earlier_recipes)) {
    design$mixtures[] <- without_twins(design, job, args$rules, call)
  }
  if (serves) {
    design$mixtures[] <- with_current_served(design, staged, args$threads, call)
  }
  design
}

# The design's alternatives, of which no two recipes are close unless they are the same.
without_twins <- function(design, job, rules, call) {
  region <- ruled_model(job_model(job), job$rules)$region
  args <- c(
    job$earlier_recipes, list(region = region_args(region), rules = rules, sets = sets_args(design))
  )
  points <- exact_points(run_engine("part_twins", args, call), region)
  points <- cbind(job$earlier_recipes$made, obey_rules_exactly(points, region, job))
  points <- unify_columns(points, seq_along(region$ingredients), column_widths(region), 1e-8)
  points[, ncol(job$earlier_recipes$made) + seq_len(design_sets(design) * job$n_alts)]
}

# The design's alternatives, with the current product in the place of some.
with_current_served <- function(design, staged, threads, call) {
  args <- list(
    objective = objective_args(staged, threads, call), sets = sets_args(design),
    n_fixed = count_fixed_sets(staged), tied = !is.null(staged$rules$max_distinct_sets),
    threads = threads
  )
  places <- run_engine("serve", args, call)
  current <- design$model$current$point
  constant <- staged$rules$constant
  design$mixtures[constant, , (places - 1) %/% staged$n_alts + 1] <- current[constant]
  points <- matrix(design$mixtures, length(current))
  points[, places] <- current
  points
}
