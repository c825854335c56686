# A round, simulated with each draw of the fits as the truth.

# The recommendation has changed if it moves by more than this share of some range.
noticeable_move <- 0.05

# See R/round-aim.R. The function takes the fields of round_args().
peak_forecaster <- function(decision, design, seed, threads, call) {
  outlook <- decision_outlook(decision, seed + judging_seed, call)
  truths <- take_draws(outlook$draws, -1)
  first <- seq_len(decision$products)
  today <- outlook$points[, rep(first, nrow(truths)), drop = FALSE]
  worth <- function(points) decision_worth(decision, truths, points, call)
  ideal <- worth(outlook$points[, -first])
  now <- worth(today)
  function(round) {
    estimates <- later_estimates(round, decision$surface, outlook$draws, seed, threads, call)
    later <- recommended_points(decision, estimates, call)[, -first, drop = FALSE]
    after <- worth(later)
    best <- pmax(ideal, now, after)
    list(
      now = best - now, after = best - after,
      change = has_changed(decision, estimates, today, later, call)
    )
  }
}

boundary_forecaster <- function(decision, design, seed, threads, call) {
  outlook <- boundary_outlook(decision, seed + judging_seed, call)
  outlook <- with_today(outlook, call)
  views <- outlook_views(outlook, call)
  judge <- outcome_judge(views, outlook)
  today <- rep(if (outlook$has_today) 2L else NA_integer_, ncol(outlook$points) - 1)
  now <- judge(today)
  others <- Map(function(response, own) {
    round <- measured_round_args(design, response$fit, call)
    own$later(
      later_estimates(round, response$surface, response$draws, response$seed, threads, call)
    )
  }, outlook$responses[-1], views[seq_along(outlook$responses)[-1]])
  function(round) {
    estimates <- later_estimates(round, decision$surface, outlook$draws, seed, threads, call)
    later <- c(list(views[[1]]$later(estimates)), others, list(views[[length(views)]]$today))
    chosen <- chosen_blends(later, outlook)
    after <- judge(chosen)
    moved <- has_moved(outlook$pool[, today], outlook$pool[, chosen], decision$surface$model$region)
    list(
      now = now$regret, after = after$regret,
      change = ifelse(is.na(moved), is.na(today) != is.na(chosen), moved),
      more = boundary_figures(decision, now, after, chosen)
    )
  }
}

# Says whether the outlook `has_today` a blend to recommend, and puts that second in its pool.
with_today <- function(outlook, call) {
  decision <- outlook$decision
  today <- if (!outlook$is_met) {
    NULL
  } else if (is.null(decision$minimise)) {
    decision_kind(decision)$best(decision, call)
  } else {
    find_cheapest(with_allowance(decision, call), call) %||%
      if (decision$standard$may_stay) decision$standard$recipe
  }
  outlook$pool <- cbind(outlook$pool[, 1], today, outlook$pool[, -1])
  c(outlook, has_today = !is.null(today))
}

# The further columns of a forecast; see ?next_round.
boundary_figures <- function(decision, now, after, chosen) {
  mean_of <- function(x) if (all(is.na(x))) NA_real_ else mean(x, na.rm = TRUE)
  saving <- mean_of(now$saving)
  c(
    if (!is.null(decision$minimise)) {
      list(
        saving_now = saving, saving_after = max(mean_of(after$saving), saving[!is.na(saving)]),
        saving_known = mean_of(now$ideal)
      )
    },
    if (all(is.na(now$saving))) {
      list(feasible = mean(!is.na(now$ideal)), found = mean(!is.na(chosen)))
    }
  )
}

# As round_args(), for another response that is measured once on each of the round's batches.
measured_round_args <- function(design, fit, call) {
  is_choice <- design_response(design)$is_choice
  points <- if (is_choice) batch_recipes(design) else matrix(design$mixtures, nrow(design$mixtures))
  points <- engine_points(own_points(fit, points, design$model$region), fit$model)
  blocks <- if (is_choice) rep(1, ncol(points)) else set_blocks(design)
  list(
    sets = list(mixtures = points, n_alts = 1), repeats = 1 / batch_mean_variance(fit, call),
    n_people = 1, blocks = if (!is_pass_fit(fit)) blocks - 1, batch_sd = 0
  )
}

has_moved <- function(from, to, region) {
  colSums(abs(to - from) > noticeable_move * column_widths(region)) > 0
}

# The fields of LaterEstimates in the binding that describe the round, for `n` people.
round_args <- function(design, fit, n, n_blocks) {
  orders <- design$servings
  served <- NULL
  if (!is_choice_fit(fit)) {
    n_blocks <- if (is.null(orders)) 1 else raters_for_one(fit, design_sets(design), nrow(orders))
  } else if (!is.null(orders)) {
    served <- list(
      sets = design$batches - 1, set_size = design_alts(design), has_none = fit$model$no_choice,
      picks = answer_picks(design$answer, design_alts(design) + fit$model$no_choice)
    )
    design <- as_batch_runs(design)
  }
  share <- if (is.null(orders)) 1 / n_blocks else min(1, nrow(orders) / max(orders))
  args <- list(
    sets = sets_args(design), repeats = class_repeats(fit, n, n_blocks), n_people = n * share,
    blocks = if (!is_choice_fit(fit)) set_blocks(design) - 1,
    batches = if (batch_variance(fit) > 0) mixture_numbers(design) - 1,
    batch_sd = sqrt(batch_variance(fit)), served = served
  )
  if (is.null(design$block_sd)) args else with_random_blocks(args, design$block_sd)
}

# The simulation has one kind of random error beside a run's. Whole plots take that place, with the
# variance of a batch added to theirs, which errs towards a smaller gain.
with_random_blocks <- function(args, block_sd) {
  args$batches <- args$blocks
  args$batch_sd <- sqrt(args$batch_sd^2 + block_sd^2 / args$repeats[[1]])
  args$blocks[] <- 0
  args
}

# The present estimate, and then the estimate after the round with each other draw as the truth.
later_estimates <- function(round, surface, draws, seed, threads, call) {
  problem <- problem_args(surface$model, surface$response, draws)
  args <- c(round[names(round) != "sets"], list(
    design = list(problem = problem, sets = round$sets), root = surface$root, seed = seed,
    threads = threads %||% default_threads(call)
  ))
  later <- matrix(run_engine("later_estimates", args, call), ncol(draws))
  with_tastes(rbind(draws[1, ], t(later)), tastes_of(draws))
}

# Whether each later estimate changes the recommendation. A move of the best new blend does not
# count if the current product is to be kept both before and after.
has_changed <- function(decision, estimates, today, later, call) {
  model <- decision$surface$model
  moved <- colSums(matrix(has_moved(today, later, model$region), decision$products)) > 0
  if (is.null(model$current) || !current_within_limits(decision, call)) {
    return(moved)
  }
  points <- cbind(today[, seq_len(decision$products)], later)
  current <- matrix(engine_points(model$current$point, model), nrow(points), ncol(points))
  keep <- decision_worth(decision, estimates, points, call) <=
    decision_worth(decision, estimates, current, call)
  keep[-1] != keep[[1]] | (moved & !keep[[1]])
}
