# The search for the best blends of a decision that has been applied to a fit. That is a list of:
#
# surface     the fitted surface; see R/fit-surface.R
# sign        1 if that is to be as high as possible, and -1 if as low
# products    the number of blends to choose
# domain      NULL for the model's whole region, or the limits from decision_domain()
# targets     NULL, or the target or the desirabilities that count instead of that surface
# fit, minimise   the surface's fit, and any cost to minimise; R/decide-parity.R adds to these

new_decision <- function(surface, sign = 1, products = 1, domain = NULL, targets = NULL) {
  list(
    surface = surface, sign = sign, products = products, domain = domain, targets = targets
  )
}

searched_domain <- function(decision) {
  decision$domain %||% list(region = without_dropped(decision$surface$model$region))
}

is_plain_target <- function(targets) {
  !is.null(targets) && is.null(targets[[1]]$lower)
}

# For each of the `draws` of the surface, the best `points`, with a column for each product. The
# `regrets` are the losses under each draw from taking the first draw's points instead. Where people
# differ, BestRanges in the binding adds more elements.
find_best <- function(decision, draws, call) {
  surface <- decision$surface
  domain <- decision$domain
  region <- searched_domain(decision)$region
  args <- list(
    problem = problem_args(present_model(surface$model), surface$response, decision$sign * draws),
    domain = if (!is.null(domain)) domain_args(domain, call), threads = default_threads(call)
  )
  found <- if_any_blend(call = call, if (is.null(tastes_of(draws))) {
    find_optima("optimum", args, region, call)
  } else {
    find_optima("ranges", c(args, n_products = decision$products), region, call)
  })
  found$points <- exact_on_candidates(found$points, domain$steps, domain$candidates)
  found
}

if_any_blend <- function(search, call) {
  tryCatch(search, mixchoice_empty = function(error) {
    abort("No blend in whole steps of {.arg step} has the total and meets every limit.", call)
  })
}

# The decision's value under each of the `draws`. `points` has the products for each draw in
# turn.
decision_worth <- function(decision, draws, points, call) {
  surface <- decision$surface
  draws <- if (decision$products == 1) average_draws(draws) else draws
  problem <- problem_args(surface$model, surface$response, decision$sign * draws)
  run_engine("worth", list(problem = problem, at = points), call)
}

# Two searches for the best blend may differ by this much in its value.
surface_noise <- function(decision, call) {
  1e-6 * surface_range(decision$surface, call)
}

# A single blend is the best for the mean coefficients, which is quicker to find than a range.
recommended_points <- function(decision, draws, call) {
  find_best(decision, if (decision$products == 1) average_draws(draws) else draws, call)$points
}

# As DomainArgs in the binding. Candidates have NA for the settings that they leave free.
domain_args <- function(domain, call) {
  region <- domain$region
  candidates <- domain$candidates
  free <- NULL
  if (anyNA(candidates)) {
    free <- is.na(candidates[, 1])
    candidates[free, ] <- none_point(region)[free]
    free <- which(free[is_coordinate(region)]) - 1
  }
  limits <- unname(c(domain$subject_to, if (!is.null(domain$parity)) list(domain$parity)))
  list(
    region = region_args(region), candidates = candidates_args(domain$steps, candidates, region),
    free_settings = free, starts = domain$starts,
    limits = if (length(limits) > 0) lapply(limits, limit_args, region, call)
  )
}

# How much better the second of two alternatives is than the first, in the direction of the goal:
# the `gain`, and its standard error `se`.
gain_between <- function(decision, first, second, call) {
  found <- surface_changes(decision$surface, first, second, call)
  list(gain = decision$sign * found$change, se = found$se)
}

# The `draws` and the `intervals` of each product. `points` has all the products for the estimate,
# and then for each draw in turn.
optimum_spread <- function(decision, points, level) {
  region <- decision$surface$model$region
  products <- decision$products
  points <- mixture_table(points, region)
  later <- products * seq_len(nrow(points) / products - 1)
  draws <- lapply(seq_len(products), function(k) take_rows(points, k + later))
  intervals <- lapply(seq_len(products), function(k) {
    limits <- if_error_known(decision$surface, optimum_intervals(draws[[k]], region, level))
    cbind(best = unlist(points[k, rownames(limits)]), limits)
  })
  lapply(list(draws = draws, intervals = intervals), function(x) if (products == 1) x[[1]] else x)
}

# The regret under each draw. Draws of a smooth surface lack the variance between its anchors, so
# that is added to the difference between each draw's best blend and the recommended one.
whole_regrets <- function(decision, found, seed, call) {
  regrets <- found$regrets[-1]
  if (decision$products > 1) {
    return(regrets)
  }
  open <- unexplained_changes(decision$surface$model, found$points[, 1], found$points[, -1], call)
  pmax(regrets + sqrt(open) * with_own_seed(seed, stats::rnorm(length(open))), 0)
}
