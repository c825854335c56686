#' Split a design into blocks
#'
#' Splits a long design into blocks, or versions, of which each respondent answers one. The blocks'
#' sizes and the replicates of a set are spread as evenly as possible. Within those limits, each
#' block is made as informative as possible by itself.
#'
#' For a measured response, blocks are days or batches that shift the response. They are chosen so
#' that estimating their effects costs the least D-efficiency. The printout gives that cost, but the
#' criteria leave it out. `n_blocks` in [mixture_design()] usually costs less, because the blends
#' can then change too.
#'
#' Under a [mixed or latent-class prior][prior_mixed], blocks change a design's information and its
#' `value`, so give `n_blocks` to [choice_design()] instead. [Save the design][choice_design] that
#' you use.
#'
#' @inheritParams design_criteria
#' @inheritParams sample_region
#' @param n_blocks The number of blocks.
#' @return The design, with the block of each set in its element `blocks` and in the column `block`
#'   of its table.
#' @concept field work
#' @export
#' @examples
#' blocked <- block_design(paper_example("cocktail")$designs$I, n_blocks = 2, seed = 1)
#' split(seq_along(blocked$blocks), blocked$blocks)
block_design <- function(design, n_blocks, seed = NULL) {
  call <- current_env()
  if (!is.null(check_design(design)$servings)) {
    abort(c(
      "This round already gives each person their own samples.",
      i = "For shorter sessions, plan it with a smaller {.arg n_cups}."
    ), call)
  }
  if (has_block_rules(design$rules)) {
    abort(c(
      "Other blocks would break this design's rule {.arg {block_rule_names(design$rules)}}.",
      i = "Search again with another {.arg n_blocks}."
    ), call)
  }
  n_blocks <- check_count(n_blocks, max = design_sets(design))
  design$blocks <- informative_blocks(design, n_blocks, check_seed(seed), call)
  blocks_count <- any_tastes(design_scenarios(design)) || isTRUE(design$block_effects)
  if (!is.null(design$value) && is_later_round(design)) {
    design$search$n_blocks <- n_blocks
    design <- with_forecast(design, NULL, call)
  } else if (!is.null(design$value) && blocks_count) {
    design$search$n_blocks <- n_blocks
    design$value <- as.vector(objective_value(design, call, NULL))
  }
  if (identical(block_efficiency(design, call), 0)) {
    warn_confounded_blocks(design)
  }
  design
}

warn_confounded_blocks <- function(design) {
  most <- design_sets(design) - n_terms(design$model, design$response) + 1
  warn(c(
    "These blocks are confounded with the model, so {.fn fit_mixture} could not fit both.",
    x = if (count_blocks(design) > most) {
      "Each block after the first needs a run, so these runs allow at most {most} block{?s}."
    },
    i = "Use fewer blocks, or search for the runs with {.code mixture_design(n_blocks = )}."
  ))
}
