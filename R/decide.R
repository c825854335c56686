#' The most preferred mixture
#'
#' Finds the feasible blend, and any process settings, with the highest fitted
#' [utility][mixchoice-package] or response. Draws from the normal distribution of the estimates
#' give intervals for the best blend, and the distribution of its [regret][mixchoice-package]. The
#' printed bound on how much better any blend could be is the `level` quantile of that regret.
#'
#' Where people differ, the decision, parity and limits are all for their mean utility. With several
#' `products`, each person takes their favourite.
#'
#' The result is the best new blend, even if a `current` product should be kept.
#'
#' @section The cheapest blend at parity:
#' With `minimise`, the result is the cheapest blend at *parity*. A blend is at parity if, with the
#' given `chance`, its utility is at most `margin` below a standard. That is the current product, or
#' else the true best blend within the limits. For choices, a margin of 0.2 means that at least 45%
#' of people would choose the new blend over the standard.
#'
#' The cost is another fit, or a formula in the real amounts and settings, such as
#' `~ 0.9 * sugar + 4 * mango`. A name on its left labels it. It can have arithmetic, comparisons,
#' `sum()`, `min()`, `max()`, `pmin()`, `pmax()`, `abs()`, `sqrt()`, `exp()`, `log()` and
#' `ifelse()`. Other variables are looked up once, at the call. A cost with jumps is searched less
#' surely.
#'
#' If no blend saves anything, a warning says what would help. The result is then any current
#' product within the limits, or else the best blend. `vignette("reformulate")` follows such a
#' study.
#'
#' @section A specification:
#' With `subject_to`, the result is the best of the blends that meet each [response_limit()], and
#' every draw chooses among those same blends. If there are none, it is the blend that comes
#' nearest, with a warning.
#'
#' A number as `goal` is a target. Of the blends that hit it, the result is the one with the
#' smallest standard error. With a `step` or `candidates`, it has the least expected squared
#' distance from the target. A target or desirabilities give only one product, which is not compared
#' with a current product.
#'
#' @section Extrapolation:
#' There is a warning if an amount or a setting of the best blend exceeds its tested range by a
#' tenth of its range in the region, or if the blend's leverage is over three times that of any
#' tested blend. For a design that covers its region, which still leaves corners untested, the
#' thresholds are a third and ten times. A blend outside the study's region always gets the warning.
#' There is another if its nearest run has no measurement, since that batch
#' [may have failed][fit_mixture].
#'
#' @param fit A [fit][mixchoice_fit], a [mixture_study()], or a list of [desirability()].
#' @inheritParams predict.mixchoice_fit
#' @param n_draws The number of draws.
#' @param level The coverage of the intervals.
#' @param seed The [seed][mixchoice-package] of the draws.
#' @param ... Must be empty.
#' @param products The number of products, for a fit with `random`, `segments` or `by`.
#' @param region A [mixture_region()] to look in instead of the model's, such as one with a cap on
#'   cost. Give it the study's bounds too, unless you mean to go beyond them. Fixed ingredients stay
#'   fixed.
#' @param at A named list of values at which to fix process variables or ingredients. Values of the
#'   fit's `covariates` ask for the best blend for that kind of person.
#' @param rules A [design_rules()]. Only its `step`, `candidates`, `max_ingredients` and
#'   `min_amount` are used. Process variables that the candidates have no column for are optimised.
#' @param goal `"highest"`, `"lowest"`, or a target value.
#' @param subject_to A list of [response_limit()]. Any names label the responses.
#' @param minimise A formula or another fit, to be as low as parity allows.
#' @param margin,chance With `minimise`, what parity means; see below.
#' @return A `mixchoice_optimum`, which `plot()` draws. It is a list of:
#'   * `mixture`: the best one, as a data frame with a row for each product;
#'   * `utility`, with its standard error `se`;
#'   * `intervals`: for each ingredient and continuous variable, the `best` value and the `lower`
#'     and `upper` quantiles over the draws;
#'   * `draws`: the best mixture for each draw;
#'   * `regret`: for each draw, the utility that is lost by taking `mixture` instead of its best;
#'   * `fit`: the fit.
#'
#'   With `region`, `at`, `rules` or `subject_to`, `unlimited` is the optimum without them, and
#'   `cost` is the utility that they lose, for one product with `cost_se`. Any `region` is kept too.
#'
#'   With `subject_to`, `chance` is each product's probability of meeting all limits, if the fits'
#'   errors are independent. `responses` has a row for each limit and product: the `estimate` with
#'   its `se`, `lower` and `upper`; the `chance` of meeting the `limit`; whether it `binds`; and its
#'   `cost`, the gain from dropping it alone. If no blend meets all limits, `conflict` names some
#'   that cannot be met together, but could if any one were dropped.
#'
#'   With `minimise`, `draws` has the cheapest blend at parity if each draw were the truth, and
#'   `regret` how much more that saves. `standard` is the standard's recipe. There are also two data
#'   frames of one row:
#'   * `saving`: the cost of the `new` blend and of the `standard`, the `saving`, and its `se`,
#'     which is `NA` for a formula. `more` is how much more could be saved on average if liking were
#'     known, with an interval from `more_lower` to `more_upper`;
#'   * `parity`: the `difference` in utility from the standard with its `se`, the `chance` of
#'     parity, whether the blend `qualifies`, and whether to `keep` the current product instead.
#'
#'   With desirabilities, `utility` is the overall desirability, and `desirabilities` has a row for
#'   each response. With a target, `regret` is how much further the blend is from it than each
#'   draw's best.
#'
#'   With a current product, `current` is a data frame of one row:
#'   * `gain` and `se`: how much better the new blend is, or each person's favourite of a range;
#'   * `chance`: the probability that the gain is above zero;
#'   * `share`: the share of people who would choose the new blend over the current product;
#'   * `same_recipe`: whether the best recipe is the current product's own. `utility` is then that
#'     of the current product, and the columns above are for a new blend next to it;
#'   * `keep`: whether the estimates favour keeping the current product;
#'   * `within_limits`: whether it meets any `region`, `at` and `subject_to`, and any rules on the
#'     ingredients that a blend may have. If not, `keep` is `FALSE`.
#'
#'   With several products, `intervals` and `draws` are lists with a table for each. Where people
#'   differ there are also:
#'   * `shares`: the `share` of people whose favourite each product is, with its interval;
#'   * `shortfall`: how much utility a person loses on average against their own best blend, and
#'     `suited`: the share of people who lose under 0.5;
#'   * for segments, `segments`: each segment's own best blend; and `served`: each segment's
#'     `share`, its favourite `product` and its `shortfall` with that product.
#' @concept analysis
#' @export
#' @examples
#' cocktail <- paper_example("cocktail")
#' simulated <- simulate_choices(cocktail$designs$I, n_respondents = 100, seed = 1)
#' fit <- fit_choices(simulated, cocktail$model)
#' best_mixture(fit)
#' best_mixture(fit, at = list(lemon = 0.2), rules = design_rules(step = 0.05))
#' best_mixture(fit, minimise = ~ 4 * mango + lemon, margin = 0.3)
best_mixture <- function(fit, n_draws = 1000, level = 0.95, reference = NULL, seed = 1, ...,
                         products = 1, region = NULL, at = NULL, rules = NULL,
                         goal = "highest", subject_to = NULL, minimise = NULL, margin = NULL,
                         chance = 0.9) {
  call <- current_env()
  if (is_object(fit, "study")) {
    return(with_study(fit, "best_mixture", call))
  }
  check_dots_empty(...)
  targets <- check_targets(fit, goal, reference, call)
  fit <- if (is.null(targets)) fit else leading_fit(targets)
  limits <- list(region = region, at = at, rules = rules, subject_to = subject_to)
  saving <- list(minimise = minimise, margin = margin, chance = chance)
  wanted <- check_decision(fit, goal, products, limits, saving, call, targets)
  decision <- apply_decision(wanted, fit, call)
  fit <- decision$fit
  request <- list(
    fit = fit, n_draws = check_count(n_draws), level = check_probability(level),
    seed = check_seed(seed), goal = goal, reference = resolve_reference(
      check_reference(reference), fit$model, decision$surface$response, call
    )
  )
  tested <- tested_blends(fit, call)
  warn_about_variables(fit, wanted, tested)
  optimum <- best_or_nearest(decision, request, call)
  warn_about_optimum(optimum, fit, wanted, tested, call)
  optimum$region <- wanted$region
  optimum$held <- names(wanted[["at"]])
  optimum$min_amount <- wanted$rules$min_amount
  families <- ingredient_families(wanted$rules, fit$model$region)
  optimum$families <- if (length(families) > 0) families
  optimum
}

warn_about_variables <- function(fit, wanted, tested) {
  others <- other_responses(wanted)
  report_idle_variables(c(list(fit), lapply(others, `[[`, "fit")))
  report_uncompared_variables(fit$model, tested, names(wanted[["at"]]))
}

warn_about_optimum <- function(optimum, fit, wanted, tested, call) {
  others <- other_responses(wanted)
  best <- t(data.matrix(optimum$mixture))
  warn_about_fit(fit, best, tested, call, named = length(others) > 0)
  warn_about_responses(others, best, fit$model$region, fit, call)
  warn_near_failures(best, fit, wanted, "The recommended blend", call)
}

best_or_nearest <- function(decision, request, call) {
  decide <- function(decision) decision_kind(decision)$optimum(decision, request, call)
  unmet <- function(error) {
    conflict <- conflicting_limits(decision, call)
    warn(c(
      "{format_conflict(decision$domain$subject_to, conflict)}",
      i = "The result is the nearest blend, which does not meet the specification."
    ))
    nearest <- as_nearest(decide(nearest_decision(decision, call)), conflict)
    with_specification(nearest, decision, request$level, call)
  }
  tryCatch(mixchoice_unmet = unmet, {
    settled <- decision_kind(decision)$settle(decision, request, call)
    with_specification(decide(settled), settled, request$level, call)
  })
}

# The first of the `fits` is the one whose region is searched.
report_idle_variables <- function(fits) {
  used <- unlist(lapply(fits, function(fit) used_columns(fit$model)))
  idle <- setdiff(names(fits[[1]]$model$region$process), used)
  if (length(idle) > 0) {
    warn("No term of the model has {.val {idle}}, so the best setting shown is arbitrary.")
  }
}

# Without a none option, choices show only the differences within a set.
report_uncompared_variables <- function(model, tested, fixed) {
  free <- setdiff(intersect(names(model$region$process), used_columns(model)), fixed)
  if (length(free) == 0 || is.null(tested$sets) || model$no_choice) {
    return(invisible())
  }
  settings <- tested$points[, free, drop = FALSE]
  first <- settings[match(tested$sets, tested$sets), , drop = FALSE]
  constant <- free[colSums(settings != first) == 0]
  if (length(constant) > 0) {
    warn(c(
      "{.val {constant}} never differed within a set, so the answers do not say which setting is
       liked. The setting shown depends on which terms the model leaves out.",
      i = "Choose it with {.arg at}, to get the best blend for that setting."
    ))
  }
}
