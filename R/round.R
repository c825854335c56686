#' Plan a round of a study
#'
#' Chooses what to taste next, to minimise the expected [regret][mixchoice-package]. Later rounds
#' concentrate on where the best blend may still lie.
#'
#' Save each design and its answers, or let a [mixture_study()] keep them.
#'
#' @section Batches and cups:
#' With `n_batches`, each person gets their own order and sets, and no batch twice before they have
#' had them all. Each batch is served equally often, and about equally often in each position and
#' with each other batch. [tasting_plan()] keeps those orders, and its `mixture` numbers the
#' batches. A recipe may be made twice, as two batches. A current product is one of the batches, and
#' so is each blend of any `fixed_sets`.
#'
#' With `n_sets` or `n_runs` instead, everyone in a block gets the same sets or runs. That suits an
#' online survey, or measurements over several days. The rules `fixed_alternative`, `constant` and
#' `max_distinct_sets` need `n_sets`.
#'
#' @section When to stop:
#' Stop when the forecast drop in regret is not worth the round's cost. The forecast also has the
#' chance that the recommendation moves by over 5% of the range of some ingredient or process
#' variable, or switches to or from keeping a current product. [design_regret()] gives the forecast
#' for other numbers of respondents.
#'
#' For a polynomial, the forecast holds only if that is the right model. A smooth model allows for
#' rough surfaces, so its forecast is somewhat too high. It can be several times too high for a
#' surface as plain as a quadratic, or for perfect batches in a fit that gives them errors.
#'
#' @section Limits and savings:
#' With `subject_to`, measure the limited responses on every batch of the round. It is planned for
#' them too, and its regret is against the best blend that truly meets the limits. A limit on a fit
#' to choices is taken as it stands, and so are all limits for a range of `products`.
#'
#' Every new blend meets the limits, unless you let the round `explore`. That finds a better blend
#' if the limits are uncertain, and still avoids batches that would probably fail. If no blend is
#' yet sure to meet them, the round looks for one.
#'
#' With `minimise`, the round looks for the largest saving that it can show to be at parity. Regret
#' is then the saving that is missed. Parity with a current product can be shown only by tasting it,
#' and its batches have errors too. So a narrow margin takes several rounds, however many people
#' come.
#'
#' @section Blends that were made before:
#' A new recipe either equals another, earlier or new, or is not close to any, unless `candidates`
#' or a `step` leave no choice. Close means within 2% of every ingredient's range, or within 5% of
#' its range in a much narrower `region`.
#'
#' For a measured response, each round and each block has a fixed effect. To link a round of
#' `n_runs` to the earlier ones, its first runs repeat the most promising earlier blends that
#' `region`, `at` and `rules` allow: one in eight of the runs, at least two, and at most half. A
#' current product is the first run. With `n_sets`, the search chooses which sets include it.
#'
#' @inheritParams choice_design
#' @param fit The fit to all rounds so far, a model for the first round, or a [mixture_study()].
#' @param ... For a study, its other settings and `force`. Otherwise it must be empty.
#' @param n_batches The number of batches to make, which [rehearse()] helps to choose.
#' @param n_cups The number of samples that one person tastes, by default `n_batches`.
#' @param answer What people do: `"choice"`, `"rank"`, `"best_worst"` or `"rating"`. After the first
#'   round, the default is what they did before.
#' @param n_alts The number of samples in a set. With `n_batches`, rankings and the best and worst
#'   have sets of four, or of five or three if that uses the cups better.
#' @param n_sets,n_runs Instead of `n_batches`, the number of new choice sets, or of new runs. A
#'   measured round needs two runs in each block.
#' @param n_respondents The number of people, by default as many as in the last round. With `n_runs`
#'   it is how often each run is measured or rated: by default once, unless the fit has raters.
#' @param n_blocks The number of blocks. For choices, each respondent answers one.
#' @param rules A [design_rules()], whose counts, such as `max_recipes`, are for this round alone.
#'   It also limits the blend that may be recommended, as in [best_mixture()]. Any `fixed_sets` are
#'   served again, and count towards the round's size.
#' @param explore Whether new blends may lie beyond `subject_to`, to learn where those limits are.
#' @param region,at,products,goal,subject_to,minimise,margin,chance The decision that the round is
#'   for. Give the same values to [best_mixture()] at the end. The new blends lie in `region` and
#'   have the values in `at`. If `region` reaches beyond the fit's, the design's `model` is widened
#'   to cover both. The `goal` cannot be a number.
#' @return A [mixchoice_design] of the new sets or runs alone, whose `value` is the regret expected
#'   after them. It also has:
#'   * `forecast`: a data frame of one row, with the regret `now` and `after` the round, their
#'     standard errors from the simulation, and the chance of a `change`. With `minimise`, it has
#'     `saving_now`, `saving_after` and `saving_known`, which is with full knowledge. If no blend is
#'     yet sure to qualify, it has the chances that one is `feasible`, and that the round
#'     has `found` one;
#'   * with `n_batches`: the `answer`, and in `servings` a column with each person's batches. For
#'     choices, each person's sets are a block;
#'   * `round`: its `number`, the `fit`, and the decision's `region`, `at`, `products` and `goal`.
#'
#'   [plot()][plot.mixchoice_round] shows all rounds so far and this one. Functions such as
#'   [design_criteria()] judge it together with what the fit knows.
#' @references
#' Chaloner, K. and Verdinelli, I. (1995). Bayesian experimental design: a review. *Statistical
#' Science*, 10, 273-304.
#' @export
#' @examples
#' model <- smooth_model(c("mango", "blackcurrant", "lemon"))
#' liking <- function(blends) -3 * sqrt((blends$mango - 0.6)^2 + (blends$lemon - 0.1)^2)
#' first <- next_round(model, n_batches = 8, n_cups = 8, n_respondents = 60, seed = 1)
#' answers <- simulate_choices(first, liking, batch_sd = 0.2, seed = 1)
#'
#' second <- next_round(fit_choices(answers, model), n_batches = 8, n_cups = 8, seed = 1)
#' second
#' more <- simulate_choices(second, liking, batch_sd = 0.2, seed = 2)
#' best_mixture(fit_choices(list(answers, more), second$model))
next_round <- function(fit, n_sets, n_respondents, ..., n_runs, n_alts = 2, n_blocks = 1,
                       rules = NULL, region = NULL, at = NULL, products = 1, goal = "highest",
                       subject_to = NULL, seed = NULL, control = search_control(), n_batches,
                       n_cups, answer = "choice", minimise = NULL, margin = NULL, chance = 0.9,
                       explore = FALSE) {
  call <- current_env()
  if (is_object(fit, "study")) {
    return(with_study(fit, "next_round", call))
  }
  check_dots_empty(..., hint = round_dots_hint)
  check_object(control, "control", "the result of search_control()")
  given <- given_arguments(size_arguments, call)
  if (is_object(fit, "model")) {
    fit <- fit_before_answers(fit, given, region, call)
    products <- min(check_count(products, max = max_segments), 1)
  }
  check_not_passes(check_fit(fit), "fit", call)
  size <- check_round_size(fit, given, check_rules(rules, call), call)
  if (missing(products)) {
    report_one_product(fit)
  }

  check_round_goal(goal, call)
  fit <- with_covering_model(fit, region, call)
  check_plannable(fit, call)
  limits <- list(region = region, at = at, rules = rules, subject_to = subject_to)
  saving <- list(minimise = minimise, margin = margin, chance = chance)
  wanted <- check_round_decision(fit, goal, products, limits, saving, explore, call)
  seed <- check_seed(seed)
  job <- round_job(fit, wanted, size, rules, seed, call)
  search_design(job, NULL, seed, control, call, finish = function(found, job, call) {
    is_read <- !isFALSE(control$forecast)
    design <- round_design(found, fit, wanted, size, rules)
    # Sets are put in blocks under the prior. Batches need it only to be judged.
    if (is_read || is.null(size$n_batches)) {
      design["prior"] <- list(align_prior(fit$vague %||% as_prior(fit), fit$model, "fit", call))
    }
    design <- round_kind(size)$serve(design, size, job, call)
    warn_near_failures(new_blends(design), fit, wanted, "A blend of this round", call)
    if (is_read) with_forecast(design, job$threads, call) else design
  })
}

# For rounds that nobody will read, which are the same designs in less time.
without_forecast <- function(control, call) {
  check_object(control, "control", "the result of search_control()", "control", call)
  replace(control, c("forecast", "progress", "distribute"), FALSE)
}

size_arguments <- c(
  "n_sets", "n_runs", "n_alts", "n_blocks", "n_batches", "n_cups", "answer", "n_respondents"
)

# The blends that the search `found` for its condensed model, as a design for the fit's own.
round_design <- function(found, fit, wanted, size, rules) {
  design <- new_design(found$mixtures, fit$model, response_name(fit), NULL)
  design$criterion <- criterion_best(size$n_respondents)
  design$criterion$sigma <- fit[["sigma"]] %||% design$criterion$sigma
  design[c("search", "rules", "blocks")] <- list(found$search, rules, found$blocks)
  design$block_effects <- found$block_effects
  design$block_sd <- found$block_sd
  repeats <- class_repeats(fit, size$n_respondents, size$one_in)
  design$round <- new_round(fit, wanted, repeats[[1]] / (fit_population(fit)$informing %||% 1)[[1]])
  structure(design, class = c("mixchoice_round", class(design)))
}

new_blends <- function(design) {
  points <- batch_recipes(design)
  points[, !is_current(points, design$model), drop = FALSE]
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

round_dots_hint <- "Rules go in {.fn design_rules}, and settings of the search in
                    {.fn search_control}. A round has its own prior and criterion."
