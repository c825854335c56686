#' Choice probabilities and the information matrix
#'
#' Under the multinomial logit model, alternative \eqn{j} of a set is chosen with probability
#' \eqn{p_j = \exp(f_j'\beta) / \sum_k \exp(f_k'\beta)}. A set with model matrix \eqn{X} gives the
#' information \eqn{X'(\mathrm{diag}(p) - pp')X}, and a design the sum over its sets. Both stay
#' accurate however far apart the utilities are.
#'
#' @inheritParams design_criteria
#' @param beta The coefficients, in the identified or the full form. The default is the mean of
#'   the design's prior. For a [prior] or a matrix of draws, the result is averaged over the draws.
#' @return `information_matrix()` returns the information from one respondent who answers every
#'   set, with a row and a column for each term. `choice_probabilities()` returns a matrix with a
#'   row for each set and a column for each alternative.
#' @family judging designs
#' @export
#' @examples
#' design <- paper_example("sweetener", kappa = 0.5)$designs$D
#' choice_probabilities(design)
#' information_matrix(design, beta = rep(0, 6))
information_matrix <- function(design, beta = NULL) {
  values <- run_at_beta(engine_information, check_design(design), beta, current_env())
  term_matrix(values, design$model, design$response)
}

#' @rdname information_matrix
#' @export
choice_probabilities <- function(design, beta = NULL) {
  check_choice_design(design)
  values <- run_at_beta(engine_probabilities, design, beta, current_env())
  names <- lapply(c(choice_set = design_sets(design), alternative = design_alts(design)), seq_len)
  matrix(values, design_sets(design), byrow = TRUE, dimnames = names)
}

run_at_beta <- function(entry, design, beta, call) {
  beta <- beta %||% if (!is.null(design$prior)) prior_mean(design$prior)
  draws <- design_draws(design, beta, call, "beta")
  judging_threads(design, draws, 1, call)
  run_engine(entry, design_args(design, draws), call)
}

check_choice_design <- function(design, arg = caller_arg(design), call = caller_env()) {
  if (check_design(design, arg, call)$response != "choice") {
    abort("{.arg {arg}} must be a choice design, not one for a measured response.", call)
  }
  design
}
