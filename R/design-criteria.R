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

criteria_table <- function(design, draws, criterion, call, subject = "The design") {
  scores <- score_design(design, draws, criterion, call)
  warn_infinite(scores, design, draws, call, subject)
  as.data.frame(scores[c(criterion_names, "average_variance")])
}

score_design <- function(design, draws, criterion, call, threads = NULL) {
  args <- judging_args(design, draws, criterion, call, threads)
  run_engine("score", args, call, if (interactive()) "Scoring")
}

warn_infinite <- function(scores, design, draws, call, subject = "The design") {
  if (all(is.finite(unlist(scores)))) {
    return(invisible())
  }
  r <- n_terms(design$model, design$response)
  rank <- run_engine("rank", design_args(design, NULL), call)
  warn(if (rank < r) {
    c(
      "{subject} is singular, so it scores {.code Inf}.",
      x = "It identifies only {rank} of the model's {r} coefficients.",
      i = "Add more, or more varied, mixtures, or use a lower order."
    )
  } else {
    failed <- scores$singular_draws
    c(
      if (failed > 0) {
        "{subject} is numerically singular for {failed} of {NROW(draws)} draw{?s}, so it scores
         {.code Inf}."
      } else {
        "{subject} has variances too large to represent, so they are {.code Inf}."
      },
      x = "The utilities within some sets are so far apart that the choices tell almost nothing.",
      i = "Use a narrower prior, or closer alternatives."
    )
  })
}
