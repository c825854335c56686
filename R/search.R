# Running a search. A `plan` holds the model, response, prior, n_sets, n_alts and criterion.

search_design <- function(plan, n_starts, seed, control, call) {
  check_object(control, "control", "the result of search_control()", call = call)
  check_enough(plan, if (plan$response == "choice") "n_sets" else "n_runs", call)
  reference <- resolve_reference(plan$criterion$reference, plan$model, plan$response, call)
  plan$criterion["reference"] <- list(reference$given)
  run_search(plan, search_args(plan, n_starts, seed, control, call), control, call)
}

check_enough <- function(plan, arg, call) {
  r <- n_terms(plan$model, plan$response)
  each <- max(1, plan$n_alts - 1)
  if (plan$n_sets * as.double(each) < r) {
    abort(c(
      "{.arg {arg}} must be at least {ceiling(r / each)}, not {plan$n_sets}.",
      i = "The model has {r} coefficients, and {format_size(c(0, plan$n_alts, 1), plan$response)}
           identifies at most {each}."
    ), call)
  }
}

run_search <- function(plan, args, control, call) {
  finish <- function(outcome, ending) searched_design(outcome, plan, args, ending)
  keep <- function(outcome) {
    if (!is.null(outcome)) {
      the$last_design <- finish(outcome, "interrupt")
      inform("The search was interrupted. {.code last_design()} returns its best design so far.")
    }
  }
  label <- if (control$progress) "Searching"
  the$last_design <- NULL
  outcome <- if (control$distribute) {
    distribute_search(args, plan, control$threads, call)
  } else {
    run_engine(engine_search, args, call, label, on_interrupt = keep)
  }
  the$last_design <- finish(outcome, if (outcome$stopped) "time_limit" else "finished")
  score_last_design(call, args$threads)
}

search_args <- function(plan, n_starts, seed, control, call) {
  reference <- resolve_reference(plan$criterion$reference, plan$model, plan$response, call)$point
  threads <- search_threads(plan, control$threads, call)
  args <- c(
    problem_args(plan$model, plan$response, plan$prior$draws),
    plan[c("n_sets", "n_alts")],
    unclass(control)[c("method", "max_passes", "tol", "time_limit")],
    list(
      criterion = plan$criterion$name, average = plan$criterion$average, reference = reference,
      threads = threads, first_start = 0, precision = 1e-4
    )
  )
  start <- if (!is.null(control$start)) start_mixtures(control$start, plan, call)
  n_starts <- n_starts %||% switch(control$method,
    auto = run_engine(engine_default_starts, args, call),
    exchange = if (is.null(start)) 80 else 1
  )
  args$n_starts <- check_count(n_starts, 1, max_starts, call = call)
  copies <- if (control$method == "auto") args$n_starts else 1
  check_memory(4 * length(start) * copies, "n_starts", call)
  args$given <- rep(start, copies)
  args$seed <- check_seed(seed, call)
  args
}

# Each thread keeps two triangles and a few vectors for each draw, and some copies of the design.
search_threads <- function(plan, threads, call) {
  r <- n_terms(plan$model, plan$response)
  n_draws <- nrow(plan$prior$draws) %||% 1
  n_mixtures <- as.double(plan$n_sets) * plan$n_alts
  per_draw <- r * (r + 2) + plan$n_alts * (3 * r + plan$n_alts + 12) + 40
  per_mixture <- 4 * r + 36 * length(plan$model$region$ingredients)
  each <- (n_draws + 8) * per_draw + n_mixtures * per_mixture + r * (14 * r + 512 * plan$n_alts)
  args <- if (plan$response == "choice") c("n_sets", "n_draws", "order") else c("n_runs", "order")
  fit_threads(threads, 4 * r * n_draws, each, args, call)
}

start_mixtures <- function(start, plan, call) {
  mixtures <- import_mixtures(start, plan$model$region, plan$response, "proportion", "start", call)
  if (dim(mixtures)[[2]] != plan$n_alts || dim(mixtures)[[3]] != plan$n_sets) {
    abort(c(
      "{.arg start} has {format_size(dim(mixtures), plan$response)}, but the search is for
       {format_size(c(0, plan$n_alts, plan$n_sets), plan$response)}.",
      i = "Ask for a design of the same size as the start."
    ), call)
  }
  as.vector(mixtures)
}

searched_design <- function(outcome, plan, args, ending) {
  region <- plan$model$region
  starts <- as.integer(outcome$starts)
  design <- new_design(
    mixture_array(outcome$mixtures, region, plan$n_alts), plan$model, plan$response, plan$prior
  )
  design$criterion <- plan$criterion
  design$search <- list(
    method = args$method, seed = args$seed, n_starts = args$n_starts, ending = ending,
    best_start = as.integer(outcome$best_start),
    starts = data.frame(
      start = starts,
      value = outcome$values[cumsum(outcome$lengths)],
      rounds = as.integer(outcome$lengths - 1),
      converged = outcome$converged == 1
    ),
    history = data.frame(
      start = rep(starts, outcome$lengths),
      round = sequence(outcome$lengths) - 1L,
      value = outcome$values
    )
  )
  design
}

#' Recover the design of the latest search
#'
#' After an interrupt (Ctrl-C or Esc), this is the best design that the search had found. Pass it
#' to [search_control()] as `start` to go on from there.
#'
#' @return A [mixchoice_design].
#' @export
#' @examples
#' choice_design(scheffe_model(3, order = 1), c(1, 0.5), n_sets = 3, seed = 1)
#' last_design()
last_design <- function() {
  if (is.null(the$last_design)) {
    abort(c(
      "There is no design to recover.",
      i = "No search has run in this R session, or the latest was interrupted before it had one."
    ), current_env())
  }
  score_last_design(current_env())
}

# The value is computed afresh from the design, and only on demand, so an interrupt need not wait.
score_last_design <- function(call, threads = NULL) {
  design <- the$last_design
  if (is.null(design$value)) {
    criterion <- design$criterion
    scores <- score_design(design, design$prior$draws, criterion, call, threads)
    if (!is.finite(scores[[criterion$name]])) {
      abort_engine("singular", call)
    }
    design$value <- scores[[criterion$name]]
    the$last_design <- design
  }
  design
}
