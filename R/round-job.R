# The job of a round's search: a scenario for each class of people, on the region that the decision
# allows.

# `size` is from check_round_size().
round_job <- function(fit, wanted, size, rules, seed, call) {
  decision <- apply_decision(wanted, fit, call)
  outlook <- tryCatch(decision_outlook(decision, seed, call), mixchoice_unmet = function(error) {
    conflict <- format_conflict(decision$domain$subject_to, conflicting_limits(decision, call))
    abort(c(as_literal(conflict), i = conflict_cure), call)
  })
  made <- made_blends(fit, call)
  listed <- round_candidates(decision, outlook$points, made, rules, call)
  check_round_has_choice(listed, call)
  place <- round_place(decision, rules, listed, names(wanted[["at"]]), call)
  search <- round_kind(size)$search(fit, size, place$rules, call)
  scenarios <- round_scenarios(decision, place$region, search, outlook, call)
  job <- new_job(
    scenarios, search$response, search$n_sets, search$n_alts, criterion_best(size$n_respondents),
    search$rules, search$n_blocks
  )
  job$effort <- "round"
  job$earlier_recipes <- earlier_recipes_args(made, fit$model, place$region)
  if (search$links) with_links(job, made, decision, call) else job
}

# Under limits on other responses, a search takes its blends from a list. The list has up to this
# many blends from all over the part of the region that meets the limits, and as many again from the
# blends that are `best` under some draw.
most_in_window <- 300

# NULL if the search is free. `made` has the earlier blends.
round_candidates <- function(decision, best, made, rules, call) {
  domain <- decision$domain
  if (is.null(domain$subject_to)) {
    return(domain$candidates)
  }
  rules$candidates <- NULL
  is_met <- is.null(domain$candidates) & is_allowed(made, domain$region, rules, call) &
    meets_limits(domain$subject_to, made, domain$region, call)
  some <- function(points) t(thin_rows(unique(t(points)), most_in_window))
  cbind(made[, is_met, drop = FALSE], some(best), some(allowed_blends(decision, call)$points))
}

check_round_has_choice <- function(candidates, call) {
  if (!is.null(candidates) && !anyNA(candidates) && nrow(unique(t(candidates))) == 1) {
    abort("The limits on this round leave only one blend, so there is nothing to compare.", call)
  }
}

# The `region` that the search moves in, and its `rules`. `fixed` names what `at` holds fixed.
round_place <- function(decision, rules, candidates, fixed, call) {
  domain <- decision$domain
  region <- domain$region %||% decision$surface$model$region
  region$earlier <- NULL
  if (is.list(rules$step)) {
    step <- rules$step[!names(rules$step) %in% fixed]
    rules["step"] <- list(if (length(step) > 0) step)
  }
  if (!is.null(candidates)) {
    region <- with_reach(region, call)
    rules <- rules %||% design_rules()
    listed <- mixture_table(with_all_settings(candidates, region, call), region)
    rules[c("step", presence_rules)] <- list(NULL)
    rules$candidates <- listed
    region[c("limit", "floors")] <- NULL
  }
  list(region = region, rules = rules)
}

# A search takes whole alternatives, so each recipe is listed at many values of its free settings.
with_all_settings <- function(candidates, region, call) {
  free <- is.na(candidates[, 1])
  if (!any(free)) {
    return(candidates)
  }
  values <- lapply(region$process[region_columns(region)[free]], function(variable) {
    steps <- if (is.numeric(variable)) seq(variable[[1]], variable[[2]], length.out = 21)
    allowed_values(variable) %||% steps %||% seq_along(variable)
  })
  n <- max(20, 4000 %/% ncol(candidates))
  settings <- if (prod(lengths(values)) <= n) {
    t(expand.grid(values))
  } else {
    pick <- function(x) x[sample.int(length(x), n, replace = TRUE)]
    with_own_seed(1, do.call(rbind, lapply(values, pick)))
  }
  listed <- candidates[, rep(seq_len(ncol(candidates)), each = ncol(settings)), drop = FALSE]
  listed[free, ] <- settings
  listed
}

round_scenarios <- function(decision, region, search, outlook, call) {
  surface <- decision$surface
  args <- list(
    problem = problem_args(surface$model, surface$response, decision$sign * outlook$draws),
    root = surface$root, region = region_args(region), best = outlook$points,
    n_terms = model_kind(surface$model)$n_condensed_terms(surface$model, region)
  )
  aims <- run_engine("aims", args, call)
  is_measured <- response_of(search$response)$block_effects
  focus <- if (is_measured && !assumes_shape(surface$model)) round_focus(aims, region)
  scenarios <- Map(function(aim, repeats) {
    class_scenario(c(aim, list(focus = focus)), repeats, is_measured, decision, region, call)
  }, unname(aims$classes), search$repeats)
  weights <- proportions(vapply(scenarios, function(scenario) sum(diag(scenario$trace)), 1))
  Map(function(scenario, weight) c(scenario, weight = weight), scenarios, weights)
}

# A run counts half at this many times the root mean square distance of the drawn best blends from
# their mean. The second number is a share of the region's variance that is added to theirs.
focus_reach <- c(0.6, 0.1)

# As Focus in the engine. The variance of each coordinate is shrunk halfway to that of the average
# one, so that an ingredient which no draw wants can still be tried.
round_focus <- function(aims, region) {
  is_amount <- !region_columns(region) %in% names(Filter(is.character, region$process))
  varies <- aims$variances > 0 & is_amount[is_coordinate(region)]
  shares <- (aims$shares + mean(aims$shares[varies])) / 2 + focus_reach[[2]]
  rates <- 1 / (focus_reach[[1]]^2 * sum(varies) * shares * aims$variances)
  list(centre = aims$centre, rates = ifelse(unname(varies), rates, 0))
}

# The number of draws of the coefficients at which the search evaluates choice probabilities.
round_draws <- 8
# The least measurement error, as a fraction of the surface's uncertainty. It stands for the part of
# that uncertainty that the few condensed terms cannot represent.
least_noise <- 0.03

# For choices, the last term is the fitted utility, with a coefficient of one. For measurements it
# is the round's own effect, which has a very wide prior.
class_scenario <- function(aim, repeats, is_measured, decision, region, call) {
  surface <- decision$surface
  n <- sqrt(length(aim$weights))
  mixing <- matrix(aim$mixing, ncol = n + 1)
  last_sd <- 0.03
  if (is_measured) {
    noise <- sqrt(1 / repeats + (least_noise * aim$spread)^2)
    mixing <- mixing / noise
    mixing[, n + 1] <- rep(0:1, c(nrow(mixing) - 1, 1))
    last_sd <- 10 * max(1, aim$spread / noise)
    repeats <- 1
  }
  half <- standard_draws(n, round_draws / 2, 1, call)
  trace <- diag(1e-6 * mean(abs(aim$weights)), n + 1)
  trace[seq_len(n), seq_len(n)] <- trace[seq_len(n), seq_len(n)] + aim$weights
  trace[n + 1, n + 1] <- trace[n + 1, n + 1] / max(1, last_sd^2)
  list(
    model = condensed_model(surface$model, surface$response, region, mixing, aim$focus),
    trace = trace,
    prior = new_prior("sample", cbind(rbind(half, -half), decision$sign)),
    known = list(
      mean = numeric(n + 1), root = diag(c(rep(1, n), last_sd)), repeats = repeats, share = 1
    )
  )
}
