#' Score a design
#'
#' Computes every criterion from scratch; [criterion_i()] has their formulas. If the information
#' matrix is singular for any draw, all of them are `Inf`, with a warning that says why.
#'
#' A prior that is a distribution is drawn afresh, until the standard errors are below 0.8% or a few
#' seconds' worth of draws are spent. The draws are the same on every call, and no search uses them.
#' If a few extreme ones rule the mean, a message says so.
#'
#' @param design A [mixchoice_design].
#' @param prior A [prior], a vector of coefficients or a matrix of draws. The default is the
#'   design's own.
#' @param reference,average As in [criterion_i()]. The defaults are those that the design was
#'   searched with, or else those of [criterion_i()].
#' @return A data frame of one row, with the columns `D`, `I`, `A` and `average_variance`. The last
#'   is the variance of a predicted utility relative to the reference, always as the plain mean
#'   over the region and the draws. All are for one answer to every set, whatever the blocks, or
#'   if [people differ][prior_mixed] for one respondent in each block; [design_power()] counts
#'   respondents. A design from `mixture_design(n_blocks =)` is scored with its block effects.
#'   For a distribution, the attribute `se` has cautious
#'   standard errors of the first three.
#' @family judging designs
#' @export
#' @examples
#' cocktail <- paper_example("cocktail")
#' design_criteria(cocktail$designs$I)
#' design_criteria(cocktail$designs$I, reference = "average")
design_criteria <- function(design, prior = NULL, reference = NULL, average = NULL) {
  call <- current_env()
  check_design(design)
  prior <- judging_prior(design, prior, call)
  criterion <- judging_criterion(design, reference, average, call)
  judged <- judge_design(design, prior, criterion, call)
  doubt <- doubt_about(judged$scores, criterion_names, criterion$average)
  if (!is.null(doubt)) {
    inform("{doubt}")
  }
  criteria_table(design, judged$scores, judged$draws, call)
}
