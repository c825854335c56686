# Splitting a finished design into blocks, and the efficiency that block effects cost.

# The best block for each set. The first `n_earlier` sets are from an earlier round. If `kept` is
# given, it has their blocks, which do not change.
informative_blocks <- function(design, n_blocks, seed, call, n_earlier = 0, kept = NULL) {
  design$block_effects <- NULL
  check_memory(3 * design_sets(design) * n_terms(design$model, design$response)^2, "design", call)
  draws <- if (design_response(design)$uses_draws) design$prior$draws
  if (!is.null(tastes_of(draws))) {
    draws <- sample_people(design$model, draws, 128, search_seed, call)$betas
  }
  args <- list(
    design = design_args(design, draws), kinds = set_numbers(design), n_blocks = n_blocks,
    aim = if (design_response(design)$block_effects) "effects" else "alone",
    n_earlier = n_earlier, kept = kept - 1, seed = seed
  )
  blocks <- tryCatch(run_engine("blocks", args, call), mixchoice_singular = function(error) {
    abort("{.arg design} is singular, so no block of it can be informative. Add sets first.", call)
  })
  if (is.null(kept)) match(blocks, unique(blocks)) else as.integer(blocks)
}

# Marks a design to be scored with an effect for each block, if its response has block effects.
# They are random if they have a standard deviation `sd`.
with_block_effects <- function(design, sd = design$block_sd) {
  shifted <- design_response(design)$block_effects && count_blocks(design) > 1
  design$block_sd <- if (shifted) sd
  design$block_effects <- if (shifted) TRUE
  design
}

# The D-efficiency of the design with block effects in the model, relative to the same design
# without them. NULL if there are no block effects, or if the design is singular even without them.
block_efficiency <- function(design, call) {
  design <- with_block_effects(design)
  if (is.null(design$block_effects)) {
    return(NULL)
  }
  loss <- function(design) score_design(design, NULL, criterion_d(), call)$D
  without <- loss(replace(design, "block_effects", list(NULL)))
  if (is.finite(without)) exp(without - loss(design))
}
