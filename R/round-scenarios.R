# What a round's search is to learn: a scenario for each class of people, and for each other
# response that is measured on its batches. Each is a few combinations of a fit's terms.

round_scenarios <- function(decision, region, search, outlook, call) {
  surface <- decision$surface
  aims <- find_aims(
    surface, decision$sign * outlook$draws, outlook$points, region, outlook$from, call
  )
  is_measured <- response_of(search$response)$block_effects
  focus <- if (is_measured && !assumes_shape(surface$model)) round_focus(aims, region, outlook)
  scenarios <- Map(function(aim, repeats) {
    class_scenario(c(aim, list(focus = focus)), repeats, is_measured, decision, region, call)
  }, unname(aims$classes), search$repeats)
  weights <- proportions(vapply(scenarios, function(scenario) sum(diag(scenario$trace)), 1))
  Map(function(scenario, weight) c(scenario, weight = weight), scenarios, weights)
}

# As Aims in the binding. For a response that has to stay within a limit, `from` is what the limit
# is relative to.
find_aims <- function(surface, draws, points, region, from, call) {
  args <- list(
    problem = problem_args(surface$model, surface$response, draws), root = surface$root,
    region = region_args(region), best = points, boundary = from,
    columns = columns_among(surface$model$region, region) - 1,
    n_terms = model_kind(surface$model)$n_condensed_terms(surface$model, region)
  )
  run_engine("aims", args, call)
}

# Each response counts by the regret that would be left if it alone were uncertain.
boundary_scenarios <- function(decision, region, search, outlook, call) {
  stakes <- outlook$stakes
  own <- lapply(round_scenarios(decision, region, search, outlook, call), function(scenario) {
    replace(scenario, "weight", scenario$weight * stakes[[1]])
  })
  others <- Map(function(response, stake) {
    scenario <- measured_scenario(response, outlook, region, search, call)
    scenario$model[c("no_choice", "current")] <- own[[1]]$model[c("no_choice", "current")]
    c(scenario, weight = stake)
  }, outlook$responses[-1], stakes[-1])
  c(own, unname(others))
}

# For another response, which is measured on each batch. A search for choice sets sees only the
# differences within them, which are as informative as choices between equals at twice the repeats.
measured_scenario <- function(response, outlook, region, search, call) {
  surface <- response$surface
  aims <- find_aims(surface, response$draws, outlook$points, region, response$from, call)
  is_measured <- response_of(search$response)$block_effects
  aim <- aims$classes[[1]]
  aim$focus <- if (is_measured && !assumes_shape(surface$model)) round_focus(aims, region, outlook)
  repeats <- (2 - is_measured) / batch_mean_variance(response$fit, call)
  scenario <- class_scenario(aim, repeats, is_measured, new_decision(surface), region, call)
  scenario$prior$draws[] <- 0
  if (is_pass_fit(response$fit)) {
    # A round has no effect of its own on a pass.
    scenario$known$root[length(scenario$known$root)] <- 0.03
  }
  scenario
}

# A run counts half at this many times the root mean square distance of the drawn best blends from
# their mean. The second number is a share of the region's variance that is added to theirs.
focus_reach <- c(0.6, 0.1)

# As Focus in the engine. The variance of each coordinate is shrunk halfway to that of the average
# one, so that an ingredient which no draw wants can still be tried.
round_focus <- function(aims, region, outlook) {
  reach <- focus_reach[[1]] * (outlook$widening %||% 1)
  is_amount <- !region_columns(region) %in% names(Filter(is.character, region$process))
  varies <- aims$variances > 0 & is_amount[is_coordinate(region)]
  shares <- (aims$shares + mean(aims$shares[varies])) / 2 + focus_reach[[2]]
  rates <- 1 / (reach^2 * sum(varies) * shares * aims$variances)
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
