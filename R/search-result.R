# Converting the outcome of a search to a design.

searched_design <- function(outcome, job, args, ending) {
  starts <- as.integer(outcome$starts)
  first <- job$scenarios[[1]]
  region <- ruled_model(first$model, job$rules)$region
  points <- obey_rules_exactly(exact_points(outcome$mixtures, region), region, job)
  design <- new_design(
    mixture_array(points, region, job$n_alts), first$model, job$response, first$prior
  )
  design["rules"] <- list(job$rules)
  design["goals"] <- list(if (length(job$scenarios) > 1) job$scenarios)
  design$criterion <- job$criterion
  design$search <- list(
    method = if (args$method == "exchange") "exchange" else "auto",
    seed = args$seed, n_starts = args$n_starts, ending = ending,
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
  if (job$n_blocks > 1) {
    design$blocks <- job$blocks %||% job_blocks(job, NULL, NULL)
    design$search$n_blocks <- job$n_blocks
    design$block_effects <- if (job_response(job)$block_effects) TRUE
    design$block_sd <- job$block_sd
  }
  design
}

#' @rdname search_control
#' @export
last_design <- function() {
  if (is.null(the$last_design)) {
    abort(c(
      "There is no design to recover.",
      i = "No search has run in this R session, or the latest was interrupted before it had one."
    ), current_env())
  }
  if (is.null(the$last_design$value)) {
    keep_last(the$finish_last(the$last_design))
  }
  the$last_design
}

# A design without a value is one that an interrupt left. `the$finish_last()` completes it when it
# is asked for, so that the interrupt does not have to wait.
keep_last <- function(design) {
  the$last_design <- design
  the$finish_last <- NULL
  design
}

# Evaluates `code`, whose searches are not the user's, so that last_design() does not give them.
keeping_last_design <- function(code) {
  last <- mget(c("last_design", "finish_last"), the, ifnotfound = list(NULL))
  withr::defer(list2env(last, the))
  code
}

# What a search does with the design that it found, unless its caller has another way to finish.
finish_design <- function(design, job, call) {
  design <- with_blocks(design, job, call)
  value <- objective_value(design, call, job$threads)
  design$value <- as.vector(value)
  design$search$doubt <- attr(value, "caution")
  if (!is.finite(value) && !any_open(design_scenarios(design))) {
    abort_engine("singular", call)
  }
  if (!is.finite(value)) {
    warn(c(
      "Some draws of this prior make choices so certain that the design's value is {.code Inf}.",
      i = "Narrow the prior, or give it an {.arg n_draws} to design for exactly that many draws."
    ))
  }
  design
}

# Blocks that did not matter to the search are chosen after it.
with_blocks <- function(design, job, call) {
  if (job$n_blocks > 1 && !blocks_matter(job) && design$search$ending != "interrupt") {
    design$blocks <- informative_blocks(
      design, job$n_blocks, design$search$seed, call, count_fixed_sets(job), job$kept_blocks
    )
  }
  design
}
