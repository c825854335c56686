# The block of each set that makes every block as informative as it can be alone.
informative_blocks <- function(design, n_blocks, seed, call) {
  check_memory(3 * design_sets(design) * n_terms(design$model, design$response)^2, "design", call)
  draws <- if (design_response(design)$uses_draws) design$prior$draws
  if (!is.null(layout_of(draws))) {
    draws <- sample_people(design$model, draws, 128, search_seed, call)$betas
  }
  args <- list(
    design = design_args(design, draws), kinds = set_numbers(design), n_blocks = n_blocks,
    seed = seed
  )
  blocks <- tryCatch(run_engine("blocks", args, call), mixchoice_singular = function(error) {
    abort("{.arg design} is singular, so no block of it can be informative. Add sets first.", call)
  })
  match(blocks, unique(blocks))
}
