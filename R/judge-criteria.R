#' Score a design
#'
#' Computes every criterion from scratch; [criterion_i()] has their formulas. If the information
#' matrix is singular for any draw, all of them are `Inf`, with a warning that says why.
#'
#' @param design A [mixchoice_design].
#' @param prior A [prior], a vector of coefficients or a matrix of draws. The default is the
#'   design's own.
#' @param reference,average As in [criterion_i()]. The defaults are those that the design was
#'   searched with, or else those of [criterion_i()].
#' @return A data frame of one row, with the columns `D`, `I`, `A` and `average_variance`. The last
#'   is the variance of a predicted utility relative to the reference, always as the plain mean
#'   over the region and the draws. All are for one answer to every set, whatever the blocks;
#'   [design_power()] counts respondents.
#' @family judging designs
#' @export
#' @examples
#' cocktail <- paper_example("cocktail")
#' design_criteria(cocktail$designs$I)
#' design_criteria(cocktail$designs$I, reference = "average")
design_criteria <- function(design, prior = NULL, reference = NULL, average = NULL) {
  call <- current_env()
  check_design(design)
  draws <- design_draws(design, prior, call)
  criteria_table(design, draws, judging_criterion(design, reference, average, call), call)
}
