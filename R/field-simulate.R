#' Simulate choices
#'
#' Respondents answer the sets of the design, or of one block each, under the multinomial logit
#' model.
#'
#' @inheritParams questionnaire
#' @param beta The true coefficients, or a [prior], from whose draws one is picked at random. The
#'   default is the mean of the design's prior.
#' @param heterogeneous With a prior as `beta`, whether each respondent gets a draw of their own.
#' @return A data frame with a row for each option shown: `respondent`, `choice_set`,
#'   `alternative`, the ingredients and any process variables, `chosen` (1 or 0), and
#'   `observation`, which numbers the answered sets. A none option is a row with no ingredients and
#'   a 1 in the column `none`. The attribute `beta` has the coefficients that were used.
#'
#'   [fit_choices()] takes it as it is. It is also the long form of `survival::clogit()`, mlogit and
#'   logitr. The proportions are real ones, so apply [to_pseudo()] first to get coefficients on the
#'   model's scale.
#' @family field work
#' @export
#' @examples
#' head(simulate_choices(paper_example("cocktail")$designs$I, n_respondents = 10, seed = 1))
simulate_choices <- function(design, beta = NULL, n_respondents, heterogeneous = FALSE,
                             seed = NULL) {
  call <- current_env()
  check_choice_design(design)
  n_respondents <- check_count(n_respondents)
  draws <- beta_draws(design, beta, call)
  if (check_flag(heterogeneous) && nrow(draws) == 1) {
    warn(c(
      "{.arg heterogeneous} has no effect, because there is only one vector of coefficients.",
      i = "Give a prior as {.arg beta}, such as {.code design$prior}."
    ))
  }
  trials <- assign_sets(design, n_respondents, call)
  n_truths <- if (heterogeneous) n_respondents else 1
  random <- with_own_seed(check_seed(seed), list(
    draw = sample.int(nrow(draws), n_truths, replace = TRUE), uniform = stats::runif(nrow(trials))
  ))

  options <- option_table(design)
  n_options <- max(options$alternative)
  picks <- integer(nrow(trials))
  truth <- rep_len(random$draw, n_respondents)[trials$respondent]
  for (rows in split(seq_along(picks), truth)) {
    args <- list(design = design_args(design, draws[truth[rows[1]], , drop = FALSE]))
    p <- run_engine("probabilities", args, call)
    cumulative <- apply(matrix(p, n_options), 2, cumsum)
    below <- cumulative[-n_options, trials$choice_set[rows], drop = FALSE]
    picks[rows] <- 1L + colSums(below < rep(random$uniform[rows], each = n_options - 1))
  }
  observation <- rep(seq_along(picks), each = n_options)
  shown <- take_rows(options, (trials$choice_set[observation] - 1) * n_options + seq_len(n_options))
  answers <- cbind(
    respondent = trials$respondent[observation], shown,
    chosen = as.integer(shown$alternative == picks[observation]), observation = observation
  )
  structure(answers, beta = drop(draws[random$draw, , drop = FALSE]))
}
