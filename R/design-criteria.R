#' Score a design
#'
#' Computes every criterion from scratch; [criterion_i()] has their formulas. If the information
#' matrix is singular for any draw, all of them are `Inf`, with a warning that says why.
#'
#' @param design A [mixchoice_design].
#' @param prior A [prior], a vector of coefficients or a matrix of draws. The default is the
#'   design's own.
#' @param reference,average As in [criterion_i()]. The defaults are those that the design was
#'   searched with, or else `"last"` and `"mean"`.
#' @return A data frame of one row, with the columns `D`, `I`, `A` and `average_variance`. The last
#'   is the variance of a predicted utility for one respondent, relative to the reference. It is
#'   always the plain mean over the region and the draws.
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
  scores <- score_design(design, draws, judging_criterion(design, reference, average, call), call)
  warn_infinite(scores, design, draws, call)
  as.data.frame(scores[c("D", "I", "A", "average_variance")])
}

# The identified draws to judge a design on; NULL for a measured response.
design_draws <- function(design, prior, call, arg = "prior") {
  if (design$response == "measured") {
    if (!is.null(prior)) {
      abort("A design for a measured response needs no {.arg {arg}}. Leave it out.", call)
    }
    return(NULL)
  }
  if (is.null(prior) && is.null(design$prior)) {
    abort("This design has no prior of its own, so give {.arg {arg}}.", call)
  }
  align_prior(prior %||% design$prior, design$model, arg, call)$draws
}

judging_criterion <- function(design, reference, average, call) {
  new_criterion(
    design$criterion$name %||% "I",
    check_average(average %||% design$criterion$average %||% "mean", call),
    check_reference(reference, call) %||% design$criterion$reference
  )
}

score_design <- function(design, draws, criterion, call, threads = NULL) {
  args <- judging_args(design, draws, criterion, call, threads)
  run_engine("score", args, call, if (interactive()) "Scoring")
}

judging_args <- function(design, draws, criterion, call, threads = NULL) {
  reference <- resolve_reference(criterion$reference, design$model, design$response, call)
  c(design_args(design, draws), list(
    reference = reference$point, average = criterion$average,
    threads = judging_threads(design, draws, threads, call)
  ))
}

judging_threads <- function(design, draws, threads, call) {
  r <- n_terms(design$model, design$response)
  expansion <- r * design_alts(design) * design_sets(design)
  shared <- 4 * length(draws) + expansion + 20 * r^2
  fit_threads(threads, shared, 3 * expansion + 6 * r^2, c("design", "prior"), call)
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
