#' Fit a model to choices
#'
#' Fits the multinomial logit model by maximum likelihood. If the choices are separated, so that the
#' estimates would be infinite, it stops and says so. `summary()` says if the answers show that
#' people differ.
#'
#' @section Kinds of answer:
#' | `answer` | `chosen` holds | the model |
#' | --- | --- | --- |
#' | `"choice"` | 1 or 0, TRUE or FALSE, yes or no, x or blank | one logit choice |
#' | `"count"` | how many people chose the option | so many choices |
#' | `"rank"` | 1 for the best, 2, ...; blank or 0 if unranked | a choice for each place |
#' | `"best_worst"` | 1 or best, -1 or worst | the best, and then the worst of the rest |
#'
#' With `ties`, both of a pair may be marked. In Davidson's (1970) model, that tie has the mean
#' utility of the two plus the coefficient `(tie)`. With `position`, the coefficient `(first)` is
#' added to the utility of the alternative with the lowest `position`. Predictions, optima and
#' priors leave both out. With `random` or `segments`, everyone has the same two coefficients. `by`,
#' tallies, and weights that differ within a respondent do not go with those.
#'
#' With `answer = "rank"`, `ties` allows equal ranks, written as 1, 1, 3 or 1, 1, 2 or 1.5, 1.5, 3.
#' They are fitted by Efron's approximation, as in `survival::coxph()`. Samples that tie for the
#' last place count as unranked.
#'
#' @section Rounds:
#' The tables of a list may number their sets and respondents in any way. The fit's `data` has them
#' stacked, with a column `round`, and with labels such as `"2-7"` for set or respondent 7 of the
#' second round. Rounds of plain choices can go with rounds of one other kind of answer.
#'
#' @section Lack of fit:
#' Where sets are repeated, a polynomial's fit has `lack_of_fit`: Pearson's test of whether the
#' shares stray from the model, corrected for each person answering several sets. Below
#' a p-value of 0.01, `summary()` and [best_mixture()] say that the model does not fit.
#'
#' @section People who differ:
#' `by` gives each group of a known column coefficients of its own, and `by_test` tests whether they
#' differ. The groups then serve as segments do. Their `shares` are of people: a respondent counts
#' by the mean weight or tally of their sets, and without a column `respondent` each answer counts.
#'
#' `random` fits the panel mixed logit, and `segments` the latent-class logit. In both a person
#' keeps their tastes over all their sets, so `data` needs the column `respondent`. [prior_mixed()]
#' lists the parameters.
#'
#' With `random = TRUE`, people differ independently in every term of the *full* form, the last
#' ingredient's included. So the model does not depend on the order of the ingredients. Programs
#' that take independent identified coefficients fit `random = model_terms(model)`, which does. The
#' likelihood is simulated, with each person's draws placed where their answers put them.
#'
#' For a [smooth_model()], each group or segment gets a surface of its own. With `random = TRUE`,
#' each person departs from the mean surface in its broadest shapes.
#'
#' Segments are fitted from 32 to 96 starts, and come in order of size. One that is empty or
#' separated gets a warning, and a spread of zero a message; the element `cautions` keeps them.
#'
#' The fit also has `cov`, the covariance of people's identified coefficients; or `segments` (their
#' coefficients), `shares`, and `membership`, each respondent's probability of being in each.
#' `coef(fit, by = "respondent")` has each one's expected coefficients, given their answers.
#' Given several counts, `selection` is their table. Its `BIC` counts answers in the penalty, as
#' [BIC()] does, and makes the choice. `BIC_people` counts respondents, as is usual in latent-class
#' work. With `cluster`, both take the `weights` as survey weights and rescale them to average one.
#'
#' @param data A data frame with a row for each option shown, as from [read_choices()] or
#'   [simulate_choices()]. It needs the columns `choice_set`, `chosen` and those of the region, and
#'   `respondent` if there are several. Sets may differ in size. Sets without a choice are left out.
#'   For a study in [rounds][next_round], give a list with such a table for each.
#' @inheritParams scheffe_model
#' @param firth Whether to use Firth's (1993) penalty, which keeps the estimates finite and removes
#'   most of their bias in a small study.
#' @param cluster Whether standard errors allow for a respondent's answers being related. This is
#'   the sandwich estimate without a small-sample factor, as in `survival::coxph()`. It needs more
#'   respondents than coefficients.
#' @param ... Must be empty, so that the arguments after it are named.
#' @param random `TRUE`, or the names of the terms whose coefficients are normal across people.
#' @param correlated Whether those are correlated.
#' @param segments The number of segments, or several numbers, of which the one with the lowest
#'   [BIC()] is taken.
#' @param n_draws For `random`, the draws for each respondent. The default is 256, or 32 for each
#'   random term if that is more. It is rounded up to a multiple of 8, and to 4 for each term.
#' @param seed The seed of those draws, or of the segments' starts. It leaves R's own random numbers
#'   untouched. The fit is the same on any number of threads.
#' @param weights The name of a column that says how often each set's answer counts. It stands in
#'   all rows of the set, or in the chosen one. If they are sampling weights, use `cluster` too.
#' @param answer What `chosen` holds; see below. A table from [read_choices()] remembers its own.
#' @param ties Whether a pair may be answered with "no preference", or ranks may be equal.
#' @param position Whether to fit the advantage of being tasted first.
#' @param by The name of a column that puts respondents into 2 to 20 groups.
#' @param prior A [prior] for the coefficients, such as the one that made the design. The
#'   fit is then the posterior: its mode, and the normal approximation there. It exists for any
#'   data. A prior that is not normal counts by its mean and covariance, and one for people who
#'   differ by those of a random person. A [smooth_model()] has [prior_vague()] unless it is given
#'   another.
#' @param same_respondents For a list of tables, whether the same `respondent` in two of them is the
#'   same person. By default each round has new people.
#' @return A `mixchoice_fit`, which keeps its `data`. It has [many methods][mixchoice_fit].
#' @family analysis
#' @export
#' @examples
#' cocktail <- paper_example("cocktail")
#' simulated <- simulate_choices(cocktail$designs$I, n_respondents = 100, seed = 1)
#' fit <- fit_choices(simulated, cocktail$model)
#' summary(fit)
#' confint(fit)
#'
#' camps <- prior_segments(list(c(3, -3, 1, 1, 1, 0), c(-3, 3, 1, 1, 1, 0)))
#' simulated <- simulate_choices(cocktail$designs$I, camps, n_respondents = 200, seed = 1)
#' fit_choices(simulated, cocktail$model, segments = 1:3)
fit_choices <- function(data, model, firth = FALSE, cluster = FALSE, ..., random = NULL,
                        correlated = FALSE, segments = NULL, n_draws = NULL, seed = 1,
                        weights = NULL, answer = "choice", ties = FALSE, position = FALSE,
                        by = NULL, prior = NULL, same_respondents = FALSE) {
  call <- current_env()
  check_dots_empty(...)
  check_model(model)
  labels <- c("choice_set", "observation", if (!check_flag(same_respondents)) "respondent")
  known <- c("respondent", "alternative", "chosen", "none", region_columns(model$region))
  data <- stack_rounds(data, labels, known, call)
  spec <- list(
    firth = firth, cluster = cluster, random = random, correlated = correlated, segments = segments,
    n_draws = n_draws, seed = seed, weights = weights,
    answer = if (missing(answer)) attr(data, "answer") %||% answer else answer,
    ties = if (missing(ties)) attr(data, "ties") %||% ties else ties,
    position = check_flag(position), by = by
  )
  spec$prior <- prior
  spec$same_respondents <- if (same_respondents) TRUE
  belief <- fitting_prior(prior, model, "choice", call)
  all_tastes <- tastes_to_fit(model, random, correlated, segments, call)
  settings <- fit_settings(all_tastes, firth, cluster, n_draws, seed, call)
  check_firth_alone(settings$firth, belief, call)
  answers <- read_study(data, model, spec, call)
  warn_if_counts(data, model, spec)
  names <- plain_names(model, answers, call)
  size <- max(length(names), lengths(lapply(all_tastes, `[[`, "names")))
  settings$threads <- fitting_threads(answers, all_tastes, size, settings$n_nodes, call)
  args <- c(
    list(model = model_args(model, "choice")), choice_args(answers, model), settings, belief
  )
  check_respondents_suffice(answers, args, all_tastes, size, call)
  check_estimable(model, "choice", call)
  if (is_smooth(model)) {
    check_surfaces_fit(answers, model$region, max(args$n_groups, segments), call)
  }
  args$weight_unit <- weight_unit(answers, cluster && !is.null(c(segments, belief)))
  fits <- lapply(all_tastes, function(tastes) {
    fit_one_model(args, model, tastes, answers, call, !is.null(segments))
  })
  fit <- if (length(fits) > 1) select_fit(fits, answers, args$weight_unit) else fits[[1]]
  if (!is.null(by)) {
    fit_alike <- function() fit_one_model(without_groups(args), model, NULL, answers, call)
    fit <- with_groups(fit, fit_alike, answers, by, call)
  }
  if (!is.null(args$prior) && is.null(all_tastes[[1]]) && length(fits) == 1) {
    warn_if_choices_conflict(fit, args, answers, call)
  }
  report_cautions(fit)
  replace(fit, c("data", "arguments"), list(without_places(data), spec))
}

# With `cluster`, weights are survey weights, whose scale says nothing about the amount of data.
# Segments are then found and chosen, and a prior is weighed, with weights that average one over the
# respondents.
weight_unit <- function(answers, is_survey) {
  if (is_survey) mean(row_weights(answers)[first_rows(answers)]) else 1
}

without_groups <- function(args) {
  args$answers[5, ] <- 0
  replace(args, "n_groups", 1)
}

fitting_threads <- function(answers, all_tastes, size, n_nodes, call) {
  set <- answers$observation
  n_rows <- sum(tabulate(set) * as.double(tabulate(set[answers$chosen != 0])))
  per_thread <- 16 * n_rows * max(0, unlist(lapply(all_tastes, `[[`, "n_segments")) - 1)
  shared <- n_rows * (3 * size + 12 * ncol(answers$points) + 60) + 32 * size * n_nodes
  args <- c("data", if (!is.null(all_tastes[[1]]$deviates)) "n_draws")
  fit_threads(NULL, shared, per_thread, args, call)
}

check_respondents_suffice <- function(answers, args, all_tastes, size, call) {
  if (!all(vapply(all_tastes, is.null, NA))) {
    check_panel(answers, args$answers[7, ], all_tastes, call)
  }
  n <- length(first_rows(answers))
  size <- if (is.null(args$hyperprior)) size else 1
  if (args$clustered && n <= size) {
    needed <- if (size == 1) "several" else paste("over", size)
    abort(paste("{.code cluster = TRUE} needs", needed, "respondents, not {n}."), call)
  }
}

fit_settings <- function(all_tastes, firth, cluster, n_draws, seed, call) {
  n_deviates <- length(unique(all_tastes[[1]]$deviates))
  if (check_flag(firth, call = call) && !all(vapply(all_tastes, is.null, NA))) {
    abort("{.arg firth} is for people who are alike. Leave it out.", call)
  }
  if (!is.null(n_draws) && n_deviates == 0) {
    abort("{.arg n_draws} is for {.arg random} tastes. Nothing else is simulated.", call)
  }
  n_draws <- check_count(
    n_draws %||% default_nodes(n_deviates),
    max = max_nodes, arg = "n_draws", call = call
  )
  list(
    firth = isTRUE(firth), clustered = check_flag(cluster, call = call),
    n_nodes = 8 * ceiling(max(n_draws, 4 * n_deviates) / 8), seed = check_seed(seed, call)
  )
}

check_firth_alone <- function(firth, belief, call) {
  if (firth && !is.null(belief)) {
    abort(c(
      "{.arg firth} cannot go with a smooth model or a {.arg prior}.",
      i = "Leave it out: the prior already keeps the estimates finite."
    ), call)
  }
}

default_nodes <- function(n_deviates) {
  max(256, 32 * n_deviates)
}
