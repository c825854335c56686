# The stages of a search. Each is one call of the engine, and gives a design of the `job`.
#
# The surrogate for a regret holds only near a design, and so does a choice of draws from an open
# prior. So a pilot first finds a rough design. After the search itself the winner descends on more
# and more draws, chosen near itself, until that gains next to nothing. If a descent has far to go,
# it gives way to stochastic steps, which end the search.

# The search keeps this many draws of an open prior, out of four times as many. A regret varies more
# from draw to draw, and gets twice the number.
search_draws <- 512
# Stochastic steps take their batches from this many.
travel_draws <- 8192
# The finish ends when four times the draws gain less than this.
negligible_gain <- 1e-3

search_in_stages <- function(job, args, control, call) {
  if (all_have_own_priors(job$scenarios)) {
    return(search_smooth(job, args, control, call))
  }
  if (!is_staged(job, args$method)) {
    return(run_stage(job, job, args, control, call))
  }
  if (args$method == "auto") {
    args$tol <- max(args$tol, least_tol(job))
  }
  stage <- function(staged, method, tol = args$tol, from = NULL, alone = TRUE,
                    may_travel = FALSE) {
    args$given <- if (alone) from$mixtures %||% args$given else args$given %||% from$mixtures
    args$n_starts <- if (alone) 1 else args$n_starts
    args$method <- if (args$method == "auto") method else args$method
    args$tol <- max(tol, args$tol)
    args$may_travel <- may_travel
    control$distribute <- control$distribute && !alone
    run_stage(job, staged, args, control, call)
  }
  if (any_tastes(job$scenarios)) {
    return(search_for_tastes(job, stage, call))
  }
  pilot <- run_pilot(job, stage, call)
  n_kept <- search_draws * if (is_regret(job$criterion)) 2 else 1
  staged <- job_near(job, pilot, n_kept, 4 * search_draws, call)
  finish_search(stage(staged, "explore", from = pilot, alone = FALSE), job, stage, call)
}

is_staged <- function(job, method) {
  drawn <- any_tastes(job$scenarios) || (any_open(job$scenarios) && job_response(job)$uses_draws)
  is_regret(job$criterion) || (drawn && method == "auto")
}

run_pilot <- function(job, stage, call) {
  if (!is_regret(job$criterion)) {
    return(stage(job, "polish", 1e-2))
  }
  job_response(job)$repeats(1, job$criterion$sigma, call) # Refuses a wrong sigma at once.
  pilot <- stage(replace(job, "criterion", list(criterion_d("log"))), "descent", 1e-2)
  stage(job_near(job, pilot, 128, 128, call), "descent", 3e-3, pilot)
}

# If the new draws make every design singular, the one in hand is kept.
finish_search <- function(design, job, stage, call) {
  regret <- is_regret(job$criterion)
  method <- "descent"
  n_pool <- 4 * search_draws
  while (design$search$ending == "finished" && !is.null(method)) {
    n_pool <- 4 * n_pool
    travels <- method == "travel"
    n_kept <- if (travels) travel_draws else min(n_pool / 8, 4096)
    staged <- c(job_near(job, design, n_kept, n_pool, call), travels = travels)
    last <- tryCatch(
      stage(staged, method, from = design, may_travel = !regret),
      mixchoice_singular = function(error) NULL
    )
    if (is.null(last)) break
    design$mixtures <- last$mixtures
    design$search$ending <- last$search$ending
    design$search$starts$converged <- last$search$starts$converged
    method <- next_finish(last, regret || travels || n_pool >= most_draws(design))
  }
  design
}

# The method of the stage that follows the `last`; NULL if there is none.
next_finish <- function(last, has_most_draws) {
  gain <- diff(search_loss(last, range(last$search$history$value)))
  if (isTRUE(last$search$is_far)) {
    "travel"
  } else if (!has_most_draws && gain >= negligible_gain) {
    "polish"
  }
}

# The job near a design. Of each open prior it keeps the `n_kept` draws that matter most among
# `n_pool`. A regret would have to be simulated for all of those, so it takes the first.
job_near <- function(job, design, n_kept, n_pool, call) {
  regret <- is_regret(job$criterion)
  n_kept <- min(n_kept, max(128, 2e7 %/% most_terms(job)^2))
  job <- with_search_draws(job, if (regret) n_kept else min(n_pool, 2 * most_draws(design)), call)
  job$near <- design
  job$n_kept <- if (!regret && any_open(job$scenarios)) n_kept
  job
}
