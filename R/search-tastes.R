# Searching for people who differ. The engine moves sets between blocks whose sizes are fixed.

# The block of each set. A start keeps its own, and so do fixed sets; the others even out the sizes.
plan_blocks <- function(plan, start, call) {
  if (!is.null(start)) {
    start <- suppressMessages(start_mixtures(start, plan, call))
  }
  own <- attr(start, "blocks")
  if (max(own, 0) == plan$n_blocks) {
    return(own)
  }
  own <- attr(plan$rule_args$fixed_sets, "blocks")
  own <- if (max(own, 0) <= plan$n_blocks) own
  sizes <- tabulate(as.integer(own), plan$n_blocks)
  room <- rep(seq_len(plan$n_blocks), plan$n_sets)
  turn <- sizes[room] + rep(seq_len(plan$n_sets), each = plan$n_blocks)
  c(own, sort(room[order(turn)[seq_len(plan$n_sets - length(own))]]))
}

# Each sequence of answers but one can identify a parameter, and it takes two answers to show that a
# person's tastes last.
check_blocks_suffice <- function(plan, call) {
  sizes <- tabulate(plan$blocks)
  size <- max(vapply(plan$goals, function(goal) ncol(goal$prior$draws), 1))
  if (max(sizes) < 2 || sum((plan_rank(plan) + 1)^sizes - 1) < size) {
    abort(c(
      "{count_of(length(sizes), 'block')} of {max(sizes)} set{?s} cannot identify the {size}
       parameters of people who differ.",
      i = "Give each person more sets: raise {.arg n_sets}, or lower {.arg n_blocks}."
    ), call)
  }
}

# The draws of an open prior that the search takes, and those that the finish takes.
taste_draws <- c(32, 128)
# The finish is repeated if it has gained this much.
worth_a_round <- 0.003

# `stage()` is that of search_in_stages(). Where a block's sequences are too many to list, the
# search follows a stand-in, and the finish simulates them at the design in hand, again while that
# gains.
search_for_tastes <- function(plan, stage, call) {
  aim <- function(near, n_draws, anchored = FALSE) {
    plan$goals <- lapply(plan$goals, function(goal) {
      goal$prior$draws <- meant_draws(goal$prior, goal$model, n_draws, search_seed, call)
      goal
    })
    replace(plan, c("near", "anchored"), list(near, anchored))
  }
  pilot <- if (is_regret(plan$criterion)) {
    stage(replace(aim(NULL, 8), "criterion", list(criterion_d("log"))), "polish", 1e-3)
  }
  design <- stage(aim(pilot, taste_draws[[1]]), "explore", from = pilot, alone = FALSE)
  for (round in 1:4) {
    if (design$search$ending != "finished") break
    last <- tryCatch(
      stage(aim(design, taste_draws[[2]], TRUE), "polish", 1e-4, design),
      mixchoice_singular = function(error) NULL
    )
    if (is.null(last)) break
    design$mixtures <- last$mixtures
    design$search$ending <- last$search$ending
    gain <- diff(search_loss(last, range(last$search$history$value)))
    if (gain < worth_a_round || is_regret(plan$criterion)) break
  }
  design
}
