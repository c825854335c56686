# Running a search.

# `finish(design, job, call)` turns what the search found into the result.
search_design <- function(job, n_starts, seed, control, call, finish = finish_design) {
  check_object(control, "control", "the result of search_control()", call = call)
  withr::local_options(mixchoice.progress = control$progress)
  job["rules"] <- list(with_current_product(check_rules(job$rules, call), job, call))
  if (is.null(job$rules$fixed_sets)) {
    check_enough(job, job_response(job)$size_arg, call)
  }
  job <- with_reference(job, call)
  search_threads(job, 1, call) # Refuses what is too large before the rules are worked out.
  job$rule_args <- resolve_rules(job, control, call)
  job$block_sd <- job_block_sd(job)
  job$kept_blocks <- earlier_blocks(job)
  if (blocks_matter(job)) {
    job$blocks <- job$blocks %||% job_blocks(job, control$start, call)
    check_blocks_suffice(job, call)
    check_fixed_can_share(job, call)
  }
  seed <- check_seed(seed, call)
  control$deadline <- proc.time()[["elapsed"]] + control$time_limit
  search <- function(scenarios, start) {
    job$scenarios <- scenarios
    control["start"] <- list(start)
    run_search(job, search_args(job, n_starts, seed, control, call), control, call, finish)
  }
  design <- search(job$scenarios, control$start)
  warn_if_barely_begun(design$search)
  if (!is.null(design$goals)) with_efficiencies(design, search, call) else design
}

warn_if_barely_begun <- function(search) {
  if (search$ending == "time_limit" && all(search$starts$rounds <= 1 & !search$starts$converged)) {
    warn(c(
      "The time limit ended the search in its first round, so the design may be far from optimal.",
      i = "Allow more time. {.fn plot_search} shows how far the search got."
    ))
  }
}

run_search <- function(job, args, control, call, finish = finish_design) {
  job$threads <- args$threads
  the$last_design <- NULL
  the$finish_last <- function(design) finish(design, job, call)
  found <- search_in_stages(job, args, control, call)
  the$last_design <- found
  keep_last(finish(found, job, call))
}

# The fields of Search in the binding, except those that change from stage to stage.
search_args <- function(job, n_starts, seed, control, call) {
  effort <- search_effort(job, control$effort %||% 1)
  args <- list(
    rules = rules_args(job$rule_args, job_model(job), job$blocks), n_sets = job$n_sets,
    n_alts = job$n_alts, method = control$method, max_passes = control$max_passes,
    tol = control$tol, effort = effort[["work"]],
    threads = search_threads(job, control$threads, call), seed = seed, first_start = 0,
    precision = 1e-4
  )
  # The default number of starts depends only on how many draws there are, so zeros can stand in for
  # draws that have not been made yet.
  sized <- job
  sized$scenarios <- lapply(job$scenarios, function(scenario) {
    if (is_open(scenario$prior) && !has_tastes(scenario$prior)) {
      scenario$prior$draws <- matrix(0, search_draws, ncol(scenario$prior$draws))
    }
    scenario
  })
  size <- c(
    list(goals = scenarios_args(sized), effort = effort[["starts"]]),
    args[c("rules", "n_sets", "n_alts")]
  )
  start <- if (!is.null(control$start)) start_mixtures(control$start, job, call)
  n_starts <- n_starts %||% switch(control$method,
    auto = run_engine("default_starts", size, call),
    exchange = if (is.null(start)) 80 else 1
  )
  args$n_starts <- check_count(n_starts, 1, max_starts, call = call)
  copies <- if (control$method == "auto") args$n_starts else 1
  check_memory(4 * length(start) * copies, "n_starts", call)
  args$given <- rep(start, copies)
  args
}

dots_hint <- "Rules go in {.fn design_rules}, settings of the search in {.fn search_control}, and
              those of the criterion in {.fn criterion_i}."
