#' What a study will lose by missing the best blend
#'
#' Simulates studies with the design: takes true coefficients from the prior, estimates them from
#' the answers, and recommends the blend that then looks best. *Regret* is the utility of the true
#' best blend less that of the recommended one.
#'
#' Estimates are drawn from their normal approximation where that holds. Where some choices are too
#' nearly certain for it, the answers themselves are simulated and fitted with Firth's penalty.
#' In a blocked design each respondent answers one block.
#'
#' For [people who differ][prior_mixed], it is the regret in mean utility, or each segment's own by
#' its share. Estimates then always come from the normal approximation.
#'
#' For a [smooth_model()] the estimate is the posterior mean under the same prior. Give a
#' polynomial's design such a prior, as in `prior_vague(smooth_model(region))`, to see what a wrong
#' model would cost. The answers then come from smooth surfaces, and the polynomial is fitted to
#' them.
#'
#' For a design from [next_round()], it is the regret after that round, which is forecast from the
#' fit to the earlier ones.
#'
#' @param design A [mixchoice_design], for choices or for a measured response.
#' @param prior A [prior] that the true coefficients come from. The default is the design's own.
#' @param n_respondents The numbers of respondents, at least one for each block. The default runs
#'   from 10 to 1,000.
#' @param sigma For a measured response, the standard deviation of one measurement, in the units of
#'   the prior. If it is left out, a design for [criterion_best()] uses its own.
#' @param seed The seed of the simulation. It leaves R's own random numbers untouched.
#' @return A data frame, which `plot()` draws, with a row for each `n_respondents`:
#'   * `regret`: the expected loss of utility, and `se`, its standard error from the simulation;
#'   * `prefer_best`: the share of people who would pick the true best blend over the recommended
#'     one, or rate it higher. At 0.5 nobody could tell them apart.
#' @family judging designs
#' @export
#' @examples
#' regret <- design_regret(paper_example("cocktail")$designs$I, n_respondents = c(30, 60, 120))
#' regret
#' plot(regret)
design_regret <- function(design, prior = NULL, n_respondents = NULL, sigma = 1, seed = 1) {
  call <- current_env()
  check_design(design)
  sigma <- check_sigma(if (missing(sigma)) design$criterion$sigma %||% 1 else sigma)
  truth <- smooth_truth(design, prior, call)
  if (!is.null(truth) && has_tastes(prior)) {
    abort(c(
      "A smooth truth for a polynomial's design must be for people who are alike.",
      i = "Give one segment's prior at a time."
    ), call)
  }
  prior <- design_prior(replace(design, "model", list(truth %||% design$model)), prior, call)
  table <- simulate_regret(
    design, prior, check_respondents(n_respondents, design, call), sigma, call,
    count_blocks(design), check_seed(seed),
    truth = truth
  )
  structure(table, forecast = NULL, class = c("mixchoice_regret", "data.frame"))
}

#' @export
print.mixchoice_regret <- function(x, ...) {
  print(as.data.frame(x), digits = 3, row.names = FALSE)
  if ("n_respondents" %in% names(x) && isTRUE(is.finite(x[["prefer_best"]][1]))) {
    print_paragraph(
      "With ", count_of(x$n_respondents[[1]], "respondent"), ", ",
      format_percent(x$prefer_best[[1]]), " of people would prefer the true best blend to the ",
      "recommended one. At 50% the two are equally good."
    )
  }
  invisible(x)
}
