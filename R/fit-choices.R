#' Fit a model to choices
#'
#' Estimates each blend's [utility][mixchoice-package] by a multinomial logit. Most studies need
#' only `data` and `model`.
#'
#' @section Kinds of answer:
#' | `answer` | `chosen` holds | the model |
#' | --- | --- | --- |
#' | `"choice"` | 1 or 0, TRUE or FALSE, yes or no, x or blank | one logit choice |
#' | `"count"` | how many people chose the option | that many independent choices |
#' | `"rank"` | 1 for the best, 2, ...; blank or 0 if unranked | a choice for each place |
#' | `"best_worst"` | 1 or best, -1 or worst | the best, and then the worst of the rest |
#'
#' With `ties`, both alternatives of a pair may be marked. In Davidson's (1970) model, the utility
#' of that tie is the mean utility of the two plus the coefficient `(tie)`. Predictions, optima and
#' priors leave out `(tie)`, `(first)` and `(carry-over)`. With `random` or `segments`, these are
#' the same for all respondents.
#'
#' Equal ranks can be written as 1, 1, 3 or 1, 1, 2 or 1.5, 1.5, 3, and are fitted by Efron's
#' approximation, as in `survival::coxph()`. Samples that tie for the last place count as unranked.
#'
#' @section Batches:
#' A batch is never quite its recipe, and everyone who tastes it shares that error. Only more
#' batches average it out. A [smooth_model()] allows for it by default, and a polynomial when it is
#' given `batch` or `batch_sd`. Without a column, a batch is a number in `mixture`, or else a recipe
#' at its settings. Batches are always new in each round. Up to 400 can have errors; with more, the
#' default leaves them out.
#'
#' The element `batches` has their number `n`, the standard deviation `sd` of their errors with a
#' 95% interval from `lower` to `upper`, the prior `guess`, and whether `sd` was `decided_by` the
#' `"data"` or the `"prior"`. A few rounds of eight batches say little about it, so give `batch_sd`
#' if you know your kitchen. Predictions and fitted values leave the batches' errors out.
#'
#' @section Rounds:
#' The tables of a list may number their sets and respondents in any way. The fit's `data` stacks
#' them, with a column `round` and labels such as `"2-7"` for set or respondent 7 of round 2. An
#' ingredient that a table lacks was zero in that round, but every table needs any `position` or
#' `weights` that the fit uses. Plain choices can be combined with one other kind of answer.
#'
#' @section People who differ:
#' `by` fits separate coefficients for each group, and the element `by_test` tests whether they
#' differ. Other functions treat the groups as segments. Their `shares` are shares of people, each
#' weighted by the mean weight or tally of their sets. Without a column `respondent`, each answer
#' counts as one person.
#'
#' `random` fits the panel mixed logit, and `segments` the latent-class logit, as in
#' `vignette("tastes")`. They need the column `respondent`, and cannot be combined with `by`, with
#' tallies, or with weights that differ within a respondent.
#'
#' With `random = TRUE`, every term of the *full* Scheffé form has an independent random
#' coefficient, so the order of the ingredients does not matter. Programs that make only the
#' identified coefficients random fit `random = model_terms(model)`.
#'
#' For a [smooth_model()], each group or segment gets a surface of its own. With `random = TRUE`,
#' respondents differ from the mean surface in the coefficients of its broadest shapes.
#'
#' A fit with `random` has `cov`, the covariance of the identified coefficients across people. A fit
#' with `segments` has their coefficients in `segments`, their `shares`, and each respondent's
#' probabilities in `membership`. Segments are numbered by size, and `cautions` keeps any warnings.
#'
#' If `segments` has several numbers, the table `selection` compares their fits. Its `BIC` counts
#' the answers, and `BIC_people` the respondents, as is usual in latent-class work. With `cluster`,
#' both rescale the `weights` to average one.
#'
#' @section Covariates:
#' Each term of the model gets a slope in each column of `covariates`, named as in `lemon by age`.
#' The columns are centred at the panel's means, so the other coefficients are those of the panel as
#' a whole. With `random`, people vary about the mean for their covariates. Without it or `cluster`,
#' the standard errors assume that covariates explain all their differences. In a [smooth_model()]
#' the covariates shift only the broadest shapes, and the shifts are shrunk towards zero.
#'
#' With two or more `segments`, covariates instead predict which segment a person is in, by a
#' multinomial logit. The `shares` are then the mean chances over the panel.
#'
#' @param data A data frame with a row for each option shown, as from [read_choices()], or a list
#'   with one for each [round][next_round]. It needs the columns `choice_set`, `chosen` and those of
#'   the region, and `respondent` if there are several. Sets may differ in size, and those without a
#'   choice are left out. A [mixture_study()] brings its own model and settings.
#' @inheritParams scheffe_model
#' @param firth Whether to use Firth's (1993) penalty, which keeps the estimates finite and removes
#'   most of their bias in a small study.
#' @param cluster Whether standard errors are clustered by respondent. This is the sandwich estimate
#'   without a small-sample factor, as in `survival::coxph()`. It needs more respondents than
#'   coefficients, or at least two for a smooth model with a vague prior.
#' @param ... Must be empty.
#' @param random `TRUE`, or the names of the terms whose coefficients are normally distributed
#'   across people.
#' @param correlated Whether those random coefficients are correlated.
#' @param segments The number of latent segments, or several numbers for [BIC()] to choose from.
#' @param n_draws For `random`, the draws for each respondent: by default 256, or 32 for each random
#'   term if that is more. It is raised to at least 4 for each term, and to a multiple of 8.
#' @param seed The [seed][mixchoice-package] of those draws, or of the starts for segments.
#' @param weights The name of a column that says how often each set's answer counts. Give the weight
#'   in all rows of the set, or only in the chosen row. For sampling weights, use `cluster` too.
#' @param answer What `chosen` holds. A table from [read_choices()] brings its own default.
#' @param ties Whether a pair may be answered with "no preference", or ranks may be equal.
#' @param position Whether to fit `(first)`, which is added to the utility of the alternative with
#'   the lowest `position`.
#' @param by The name of a column that puts respondents into 2 to 20 groups.
#' @param prior A [prior] for the coefficients. The fit is then the normal approximation at the
#'   posterior mode, and exists for any data. A prior is replaced by a normal one with the same mean
#'   and covariance, which are those of a random person if people differ. A [smooth_model()] uses
#'   [prior_vague()] by default.
#' @param same_respondents For a list of tables, whether the same `respondent` in two of them is the
#'   same person.
#' @param batch Whether batches have errors of their own, or the name of the column that labels
#'   them.
#' @param batch_sd A guess at the standard deviation of those errors, in units of utility. The truth
#'   is taken to be within a factor of 2.7 of it. The default guess is 0.14, within a factor of 5.
#' @param carry_over Whether to fit `(carry-over)`, the change in a sample's utility for each unit
#'   by which the sample before it is liked more than the round's average. It needs the columns
#'   `trial` and `position`. Each `sitting` starts afresh.
#' @param covariates A one-sided formula of columns that describe the respondents, such as
#'   `~ age + commute`.
#' @return A [mixchoice_fit], which keeps its `data`.
#' @concept analysis
#' @references
#' Davidson, R. R. (1970). On extending the Bradley-Terry model to accommodate ties in paired
#' comparison experiments. *Journal of the American Statistical Association*, 65, 317-328.
#'
#' Firth, D. (1993). Bias reduction of maximum likelihood estimates. *Biometrika*, 80, 27-38.
#'
#' Train, K. E. (2009). *Discrete Choice Methods with Simulation*, 2nd edition. Cambridge University
#' Press.
#' @export
#' @examples
#' cocktail <- paper_example("cocktail")
#' simulated <- simulate_choices(cocktail$designs$I, n_respondents = 100, seed = 1)
#' summary(fit_choices(simulated, cocktail$model))
fit_choices <- function(data, model, firth = FALSE, cluster = FALSE, ..., random = NULL,
                        correlated = FALSE, segments = NULL, n_draws = NULL, seed = 1,
                        weights = NULL, answer = "choice", ties = FALSE, position = FALSE,
                        by = NULL, prior = NULL, same_respondents = FALSE, batch = NULL,
                        batch_sd = NULL, carry_over = FALSE, covariates = NULL) {
  call <- current_env()
  if (is_object(data, "study")) {
    return(with_study(data, "fit_choices", call))
  }
  check_dots_empty(...)
  check_model(model)
  differences <- list(random = random, segments = segments, by = by, cluster = cluster)
  differences$carry_over <- check_flag(carry_over)
  data <- stack_answers(data, model, check_flag(same_respondents), differences, answer, call)
  arguments <- list(
    firth = firth, cluster = cluster, random = random, correlated = correlated, segments = segments,
    n_draws = n_draws, seed = seed, weights = weights,
    answer = if (missing(answer)) attr(data, "answer") %||% answer else answer,
    ties = if (missing(ties)) attr(data, "ties") %||% ties else ties,
    position = check_flag(position), by = by
  )
  arguments$prior <- prior
  arguments$same_respondents <- if (same_respondents) TRUE
  arguments$carry_over <- if (carry_over) TRUE
  arguments$covariates <- check_covariates(covariates, model, by, call)
  arguments <- with_batch_arguments(arguments, batch, batch_sd, call)
  method <- fitting_method(model, arguments, call)
  answers <- read_choice_data(data, model, arguments, call)
  warn_if_counts(data, model, arguments, answers)
  answers <- with_choice_covariates(answers, model, arguments, call)
  if (carry_over) {
    answers <- with_piloted_carry_over(answers, function(answers) {
      args <- without_groups(fitting_args(answers, model, method, arguments, call))
      fit_one_model(args, model, NULL, answers, call, tested = FALSE)
    }, call)
  }
  args <- fitting_args(answers, model, method, arguments, call)
  fit <- fit_and_select(args, model, method$all_tastes, answers, arguments, call)
  report_cautions(fit)
  replace(fit, c("data", "arguments"), list(without_places(data), arguments))
}

with_choice_covariates <- function(answers, model, arguments, call) {
  if (is.null(arguments$covariates)) {
    return(answers)
  }
  weights <- rowsum(people_of_sets(answers), answers$traits$of[!duplicated(answers$observation)])
  covariates <- new_covariates(arguments, answers$traits, weights[, 1], model, "choice", call)
  with_covariates(answers, covariates, model, "choice", call)
}

# The engine's `prior` and `settings`, and in `all_tastes` how people differ in each fit to try.
fitting_method <- function(model, arguments, call) {
  prior <- fitting_prior(arguments[["prior"]], model, "choice", call)
  all_tastes <- tastes_to_fit(
    model, arguments$random, arguments$correlated, arguments$segments, call
  )
  settings <- fit_settings(
    all_tastes, arguments$firth, arguments$cluster, arguments$n_draws, arguments$seed, call
  )
  check_firth_alone(settings$firth, prior, arguments, call)
  list(prior = prior, all_tastes = all_tastes, settings = settings)
}

# The arguments of Fit in the binding that all those fits share. Answers that are too few, or too
# many for the memory, are refused.
fitting_args <- function(answers, model, method, arguments, call) {
  all_tastes <- method$all_tastes
  names <- plain_names(model, answers, call)
  size <- max(length(names), lengths(lapply(all_tastes, `[[`, "names")))
  check_covariates_fit(answers, size, call)
  batches <- batch_grouping(answers$batches, model, arguments, call)
  # Only a Gaussian process takes up the batches' errors without a parameter for each.
  n_errors <- if (is.null(method$prior$hyperprior)) length(unique(batches$levels)) else 0
  threads <- fitting_threads(answers, all_tastes, size + n_errors, method$settings$n_nodes, call)
  args <- c(
    list(model = model_args(model, "choice"), threads = threads),
    choice_args(answers, model, batches), method$settings, method$prior
  )
  check_respondents_suffice(answers, args, all_tastes, size, call)
  check_estimable(model, "choice", call)
  if (has_own_prior(model)) {
    check_surfaces_fit(answers, model$region, max(args$n_groups, arguments$segments), call)
  }
  args$weight_unit <- weight_unit(
    answers, arguments$cluster && !is.null(c(arguments$segments, method$prior))
  )
  args
}

fit_and_select <- function(args, model, all_tastes, answers, arguments, call) {
  fits <- lapply(all_tastes, function(tastes) {
    fit_one_model(args, model, tastes, answers, call, !is.null(arguments$segments))
  })
  n_people <- sum(row_weights(answers)[first_rows(answers)])
  fit <- if (length(fits) > 1) select_fit(fits, n_people, args$weight_unit) else fits[[1]]
  if (!is.null(arguments$by)) {
    fit_alike <- function() fit_one_model(without_groups(args), model, NULL, answers, call)
    fit <- with_groups(fit, fit_alike, answers, arguments$by, call)
  }
  if (!is.null(args$prior) && is.null(all_tastes[[1]]) && length(fits) == 1) {
    warn_if_choices_conflict(fit, args, answers, call)
  }
  fit
}

# The rounds of answers in one table. Who gave an answer matters only if people are the same in all
# rounds, or if one of the arguments for their `differences` is in use.
stack_answers <- function(data, model, same_respondents, differences, answer, call) {
  labels <- c("choice_set", "observation", if (!same_respondents) "respondent")
  known <- c("respondent", "alternative", "chosen", "none", region_columns(model$region))
  is_unused <- function(x) is.null(x) || isFALSE(x) || (is.numeric(x) && isTRUE(x == 1))
  matters <- same_respondents || !all(vapply(differences, is_unused, NA))
  stack_rounds(data, model$region, labels, known, call, "respondent", matters, answer)
}

# With `cluster`, weights are survey weights, whose scale says nothing about the amount of data.
# So when segments are fitted and selected, or a prior is combined with the data, the weights are
# rescaled to average one over the respondents.
weight_unit <- function(answers, is_survey) {
  if (is_survey) mean(row_weights(answers)[first_rows(answers)]) else 1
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
    check_panel(answers, count_choices(args), all_tastes, call)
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
    abort(
      "{.arg firth} cannot be combined with {.arg random} or {.arg segments}. Leave it out.",
      call
    )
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

check_firth_alone <- function(firth, prior_args, arguments, call) {
  if (firth && asks_for_batches(arguments) && is.null(prior_args)) {
    abort(c(
      "{.arg firth} cannot go with errors of batches.",
      i = "To keep the estimates finite, give {.code prior = prior_vague(model)} instead."
    ), call)
  }
  if (firth && !is.null(prior_args)) {
    abort(c(
      "{.arg firth} cannot go with a smooth model or a {.arg prior}.",
      i = "Leave it out: the prior already keeps the estimates finite."
    ), call)
  }
}

default_nodes <- function(n_deviates) {
  max(256, 32 * n_deviates)
}
