#' Split a design into versions
#'
#' When one respondent cannot answer every set, each gets one block. Blocks are as equal in size as
#' possible, and the replicates of a set are spread over them as evenly as possible. Within those
#' limits, sets are swapped to make each block as informative as it can be alone.
#'
#' If [people differ][prior_mixed], blocks change what a design tells, and so its `value`. It is
#' then better to give `n_blocks` to [choice_design()].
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
  design$blocks <- informative_blocks(design, n_blocks, check_seed(seed), call)
  if (!is.null(design$value) && any_tastes(design)) {
    design$search$n_blocks <- n_blocks
    design$value <- as.vector(objective_value(design, call, NULL))
  }
  design
}
