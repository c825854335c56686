# Running a search.

# `goals` lists models with their priors and weights. The first of them stands for the design.
new_plan <- function(goals, response, n_sets, n_alts, criterion, rules = NULL) {
  list(
    goals = goals, model = goals[[1]]$model, prior = goals[[1]]$prior, response = response,
    n_sets = n_sets, n_alts = n_alts, criterion = criterion, rules = rules
  )
}

search_design <- function(plan, n_starts, seed, control, call) {
  check_object(control, "control", "the result of search_control()", call = call)
  check_enough(plan, if (plan$response == "choice") "n_sets" else "n_runs", call)
  reference <- resolve_reference(plan$criterion$reference, plan$model, plan$response, call)
  plan$criterion["reference"] <- list(reference$given)
  search_threads(plan, 1, call)
  plan$rule_args <- resolve_rules(plan, control, call)
  seed <- check_seed(seed, call)
  deadline <- proc.time()[["elapsed"]] + control$time_limit
  search <- function(plan, control) {
    control$time_limit <- max(deadline - proc.time()[["elapsed"]], 1e-3)
    run_search(plan, search_args(plan, n_starts, seed, control, call), control, call)
  }
  design <- search(plan, control)
  if (length(plan$goals) > 1) {
    design <- with_efficiencies(design, plan, search, control, call)
  }
  design
}

# The most coefficients that one set can identify.
set_rank <- function(plan) {
  plan$n_alts - (plan$response == "choice" && !plan$model$no_choice)
}

most_terms <- function(plan) {
  max(vapply(plan$goals, function(goal) n_terms(goal$model, plan$response), 1))
}

check_enough <- function(plan, arg, call) {
  if (plan$n_sets * as.double(set_rank(plan)) < most_terms(plan)) {
    abort(c(
      "{.arg {arg}} must be at least {ceiling(most_terms(plan) / set_rank(plan))}, not
       {plan$n_sets}.",
      i = "The model has {most_terms(plan)} coefficients, and
           {format_size(c(0, plan$n_alts, 1), plan$response)} identifies at most {set_rank(plan)}."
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
    run_engine("search", args, call, label, on_interrupt = keep)
  }
  the$last_design <- finish(outcome, if (outcome$stopped) "time_limit" else "finished")
  score_last_design(call, args$threads)
}

search_args <- function(plan, n_starts, seed, control, call) {
  reference <- resolve_reference(plan$criterion$reference, plan$model, plan$response, call)$point
  threads <- search_threads(plan, control$threads, call)
  args <- c(
    objective_args(plan$goals, plan$response),
    plan$rule_args,
    plan[c("n_sets", "n_alts")],
    unclass(control)[c("method", "max_passes", "tol", "time_limit")],
    list(
      criterion = plan$criterion$name, average = plan$criterion$average, reference = reference,
      threads = threads, first_start = 0, precision = 1e-4
    )
  )
  start <- if (!is.null(control$start)) start_mixtures(control$start, plan, call)
  n_starts <- n_starts %||% switch(control$method,
    auto = run_engine("default_starts", args, call),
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
  r <- most_terms(plan)
  n_draws <- sum(vapply(plan$goals, function(goal) nrow(goal$prior$draws) %||% 1, 1))
  n_mixtures <- as.double(plan$n_sets) * plan$n_alts
  per_draw <- r * (r + 2) + plan$n_alts * (3 * r + plan$n_alts + 12) + 40
  per_mixture <- 4 * r + 40 * length(region_columns(plan$model$region)) + 30
  each <- (n_draws + 8) * per_draw + n_mixtures * per_mixture + r * (14 * r + 512 * plan$n_alts)
  args <- if (plan$response == "choice") c("n_sets", "n_draws", "order") else c("n_runs", "order")
  fit_threads(threads, 4 * r * n_draws, each, args, call)
}

start_mixtures <- function(start, plan, call) {
  mixtures <- import_mixtures(start, plan$model, plan$response, "proportion", "start", call)
  if (dim(mixtures)[[2]] != plan$n_alts || dim(mixtures)[[3]] != plan$n_sets) {
    abort(c(
      "{.arg start} has {format_size(dim(mixtures), plan$response)}, but the search is for
       {format_size(c(0, plan$n_alts, plan$n_sets), plan$response)}.",
      i = "Ask for a design of the same size as the start."
    ), call)
  }
  as.vector(mixtures)
}
