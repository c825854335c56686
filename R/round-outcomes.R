# The decisions that each draw of an outlook leads to, among the blends of its pool.
#
# What is known of one response is a *view*. It has the blends that are `allowed`, and for the
# response that is optimised their `scores`. Both have a row for each blend, and a column for each
# random draw unless they are the same under all.

# The `truth` of a response under each draw, and its views `today` and if it were `known`. `later()`
# gives the view from later estimates of its coefficients. `slack()` says how far each blend would
# be inside its limits, in standard deviations of the response, if only a share of every standard
# error were left.
response_views <- function(response, outlook, call) {
  decision <- outlook$decision
  surface <- response$surface
  at <- own_points(response$fit, outlook$pool, decision$surface$model$region)
  values <- function(draws) {
    t(utilities_from(surface$model, draws, at, response$from %||% "none", call, surface$response))
  }
  all <- values(response$draws)
  truth <- all[, -1]
  limits <- if (is.null(response$seed)) {
    margin <- decision$minimise$margin
    if (!is.null(margin)) list(with_parity(decision, margin)$domain$parity)
  } else {
    decision$domain$subject_to[response$limits]
  }
  sign <- score_sign(response, decision)
  view <- function(values, allowed) list(scores = if (sign != 0) sign * values, allowed = allowed)
  region <- decision$surface$model$region
  now <- lapply(limits, predict_limited, outlook$pool, region, call)
  tests <- Map(limit_tests, limits, now, list(truth), list(decision))
  all_of <- function(test, ...) Reduce(`&`, lapply(tests, function(own) own[[test]](...)), TRUE)
  list(
    today = view(all[, 1], all_of("today")), known = view(truth, all_of("known")),
    slack = function(left) {
      Reduce(pmin, lapply(tests, function(own) own$slack(left))) / max(stats::sd(truth), 1e-300)
    },
    later = function(estimates) {
      later <- values(average_draws(estimates))[, -1]
      view(later, all_of("later", later))
    }
  )
}

# The factor that makes a response the score to maximise; 0 if it is not that.
score_sign <- function(response, decision) {
  if (isTRUE(response$is_cost)) {
    return(-decision$minimise$cost$sign)
  }
  if (is.null(response$seed) && is.null(decision$minimise)) decision$sign else 0
}

# Functions that say which blends meet a limit. `now` has today's predictions.
limit_tests <- function(limit, now, truth, decision) {
  ends <- limit_ends(limit)
  to_best <- !is.null(limit$from) && !is.null(decision$standard$peaks)
  relative <- function(values) {
    if (!to_best) {
      return(values)
    }
    values - rep(decision$sign * apply(decision$sign * values, 2, max), each = nrow(values))
  }
  errors <- truth - now$estimate
  explained <- rowMeans(errors^2)
  truth <- relative(truth)
  list(
    slack = function(left) {
      values <- now$estimate + sqrt(1 - left^2) * errors
      pmin(values - ends[[1]], ends[[2]] - values) - limit_margin(limit, left * now$se)
    },
    today = function() limit_slack(limit, now) >= 0,
    known = function() truth >= ends[[1]] & truth <= ends[[2]],
    later = function(values) {
      values <- relative(values)
      bias <- if (to_best) rowMeans(truth - values) else 0
      left <- rowMeans((truth - values - bias)^2)
      # What the draws leave out of a smooth fit's variance shrinks as the rest does.
      se <- if (to_best) sqrt(left) else now$se * sqrt(pmin(left / pmax(explained, 1e-300), 1))
      margin <- limit_margin(limit, se)
      values >= ends[[1]] - bias + margin & values <= ends[[2]] - bias - margin
    }
  )
}

# The views of all responses, and a last one of whatever the round cannot change.
outlook_views <- function(outlook, call) {
  decision <- outlook$decision
  region <- decision$surface$model$region
  limits <- decision$domain$subject_to
  fixed <- limits[setdiff(names(limits), unlist(lapply(outlook$responses, `[[`, "limits")))]
  is_cost <- unlist(lapply(outlook$responses, `[[`, "is_cost"))
  is_fixed <- !is.null(decision$minimise) && !any(is_cost)
  rest <- list(
    scores = if (is_fixed) -decision_cost(decision, outlook$pool, call),
    allowed = meets_limits(fixed, outlook$pool, region, call)
  )
  c(
    lapply(outlook$responses, response_views, outlook, call), list(list(today = rest, known = rest))
  )
}

view_scores <- function(views) {
  Find(Negate(is.null), lapply(views, `[[`, "scores"))
}

# For each draw, the place in the pool of the blend that is chosen with these `views`; NA if none
# may be.
chosen_blends <- function(views, outlook) {
  size <- c(ncol(outlook$pool), ncol(outlook$points) - 1)
  allowed <- matrix(Reduce(`&`, lapply(views, `[[`, "allowed")), size[[1]], size[[2]])
  allowed[1, ] <- isTRUE(outlook$decision$standard$may_stay)
  scores <- matrix(view_scores(views), size[[1]], size[[2]])
  scores[!allowed] <- -Inf
  replace(max.col(t(scores), "first"), colSums(allowed) == 0, NA)
}

# A function that gives the true value of the blends that are chosen under each draw, and their
# regret. Having nothing to recommend counts as the worst blend, unless no blend meets the limits.
outcome_judge <- function(views, outlook) {
  known <- lapply(views, `[[`, "known")
  truth <- matrix(view_scores(known), ncol(outlook$pool), ncol(outlook$points) - 1)
  value <- function(chosen) truth[cbind(chosen, seq_along(chosen))]
  ideal <- value(chosen_blends(known, outlook))
  worst <- apply(truth, 2, min)
  function(chosen) {
    regret <- pmax(ideal - ifelse(is.na(chosen), worst, value(chosen)), 0)
    list(
      regret = replace(regret, is.na(ideal), 0), saving = value(chosen) - truth[1, ],
      ideal = ideal - truth[1, ]
    )
  }
}

# No response gets less than this share of a round's attention.
least_stake <- 0.05

# The share of the regret that is due to each response.
response_stakes <- function(views, outlook) {
  if (length(outlook$responses) == 1) {
    return(1)
  }
  judge <- outcome_judge(views, outlook)
  regrets <- vapply(seq_along(outlook$responses), function(k) {
    own <- replace(lapply(views, `[[`, "known"), k, list(views[[k]]$today))
    mean(judge(chosen_blends(own, outlook))$regret)
  }, 1)
  proportions(regrets / max(sum(regrets), 1e-300) + least_stake)
}
