# What would be decided if the responses were known, with each draw taken as the truth in turn.

# `draws` has the mean coefficients of `liking`, and maybe of the `cost` and of some `limits` by
# their names. Whatever has no draws counts as it is estimated today. The result has the `points`,
# whether each `meets` the limits, and `others` from the domain. Climbs may begin at `given` points.
known_decisions <- function(decision, draws, given, call) {
  region <- decision$surface$model$region
  domain <- searched_domain(decision)
  limits <- domain$subject_to
  for (name in names(draws$limits)) {
    limits[[name]]$draws <- draws$limits[[name]]
  }
  domain$subject_to <- limits
  shifts <- vector("list", length(limits))
  loss <- if (is.null(decision$minimise)) {
    cost_args(liking_as_cost(decision), region, call, draws$liking)
  } else {
    domain$parity <- with_parity(decision, decision$minimise$margin)$domain$parity
    domain$parity$draws <- draws$liking
    above <- decision$standard$above[seq_len(nrow(draws$liking))]
    shifts <- c(shifts, list(if (!is.null(above)) decision$sign * above))
    given <- cbind(given, decision$standard$liked, decision$standard$peaks)
    cost_args(decision$minimise$cost, region, call, draws$cost)
  }
  args <- list(
    loss = loss, domain = domain_args(domain, call), shifts = shifts, given = given,
    threads = default_threads(call)
  )
  found <- if_any_blend(find_optima("known_decisions", args, domain$region, call), call)
  list(
    points = exact_on_candidates(found$points, domain$steps, domain$candidates),
    meets = found$meets == 1,
    others = exact_on_candidates(exact_points(found$others, domain$region), domain$steps, NULL)
  )
}
