# Searching for people who differ.

# The draws of an open prior that the search takes, and those that the finish takes.
taste_draws <- c(32, 128)
# The finish is repeated if it has gained this much.
worth_repeating <- 0.003

# `stage()` is that of search_in_stages(). Where a block's sequences are too many to list, the
# search follows a surrogate, and the finish simulates them at the design in hand, again while that
# gains.
search_for_tastes <- function(job, stage, call) {
  staged <- function(near, n_draws, anchored = FALSE) {
    replace(with_search_draws(job, n_draws, call), c("near", "anchored"), list(near, anchored))
  }
  pilot <- if (is_regret(job$criterion)) {
    # A small design tends to stay near its pilot, which is then cheap enough to converge.
    tol <- if (job$n_sets > 16) 2e-2 else 1e-3
    stage(replace(staged(NULL, 2), "criterion", list(criterion_d("log"))), "polish", tol)
  }
  design <- stage(staged(pilot, taste_draws[[1]]), "explore", from = pilot, alone = FALSE)
  for (pass in 1:4) {
    if (design$search$ending != "finished") break
    last <- tryCatch(
      stage(staged(design, taste_draws[[2]], TRUE), "polish", 1e-4, design),
      mixchoice_singular = function(error) NULL
    )
    if (is.null(last)) break
    design$mixtures <- last$mixtures
    design$search$ending <- last$search$ending
    gain <- diff(search_loss(last, range(last$search$history$value)))
    if (gain < worth_repeating || is_regret(job$criterion)) break
  }
  design
}
