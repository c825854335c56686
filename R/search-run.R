# One call of the engine's search.

# Minimises the criterion of `staged`. After an interrupt, last_design() has the latest design.
run_stage <- function(job, staged, args, control, call) {
  args$threads <- search_threads(staged, args$threads, call)
  args$objective <- objective_args(staged, args$threads, call)
  left <- (control$deadline %||% Inf) - proc.time()[["elapsed"]]
  args$time_limit <- if (is.finite(left)) max(left, 1e-3)
  keep <- function(outcome) {
    if (!is.null(outcome)) {
      the$last_design <- searched_design(outcome, job, args, "interrupt")
    }
    if (!is.null(the$last_design)) {
      inform("The search was interrupted. {.code last_design()} returns its best design so far.")
    }
  }
  outcome <- if (control$distribute) {
    distribute_search(args, staged, control$threads, call)
  } else {
    run_engine("search", args, call, "Searching", on_interrupt = keep)
  }
  design <- searched_design(outcome, job, args, if (outcome$stopped) "time_limit" else "finished")
  the$last_design <- design
  the$last_design$search$ending <- "interrupt"
  design
}
