# The blends that a round may use, under limits on other responses.

# Under such limits, a search takes its blends from a list. The list has up to this many
# blends from all over the part of the region that meets the limits, and as many again from the
# blends that are `best` under some draw.
most_in_window <- 300

# NULL if the search is free. `made` has the earlier blends.
round_candidates <- function(decision, best, made, rules, call,
                             allowed = allowed_blends(decision, call)$points) {
  domain <- decision$domain
  if (is.null(domain$subject_to)) {
    return(domain$candidates)
  }
  rules$candidates <- NULL
  is_met <- is.null(domain$candidates) & is_allowed(made, domain$region, rules, call) &
    meets_limits(domain$subject_to, made, domain$region, call)
  some <- function(points) {
    if (ncol(points) > 0) thin_columns(unique(points, MARGIN = 2), most_in_window)
  }
  cbind(made[, is_met, drop = FALSE], some(best), some(allowed))
}

# As round_candidates(), for a round that aims at a boundary. One that explores is free, except that
# a batch which is bound to fail would teach nothing else.
boundary_candidates <- function(decision, outlook, made, rules, call) {
  limits <- decision$domain$subject_to
  region <- decision$surface$model$region
  if (is.null(limits)) {
    return(decision$domain$candidates)
  }
  if (!isTRUE(decision$explore) && outlook$is_met) {
    few <- list(liking = outlook$responses[[1]]$draws[seq_len(most_in_window / 2), , drop = FALSE])
    starts <- thin_columns(outlook$allowed, most_in_window)
    aims <- `rownames<-`(outlook$points, region_columns(region))
    aims <- aims[, is_allowed(aims, decision$domain$region, rules, call), drop = FALSE]
    best <- cbind(known_decisions(outlook$decision, few, starts, call)$points, aims)
    best <- best[, meets_limits(limits, best, region, call), drop = FALSE]
    return(round_candidates(decision, best, made, rules, call, outlook$allowed))
  }
  if (!isTRUE(decision$explore)) {
    inform("No blend is yet sure to meet {.arg subject_to}, so this round looks for one that does.")
  }
  passes <- Filter(function(limit) is_pass_fit(limit$fit), limits)
  if (length(passes) == 0) {
    return(decision$domain$candidates)
  }
  rules$candidates <- NULL
  is_listed <- is.null(decision$domain$candidates) &
    is_allowed(made, decision$domain$region, rules, call)
  pool <- cbind(made[, is_listed, drop = FALSE], outlook$pool[, -1])
  chances <- Reduce(`*`, lapply(passes, function(limit) {
    chance_between(c(0, Inf), predict_response(limit$fit, pool, region, call))
  }))
  pool <- pool[, chances >= min(least_pass_chance, 0.7 * max(chances)), drop = FALSE]
  thin_columns(unique(pool, MARGIN = 2), 3 * most_in_window)
}

# A round that explores tries a blend if there is this chance that most of its batches pass.
least_pass_chance <- 0.5
