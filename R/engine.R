# The one way into the Rust engine.

# Runs an entry point and returns its value. `on_interrupt` gets whatever a stopped job returned.
run_engine <- function(entry, args, call, label = NULL, on_interrupt = function(value) NULL) {
  watcher <- new_watcher(label)
  result <- entry(args, watcher$poll)
  watcher$close()
  if (result$interrupted) {
    on_interrupt(result$value)
    resume_interrupt(watcher$condition())
  }
  if (!is.null(result$failure)) {
    abort_engine(result$failure, call)
  }
  result$value
}

# The engine calls `poll()` many times a second. An interrupt, or an error such as that of
# setTimeLimit(), is held back until the engine's threads have ended.
new_watcher <- function(label, frame = caller_env()) {
  force(frame)
  bar <- NULL
  caught <- NULL
  hold <- function(condition) {
    caught <<- condition
    FALSE
  }
  look <- function(progress) {
    Sys.sleep(0.001) # R looks for interrupts while it sleeps.
    if (!is.null(label)) {
      bar <<- bar %||% cli::cli_progress_bar(
        label,
        total = 1000, current = FALSE, auto_terminate = FALSE, .envir = frame,
        format = "{cli::pb_spin} {cli::pb_name}{cli::pb_bar} {cli::pb_percent} | {cli::pb_elapsed}"
      )
      cli::cli_progress_update(id = bar, set = floor(1000 * progress), .envir = frame)
    }
    TRUE
  }
  list(
    poll = function(progress) tryCatch(look(progress), interrupt = hold, error = hold),
    close = function() if (!is.null(bar)) cli::cli_progress_done(bar),
    condition = function() caught
  )
}

resume_interrupt <- function(condition) {
  if (inherits(condition, "error")) {
    stop(condition)
  }
  rlang::interrupt()
  # Reached only if a handler resumed the interrupt, but the work is gone by now.
  invokeRestart("abort")
}

abort_engine <- function(failure, call) {
  abort(switch(failure,
    "singular" = c(
      "No design with an invertible information matrix was found.",
      i = "The {.arg prior} makes nearly every choice certain. Narrow it, or check that its
           coefficients are on the model's scale."
    ),
    "out of memory" = ,
    "no thread" = c(
      "The system refused the memory or the threads for this computation.",
      i = "Use fewer draws, choice sets or threads."
    ),
    c(
      "The engine failed: {failure}.",
      i = "If no object of mixchoice was edited by hand, this is a bug. Please report it."
    )
  ), call, class = if (failure == "singular") "mixchoice_singular")
}

model_args <- function(model, response) {
  list(
    lower = model$region$lower, order = model$order, scale = model$scale, response = response
  )
}

# `draws` has one row for each draw, and the model's terms in order. A measured response has none.
problem_args <- function(model, response, draws) {
  draws <- if (is.null(draws)) numeric(n_terms(model, response)) else t(draws)
  c(model_args(model, response), list(draws = draws))
}

design_args <- function(design, draws) {
  c(
    problem_args(design$model, design$response, draws),
    list(mixtures = design$mixtures, n_alts = design_alts(design))
  )
}
