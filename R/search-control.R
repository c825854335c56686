#' Control the search for a design
#'
#' @param method
#'   * `"auto"` is the best search there is in the package. Each start improves a few random
#'     designs, by exchange passes and exact gradients, and goes on with the best. It then changes a
#'     few of its sets and improves it again, until the gains dry up. For a [prior] that is a
#'     distribution, it explores on few draws and finishes on as many as it takes.
#'   * `"exchange"` is the coordinate exchange of Becerra and Goos (2021), and nothing more. A pass
#'     optimises each proportion in turn along its Cox direction: the line on which the
#'     other ingredients keep their ratios. It uses the draws that the prior holds.
#' @param max_passes The most exchange passes in one descent.
#' @param tol A descent ends when a pass improves the design's efficiency by no more than this
#'   fraction.
#' @param start A design to improve, or anything that [as_choice_design()] takes. It is first moved
#'   onto any grid, candidates or fixed mixtures of the rules, and the result is never worse than
#'   that on the draws that are searched on. With `"auto"` every start continues from it; with
#'   `"exchange"` the first does, and any others are random. A singular start is first mixed with a
#'   random design.
#' @param threads The number of starts to run at once; see [mixchoice-package] for the default. It
#'   has no effect on the result.
#' @param time_limit Seconds after which the search returns the best design so far. A search that
#'   is cut short cannot be reproduced from its seed. If that is in its first round, it warns.
#' @param progress Whether to show a progress bar when the search takes more than a moment.
#' @param distribute Whether to send the starts to the workers of your [future::plan()]: other
#'   processes, a cluster, or a scheduler such as Slurm through future.batchtools. It needs the
#'   future.apply package, and mixchoice on every worker. Each worker uses `threads` threads, or
#'   its share of its machine's cores. The design is the same as on one machine, provided that the
#'   processors are of one kind. A time limit applies to each worker, and nothing can be recovered
#'   after an interrupt.
#' @param effort For `"auto"`, about how many times the usual amount of search to do. It sets the
#'   number of starts, unless that is given, and how long each persists. Ten times as much seldom
#'   gains more than a few tenths of a percent.
#' @return A `mixchoice_control`, for the `control` argument of [choice_design()].
#' @export
#' @examples
#' cocktail <- paper_example("cocktail")
#' choice_design(
#'   cocktail$model, cocktail$prior,
#'   n_sets = 16,
#'   control = search_control("exchange", start = cocktail$designs$I)
#' )
search_control <- function(method = "auto", max_passes = 100, tol = 1e-6, start = NULL,
                           threads = NULL, time_limit = Inf, progress = interactive(),
                           distribute = FALSE, effort = 1) {
  check_design_like(start)
  new_object(
    "control",
    method = check_choice(method, c("auto", "exchange")),
    max_passes = check_count(max_passes),
    tol = check_positive(tol, zero = TRUE),
    start = start,
    threads = if (!is.null(threads)) check_count(threads),
    time_limit = check_positive(time_limit %||% Inf, infinite = TRUE, arg = "time_limit"),
    progress = check_flag(progress),
    distribute = check_flag(distribute),
    effort = check_effort(effort)
  )
}

check_effort <- function(effort, call = caller_env()) {
  if (!is_number(effort) || effort < 0.01 || effort > 1000) {
    abort_must(effort, "a number from 0.01 to 1,000", "effort", call)
  }
  as.double(effort)
}

#' @export
print.mixchoice_control <- function(x, ...) {
  writeLines("Search control")
  print_fields(
    Method = x$method,
    Effort = if (!identical(x$effort %||% 1, 1)) paste(format(x$effort), "times the usual"),
    Passes = paste("at most", x$max_passes, "or until the gain is within", format(x$tol)),
    Start = if (is.null(x$start)) "random" else "a given design",
    Threads = x$threads %||% "as many as are available",
    `Time limit` = if (is.finite(x$time_limit)) paste(x$time_limit, "s") else "none",
    Workers = if (x$distribute) "those of the future plan"
  )
  invisible(x)
}
