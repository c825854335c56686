# The stages of a search. Each is one call of the engine, and gives a design of the `plan`.

search_once <- function(plan, args, control, call) {
  run_stage(plan, plan, args, control, call)
}

# The stand-in for regret holds near a design. So a pilot finds one roughly, and after the search
# itself the winner descends on stand-ins of its own.
search_for_regret <- function(plan, args, control, call) {
  descend <- function(aim, from, tol) {
    descent <- descent_args(args, from$mixtures %||% args$given, max(tol, args$tol))
    run_stage(plan, aim, descent, replace(control, "distribute", FALSE), call)
  }
  near <- function(design, n_draws) {
    aim <- with_draws(plan, n_draws, call)
    aim$near <- design
    aim
  }
  plan_response(plan)$repeats(1, plan$criterion$sigma, call) # Refuses a wrong sigma at once.
  pilot <- descend(replace(plan, "criterion", list(criterion_d("log"))), NULL, 1e-3)
  pilot <- descend(near(pilot, 1), pilot, 1e-3)
  args$given <- args$given %||% pilot$mixtures
  design <- run_stage(plan, near(pilot, 1), args, control, call)
  for (round in 1:2) {
    if (design$search$ending == "finished") {
      last <- descend(near(design, 8), design, 1e-5)
      design$mixtures <- last$mixtures
      design$search$ending <- last$search$ending
    }
  }
  design
}

# One start, which only descends: from the first design in `from`, or else from a random one.
descent_args <- function(args, from, tol) {
  args$given <- from
  args[c("n_starts", "tol")] <- list(1, tol)
  args$method <- if (args$method == "auto") "descent" else args$method
  args
}

# The plan with `times` as many draws of each open prior.
with_draws <- function(plan, times, call) {
  plan$goals <- lapply(plan$goals, function(goal) {
    n <- times * nrow(goal$prior$draws)
    goal$prior$draws <- meant_draws(goal$prior, goal$model, n, search_seed, call)
    goal
  })
  plan
}

# Minimises the criterion of `aim`. After an interrupt, last_design() has the latest design.
run_stage <- function(plan, aim, args, control, call) {
  args$threads <- search_threads(aim, args$threads, call)
  args$objective <- objective_args(aim, args$threads, call)
  left <- (control$deadline %||% Inf) - proc.time()[["elapsed"]]
  args$time_limit <- if (is.finite(left)) max(left, 1e-3)
  keep <- function(outcome) {
    if (!is.null(outcome)) {
      the$last_design <- searched_design(outcome, plan, args, "interrupt")
    }
    if (!is.null(the$last_design)) {
      inform("The search was interrupted. {.code last_design()} returns its best design so far.")
    }
  }
  outcome <- if (control$distribute) {
    distribute_search(args, aim, control$threads, call)
  } else {
    run_engine("search", args, call, if (control$progress) "Searching", on_interrupt = keep)
  }
  design <- searched_design(outcome, plan, args, if (outcome$stopped) "time_limit" else "finished")
  the$last_design <- design
  the$last_design$search$ending <- "interrupt"
  design
}
