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
  outcome <- withCallingHandlers(
    if (control$distribute) {
      distribute_search(args, staged, control$threads, call)
    } else {
      run_engine("search", args, call, "Searching", on_interrupt = keep)
    },
    mixchoice_singular = function(error) {
      refuse_dropped_terms(job, call)
      refuse_too_few_blocks(job, call)
    }
  )
  design <- searched_design(outcome, job, args, if (outcome$stopped) "time_limit" else "finished")
  the$last_design <- design
  the$last_design$search$ending <- "interrupt"
  design$search$is_far <- if (outcome$is_far == 1) TRUE
  design
}

refuse_dropped_terms <- function(job, call) {
  dropped <- job_model(job)$region$dropped
  if (!is.null(dropped)) {
    abort(c(
      "No new blend has {.val {dropped}}, so a design of those cannot estimate this whole model.",
      i = "Give the earlier design as {.arg fixed_sets}, and leave out any {.arg terms} that join a
           dropped ingredient with a new one. Or plan on a fit with {.fn next_round}."
    ), call)
  }
}
