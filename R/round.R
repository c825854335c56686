#' Plan the next round of a study
#'
#' Chooses new choice sets or runs to minimise the expected regret, given what the fit already
#' knows. *Regret* is the utility of the true best blend minus that of the blend that you recommend.
#' *Utility* is liking on the log-odds scale, or for a measured response the response itself.
#'
#' The same number of tastings finds a better blend in three rounds than in one, because the later
#' rounds concentrate on where the best blend may still lie.
#'
#' Taste the new design, and then fit all rounds together, with a list of their tables and the
#' design's model: `fit_choices(list(first, second), design$model)`. Save the design and the answers
#' between rounds. Nothing else has to outlast your R session.
#'
#' @section When to stop:
#' The design prints the regret to expect if you stop now, the regret to expect after this round,
#' and the chance that the round changes the recommendation. A change is a move of more than 5% of
#' the range of some ingredient or process variable, or a different verdict on whether to keep a
#' current product. Stop when the drop in regret is not worth the cost of a round. [design_regret()]
#' gives the forecast for other numbers of respondents.
#'
#' The forecast is simulated from the fit, so for a polynomial it holds only if that polynomial is
#' the right model. A smooth model allows for rough surfaces. On the smoother surfaces of the
#' package's benchmark, its forecasts were mostly too high, at 0.9 to 2.5 times the regret that was
#' really left.
#'
#' @section Blends that were made before:
#' Each new recipe either equals another recipe, earlier or new, or is not close to any. Close means
#' within 2% of every ingredient's range, or within 5% of its range in a much narrower `region`. The
#' only exception is when `candidates` or a `step` leave no other choice. The counts in `rules`,
#' such as `max_recipes`, apply to this round alone.
#'
#' For a measured response, the fit gives each round and each block a fixed effect. To link the new
#' round to the earlier ones, its first runs repeat the most promising earlier blends: one in eight
#' of the runs, at least two, and at most half. There are no such runs if `region`, `at` or `rules`
#' allow no earlier blend.
#'
#' If the model has a current product, the search chooses which sets include it. For a measured
#' response, the current product is the first run of the round.
#'
#' @inheritParams choice_design
#' @param fit The result of [fit_choices()] or [fit_mixture()] for all rounds so far.
#' @param n_sets,n_runs The number of new choice sets, or of new runs for a measured response. It
#'   can be small, since the earlier rounds count too. A measured round needs two runs in each
#'   block.
#' @param n_respondents The number of people in this round. The default is as many as in the last
#'   one. For a measured response it is how often each run is measured or rated, which by default is
#'   once unless the fit has raters.
#' @param n_blocks The number of blocks. For choices, each respondent answers one block. For a
#'   measured response, each block has a fixed effect.
#' @param rules A [design_rules()] for this round. As in [best_mixture()], its `step`, `candidates`,
#'   `max_ingredients` and `min_amount` also limit the blend that may be recommended. Any
#'   `fixed_sets` are served again in this round, and count towards its size.
#' @param subject_to A list of [response_limit()], as in [best_mixture()]. Every new blend meets
#'   these limits with their stated chances. The round is not designed to improve the fits of those
#'   other responses.
#' @param region,at,products,goal The decision that the round is for, as in [best_mixture()]. Give
#'   the same values to `best_mixture()` at the end. The new blends lie in `region` and have the
#'   values in `at`. If `region` reaches beyond the fit's region, the design's `model` is widened to
#'   cover both. If people differ, `products = 2` plans the round for the best range of two
#'   products, and the default plans it for the one blend with the highest mean utility. The `goal`
#'   cannot be a number.
#' @return A [mixchoice_design] of the new sets or runs alone, whose `value` is the regret expected
#'   after them. It also has:
#'   * `forecast`: a data frame of one row, with the regret `now` and `after` the round, their
#'     standard errors from the simulation, and the chance of a `change`;
#'   * `round`: its `number`, the `fit`, and the decision's `region`, `at`, `products` and `goal`.
#'
#'   `plot()` shows all rounds so far and this one. Functions such as [design_criteria()] judge it
#'   together with what the fit knows.
#' @seealso [plot.mixchoice_round()]
#' @export
#' @examples
#' model <- smooth_model(c("mango", "blackcurrant", "lemon"))
#' liking <- function(blends) -3 * sqrt((blends$mango - 0.6)^2 + (blends$lemon - 0.1)^2)
#' first <- choice_design(model, n_sets = 6, criterion = "best", seed = 1)
#' answers <- simulate_choices(first, liking, n_respondents = 60, seed = 1)
#'
#' second <- next_round(fit_choices(answers, model), n_sets = 6, seed = 1)
#' second
#' more <- simulate_choices(second, liking, n_respondents = 60, seed = 2)
#' best_mixture(fit_choices(list(answers, more), second$model))
next_round <- function(fit, n_sets, n_respondents, ..., n_runs, n_alts = 2, n_blocks = 1,
                       rules = NULL, region = NULL, at = NULL, products = 1, goal = "highest",
                       subject_to = NULL, seed = NULL, control = search_control()) {
  call <- current_env()
  check_dots_empty(..., hint = round_dots_hint)
  check_object(control, "control", "the result of search_control()")
  given <- c(n_sets = !missing(n_sets), n_runs = !missing(n_runs), n_alts = !missing(n_alts))
  size <- check_round_size(check_fit(fit), given, if (given[["n_runs"]]) n_runs else n_sets, call)
  size$n_alts <- if (is_choice_fit(fit)) {
    check_count(n_alts, choice_response$least_alts(fit$model), max_alts)
  } else {
    1L
  }
  size$n_blocks <- check_count(n_blocks, max = size$n_sets)
  if (!is_choice_fit(fit)) {
    check_round_compares(size, check_rules(rules, call), call)
  }
  if (missing(products)) {
    report_one_product(fit)
  }
  round <- new_round(fit, region, at, products, goal, call)
  round$subject_to <- check_subject_to(subject_to, round$fit$model, call)
  size$n_respondents <- if (missing(n_respondents) || is.null(n_respondents)) {
    last_panel_size(round$fit, size$n_blocks, call)
  } else {
    check_count(n_respondents, min = if (is_choice_fit(fit)) size$n_blocks else 1)
  }
  seed <- check_seed(seed)
  plan <- round_plan(round, size, check_rules(rules, call), seed, call)
  # Ten times this effort improves the search's criterion by under 1%, and does not measurably
  # reduce the regret.
  control$effort <- 0.1 * (control$effort %||% 1)
  search_design(plan, NULL, seed, control, call)
}

check_round_size <- function(fit, given, n, call) {
  response <- response_of(fit_surface(fit)$response)
  wrong <- setdiff(names(which(given)), c(response$size_arg, if (response$is_choice) "n_alts"))
  if (length(wrong) > 0) {
    abort(c(
      "{.arg {wrong[[1]]}} does not apply, because {.arg fit} is for {response$noun}.",
      i = "Give the size of the round as {.arg {response$size_arg}}."
    ), call)
  }
  if (!given[[response$size_arg]]) {
    abort("Give {.arg {response$size_arg}}, the number of new {response$unit}s.", call)
  }
  list(n_sets = check_count(n, arg = response$size_arg, call = call))
}

# The fit gives each round and block a fixed effect, which would absorb the result of a lone blend.
check_round_compares <- function(size, rules, call) {
  why <- "Each round and block has an effect of its own, so it needs two different blends."
  check_at_least(size$n_sets, 2 * size$n_blocks, "n_runs", why, call)
  for (arg in c("max_mixtures", "max_distinct_sets")) {
    check_at_least(rules[[arg]], 2, arg, why, call)
  }
}

report_one_product <- function(fit) {
  n <- length(fit_population(fit)$sizes)
  if (n > 1) {
    inform(
      "This round looks for one blend for everyone. For a range with a blend for each of the {n}
       kinds of people, give {.code products = {n}}."
    )
  }
}

last_panel_size <- function(fit, n_blocks, call) {
  n <- if (is.null(fit[["data"]])) {
    fit$n_respondents %||% 1
  } else {
    fit_kind(fit)$panel_size(fit, data_rounds(fit$data) == count_rounds(fit), call)
  }
  as.integer(min(max(round(n), if (is_choice_fit(fit)) n_blocks, 1), 1e9))
}

round_dots_hint <- "Rules go in {.fn design_rules}, and settings of the search in
                    {.fn search_control}. A round has its own prior and criterion."
