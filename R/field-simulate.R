#' Simulate choices or ratings
#'
#' Respondents answer the sets of the design, or of one block each, under the multinomial logit
#' model or a [mixed or latent-class one][prior_mixed]. For a design of runs, they rate each one.
#'
#' By default the tasters and the batches are perfect. To rehearse with an ordinary panel, try
#' `batch_sd = 0.2`, `taste_sd = 1.5`, `position = 0.5`, `carry_over = -0.2` and `careless = 0.1`.
#' The two order effects are about those of 87 people who tasted goji juices. The rest are assumed.
#'
#' @inheritParams questionnaire
#' @param design A [mixchoice_design].
#' @param n_respondents The number of people. A round in batches has its own default.
#' @param beta The true coefficients, or a [prior], from whose draws one is picked at random. The
#'   default is the mean of the design's prior. It may also be a function that takes a data frame of
#'   blends, in real amounts and with any process variables, and returns the
#'   [utility][mixchoice-package] of each. A none option has the utility 0.
#' @param heterogeneous With a prior as `beta`, whether each respondent gets a draw of their own.
#' @param ... Must be empty.
#' @param answer `"choice"`, `"rank"`, `"best_worst"` or `"rating"`. The default is the design's.
#' @param batch_sd The standard deviation of a batch's error, which all its tasters share.
#' @param taste_sd The standard deviation of each person's own slope in each pseudocomponent.
#' @param position The bonus of the first sample of each set, or of a person's first rating.
#' @param carry_over The change in utility for each unit by which the sample before is above
#'   average.
#' @param careless The chance that a person answers at random. The result's attribute `careless`
#'   says who.
#' @param sigma,generosity For ratings, the standard deviations of a rating's error and of a
#'   person's level.
#' @param scale For ratings, the values to round them to, such as `1:9`.
#' @return A data frame with a row for each option shown: `respondent`, `choice_set`,
#'   `alternative`, the ingredients and any process variables, `chosen` (1 or 0), and
#'   `observation`, which numbers the answered sets. A none option is a row with no ingredients and
#'   a 1 in the column `none`. The attribute `beta` has the coefficients that were used, and
#'   `segment` each respondent's segment if there are any. With any of the later arguments, or for a
#'   round in batches, the rows are in serving order and have `trial`, `position` and `mixture`.
#'   Ratings are in the column `rating`.
#'
#'   This is the long format of [fit_choices()], `survival::clogit()`, mlogit and logitr.
#'   [model.matrix()][model.matrix.mixchoice_fit] gives the model's terms.
#' @concept field work
#' @export
#' @examples
#' head(simulate_choices(paper_example("cocktail")$designs$I, n_respondents = 10, seed = 1))
simulate_choices <- function(design, beta = NULL, n_respondents, heterogeneous = FALSE,
                             seed = NULL, ..., answer = NULL, batch_sd = 0, taste_sd = 0,
                             position = 0, carry_over = 0, careless = 0, sigma = 1.5,
                             generosity = 1, scale = NULL) {
  call <- current_env()
  check_dots_empty(...)
  planned <- planned_tasting(check_design(design))
  n_respondents <- planned_respondents(n_respondents, planned, call)
  answer <- check_asked(design, answer %||% planned$answer, FALSE, call)$answer
  faults <- check_faults(batch_sd, taste_sd, position, carry_over, careless, call)
  rater <- check_rater(sigma, generosity, scale, answer, call)
  design$model <- smooth_truth(design, beta, call, "beta") %||% design$model
  truth <- simulation_truth(as_chosen(design, beta), beta, call)
  draws <- truth$draws
  n_truths <- count_truths(draws, check_flag(heterogeneous), n_respondents)
  seed <- check_seed(seed)
  people <- NULL
  answers <- with_own_seed(seed, {
    picked <- sample.int(nrow(draws), n_truths, replace = TRUE)
    people <- list(betas = take_draws(draws, picked))
    if (!is.null(tastes_of(draws))) {
      people <- sample_people(design$model, people$betas, n_respondents, seed, call)
    }
    if (answer %in% "choice" && is.null(design$servings) && all(unlist(faults) == 0)) {
      plain_answers(design, people$betas, truth$utilities_of, n_respondents, call)
    } else {
      cups <- served_cups(design, n_respondents, Inf, seed, call)
      utility <- cup_utilities(cups, design, people$betas, truth$utilities_of, call)
      tasted_answers(cups, utility, design$model$region, answer, faults, rater)
    }
  })
  segmented <- isTRUE(tastes_of(draws)$n_segments > 1)
  structure(
    answers,
    beta = if (!is.function(beta)) drop(people$betas),
    segment = if (segmented) as.integer(people$segments)
  )
}

count_truths <- function(draws, heterogeneous, n_respondents) {
  if (heterogeneous && nrow(draws) == 1 && is.null(tastes_of(draws))) {
    warn(c(
      "{.arg heterogeneous} has no effect, because there is only one vector of coefficients.",
      i = "Give a distribution as {.arg beta}, such as one from {.fn prior_normal}."
    ))
  }
  if (heterogeneous) n_respondents else 1
}

# One choice in each set, where the order of tasting plays no part.
plain_answers <- function(design, betas, utilities_of, n_respondents, call) {
  trials <- assign_sets(design, n_respondents, call)
  options <- option_table(design)
  n_options <- max(options$alternative)
  picks <- pick_options(design, betas, utilities_of, trials, stats::runif(nrow(trials)))
  observation <- rep(seq_along(picks), each = n_options)
  shown <- take_rows(options, (trials$choice_set[observation] - 1) * n_options + seq_len(n_options))
  cbind(
    respondent = trials$respondent[observation], shown,
    chosen = as.integer(shown$alternative == picks[observation]), observation = observation
  )
}

# The utility of each cup's recipe to its taster, which is zero for a none option.
cup_utilities <- function(cups, design, betas, utilities_of, call) {
  n_alts <- design_alts(design)
  check_memory(2 * nrow(betas) * n_alts * design_sets(design), "n_respondents", call)
  place <- cups[["run"]] %||% ((cups$choice_set - 1) * n_alts + pmin(cups$alternative, n_alts))
  values <- utilities_of(betas)[cbind(pmin(cups$respondent, nrow(betas)), place)]
  replace(values, is.na(cups$mixture), 0)
}

# Rated runs have the utilities that choices would give them. Coefficients of every term also give
# their level.
as_chosen <- function(design, beta) {
  has_level <- is.numeric(beta) && length(beta) == n_terms(design$model, "measured")
  if (has_level && !design_response(design)$is_choice) {
    design$model <- with_none(design$model)
  }
  replace(design, "response", "choice")
}

# Returns the `draws` from which respondents get their coefficients, and a function `utilities_of()`
# that converts rows of those to utilities. If `beta` is a function, there is one draw, which
# already holds the utilities.
simulation_truth <- function(design, beta, call) {
  if (is.function(beta)) {
    return(list(draws = t(true_utilities(design, beta, call)), utilities_of = identity))
  }
  list(
    draws = beta_draws(design, beta, call),
    utilities_of = function(betas) design_utilities(design, betas, call)
  )
}

# What a user's function gives for each alternative of a design.
true_utilities <- function(design, truth, call, arg = "beta") {
  blends <- mixture_table(design$mixtures, design$model$region)
  values <- tryCatch(truth(blends), error = function(error) {
    abort(
      "The function {.arg {arg}} failed on the table of the design's blends.", call, parent = error
    )
  })
  if (!is.numeric(values) || length(values) != nrow(blends) || !all(is.finite(values))) {
    abort(c(
      "The function {.arg {arg}} must return a finite utility for each of the {nrow(blends)} rows of
       its table.",
      x = "It returned {describe(values)}{if (is.numeric(values) && !all(is.finite(values))) ' with
           values that are not finite' else ''}."
    ), call)
  }
  as.double(values)
}

# The utilities, with a column for each alternative and a row for each row of `betas`.
design_utilities <- function(design, betas, call) {
  args <- list(
    problem = problem_args(design$model, "choice", betas), at = sets_args(design)$mixtures,
    reference = "none"
  )
  matrix(run_engine("utilities", args, call), nrow(betas))
}

# The option that is chosen in each trial. `betas` has one row, or one for each respondent, and
# `utilities_of()` turns such rows into rows of utilities.
pick_options <- function(design, betas, utilities_of, trials, uniform) {
  truth <- if (nrow(betas) == 1) rep(1L, nrow(trials)) else trials$respondent
  n_alts <- design_alts(design)
  batch <- max(1, 1e6 %/% (n_alts * design_sets(design)))
  unlist(lapply(split(seq_along(truth), (truth - 1) %/% batch), function(rows) {
    own <- truth[[rows[[1]]]]:truth[[rows[[length(rows)]]]]
    all <- utilities_of(betas[own, , drop = FALSE])
    utilities <- lapply(seq_len(n_alts), function(alt) {
      all[cbind(truth[rows] - own[[1]] + 1, (trials$choice_set[rows] - 1) * n_alts + alt)]
    })
    utilities <- c(utilities, if (design$model$no_choice) list(0))
    top <- do.call(pmax, utilities)
    cumulative <- lapply(utilities, function(utility) exp(utility - top))
    for (k in seq_along(cumulative)[-1]) {
      cumulative[[k]] <- cumulative[[k]] + cumulative[[k - 1]]
    }
    reached <- uniform[rows] * cumulative[[length(cumulative)]]
    Reduce(`+`, lapply(cumulative, `<`, reached), 1L)
  }), use.names = FALSE)
}
