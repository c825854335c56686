# A start depends on the seed and its own number alone, so any process can run any share of them.

distribute_search <- function(args, plan, threads, call) {
  if (!requireNamespace("future.apply", quietly = TRUE)) {
    abort("{.code distribute = TRUE} needs the future.apply package. Install it first.", call)
  }
  starts <- seq_len(args$n_starts)
  n_shares <- min(args$n_starts, future::nbrOfWorkers())
  shares <- unname(split(starts, ceiling(starts * n_shares / args$n_starts)))
  home <- list(
    host = host_name(), threads = threads %||% default_threads(call), options = package_options()
  )
  outcomes <- tryCatch(
    future.apply::future_lapply(
      shares, search_share,
      args = args, plan = plan, threads = threads, home = home,
      hosts = if (is.null(threads)) worker_hosts(n_shares),
      future.packages = "mixchoice", future.globals = FALSE, future.seed = NULL
    ),
    error = function(error) {
      abort(
        c(
          "A worker failed or died, so the search is incomplete.",
          i = "Check that mixchoice is installed on every worker and that each has enough memory.
               Then set {.code future::plan()} again."
        ),
        call,
        parent = error
      )
    }
  )
  refusal <- Find(function(outcome) inherits(outcome, "mixchoice_error"), outcomes)
  if (!is.null(refusal)) {
    abort("A worker could not do its share of the search.", call, parent = refusal)
  }
  merge_outcomes(outcomes, call)
}

# future does not give a session's options to its workers, so these travel with each share.
package_options <- function() {
  all <- options()
  all[startsWith(names(all), "mixchoice.")]
}

host_name <- function(...) {
  Sys.info()[["nodename"]]
}

# The machine of each of `n` workers. Only those of a cluster are there to be asked. Others either
# start on this machine or get their own cores from a scheduler.
worker_hosts <- function(n) {
  if (!inherits(future::plan(), "cluster")) {
    return(rep(host_name(), n))
  }
  unlist(future.apply::future_lapply(
    seq_len(n), host_name,
    future.packages = "mixchoice", future.globals = FALSE, future.seed = NULL
  ))
}

# The workers on a machine share its cores. From version 1.40, future sets `mc.cores` to 1 in every
# worker, even one that has a machine to itself, so there it says nothing.
worker_threads <- function(hosts, home, here = host_name(), ...) {
  n_workers <- max(1, sum(hosts == here))
  if (here == home$host) {
    return(max(1, home$threads %/% n_workers))
  }
  # Each worker may be one of Slurm's tasks, and the cores must not be divided for both.
  own <- default_threads(NULL, ..., allowed = NULL)
  together <- default_threads(NULL, ..., allowed = NULL, n_tasks = 1)
  max(1, min(own, together %/% n_workers))
}

# They share its memory too, so the threads of all of them must fit within the limit.
share_threads <- function(plan, threads, hosts, here = host_name()) {
  n_workers <- max(1, sum(hosts == here))
  max(1, search_threads(plan, n_workers * threads, NULL) %/% n_workers)
}

# Runs on a worker. A share whose starts are all singular gives NULL. A refusal is returned and not
# raised, because an error would leave the other workers' results uncollected.
search_share <- function(starts, args, plan, threads, home, hosts) {
  withr::local_options(home$options)
  args$first_start <- starts[[1]] - 1
  args$n_starts <- length(starts)
  search <- function() {
    args$threads <- share_threads(plan, threads %||% worker_threads(hosts, home), hosts)
    run_engine("search", args, NULL)
  }
  tryCatch(search(), mixchoice_singular = function(error) NULL, mixchoice_error = identity)
}

# As in the engine, a tie goes to the earliest start.
merge_outcomes <- function(outcomes, call) {
  outcomes <- Filter(Negate(is.null), outcomes)
  if (length(outcomes) == 0) {
    abort_engine("singular", call)
  }
  gather <- function(field) unlist(lapply(outcomes, `[[`, field))
  best <- outcomes[[which.min(gather("loss"))]]
  for (field in c("starts", "converged", "lengths", "values")) {
    best[[field]] <- gather(field)
  }
  best$stopped <- max(gather("stopped"))
  best
}
