#' The moments matrix of a model
#'
#' The matrix \eqn{W = \int (f(x) - c)(f(x) - c)' dx} of the I-criterion. Here \eqn{f(x)} holds the
#' model's terms and \eqn{c} is their value at the reference. The integral is over the
#' pseudocomponents and the coded continuous process variables. Variables with discrete levels are
#' averaged over those. The integral is not divided by the region's volume, which for a simplex is
#' \eqn{1 / (q - 1)!}.
#'
#' For Becker's terms and very large problems the integral is numerical, and the same on every call.
#'
#' @inheritParams scheffe_model
#' @param reference The reference, as in [criterion_i()].
#' @param full Whether to keep all linear terms, as for a measured response. Then \eqn{c = 0}, and
#'   there is no reference.
#' @return A symmetric matrix with a row and a column for each term. If it was computed numerically,
#'   the attribute `error` has two relative standard errors: the largest among the terms' mean
#'   squares, and that of the region's volume. An error in the volume scales the I-criterion, but
#'   does not affect efficiencies or variances.
#' @export
#' @examples
#' moments_matrix(scheffe_model(3, order = 2))
moments_matrix <- function(model, reference = NULL, full = FALSE) {
  check_model(model)
  response <- if (check_flag(full)) "measured" else "choice"
  reference <- resolve_reference(check_reference(reference), model, response, current_env())
  args <- list(model = model_args(model, response), reference = reference$point)
  moments <- term_matrix(run_engine("moments", args, current_env()), model, response)
  errors <- run_engine("accuracy", args["model"], current_env())
  structure(moments, error = if (errors[[1]] > 0) c(terms = errors[[1]], volume = errors[[2]]))
}

term_matrix <- function(values, model, response) {
  terms <- term_names(model, response)
  matrix(values, length(terms), dimnames = list(terms, terms))
}
