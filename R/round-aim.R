# What a round aims at: the peak of one response, or a boundary that is still in doubt. That is the
# edge of parity, or of limits on other responses. Each function takes the applied decision first.
#
# outlook(seed, call)                        `draws` of the fit, and the decision under each
# candidates(outlook, made, rules, call)     the blends that the round may use; NULL for any
# scenarios(region, search, outlook, call)   what its search is to learn
# promising(outlook, made, call)             the earlier blends, with those worth repeating first
# forecaster(design, seed, threads, call)    a function of a round's arguments, which gives the
#                                            regret `now` and `after` it, and more, for each draw

round_aim <- function(decision) {
  has_boundary <- !is.null(decision$minimise) || !is.null(decision$domain$subject_to)
  if (has_boundary && decision$products == 1) boundary_aim() else peak_aim()
}

peak_aim <- function() {
  list(
    outlook = decision_outlook,
    candidates = function(decision, outlook, ...) round_candidates(decision, outlook$points, ...),
    scenarios = round_scenarios,
    promising = function(decision, outlook, made, call) {
      at <- cbind(made, none_point(decision$surface$model$region))
      utility <- surface_utilities(decision$surface, at, NULL, call)$utility[seq_len(ncol(made))]
      made[, order(-decision$sign * utility), drop = FALSE]
    },
    forecaster = peak_forecaster
  )
}

boundary_aim <- function() {
  list(
    outlook = aimed_outlook,
    candidates = boundary_candidates,
    scenarios = boundary_scenarios,
    promising = function(decision, outlook, made, call) {
      widths <- column_widths(decision$surface$model$region)
      made[, order(colSums(((made - rowMeans(outlook$points)) / widths)^2)), drop = FALSE]
    },
    forecaster = boundary_forecaster
  )
}
