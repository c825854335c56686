#' Score a design
#'
#' Computes the D-, I- and A-criteria of a design; [criterion_i()] has their formulas. If the
#' information matrix is singular for any draw, all of them are `Inf`, with a warning that says why.
#'
#' A distribution is scored on draws that no search uses, which are the same on every call. A
#' message says if a few extreme draws dominate the mean.
#'
#' @param design A [mixchoice_design].
#' @param prior A [prior], by default the design's own.
#' @param reference,average As in [criterion_i()]. The defaults are those that the design was
#'   optimised with, or else those of [criterion_i()].
#' @return A data frame of one row, with the columns `D`, `I`, `A` and `average_variance`. The last
#'   is the variance of a predicted [utility][mixchoice-package] relative to the reference. It is
#'   always the arithmetic mean over the region and the draws, whatever `average` is.
#'
#'   All values are for one answer to every set, whatever the blocks. Under a
#'   [mixed or latent-class prior][prior_mixed], they are for one respondent in each block. A design
#'   from `mixture_design(n_blocks =)` is scored with its block effects. If the prior is a
#'   distribution, the attribute `se` has conservative Monte Carlo standard errors of `D`, `I` and
#'   `A`.
#' @concept judging designs
#' @export
#' @examples
#' design_criteria(paper_example("cocktail")$designs$I, reference = "average")
design_criteria <- function(design, prior = NULL, reference = NULL, average = NULL) {
  call <- current_env()
  check_design(design)
  prior <- judging_prior(design, prior, call)
  criterion <- judging_criterion(design, reference, average, call)
  judged <- judge_design(design, prior, criterion, call)
  caution <- caution_about(judged$scores, criterion_names, criterion$average)
  if (!is.null(caution)) {
    inform("{caution}")
  }
  report_first_picks(list(design))
  criteria_table(design, judged$scores, judged$draws, call)
}
