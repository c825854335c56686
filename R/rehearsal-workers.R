# Running the studies of a rehearsal side by side. Each has its own seed, so it does not matter
# which process runs it.

# `lapply(tasks, work, shared)`, in rounds of one task for each worker. Between those, the progress
# is shown on the `clock`.
run_in_parallel <- function(tasks, work, shared, control, clock, call) {
  threads <- control$threads %||% default_threads(call)
  workers <- if (control$distribute) future_workers(call) else forked_workers(threads)
  options <- utils::modifyList(package_options(), list(
    mixchoice.progress = FALSE, mixchoice.threads = if (workers$n > 1) 1 else threads
  ))
  if (!control$distribute) {
    options$mixchoice.max_memory <- memory_limit(Inf, call) / workers$n
  }
  results <- list()
  for (some in split(tasks, (seq_along(tasks) - 1) %/% workers$n)) {
    show_progress(clock, "Rehearsing", length(results) / length(tasks))
    found <- workers$run(some, run_task, work = work, shared = shared, options = options)
    for (result in found) {
      check_task_done(result, call)
    }
    results <- c(results, unname(found))
  }
  results
}

# An error is returned, since raising it would leave the other workers' results uncollected.
run_task <- function(task, work, shared, options) {
  withr::local_options(options)
  tryCatch(
    work(task, shared), mixchoice_error = function(error) replace(error, "trace", list(NULL))
  )
}

check_task_done <- function(result, call) {
  if (inherits(result, "mixchoice_error")) {
    abort("A simulated study failed, as the real one might.", call, parent = result)
  }
  if (!is.data.frame(result)) {
    abort(
      "A worker failed or died, so the rehearsal is incomplete. It may have lacked memory.", call,
      parent = attr(result, "condition")
    )
  }
}

forked_workers <- function(threads) {
  can_fork <- .Platform$OS.type == "unix" && .Platform$GUI != "AQUA"
  if (threads == 1 || !can_fork || !requireNamespace("parallel", quietly = TRUE)) {
    return(list(n = 1, run = lapply))
  }
  list(n = threads, run = function(...) {
    suppressWarnings(parallel::mclapply(..., mc.cores = threads, mc.set.seed = FALSE))
  })
}

future_workers <- function(call) {
  if (!requireNamespace("future.apply", quietly = TRUE)) {
    abort("{.code distribute = TRUE} needs the future.apply package. Install it first.", call)
  }
  run <- function(tasks, ...) {
    # A user's function may use variables of the session, which the workers must be sent.
    own <- lapply(Filter(is.function, lapply(tasks, `[[`, "liking")), function(liking) {
      future::getGlobalsAndPackages(liking, environment(liking) %||% globalenv())
    })
    globals <- do.call(c, lapply(unname(own), function(x) as.list(x$globals)))
    future.apply::future_lapply(
      tasks, ...,
      future.packages = union("mixchoice", unlist(lapply(own, `[[`, "packages"))),
      future.globals = as.list(globals[!duplicated(names(globals))]), future.seed = NULL
    )
  }
  list(n = min(future::nbrOfWorkers(), 1000), run = run)
}
