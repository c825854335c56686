#' Choice probabilities and the information matrix
#'
#' Under the multinomial logit model, alternative \eqn{j} of a set is chosen with probability
#' \eqn{p_j = \exp(f_j'\beta) / \sum_k \exp(f_k'\beta)}. A set with model matrix \eqn{X} gives the
#' information \eqn{X'(\mathrm{diag}(p) - pp')X}, and a design gives the sum over its sets.
#'
#' Under a [mixed or latent-class prior][prior_mixed], the probabilities are averaged over the
#' population. The information is then for all the parameters of that model, and for one respondent
#' in each block. It is simulated if the sequences of answers are too many to list.
#'
#' @inheritParams design_criteria
#' @param beta The coefficients, in the identified or the full form. The default is the mean of
#'   the design's prior. For a [prior] or a matrix of draws, the result is averaged over the draws.
#' @return `information_matrix()` returns the information from one respondent who answers every
#'   set, with a row and a column for each term. `choice_probabilities()` returns a matrix with a
#'   row for each set and a column for each alternative, and for any none option.
#' @concept judging designs
#' @export
#' @examples
#' design <- paper_example("sweetener", kappa = 0.5)$designs$D
#' choice_probabilities(design)
#' information_matrix(design, beta = rep(0, 6))
information_matrix <- function(design, beta = NULL) {
  call <- current_env()
  check_design(design)
  draws <- beta_draws(design, beta, call)
  args <- list(
    design = design_args(design, draws), threads = judging_threads(design, draws, NULL, call)
  )
  args$design$problem$known <- NULL
  names <- tastes_of(draws)$names %||% term_names(design$model, design$response)
  matrix(run_engine("information", args, call), length(names), dimnames = list(names, names))
}

#' @rdname information_matrix
#' @export
choice_probabilities <- function(design, beta = NULL) {
  check_choice_design(design)
  call <- current_env()
  draws <- beta_draws(design, beta, call)
  judging_threads(design, draws, 1, call)
  values <- run_engine("probabilities", list(design = design_args(design, draws)), call)
  options <- c(seq_len(design_alts(design)), if (design$model$no_choice) "none")
  names <- list(choice_set = seq_len(design_sets(design)), alternative = options)
  matrix(values, design_sets(design), byrow = TRUE, dimnames = names)
}
