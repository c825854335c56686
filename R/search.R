# Running a search.

search_design <- function(plan, n_starts, seed, control, call) {
  check_object(control, "control", "the result of search_control()", call = call)
  withr::local_options(mixchoice.progress = control$progress)
  plan["rules"] <- list(with_current_product(check_rules(plan$rules, call), plan, call))
  if (is.null(plan$rules$fixed_sets)) {
    check_enough(plan, plan_response(plan)$size_arg, call)
  }
  plan <- with_reference(plan, call)
  search_threads(plan, 1, call) # Refuses what is too large before the rules are worked out.
  plan$rule_args <- resolve_rules(plan, control, call)
  plan$kept_blocks <- earlier_blocks(plan)
  if (blocks_matter(plan)) {
    plan$blocks <- plan$blocks %||% plan_blocks(plan, control$start, call)
    check_blocks_suffice(plan, call)
  }
  seed <- check_seed(seed, call)
  control$deadline <- proc.time()[["elapsed"]] + control$time_limit
  search <- function(goals, start) {
    plan$goals <- goals
    control["start"] <- list(start)
    run_search(plan, search_args(plan, n_starts, seed, control, call), control, call)
  }
  design <- search(plan$goals, control$start)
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

run_search <- function(plan, args, control, call) {
  the$last_design <- NULL
  the$last_design <- search_in_stages(plan, args, control, call)
  if (plan$n_blocks > 1 && !blocks_matter(plan)) {
    the$last_design$blocks <- informative_blocks(
      the$last_design, plan$n_blocks, args$seed, call, count_fixed_sets(plan), plan$kept_blocks
    )
  }
  score_last_design(call, args$threads)
}

# The fields of Search in the binding, except those that change from stage to stage.
search_args <- function(plan, n_starts, seed, control, call) {
  args <- list(
    rules = rules_args(plan$rule_args, plan_model(plan)), n_sets = plan$n_sets,
    n_alts = plan$n_alts, method = control$method, max_passes = control$max_passes,
    tol = control$tol, effort = plan_effort(plan, control$effort %||% 1),
    threads = search_threads(plan, control$threads, call), seed = seed, first_start = 0,
    precision = 1e-4
  )
  # The default number of starts depends only on how many draws there are, so zeros can stand in for
  # draws that have not been made yet.
  sized <- plan
  sized$goals <- lapply(plan$goals, function(goal) {
    if (is_open(goal$prior) && !has_tastes(goal$prior)) {
      goal$prior$draws <- matrix(0, search_draws, ncol(goal$prior$draws))
    }
    goal
  })
  size <- c(list(goals = goals_args(sized)), args[c("rules", "n_sets", "n_alts", "effort")])
  start <- if (!is.null(control$start)) start_mixtures(control$start, plan, call)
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
