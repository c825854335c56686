# A plan says what to search for. Its `goals` are models with their priors and weights.
#
# That of a later round has more. Each goal has what is `known` and the `trace` to minimise. The
# plan has a `kitchen` of earlier recipes, and the elements of the `result` that differ from its
# own.

new_plan <- function(goals, response, n_sets, n_alts, criterion, rules = NULL, n_blocks = 1) {
  list(
    goals = goals, response = response, n_sets = n_sets, n_alts = n_alts, criterion = criterion,
    rules = rules, n_blocks = n_blocks
  )
}

design_plan <- function(design, goals, criterion) {
  limit <- ingredient_limit(design$rules)
  new_plan(goals, design$response, design_sets(design), design_alts(design), criterion, limit)
}

# All models of a plan share their region and their none option, so the first stands for them.
plan_model <- function(plan) {
  plan$goals[[1]]$model
}

# Settles the criterion's reference, and adds it as the engine takes it.
with_reference <- function(plan, call) {
  reference <- resolve_reference(plan$criterion$reference, plan_model(plan), plan$response, call)
  plan$criterion["reference"] <- list(reference$given)
  plan$reference <- reference$point
  plan
}

# As ObjectiveArgs in the binding, for a plan that has been through with_reference(). A regret is
# judged `near` a design, and so is the choice of `n_kept` of the draws.
objective_args <- function(plan, threads, call) {
  criterion <- plan$criterion
  repeats <- if (is_regret(criterion)) {
    plan_response(plan)$repeats(criterion$n_respondents / plan$n_blocks, criterion$sigma, call)
  }
  near <- if (!is.null(plan$near)) {
    list(
      sets = sets_args(plan$near), repeats = repeats, n_draws = plan$n_kept, seed = search_seed,
      anchored = isTRUE(plan$anchored), threads = threads
    )
  }
  list(
    goals = goals_args(plan, repeats), criterion = criterion$name,
    average = criterion$average, reference = plan$reference, near = near
  )
}

goals_args <- function(plan, repeats = NULL) {
  unname(lapply(plan$goals, function(goal) {
    draws <- if (uses_prior(plan)) goal$prior$draws
    problem <- problem_args(ruled_model(goal$model, plan$rules), plan$response, draws, plan$blocks)
    problem$known <- goal$known %||% if (has_own_prior(goal$model)) {
      known_args(goal$model, plan$response, goal$prior, repeats)
    }
    list(problem = problem, weight = goal$weight, trace = goal$trace)
  }))
}

# As RulesArgs in the binding, from resolve_rules(). Without process variables a recipe is a
# mixture.
rules_args <- function(rules, model) {
  region <- model$region
  if (length(region$process) == 0 && !is.null(rules$max_recipes)) {
    most <- min(rules$max_mixtures, rules$max_recipes)
    rules[c("max_mixtures", "max_recipes")] <- list(most, NULL)
  }
  coordinates <- region_columns(region)[is_coordinate(region)]
  current <- model$current$point
  list(
    fixed_sets = engine_points(rules$fixed_sets, model),
    fixed_alternative = engine_points(rules$fixed_alternative, model),
    candidates = candidates_args(rules$steps, rules$candidates, region),
    max_mixtures = rules$max_mixtures, max_distinct_sets = rules$max_distinct_sets,
    max_recipes = rules$max_recipes,
    constant = match(rules$constant, coordinates) - 1,
    reserved = if (!is.null(current) && is_current(model$current$like, model)) current
  )
}

# The model on the region that a search moves in.
ruled_model <- function(model, rules, call = NULL) {
  model$region <- step_region(limit_region(model$region, rules, call), rules$step, call)
  model
}

# Each goal's prior holds `n` draws that no design is judged on, unless its draws are fixed.
with_search_draws <- function(plan, n, call) {
  plan$goals <- lapply(plan$goals, function(goal) {
    if (!is.null(goal$prior)) {
      goal$prior$draws <- meant_draws(goal$prior, goal$model, n, search_seed, call)
    }
    goal
  })
  plan
}

uses_prior <- function(plan) {
  plan_response(plan)$uses_draws || is_regret(plan$criterion)
}

plan_response <- function(plan) {
  response_of(plan$response)
}

plan_rank <- function(plan) {
  set_rank(plan_model(plan), plan$response, plan$n_alts)
}

most_terms <- function(plan) {
  max(vapply(plan$goals, function(goal) n_terms(goal$model, plan$response), 1))
}

# The most coefficients that a design has to identify.
most_needed <- function(plan) {
  max(vapply(plan$goals, function(goal) length(terms_needed(goal$model, plan$response)), 1))
}

check_enough <- function(plan, arg, call) {
  if (plan$n_sets * as.double(plan_rank(plan)) < most_needed(plan)) {
    abort(c(
      "{.arg {arg}} must be at least {ceiling(most_needed(plan) / plan_rank(plan))}, not
       {plan$n_sets}.",
      i = "The model has {most_needed(plan)} coefficients, and
           {format_size(c(0, plan$n_alts, 1), plan$response)} identifies at most {plan_rank(plan)}."
    ), call)
  }
}

# Each thread keeps two triangles and a few vectors for each draw, again in single precision unless
# they are very large, and some copies of the design. A regret has a `W` for each draw too.
search_threads <- function(plan, threads, call) {
  r <- most_terms(plan)
  n_draws <- sum(vapply(plan$goals, function(goal) nrow(goal$prior$draws) %||% 1, 1))
  n_tracked <- min(n_draws, length(plan$goals) * (plan$n_kept %||% Inf))
  n_mixtures <- as.double(plan$n_sets) * plan$n_alts
  matrices <- if (is_regret(plan$criterion)) 5 else 1
  per_draw <- matrices * r * (r + 2) + plan$n_alts * (3 * r + plan$n_alts + 12) + 40
  per_mixture <- 4 * r + 40 * length(region_columns(plan_model(plan)$region)) + 30
  copies <- if (n_tracked * r^2 <= 3e7) 1.5 else 1
  each <- (copies * n_tracked + 8) * per_draw + n_mixtures * per_mixture +
    r * (14 * r + 512 * plan$n_alts)
  per_candidate <- length(plan$goals) * (2 * r + 2 * plan$n_alts + 24)
  each <- each + NCOL(plan$rule_args$candidates) * per_candidate
  # Where people differ, each draw has its nodes and a matrix for each block.
  tastes <- Filter(Negate(is.null), lapply(plan$goals, function(goal) tastes_of(goal$prior$draws)))
  for (size in lengths(lapply(tastes, `[[`, "names"))) {
    each <- each + n_draws * ((2 * plan$n_blocks + 2) * size^2 + 1024 * size) + 2^16 * n_mixtures
  }
  args <- c(
    plan_response(plan)$size_arg, if (plan_response(plan)$uses_draws) "n_draws",
    if (!has_own_prior(plan_model(plan))) "order"
  )
  fit_threads(threads, 4 * r * n_draws, each, args, call)
}

start_mixtures <- function(start, plan, call) {
  mixtures <- import_mixtures(start, plan_model(plan), plan$response, "proportion", "start", call)
  if (dim(mixtures)[[2]] != plan$n_alts || dim(mixtures)[[3]] != plan$n_sets) {
    abort(c(
      "{.arg start} has {format_size(dim(mixtures), plan$response)}, but the search is for
       {format_size(c(0, plan$n_alts, plan$n_sets), plan$response)}.",
      i = "Ask for a design of the same size as the start."
    ), call)
  }
  mixtures
}
