#' Prediction variance over the region
#'
#' `prediction_variance()` gives the variance of the predicted [utility][mixchoice-package] of some
#' mixtures, relative to the reference, when every set is answered once. It is averaged over the
#' prior's draws. For a measured response it is the variance of the prediction, in units of the
#' error variance.
#'
#' `design_fds()` gives the fraction-of-design-space curve: the sorted variances of mixtures that
#' are sampled uniformly from the region. `plot_fds()` draws it for several designs, at the same
#' mixtures and prior draws. skpr has a `plot_fds()` too, so write `mixchoice::plot_fds()` if you
#' use both packages.
#'
#' @inheritParams design_criteria
#' @inheritParams sample_region
#' @param newdata Mixtures in real proportions, with any process variables: a data frame or matrix
#'   with a row for each, or a vector for one.
#' @param prior,reference As in [design_criteria()]. By default `plot_fds()` uses those of the first
#'   design that has them.
#' @inheritParams compare_designs
#' @return `prediction_variance()` returns a number for each mixture. `design_fds()` returns a data
#'   frame in which a `fraction` of the region has at most the given `variance`. `plot_fds()`
#'   returns a ggplot.
#' @concept judging designs
#' @export
#' @examples
#' design <- paper_example("cocktail")$designs$I
#' prediction_variance(design, c(mango = 0.5, blackcurrant = 0.3, lemon = 0.2))
#' median(design_fds(design, seed = 1)$variance)
#' plot_fds(paper_example("cocktail")$designs)
prediction_variance <- function(design, newdata, prior = NULL, reference = NULL) {
  call <- current_env()
  check_design(design)
  at <- t(read_alternatives(newdata, design$model, "newdata", call, cure = NULL))
  variances_at(design, engine_points(at, design$model), prior, reference, call)
}

#' @rdname prediction_variance
#' @export
design_fds <- function(design, n = 10000, prior = NULL, reference = NULL, seed = NULL) {
  check_design(design)
  fds_curve(design, check_count(n), prior, reference, check_seed(seed), current_env())
}

fds_curve <- function(design, n, prior, reference, seed, call) {
  at <- sample_mixtures(limit_region(design$model$region, design$rules, call), n, seed, call)
  variances <- variances_at(design, at, prior, reference, call)
  data.frame(fraction = seq_len(n) / n, variance = sort(variances))
}

# `at` holds mixtures one after the other.
variances_at <- function(design, at, prior, reference, call) {
  prior <- judging_prior(design, prior, call)
  design <- analysed_with(design, prior)
  reference <- settle_reference(reference, design$model, call)
  criterion <- judging_criterion(design, reference, "mean", call)
  draws <- if (is_open(prior)) judge_design(design, prior, criterion, call)$draws else prior$draws
  args <- c(judging_args(design, draws, criterion, call), list(at = at))
  tryCatch(run_engine("variances", args, call), mixchoice_singular = function(error) {
    warn_infinite(score_design(design, draws, criterion, call), design, draws, call)
    rep(Inf, length(at) / nrow(design$mixtures))
  })
}
