# The best blend under a limit that has to be learnt: how far three rounds fall short of it.

# lintr does not follow source(), which brings the shapes and the helpers of the other studies.
# nolint start: object_usage_linter.

# Both responses are measured in three rounds of 8 runs of 4 ingredients, with noise of 0.1. With
# `passes`, the other response is only a pass or a fail, and a failed batch has no measurement.
# The first round then has 16 runs.
limit_studies <- list(
  `limits: not aimed` = function() list(aimed = FALSE),
  `limits: kept` = function() list(),
  `limits: explored` = function() list(explore = TRUE),
  `limits: failed batches, not aimed` = function() list(passes = TRUE, aimed = FALSE),
  `limits: failed batches, kept` = function() list(passes = TRUE),
  `limits: failed batches, explored` = function() list(passes = TRUE, explore = TRUE)
)

# The limit allows a `share` of the region, and never the best liked blend.
limit_problem <- function(shape, seed, share) {
  liking <- simulated_liking(shape, 4, seed)
  other <- simulated_liking(c("quadratic", "cone", "fechner")[[1 + seed %% 3]], 4, seed + 1000)
  blends <- uniform_mixtures(40000, 4)
  utilities <- liking(blends)
  values <- other(blends)
  at_best <- values[[which.max(utilities)]]
  sign <- if (at_best < median(values)) 1 else -1
  lower <- max(quantile(sign * values, 1 - share), sign * at_best + 0.1)
  list(
    liking = liking, room = function(x) sign * other(x) - lower,
    best = max(utilities[sign * values >= lower])
  )
}

limit_study <- function(p, design, problem, seed) {
  model <- design$model
  tables <- list()
  for (round in 1:3) {
    set.seed(10 * seed + round)
    runs <- as.data.frame(design)[model$region$ingredients]
    measure <- function(truth) truth(runs) + rnorm(nrow(runs), sd = 0.1)
    tables[[round]] <- cbind(runs, y = measure(problem$liking), room = measure(problem$room))
    if (p$passes) {
      tables[[round]] <- transform(tables[[round]], room = room > 0, y = ifelse(room > 0, y, NA))
    }
    all <- do.call(rbind, tables)
    fit <- fit_mixture(all, model, "y")
    limit <- response_limit(fit_mixture(all, model, "room"), lower = if (p$passes) 0.5 else 0)
    if (round < 3) {
      limits <- if (p$aimed) list(subject_to = limit, explore = p$explore)
      design <- do.call(next_round, c(list(fit, n_runs = 8, seed = seed), limits))
    }
  }
  best <- best_mixture(fit, n_draws = 1, subject_to = limit)$mixture
  c(
    shortfall = max(problem$best - problem$liking(best), 0), met = problem$room(best) >= 0,
    forecast = design$forecast$after
  )
}

measure_limits <- function(p, seeds = fresh_seeds) {
  p <- modifyList(list(n_seeds = 20, aimed = TRUE, explore = FALSE, passes = FALSE), p)
  surfaces <- expand.grid(shape = names(shapes), seed = head(seeds, p$n_seeds))
  firsts <- lapply(1:4, function(seed) {
    mixture_design(smooth_model(4), 8 * (1 + p$passes), criterion_best(1, 0.1), seed = seed)
  })
  found <- in_parallel(nrow(surfaces), function(k) {
    share <- if (p$passes) 0.6 else 0.3
    problem <- limit_problem(as.character(surfaces$shape[[k]]), surfaces$seed[[k]], share)
    suppressMessages(suppressWarnings(limit_study(p, firsts[[1 + k %% 4]], problem, k)))
  })
  cbind(surfaces, found)
}

# nolint end
