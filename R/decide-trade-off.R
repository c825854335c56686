#' What liking costs
#'
#' Finds the front between liking and a cost or another response: the blends that no other blend
#' beats on both. They are the best liked blends under evenly spaced caps on the cost.
#'
#' The front is that of the estimates, and its intervals are pointwise. `plot()` draws it, with any
#' current product and the cheapest blend at [parity][best_mixture]. That can lie a little below the
#' front, where liking is better known. Only it and the best liked blend get a warning if they lie
#' well outside the data, though the cheap end often does.
#'
#' @inheritParams best_mixture
#' @param fit A fit or a [mixture_study()].
#' @param against A formula or another fit, as for `minimise` in [best_mixture()]. For a study, the
#'   default is what it minimises.
#' @param region,at,rules,subject_to Limits on the blends, as in [best_mixture()].
#' @param margin,chance What parity means, as in [best_mixture()]. Without a `margin`, parity with a
#'   current product ends where the estimates equal it.
#' @param goal,against_goal Whether each of the two is to be `"highest"` or `"lowest"`.
#' @param n_points The number of caps. Those that lead to the same blend give only one row.
#' @return A `mixchoice_trade_off`. `as.data.frame()` gives a row for each blend of the front:
#'   * its amounts and settings;
#'   * its `cost`, and for a fit `cost_se`, `cost_lower` and `cost_upper`;
#'   * its `utility` with `se`, `lower` and `upper`, as `predict()` gives them;
#'   * if parity is defined, the chance of `parity`.
#'
#'   The elements `current` and `edge` have such a row for any current product, and for the cheapest
#'   blend at parity.
#' @concept analysis
#' @export
#' @examples
#' cocktail <- paper_example("cocktail")
#' simulated <- simulate_choices(cocktail$designs$I, n_respondents = 100, seed = 1)
#' fit <- fit_choices(simulated, cocktail$model)
#' plot(trade_off(fit, ~ 4 * mango + lemon, margin = 0.3, n_points = 8))
trade_off <- function(fit, against, ..., margin = NULL, chance = 0.9, region = NULL, at = NULL,
                      rules = NULL, subject_to = NULL, goal = "highest", against_goal = "lowest",
                      n_points = 21, level = 0.95, seed = 1) {
  call <- current_env()
  if (is_object(fit, "study")) {
    return(with_study(fit, "trade_off", call))
  }
  check_dots_empty(...)
  check_not_passes(check_fit(fit), "fit", call)
  limits <- list(region = region, at = at, rules = rules, subject_to = subject_to)
  wanted <- check_decision(fit, goal, 1, limits, NULL, call)
  sign <- if (check_choice(against_goal, c("lowest", "highest")) == "lowest") 1 else -1
  cost <- check_cost(against, fit$model, "against", call, sign)
  chance <- check_probability(chance)
  parity <- list(margin = margin %||% 0, chance = if (is.null(margin)) 0.5 else chance)
  wanted$minimise <- new_minimise(cost, parity, fit, call)
  request <- list(n_draws = 400, seed = check_seed(seed))
  n_points <- check_count(n_points, 2, 1000)
  level <- check_probability(level)

  decision <- apply_decision(wanted, fit, call)
  has_parity <- !is.null(margin) || !is.null(fit$model$current)
  points <- if_limits_met(whole_front(decision, n_points, call), decision, call)
  decision <- if (has_parity) settle_parity(decision, request, call) else decision
  edge <- if (has_parity) find_cheapest(decision, call)
  rows <- function(points, at = points) front_rows(decision, cbind(points), cbind(at), level, call)
  current <- fit$model$current$point
  ends <- cbind(edge, points[, ncol(points)])
  warn_about_fit(fit, ends, tested_blends(fit, call), call, named = FALSE)
  warn_near_failures(points, fit, wanted, "A blend of the front", call)
  new_object(
    "trade_off",
    front = rows(points), edge = if (!is.null(edge)) rows(edge),
    current = if (!is.null(current)) rows(current, engine_points(current, fit$model)),
    parity = if (has_parity) parity, against = cost, fit = decision$fit, goal = goal, level = level,
    reference = resolve_reference(NULL, fit$model, decision$surface$response, call)$label,
    limits = decision$domain$words
  )
}

# In order of rising cost.
whole_front <- function(decision, n, call) {
  best <- recommended_points(decision, decision$surface$estimate, call)
  points <- front_points(decision, call, list(best = best, n = n))
  points <- points[, order(decision_cost(decision, points, call)), drop = FALSE]
  liking <- decision$sign * surface_utilities(decision$surface, points, NULL, call)$utility
  before <- c(-Inf, cummax(liking)[-length(liking)])
  points[, liking > before + surface_noise(decision, call), drop = FALSE]
}

# `at` has the same blends as `points`, for the engine.
front_rows <- function(decision, points, at, level, call) {
  surface <- decision$surface
  region <- surface$model$region
  cost <- decision$minimise$cost
  costs <- response_rows("", predict_cost(cost, points, region, call), level)[-1]
  names(costs) <- c("cost", "cost_se", "cost_lower", "cost_upper")
  fitted <- surface_predictions(surface, at, NULL, call)
  columns <- c(
    costs[if (is.null(cost$fit)) 1 else TRUE], fitted[c("utility", "se")],
    interval_limits(fitted, surface, fitted$errors, "confidence", level)
  )
  if (!is.null(decision$standard)) {
    columns$parity <- apply(at, 2, function(point) parity_of(decision, point, call)$chance)
  }
  names(columns) <- vapply(names(columns), free_name, "", region)
  cbind(mixture_table(points, region), list2DF(lapply(columns, unname)))
}

# A table's own columns by their usual names, whatever the ingredients are called.
front_values <- function(table, x) {
  values <- table[-seq_along(region_columns(x$fit$model$region))]
  stats::setNames(values, sub("[.][0-9]+$", "", names(values)))
}

#' @export
as.data.frame.mixchoice_trade_off <- function(x, ...) {
  x$front
}

#' @export
print.mixchoice_trade_off <- function(x, ...) {
  print_person(x$fit)
  region <- x$fit$model$region
  noun <- fit_words(x$fit)$noun
  writeLines(strwrap(paste0(
    "The trade-off between ", noun, " and ", format_cost(x$against),
    if (!is.null(x$reference)) paste0(", with ", noun, " relative to ", x$reference), ":"
  ), getOption("width")))
  values <- front_values(x$front, x)
  shown <- stats::setNames(
    data.frame(signif(values$cost, 4), signif(zapsmall(values$utility), 3), signif(values$se, 2)),
    c(x$against$name, noun, "se")
  )
  if (!is.null(values$parity) && !anyNA(values$parity)) {
    shown$parity <- vapply(values$parity, format_chance, "")
  }
  blends <- round_blends(x$front[region_columns(region)], region)
  print(cbind(blends, shown[!names(shown) %in% x$against$formula$text]), row.names = FALSE)
  if (!is.null(x$parity)) {
    print_paragraph(format_edge(x))
  }
  invisible(x)
}

format_edge <- function(x) {
  cost <- function(row) format_number(front_values(row, x)$cost)
  paste0(
    if (!is.null(x$current)) {
      paste0("The current product's ", x$against$name, " is ", cost(x$current), ". ")
    },
    format_parity_meaning(x),
    if (is.null(x$edge)) {
      " No blend that saves anything is at parity."
    } else {
      recipe <- t(data.matrix(x$edge[region_columns(x$fit$model$region)]))
      paste0(
        " It ends at ", x$against$name, " ", cost(x$edge), ", with ",
        format_point(recipe, x$fit$model$region), "."
      )
    }
  )
}

format_parity_meaning <- function(x) {
  if (x$parity$margin == 0 && x$parity$chance == 0.5) {
    return(paste0("Parity is an estimate at least as good as that of ", standard_name(x$fit), "."))
  }
  paste0(
    "Parity is a loss of at most ", format_fit_margin(x$parity$margin, x$fit), " against ",
    standard_name(x$fit), ", with a chance of ", format_percent(x$parity$chance), "."
  )
}
