# A job says what to search for. Its `scenarios` are models with their priors and weights.
#
# A scenario may also have what is `known` already, and its own `trace` to minimise. The job may
# have `earlier_recipes` to stay clear of, the `plot_sd` that whole plots would have, and may name
# its row of search_efforts as `effort`.

new_job <- function(scenarios, response, n_sets, n_alts, criterion, rules = NULL, n_blocks = 1) {
  list(
    scenarios = scenarios, response = response, n_sets = n_sets, n_alts = n_alts,
    criterion = criterion, rules = rules, n_blocks = n_blocks
  )
}

design_job <- function(design, scenarios, criterion) {
  limit <- ingredient_limit(design$rules)
  new_job(scenarios, design$response, design_sets(design), design_alts(design), criterion, limit)
}

# All models of a job share their region and their none option, so the first stands for them.
job_model <- function(job) {
  job$scenarios[[1]]$model
}

# Settles the criterion's reference, and adds it as the engine takes it.
with_reference <- function(job, call) {
  reference <- resolve_reference(job$criterion$reference, job_model(job), job$response, call)
  job$criterion["reference"] <- list(reference$given)
  job$reference <- reference$point
  job
}

# As ObjectiveArgs in the binding, for a job that has been through with_reference(). A regret is
# judged `near` a design, and so is the choice of `n_kept` of the draws.
objective_args <- function(job, threads, call) {
  criterion <- job$criterion
  repeats <- if (is_regret(criterion)) {
    job_response(job)$repeats(criterion$n_respondents / job$n_blocks, criterion$sigma, call)
  }
  near <- if (!is.null(job$near)) {
    list(
      sets = sets_args(job$near), repeats = repeats, n_draws = job$n_kept, seed = search_seed,
      anchored = isTRUE(job$anchored), threads = threads
    )
  }
  list(
    goals = scenarios_args(job, repeats), criterion = criterion$name,
    average = criterion$average, reference = job$reference, near = near
  )
}

scenarios_args <- function(job, repeats = NULL) {
  unname(lapply(job$scenarios, function(scenario) {
    draws <- if (uses_prior(job)) scenario$prior$draws
    model <- ruled_model(scenario$model, job$rules)
    problem <- problem_args(model, job$response, draws, job$blocks, job$block_sd)
    problem$known <- scenario$known %||% if (has_own_prior(scenario$model)) {
      known_args(scenario$model, job$response, scenario$prior, repeats)
    }
    list(problem = problem, weight = scenario$weight, trace = scenario$trace)
  }))
}

# As RulesArgs in the binding, from resolve_rules(). Without process variables a recipe is a
# mixture. The rules for blocks count only if the `blocks` are given.
rules_args <- function(rules, model, blocks = NULL) {
  region <- model$region
  if (length(region$process) == 0 && !is.null(c(rules$max_mixtures, rules$max_recipes))) {
    most <- min(rules$max_mixtures, rules$max_recipes)
    rules[c("max_mixtures", "max_recipes")] <- list(NULL)
    rules[[if (has_block_rules(rules)) "max_recipes" else "max_mixtures"]] <- most
  }
  coordinates <- region_columns(region)[is_coordinate(region)]
  current <- model$current$point
  args <- list(
    fixed_sets = engine_points(rules$fixed_sets, model),
    fixed_alternative = engine_points(rules$fixed_alternative, model),
    candidates = candidates_args(rules$steps, rules$candidates, region),
    max_mixtures = rules$max_mixtures, max_distinct_sets = rules$max_distinct_sets,
    max_recipes = rules$max_recipes,
    constant = match(rules$constant, coordinates) - 1,
    reserved = if (!is.null(current) && is_current(model$current$like, model)) current
  )
  for_blocks <- block_rules_args(rules, blocks, coordinates)
  replace(args, names(for_blocks), for_blocks)
}

# As the fields of RulesArgs in the binding. A setting that a block shares is also one that its sets
# share, and the engine must not be told so twice.
block_rules_args <- function(rules, blocks, coordinates) {
  if (!is.null(blocks) && has_block_rules(rules)) {
    places <- function(names) which(coordinates %in% names) - 1
    list(
      blocks = blocks - 1, per_block = places(rules$per_block), max_per_block = rules$max_per_block,
      constant = places(setdiff(rules$constant, rules$per_block))
    )
  }
}

# The model on the region that a search moves in.
ruled_model <- function(model, rules, call = NULL) {
  model$region <- step_region(limit_region(model$region, rules, call), rules$step, call)
  model
}

# Each scenario's prior holds `n` draws that no design is judged on, unless its draws are fixed.
with_search_draws <- function(job, n, call) {
  job$scenarios <- lapply(job$scenarios, function(scenario) {
    if (!is.null(scenario$prior)) {
      scenario$prior$draws <- meant_draws(scenario$prior, scenario$model, n, search_seed, call)
    }
    scenario
  })
  job
}

uses_prior <- function(job) {
  job_response(job)$uses_draws || is_regret(job$criterion)
}

job_response <- function(job) {
  response_of(job$response)
}

job_rank <- function(job) {
  set_rank(job_model(job), job$response, job$n_alts)
}

most_terms <- function(job) {
  max(vapply(job$scenarios, function(scenario) n_terms(scenario$model, job$response), 1))
}

# The most coefficients that a design has to identify.
most_needed <- function(job) {
  max(vapply(job$scenarios, function(x) length(terms_needed(x$model, job$response)), 1))
}

check_enough <- function(job, arg, call) {
  if (job$n_sets * as.double(job_rank(job)) < most_needed(job)) {
    abort(c(
      "{.arg {arg}} must be at least {ceiling(most_needed(job) / job_rank(job))}, not
       {job$n_sets}.",
      i = "The model has {most_needed(job)} coefficients, and
           {format_size(c(0, job$n_alts, 1), job$response)} identifies at most {job_rank(job)}."
    ), call)
  }
}

# Each thread keeps two triangles and a few vectors for each draw, again in single precision unless
# they are very large, and some copies of the design. A regret has a `W` for each draw too.
search_threads <- function(job, threads, call) {
  r <- most_terms(job)
  n_draws <- sum(vapply(job$scenarios, function(scenario) nrow(scenario$prior$draws) %||% 1, 1))
  n_tracked <- min(n_draws, length(job$scenarios) * (job$n_kept %||% Inf))
  n_mixtures <- as.double(job$n_sets) * job$n_alts
  matrices <- if (is_regret(job$criterion)) 5 else 1
  per_draw <- matrices * r * (r + 2) + job$n_alts * (3 * r + job$n_alts + 12) + 40
  per_mixture <- 4 * r + 40 * length(region_columns(job_model(job)$region)) + 30
  # The gradient has a few sums for each set, of a whole matrix where the engine's Pairs suit it.
  per_mixture <- per_mixture + 3 * (r + if (r <= 16) r^2 / 2 else 0)
  # Stochastic steps keep every draw a second time, in its batch.
  copies <- (if (n_tracked * r^2 <= 3e7) 1.5 else 1) * (1 + isTRUE(job$travels))
  each <- (copies * n_tracked + 8) * per_draw + n_mixtures * per_mixture +
    r * (14 * r + 1536 * job$n_alts)
  per_candidate <- length(job$scenarios) * (2 * r + 2 * job$n_alts + 24)
  each <- each + NCOL(job$rule_args$candidates) * per_candidate
  # Where people differ, each draw has its nodes and a matrix for each block.
  tastes <- Filter(Negate(is.null), lapply(job$scenarios, function(x) tastes_of(x$prior$draws)))
  for (size in lengths(lapply(tastes, `[[`, "names"))) {
    each <- each + n_draws * ((2 * job$n_blocks + 2) * size^2 + 1024 * size) + 2^16 * n_mixtures
  }
  args <- c(
    job_response(job)$size_arg, if (job_response(job)$uses_draws) "n_draws",
    if (!has_own_prior(job_model(job))) "order"
  )
  fit_threads(threads, 4 * r * n_draws, each, args, call)
}

start_mixtures <- function(start, job, call) {
  mixtures <- import_mixtures(start, job_model(job), job$response, "proportion", "start", call)
  if (dim(mixtures)[[2]] != job$n_alts || dim(mixtures)[[3]] != job$n_sets) {
    abort(c(
      "{.arg start} has {format_size(dim(mixtures), job$response)}, but the search is for
       {format_size(c(0, job$n_alts, job$n_sets), job$response)}.",
      i = "Ask for a design of the same size as the start."
    ), call)
  }
  mixtures
}
