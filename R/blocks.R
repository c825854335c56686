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
  args <- c(design_args(design, design$prior$draws), list(
    kinds = set_numbers(design), n_blocks = n_blocks, seed = check_seed(seed)
  ))
  blocks <- tryCatch(run_engine("blocks", args, call), mixchoice_singular = function(error) {
    abort("{.arg design} is singular, so no block of it can be informative. Add sets first.", call)
  })
  design$blocks <- match(blocks, unique(blocks))
  design
}

format_blocks <- function(blocks) {
  sizes <- unique(range(tabulate(blocks)))
  paste(max(blocks), "of", paste(sizes, collapse = " or "))
}

# A row for each set that each respondent answers. Respondents take the blocks in turn.
assign_sets <- function(design, n_respondents, call) {
  blocks <- design$blocks %||% rep(1L, design_sets(design))
  n_rows <- n_respondents / max(blocks) * length(blocks) * (design_alts(design) + 1)
  check_memory(3 * n_rows * (nrow(design$mixtures) + 10), "n_respondents", call)
  sets <- split(seq_along(blocks), blocks)[rep_len(seq_len(max(blocks)), n_respondents)]
  data.frame(
    respondent = rep(seq_len(n_respondents), lengths(sets)),
    choice_set = unlist(sets, use.names = FALSE)
  )
}

# A row for each option of each set, with a `none` column if choosing none is one of them.
option_table <- function(design) {
  table <- as.data.frame(design)
  if (!design$model$no_choice) {
    return(table)
  }
  region <- design$model$region
  none <- table[table$alternative == 1, ]
  none$alternative <- design_alts(design) + 1L
  none[region_columns(region)] <- mixture_table(none_point(region), region)
  table <- rbind(cbind(table, none = 0L), cbind(none, none = 1L))
  take_rows(table, order(table$choice_set, table$alternative))
}
