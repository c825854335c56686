# The one way into the Rust engine.

# Runs a task and returns its value. `on_interrupt` gets whatever a stopped task returned.
run_engine <- function(task, args, call, label = NULL, on_interrupt = function(value) NULL) {
  force(args)
  watcher <- new_watcher(label)
  result <- engine_run(task, args, watcher$poll)
  watcher$close()
  if (result$interrupted) {
    on_interrupt(result$value)
    resume_interrupt(watcher$condition())
  }
  if (!is.null(result$failure)) {
    abort_engine(result$failure, call, result$culprits, args)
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

# `culprits` numbers the constraints or the terms that are at fault.
abort_engine <- function(failure, call, culprits = NULL, args = NULL) {
  labels <- if (failure == "inestimable") args$model$labels else args$region$labels
  message <- engine_messages()[[failure]] %||% c(
    "The engine failed: {failure}.",
    i = "If no object of mixchoice was edited by hand, this is a bug. Please report it."
  )
  class <- if (failure %in% names(engine_messages())) paste0("mixchoice_", make.names(failure))
  values <- list2env(list(failure = failure, culprits = labels[sort(culprits)]), parent = topenv())
  abort(message, call, culprits = values$culprits, class = class, .envir = values)
}

engine_messages <- function() {
  list(
    singular = c(
      "No design with an invertible information matrix was found.",
      i = "If the {.arg prior} makes nearly every choice certain, narrow it, or check that its
           coefficients are on the model's scale. If there are {.arg rules}, loosen them."
    ),
    `out of memory` = c(
      "The system refused the memory or the threads for this computation.",
      i = "Use fewer draws, choice sets or threads."
    ),
    empty = c(
      "The region is empty: no mixture meets {.code {culprits}} together.",
      i = "Proportions also sum to 1. Loosen one of these."
    ),
    flat = c("{.code {culprits}} leave no room: they hold only as equalities.", i = equality_cure),
    inestimable = c(
      "The model cannot be estimated: its terms {enumerate(culprits)} are linearly dependent.",
      i = "Leave one of them out with {.arg terms}, use a lower order, or widen the region."
    ),
    unruly = c(
      "{.arg start} breaks the {.arg rules}.",
      i = "It has too many different mixtures or sets, or a set with the same alternative twice."
    ),
    separated = c(
      "The choices are separated: some utility never ranks a rejected alternative above a chosen
       one, so the likelihood has no maximum and the estimates would be infinite.",
      i = "Use {.code firth = TRUE} for finite estimates, a smaller model, or more answers."
    ),
    unconverged = c("The fit did not converge.", i = "Use a smaller model, or more answers.")
  )
}

region_args <- function(region) {
  inequalities <- region_inequalities(region)
  process <- lapply(region$process, function(x) if (is.numeric(x)) c(0, x) else c(length(x), 0, 0))
  list(region = list(
    lower = region$lower,
    constraints = t(cbind(inequalities$coefficients, inequalities$limit)),
    process = unlist(process),
    labels = c(paste(region$ingredients, ">=", format_number(region$lower, 7)), inequalities$label)
  ))
}

model_args <- function(model, response) {
  kept <- identified_terms(model, response)
  list(model = c(region_args(model$region), list(
    powers = model$terms$powers[, kept], blends = blends[model$terms$blend[kept]],
    scale = model$scale, labels = model$terms$name[kept],
    response = if (response == "choice" && model$no_choice) "none" else response
  )))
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
