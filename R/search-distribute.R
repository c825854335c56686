# Running the starts of a search on the workers of a future plan. A start depends only on the seed
# and its own number, so any process can run any subset of the starts.

distribute_search <- function(args, job, threads, call) {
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
      args = args, job = job, threads = threads, home = home,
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

# The future package does not pass a session's options to its workers, so these are sent with each
# worker's starts.
package_options <- function() {
  all <- options()
  all[startsWith(names(all), "mixchoice.")]
}

host_name <- function(...) {
  Sys.info()[["nodename"]]
}

# The host name of each of `n` workers. Only a cluster's workers already exist and can be asked.
# Other workers either start on this machine or get their own cores from a scheduler.
worker_hosts <- function(n) {
  if (!inherits(future::plan(), "cluster")) {
    return(rep(host_name(), n))
  }
  unlist(future.apply::future_lapply(
    seq_len(n), host_name,
    future.packages = "mixchoice", future.globals = FALSE, future.seed = NULL
  ))
}

# The number of threads for one worker, given that the workers on a machine share its cores.
# `mc.cores` is ignored on other machines: from version 1.40, future sets it to 1 in every worker,
# even one that has a machine to itself.
worker_threads <- function(hosts, home, here = host_name(), ...) {
  n_workers <- max(1, sum(hosts == here))
  if (here == home$host) {
    return(max(1, home$threads %/% n_workers))
  }
  # Each worker may also be a Slurm task. The cores must not be divided twice, by tasks and by
  # workers.
  own <- default_threads(NULL, ..., allowed = NULL)
  together <- default_threads(NULL, ..., allowed = NULL, n_tasks = 1)
  max(1, min(own, together %/% n_workers))
}

# The workers on a machine also share its memory, so all their threads must fit within the limit.
share_threads <- function(job, threads, hosts, here = host_name()) {
  n_workers <- max(1, sum(hosts == here))
  max(1, search_threads(job, n_workers * threads, NULL) %/% n_workers)
}

# Runs some `starts` on a worker. Returns NULL if all of them are singular. An error of this package
# is returned instead of raised, because raising it would leave the other workers' results
# uncollected.
search_share <- function(starts, args, job, threads, home, hosts) {
  withr::local_options(utils::modifyList(home$options, list(mixchoice.progress = FALSE)))
  args$first_start <- starts[[1]] - 1
  args$n_starts <- length(starts)
  search <- function() {
    args$threads <- share_threads(job, threads %||% worker_threads(hosts, home), hosts)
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
