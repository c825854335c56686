#' Split a design into versions
#'
#' When one respondent cannot answer every set, each gets one block. Blocks are as equal in size as
#' possible, and the replicates of a set are spread over them as evenly as possible. Within those
#' limits, sets are swapped to make each block as informative as it can be alone.
#'
#' @inheritParams design_criteria
#' @inheritParams sample_region
#' @param n_blocks The number of blocks.
#' @return The design, with the block of each set in its element `blocks` and in the column `block`
#'   of its table. [questionnaire()], [simulate_choices()] and [design_power()] then give each
#'   respondent one block.
#' @family field work
#' @export
#' @examples
#' blocked <- block_design(paper_example("cocktail")$designs$I, n_blocks = 2, seed = 1)
#' split(seq_along(blocked$blocks), blocked$blocks)
block_design <- function(design, n_blocks, seed = NULL) {
  call <- current_env()
  check_design(design)
  n_blocks <- check_count(n_blocks, max = design_sets(design))
  check_memory(3 * design_sets(design) * n_terms(design$model, design$response)^2, "design")
  draws <- if (design_response(design)$uses_draws) design$prior$draws
  args <- list(
    design = design_args(design, draws), kinds = set_numbers(design),
    n_blocks = n_blocks, seed = check_seed(seed)
  )
  blocks <- tryCatch(run_engine("blocks", args, call), mixchoice_singular = function(error) {
    abort("{.arg design} is singular, so no block of it can be informative. Add sets first.", call)
  })
  design$blocks <- match(blocks, unique(blocks))
  design
}
