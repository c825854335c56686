#' Fit a model to choices
#'
#' Fits the multinomial logit model by maximum likelihood. If the choices are separated, so that the
#' estimates would be infinite, it stops and says so. `summary()` says if the answers show that
#' people differ.
#'
#' @section People who differ:
#' `random` fits the panel mixed logit, and `segments` the latent-class logit. In both a person
#' keeps their tastes over all their sets, so `data` needs the column `respondent`. [prior_mixed()]
#' lists the parameters.
#'
#' With `random = TRUE`, people differ independently in every term of the *full* form, the last
#' ingredient's included. So the model does not depend on the order of the ingredients. Programs
#' that take independent identified coefficients fit `random = model_terms(model)`, which does. The
#' likelihood is simulated, with each person's draws placed where their answers put them.
#'
#' Segments are fitted from 32 to 96 starts, and come in order of size. One that is empty or
#' separated gets a warning, and a spread of zero a message; the element `cautions` keeps them.
#'
#' The fit also has `cov`, the covariance of people's identified coefficients; or `segments` (their
#' coefficients), `shares`, and `membership`, each respondent's probability of being in each.
#' `coef(fit, by = "respondent")` has each one's expected coefficients, given their answers.
#' Given several counts, `selection` is their table.
#'
#' @param data A data frame with a row for each option shown, as from [read_choices()] or
#'   [simulate_choices()]. It needs the columns `choice_set`, `chosen` and those of the region, and
#'   `respondent` if there are several. Sets may differ in size. Sets without a choice are left out.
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
#' @return A `mixchoice_fit`, with methods for [coef()], [vcov()], [confint()], [logLik()],
#'   [nobs()] (the number of choices), [summary()], [predict()][predict.mixchoice_fit],
#'   [anova()][anova.mixchoice_fit] and [plot()][plot.mixchoice_fit]. Intervals and tests are
#'   Wald's.
#' @aliases coef.mixchoice_fit vcov.mixchoice_fit confint.mixchoice_fit logLik.mixchoice_fit
#'   nobs.mixchoice_fit summary.mixchoice_fit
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
                        correlated = FALSE, segments = NULL, n_draws = NULL, seed = 1) {
  call <- current_env()
  check_dots_empty(...)
  check_model(model)
  if (missing(data) || !is.data.frame(data)) {
    abort_must(data, "a data frame of answers", "data", call)
  }
  layouts <- fit_layouts(model, random, correlated, segments, call)
  settings <- fit_settings(layouts, firth, cluster, n_draws, seed, call)
  size <- max(n_terms(model, "choice"), lengths(lapply(layouts, `[[`, "names")))
  per_thread <- 16 * nrow(data) * max(0, unlist(lapply(layouts, `[[`, "n_segments")) - 1)
  shared <- nrow(data) * (3 * size + 12 * ncol(data)) + 32 * size * settings$n_nodes
  settings$threads <- fit_threads(
    NULL, shared, per_thread, c("data", if (!is.null(random)) "n_draws"), call
  )
  answers <- read_answers(as.data.frame(data), model, "data", call)
  args <- c(list(model = model_args(model, "choice")), answer_args(answers, model), settings)
  if (size > n_terms(model, "choice")) {
    check_panel(answers, args$respondents, layouts, call)
  }
  n_respondents <- max(args$respondents) + 1
  if (cluster && n_respondents <= size) {
    abort("{.code cluster = TRUE} needs over {size} respondents, not {n_respondents}.", call)
  }
  check_estimable(model, "choice", call)
  labels <- if (!is.null(segments %||% layouts[[1]])) unique(answers$labels$respondent) %||% 1
  fits <- lapply(layouts, function(layout) {
    fit_layout(args, model, layout, answers$n_unanswered, labels, call)
  })
  fit <- if (length(fits) > 1) select_fit(fits) else fits[[1]]
  report_cautions(fit)
  fit
}

fit_settings <- function(layouts, firth, cluster, n_draws, seed, call) {
  n_deviates <- length(unique(layouts[[1]]$deviates))
  if (check_flag(firth, call = call) && !all(vapply(layouts, is.null, NA))) {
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

default_nodes <- function(n_deviates) {
  max(256, 32 * n_deviates)
}

# With the respondents' `labels`, it has each one's tastes too.
fit_layout <- function(args, model, layout, n_unanswered, labels, call) {
  names <- layout$names %||% model_terms(model)
  result <- tryCatch(
    run_engine(
      "fit", c(args, list(tastes = tastes_args(layout))), call, if (interactive()) "Fitting"
    ),
    mixchoice_inestimable = function(error) {
      abort(c(
        "The sets in {.arg data} cannot tell the terms {enumerate(error$culprits)} apart.",
        i = "Fit a smaller model, or add answers to other sets."
      ), call)
    }
  )
  fit <- new_object(
    "fit",
    model = model, coefficients = stats::setNames(result$coefficients, names),
    root = matrix(result$root, length(names), dimnames = list(names, NULL)),
    log_likelihood = result$log_likelihood, null_log_likelihood = result$null_log_likelihood,
    n_choices = length(args$sizes), n_respondents = max(args$respondents) + 1,
    n_unanswered = n_unanswered, firth = args$firth, cluster = args$clustered,
    answers_hash = rlang::hash(args[c("sizes", "chosen")])
  )
  fit$tastes <- layout
  fit$difference <- if (is.null(layout)) result$difference
  fit$n_draws <- if (!is.null(layout$deviates)) args$n_nodes
  if (is.null(labels)) fit else with_people(fit, result$people, as.character(labels))
}

# Positions are counted from zero, and the none option comes after a set's mixtures.
answer_args <- function(answers, model) {
  sizes <- tabulate(answers$observation[!answers$none])
  position <- cumsum(!answers$none)[answers$chosen] - (cumsum(sizes) - sizes) - 1
  respondents <- as.integer(answers$labels$respondent[answers$chosen] %||% rep(1, length(sizes)))
  list(
    at = engine_points(t(answers$points), model), sizes = sizes,
    chosen = ifelse(answers$none[answers$chosen], sizes, position),
    respondents = match(respondents, unique(respondents)) - 1
  )
}

check_fit <- function(fit, arg = caller_arg(fit), call = caller_env()) {
  check_object(fit, "fit", "the result of fit_choices()", arg, call)
}
