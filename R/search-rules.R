#' Rules that make a design practical
#'
#' Any of these can be combined, except `step` with `candidates`. Under any rule, no set holds the
#' same alternative twice. Off a grid or a list of candidates, two alternatives differ in some
#' ingredient or process variable by at least 2% of its range in the region. For a measured
#' response, read "run" for "set"; `fixed_alternative` does not apply there.
#'
#' @param fixed_sets Sets that have already been run, as anything that [as_choice_design()] takes.
#'   They become the first sets of the design and count towards `n_sets`. They may be singular
#'   alone, and need not be on the grid or among the candidates. They count towards the two
#'   limits below, for which their mixtures within 0.1% of each other are made equal.
#' @param fixed_alternative A mixture, such as the current product, that is the first alternative of
#'   every new set. With process variables, give a named list.
#' @param step Real proportions are multiples of this, such as 0.05. It must divide 1. The search
#'   works on that grid; it does not merely round. Process variables stay continuous: to limit them
#'   to a few settings, give those as text in [mixture_region()], or use `candidates`.
#' @param candidates A data frame or matrix of the only alternatives that may be used.
#' @param max_mixtures The most different alternatives in the whole design. Both their compositions
#'   and their pairings are optimised. Other process settings make another alternative. It needs
#'   the default `method` of [search_control()].
#' @param max_distinct_sets The most different sets. Each is replicated as often as is best.
#' @return A `mixchoice_rules`, for the `rules` argument of [choice_design()] and
#'   [mixture_design()].
#' @export
#' @examples
#' cocktail <- paper_example("cocktail")
#' rules <- design_rules(max_mixtures = 7, step = 0.05)
#' choice_design(cocktail$model, cocktail$prior, n_sets = 8, rules = rules, n_starts = 2, seed = 1)
design_rules <- function(fixed_sets = NULL, fixed_alternative = NULL, step = NULL,
                         candidates = NULL, max_mixtures = NULL, max_distinct_sets = NULL) {
  call <- current_env()
  if (!is.null(step) && !is.null(candidates)) {
    abort("Give {.arg step} or {.arg candidates}, not both.", call)
  }
  check_design_like(fixed_sets, call = call)
  new_object(
    "rules",
    fixed_sets = fixed_sets,
    fixed_alternative = check_table(fixed_alternative),
    step = if (!is.null(step)) check_step(step, call),
    candidates = check_table(candidates),
    max_mixtures = if (!is.null(max_mixtures)) check_count(max_mixtures),
    max_distinct_sets = if (!is.null(max_distinct_sets)) check_count(max_distinct_sets)
  )
}

check_table <- function(x, arg = caller_arg(x), call = caller_env()) {
  if (!is.null(x)) as_table(if (is.numeric(x)) check_numbers(x, arg, call) else x, arg, call)
}

check_step <- function(step, call) {
  units <- 1 / check_positive(step, call = call)
  if (abs(units - round(units)) > 1e-6 || units < 0.5 || units > 1e5) {
    abort(c(
      "{.arg step} must divide 1 into at most 100,000 parts, but is {step}.",
      i = "Use a step such as 0.1, 0.05 or 0.01."
    ), call)
  }
  1 / round(units)
}

#' @export
format.mixchoice_rules <- function(x, ...) {
  parts <- c(
    if (!is.null(x$fixed_sets)) "the first sets are fixed",
    if (!is.null(x$fixed_alternative)) "the first alternative is fixed",
    if (!is.null(x$step)) paste("steps of", format(x$step)),
    if (!is.null(x$candidates)) count_of(nrow(x$candidates), "candidate"),
    if (!is.null(x$max_mixtures)) paste("at most", count_of(x$max_mixtures, "mixture")),
    if (!is.null(x$max_distinct_sets)) {
      paste("at most", count_of(x$max_distinct_sets, "distinct set"))
    }
  )
  paste(parts %||% "none", collapse = "; ")
}

#' @export
print.mixchoice_rules <- function(x, ...) {
  print_fields(Rules = format(x))
  invisible(x)
}
