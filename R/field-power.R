#' How many respondents are needed
#'
#' Tabulates the standard error of each coefficient, the power to detect it, and the precision of
#' predicted [utilities][mixchoice-package], against the number of respondents. The results are
#' asymptotic, so check a small study with [simulate_choices()].
#'
#' Power takes the prior's mean to be true, which is too optimistic for a wide prior and
#' uninformative for a mean of zero. So choose the sample size by the *assurance*, the probability
#' of success averaged over the prior, or by [design_regret()] if your aim is the best blend.
#'
#' In a blocked design, the required numbers are rounded up to use all blocks equally. Under a
#' [mixed or latent-class prior][prior_mixed], every parameter is treated as a term.
#'
#' @inheritParams design_criteria
#' @param beta The true coefficients, or a [prior] for them. The default is the design's prior.
#' @param n_respondents The numbers of respondents to tabulate, at least one for each block. The
#'   default runs from 10 to 1,000.
#' @param alpha The significance level of the two-sided Wald test of each coefficient.
#' @param power The target power.
#' @param prediction_se The target standard error of a predicted utility, or `NULL`. It is the
#'   square root of the prediction variance averaged over the region.
#' @param reference What those utilities are relative to, as in [design_criteria()].
#' @return A `mixchoice_power`, which `plot()` draws. It is a list of:
#'   * `terms`: the `se` and `power` of each `term` for each `n_respondents`;
#'   * `precision`: the `prediction_se` for each `n_respondents`;
#'   * `needed`: for each `term`, its `coefficient` and the smallest `n_respondents` that reaches
#'     `power`, which is `Inf` for a coefficient of zero;
#'   * `needed_for_precision`: the smallest number of respondents that reaches `prediction_se`;
#'   * `assurance`, for a prior with several draws: a list with the same four elements. Its `chance`
#'     is the probability of a significant result in `terms`, and of reaching `prediction_se` in
#'     `precision`. The numbers needed are those at which it reaches `power`.
#' @concept field work
#' @export
#' @examples
#' power <- design_power(paper_example("cocktail")$designs$I, prediction_se = 0.2)
#' power
#' plot(power)
design_power <- function(design, beta = NULL, n_respondents = NULL, alpha = 0.05, power = 0.8,
                         prediction_se = NULL, reference = NULL) {
  call <- current_env()
  check_choice_design(design)
  if (!has_coefficients(design$model)) {
    abort(c(
      "A smooth model has no coefficients to test, so power does not apply.",
      i = "{.fn design_regret} shows how close each number of respondents gets to the best blend."
    ), call)
  }
  if (is_later_round(design)) {
    abort("A later round is not meant to test coefficients. See {.fn design_regret} instead.", call)
  }
  prior <- design_prior(design, beta, call, "beta")
  beta <- beta_draws(design, mean_prior(prior), call)
  blocks <- count_blocks(design)
  n <- check_respondents(n_respondents, design, call)
  critical <- stats::qnorm(check_probability(alpha) / 2, lower.tail = FALSE)
  power_at <- function(effect) stats::pnorm(effect - critical) + stats::pnorm(-effect - critical)
  if (check_probability(power) <= alpha) {
    abort("{.arg power} must be above {.arg alpha}, which is the power at an effect of zero.", call)
  }

  variances <- unit_variances(design, beta, reference, call)
  if (!all(is.finite(unlist(variances)))) {
    abort(
      "{.arg design} is singular at this {.arg beta}, so no number of respondents is enough.",
      call
    )
  }
  variances$terms <- as.vector(variances$terms)
  respondents_for <- function(ratio) blocks * pmax(1, ceiling(ratio - 1e-9))
  terms <- expand.grid(
    term = colnames(beta), n_respondents = n, stringsAsFactors = FALSE, KEEP.OUT.ATTRS = FALSE
  )
  terms$se <- sqrt(blocks * variances$terms / terms$n_respondents)
  terms$power <- power_at(abs(as.vector(beta)) / terms$se)
  effect <- stats::uniroot(function(x) power_at(x) - power, c(0, critical + 10), tol = 1e-12)$root
  study <- new_object(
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
  if (nrow(prior$draws) > 1) {
    n_draws <- if (has_tastes(prior)) most_draws(design, prior) else 4096
    draws <- meant_draws(prior, design$model, n_draws, judging_seed, call)
    study$assurance <- assurance(design, draws, study, power_at, reference, call)
  }
  study
}

#' @export
print.mixchoice_power <- function(x, ...) {
  chances <- x$assurance
  print_by_term <- function(values, needed) {
    names <- list(x$needed$term, x$precision$n_respondents)
    table <- as.data.frame(matrix(round(values, 2), nrow(x$needed), dimnames = names))
    table[[paste("needed for", x$power)]] <- needed
    print(table)
  }
  at_mean <- if (!is.null(chances)) " if the prior's mean is true"
  writeLines(paste0("Power at the level ", x$alpha, at_mean, ", by the number of respondents:"))
  print_by_term(x$terms$power, x$needed$n_respondents)
  if (!is.null(chances)) {
    print_paragraph("Chance of a significant result, averaged over the prior:")
    print_by_term(chances$terms$chance, chances$needed$n_respondents)
  }
  print_paragraph("Standard error of a predicted utility", at_mean, ":")
  print(stats::setNames(signif(x$precision$prediction_se, 2), x$precision$n_respondents))
  if (!is.null(x$prediction_se)) {
    print_paragraph(
      "Reaching ", x$prediction_se, " takes ", count_of(x$needed_for_precision, "respondent"),
      if (!is.null(chances)) {
        paste0(
          " if the prior's mean is true, and ", format_count(chances$needed_for_precision),
          " for a chance of ", x$power, " over the prior"
        )
      },
      "."
    )
  }
  invisible(x)
}
