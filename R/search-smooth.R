# Searching for a smooth model. Its criteria need neither a pilot nor a finish on further draws.

# The draws of an open prior that show where the best blend may lie.
smooth_draws <- 512

search_smooth <- function(plan, args, control, call) {
  aim <- plan
  aim$goals <- lapply(plan$goals, function(goal) {
    if (!is.null(goal$prior)) {
      goal$prior$draws <- meant_draws(goal$prior, goal$model, smooth_draws, search_seed, call)
    }
    goal
  })
  # Its terms are costly, and a design within a thousandth of the best is as good.
  args$tol <- max(args$tol, 1e-3)
  args$effort <- args$effort * 0.1
  design <- run_stage(plan, aim, args, control, call)
  if (serves_current(plan)) {
    design <- with_current_served(design, aim, args$threads, call)
    the$last_design$mixtures <- design$mixtures
  }
  design
}

with_current_served <- function(design, aim, threads, call) {
  if (any(is_current(aim$rule_args$fixed_sets %||% numeric(), design$model))) {
    return(design)
  }
  args <- list(
    objective = objective_args(aim, threads, call), sets = sets_args(design),
    n_fixed = count_fixed_sets(aim), threads = threads
  )
  points <- matrix(design$mixtures, nrow(design$mixtures))
  points[, run_engine("serve", args, call)] <- design$model$current$point
  design$mixtures[] <- points
  design
}
