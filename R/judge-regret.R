#' What a study will lose by missing the best blend
#'
#' Estimates the expected [regret][mixchoice-package] of a study with this design. Each simulated
#' study draws true coefficients from the prior, estimates them, and recommends the blend with the
#' highest estimated utility.
#'
#' In a blocked design each respondent answers one block.
#'
#' Under a [mixed logit prior][prior_mixed], the regret is in the population's mean utility. Under a
#' latent-class prior, it is the mean of the segments' own regrets, weighted by their shares. For a
#' design from [next_round()], it is the forecast for after that round.
#'
#' For a [smooth_model()], the estimate is the posterior mean under the same prior. To see what a
#' wrong polynomial would cost, give its design a smooth model's prior, as in `vignette("optimal")`.
#'
#' @param design A [mixchoice_design].
#' @param prior A [prior] that the true coefficients come from. The default is the design's own.
#' @param n_respondents The numbers of respondents, at least one for each block. The default runs
#'   from 10 to 1,000.
#' @param sigma As in [criterion_best()]. If it is left out, a design for that criterion uses its
#'   own.
#' @param seed The [seed][mixchoice-package] of the simulation.
#' @return A data frame, which `plot()` draws, with a row for each `n_respondents`:
#'   * `regret`: the expected regret, and `se`, its standard error from the simulation;
#'   * `prefer_best`: the share of people who would pick the true best blend over the recommended
#'     one, or rate it higher. A share of 0.5 means that the two are equally good.
#' @concept judging designs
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
      "When a polynomial's design is given a smooth model's prior, that cannot be a mixed or
       latent-class prior.",
      i = "Give one segment's prior at a time."
    ), call)
  }
  prior <- design_prior(replace(design, "model", list(truth %||% design$model)), prior, call)
  table <- simulate_regret(
    design, prior, check_respondents(n_respondents, design, call), sigma, call,
    count_blocks(design), check_seed(seed),
    truth = truth
  )
  structure(table, class = c("mixchoice_regret", "data.frame"))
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
