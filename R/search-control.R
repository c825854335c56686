#' Control, recover and plot a search
#'
#' The defaults of `search_control()` seldom need changing.
#'
#' `last_design()` returns the design of the latest search. After an interrupt (Ctrl-C or Esc), that
#' is the best one that it had found, which you can give as `start` to go on.
#'
#' `plot_search()` shows how much less efficient each start was than the final design, from round to
#' round and at its end. If several starts end at the best value, more would hardly help. A round is
#' one pass of the exchange algorithm, or one attempt of the default search to find a better design.
#'
#' @param method The algorithm.
#'   * `"auto"` is the best. It combines coordinate exchange with gradient steps, and repeatedly
#'     changes a few sets to escape local optima.
#'   * `"exchange"` is only the coordinate exchange of Becerra and Goos (2021), on the draws that
#'     the prior holds.
#' @param max_passes The most exchange passes in one descent to a local optimum.
#' @param tol A descent ends when a pass improves the design's efficiency by no more than this
#'   fraction. Where the criterion is itself estimated from draws or by simulation, `"auto"` does
#'   not go below `2e-5`. For a regret that floor is `2e-4`, or `2e-3` if people differ.
#' @param start A design to improve, or anything that [as_choice_design()] accepts. It is first
#'   adjusted to any steps, candidates or fixed mixtures in the rules. The result is never worse
#'   than that design on the draws that the search uses. With `"auto"`, every start continues from
#'   it. With `"exchange"`, the first start does and any others are random. If it is singular, it is
#'   first blended with a random design.
#' @param threads The number of threads, which share the starts or else the draws.
#'   [mixchoice-package] gives the default.
#' @param time_limit The number of seconds after which the search returns the best design that it
#'   has found. A search that is cut short cannot be reproduced from its seed. You get a warning if
#'   the time runs out before any start has finished its first descent.
#' @param progress Whether to show progress after a second. By default, any
#'   `options(mixchoice.progress)` decides.
#' @param distribute Whether to send the starts to the workers of your [future::plan()]: other
#'   processes, a cluster, or a scheduler such as Slurm through future.batchtools. You need the
#'   future.apply package, and mixchoice on every worker. Each worker has its own time limit, and
#'   uses `threads` threads or by default its share of its machine's cores. The design is the same
#'   as on one machine, if all processors are of one kind. Workers show no progress, and an
#'   interrupt loses the design.
#' @param effort For `"auto"`, roughly how many times the usual amount of search to do. It sets how
#'   long each start continues, and also the number of starts unless you give that. Ten times the
#'   effort seldom gains more than half a percent in efficiency.
#' @param design A design from [choice_design()] or [mixture_design()].
#' @return A `mixchoice_control`, for the `control` argument of [choice_design()]. `plot_search()`
#'   returns a ggplot.
#' @order 1
#' @export
#' @examples
#' cocktail <- paper_example("cocktail")
#' control <- search_control("exchange", start = cocktail$designs$I)
#' choice_design(cocktail$model, cocktail$prior, n_sets = 16, n_starts = 5, control = control)
#' plot_search(last_design())
search_control <- function(method = "auto", max_passes = 100, tol = 1e-6, start = NULL,
                           threads = NULL, time_limit = Inf, progress = interactive(),
                           distribute = FALSE, effort = 1) {
  check_design_like(start)
  if (missing(progress)) {
    progress <- shows_progress()
  }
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
