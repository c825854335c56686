# Searching for a model that has a prior of its own: a smooth one, or that of a later round. Its
# criteria need neither a pilot nor a finish on further draws.

# The draws of an open prior that show where the best blend may lie.
smooth_draws <- 512

search_smooth <- function(plan, args, control, call) {
  aim <- with_search_draws(plan, smooth_draws, call)
  # Its terms are costly, and a design within a thousandth of the best is as good.
  args$tol <- max(args$tol, 1e-3)
  args$effort <- args$effort * 0.1
  fixed <- plan$rule_args$fixed_sets %||% numeric()
  serves <- serves_current(plan) && !any(is_current(fixed, plan_model(plan)))
  for (limit in c("max_mixtures", "max_recipes")[serves]) {
    args$rules[[limit]] <- if (!is.null(args$rules[[limit]])) args$rules[[limit]] - 1
  }
  design <- run_stage(plan, aim, args, control, call)
  if (!is.null(plan$kitchen)) {
    design$mixtures[] <- without_twins(design, plan, args$rules, call)
  }
  if (serves) {
    design$mixtures[] <- with_current_served(design, aim, args$threads, call)
  }
  design
}

# The design's alternatives, of which no two recipes are close unless they are the same.
without_twins <- function(design, plan, rules, call) {
  region <- ruled_model(plan_model(plan), plan$rules)$region
  args <- c(
    plan$kitchen, list(region = region_args(region), rules = rules, sets = sets_args(design))
  )
  points <- exact_points(run_engine("part_twins", args, call), region)
  points <- cbind(plan$kitchen$made, obey_rules_exactly(points, region, plan))
  points <- unify_columns(points, seq_along(region$ingredients), column_widths(region), 1e-8)
  points[, ncol(plan$kitchen$made) + seq_len(design_sets(design) * plan$n_alts)]
}

# The design's alternatives, with the current product in the place of some.
with_current_served <- function(design, aim, threads, call) {
  args <- list(
    objective = objective_args(aim, threads, call), sets = sets_args(design),
    n_fixed = count_fixed_sets(aim), tied = !is.null(aim$rules$max_distinct_sets), threads = threads
  )
  places <- run_engine("serve", args, call)
  current <- design$model$current$point
  constant <- aim$rules$constant
  design$mixtures[constant, , (places - 1) %/% aim$n_alts + 1] <- current[constant]
  points <- matrix(design$mixtures, length(current))
  points[, places] <- current
  points
}
