#' How many respondents are needed
#'
#' Standard errors, the power to detect each term, and the precision of predicted utilities, against
#' the number of respondents. They are asymptotic: check a small study with [simulate_choices()].
#'
#' In a blocked design each respondent answers one block, and the numbers that reach a target are
#' rounded up so that all blocks are used equally.
#'
#' @inheritParams design_criteria
#' @param beta The true coefficients. A [prior] stands for its mean, and the default is the
#'   design's.
#' @param n_respondents The numbers of respondents to tabulate, at least one for each block. The
#'   default runs from 10 to 1,000.
#' @param alpha The level of the two-sided Wald test of each term.
#' @param power The power to reach.
#' @param prediction_se The precision to reach, or `NULL`. It is the root of the average variance
#'   of a predicted utility over the region.
#' @param reference What those utilities are relative to, as in [design_criteria()].
#' @return A `mixchoice_power`, which `plot()` draws. It is a list of:
#'   * `terms`: the `se` and `power` of each `term` for each `n_respondents`;
#'   * `precision`: the `prediction_se` for each `n_respondents`;
#'   * `needed`: for each `term`, its `coefficient` and the least `n_respondents` that reaches
#'     `power`, which is `Inf` for a coefficient of zero;
#'   * `needed_for_precision`: the least number that reaches `prediction_se`.
#' @family field work
#' @export
#' @examples
#' power <- design_power(paper_example("cocktail")$designs$I, prediction_se = 0.2)
#' power
#' plot(power)
design_power <- function(design, beta = NULL, n_respondents = NULL, alpha = 0.05, power = 0.8,
                         prediction_se = NULL, reference = NULL) {
  call <- current_env()
  check_choice_design(design)
  beta <- if (!is.null(beta)) prior_mean(align_prior(beta, design$model))
  beta <- beta_draws(design, beta, call)
  blocks <- max(design$blocks %||% 1)
  usual <- blocks * ceiling(c(10, 20, 50, 100, 200, 500, 1000) / blocks)
  n <- check_vector(n_respondents %||% usual, "n_respondents")
  n <- sort(unique(vapply(n, check_count, 1L, min = blocks, arg = "n_respondents", call = call)))
  critical <- stats::qnorm(check_probability(alpha) / 2, lower.tail = FALSE)
  power_at <- function(effect) stats::pnorm(effect - critical) + stats::pnorm(-effect - critical)
  if (check_probability(power) <= alpha) {
    abort("{.arg power} must be above {.arg alpha}, which is the power of a guess.", call)
  }

  variances <- unit_variances(design, beta, reference, call)
  respondents_for <- function(ratio) blocks * pmax(1, ceiling(ratio - 1e-9))
  terms <- expand.grid(
    term = colnames(beta), n_respondents = n, stringsAsFactors = FALSE, KEEP.OUT.ATTRS = FALSE
  )
  terms$se <- sqrt(blocks * variances$terms / terms$n_respondents)
  terms$power <- power_at(abs(as.vector(beta)) / terms$se)
  effect <- stats::uniroot(function(x) power_at(x) - power, c(0, critical + 10), tol = 1e-12)$root
  new_object(
    "power",
    terms = terms, alpha = alpha, power = power, prediction_se = prediction_se,
    precision = data.frame(
      n_respondents = n, prediction_se = sqrt(blocks * variances$prediction / n)
    ),
    needed = data.frame(
      term = colnames(beta), coefficient = as.vector(beta),
      n_respondents = respondents_for(variances$terms * (effect / as.vector(beta))^2)
    ),
    needed_for_precision = if (!is.null(prediction_se)) {
      respondents_for(variances$prediction / check_positive(prediction_se)^2)
    }
  )
}

# The variances when every set is answered once.
unit_variances <- function(design, beta, reference, call) {
  args <- judging_args(design, beta, judging_criterion(design, reference, "mean", call), call)
  refuse <- function(error) {
    abort(
      "{.arg design} is singular at this {.arg beta}, so no number of respondents would do.",
      call
    )
  }
  covariance <- tryCatch(
    run_engine("covariance", args[c("design", "threads")], call),
    mixchoice_singular = refuse
  )
  list(
    terms = diag(matrix(covariance, ncol(beta))),
    prediction = run_engine("score", c(args, average = "mean"), call)$average_variance
  )
}

#' @export
print.mixchoice_power <- function(x, ...) {
  writeLines(paste0("Power at the level ", x$alpha, ", by the number of respondents:"))
  names <- list(x$needed$term, x$precision$n_respondents)
  table <- as.data.frame(matrix(round(x$terms$power, 2), nrow(x$needed), dimnames = names))
  table[[paste("needed for", x$power)]] <- x$needed$n_respondents
  print(table)
  writeLines(c("", "Standard error of a predicted utility:"))
  print(stats::setNames(signif(x$precision$prediction_se, 2), names[[2]]))
  if (!is.null(x$prediction_se)) {
    print_paragraph(
      "Reaching ", x$prediction_se, " takes ", count_of(x$needed_for_precision, "respondent"), "."
    )
  }
  invisible(x)
}
