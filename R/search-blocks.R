# Blocks in a search. If they affect the criterion, their sizes are fixed and the engine moves sets
# between them. Otherwise the design is split into blocks after the search.

blocks_matter <- function(job) {
  any_tastes(job$scenarios) || (job$n_blocks > 1 && blocks_are_days(job))
}

# Whether a block is an occasion, rather than a version of a questionnaire.
blocks_are_days <- function(job) {
  job_response(job)$block_effects || has_block_rules(job$rules)
}

# The blocks that the fixed sets already have; NULL if they have none that this design can keep.
earlier_blocks <- function(job) {
  own <- attr(job$rule_args$fixed_sets, "blocks")
  if (job$n_blocks == 1 || max(own, 1) == 1) {
    return(NULL)
  }
  if (max(own) <= job$n_blocks) {
    return(own)
  }
  inform(c(
    "{.arg fixed_sets} has {max(own)} blocks but {.arg n_blocks} is {job$n_blocks}, so its sets are
     assigned to new blocks.",
    i = "They keep their blocks if {.arg n_blocks} is at least {max(own)}."
  ))
  NULL
}

count_fixed_sets <- function(job) {
  dim(job$rule_args$fixed_sets)[3] %||% 0
}

# The initial block of each set. A starting design keeps its blocks if it has `n_blocks` of them.
job_blocks <- function(job, start, call) {
  if (!is.null(start)) {
    start <- suppressMessages(start_mixtures(start, job, call))
  }
  own <- attr(start, "blocks")
  if (max(own, 0) == job$n_blocks) {
    return(replace(own, seq_along(job$kept_blocks), job$kept_blocks))
  }
  n_fixed <- count_fixed_sets(job)
  n_new <- max(0, job$n_sets - n_fixed)
  blocks <- seq_len(job$n_blocks)
  earlier <- job$kept_blocks
  if (blocks_are_days(job)) {
    # A block of runs is a day or a batch, so new runs get blocks of their own if there are any
    # left. Fixed runs that have no blocks, and are too few to fill one, share the first with new
    # runs.
    earlier <- earlier %||% rep(1L, n_fixed)
    if (n_fixed >= job$n_sets %/% job$n_blocks || !is.null(job$kept_blocks)) {
      blocks <- if (max(earlier) < job$n_blocks) setdiff(blocks, earlier) else blocks
    } else {
      return(sort(rep_len(blocks, job$n_sets)))
    }
  }
  earlier <- earlier %||% sort(rep_len(blocks, n_fixed))
  smallest_first <- blocks[order(tabulate(earlier, job$n_blocks)[blocks])]
  c(earlier, sort(rep_len(smallest_first, n_new)))
}

check_blocks_suffice <- function(job, call) {
  if (any(tabulate(job$blocks, job$n_blocks) == 0)) {
    abort("There are too few new {job_response(job)$unit}s to fill {job$n_blocks} blocks.", call)
  }
  if (any_tastes(job$scenarios)) {
    check_sequences_suffice(job, call)
  } else if (job_response(job)$block_effects && is.null(job$block_sd)) {
    check_runs_suffice(job, call)
  }
}

check_runs_suffice <- function(job, call) {
  needed <- most_needed(job) + job$n_blocks - 1
  if (job$n_sets < needed) {
    abort(c(
      "{.arg n_runs} must be at least {needed} for {job$n_blocks} blocks, not {job$n_sets}.",
      i = "The model has {most_needed(job)} coefficients, and each block after the first needs one
           more run to estimate its effect."
    ), call)
  }
}

# A block with `s` possible sequences of answers can identify at most `s - 1` parameters. Also, a
# respondent must answer at least two sets, or their own preferences cannot be told from noise.
check_sequences_suffice <- function(job, call) {
  sizes <- tabulate(job$blocks)
  size <- max(vapply(job$scenarios, function(scenario) ncol(scenario$prior$draws), 1))
  if (max(sizes) < 2 || sum((job_rank(job) + 1)^sizes - 1) < size) {
    abort(c(
      "{count_of(length(sizes), 'block')} of {max(sizes)} set{?s} cannot identify the {size}
       parameters of the mixed or latent-class model.",
      i = "Give each respondent more sets: raise {.arg n_sets}, or lower {.arg n_blocks}."
    ), call)
  }
}
