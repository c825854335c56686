# Cutting cost at parity with a current product: the share of the possible saving that three rounds
# make, and the time of each call with eight ingredients.

# lintr does not follow source(), which brings the shapes and the helpers of the other studies.
# nolint start: object_usage_linter.

# A study has 4 ingredients, 60 people and a margin of 0.2. It tastes `n_sets` pairs in a round, or
# else 8 batches. Unless it is `aimed`, its rounds look for the best liked blend.
saving_studies <- list(
  `saving: pairs, ideal` = function() list(n_sets = 8, panel = ideal_panel, n_seeds = 40),
  `saving: pairs, ideal, not aimed` = function() {
    list(n_sets = 8, panel = ideal_panel, n_seeds = 40, aimed = FALSE)
  },
  `saving: pairs, ideal, no batch errors` = function() {
    list(n_sets = 8, panel = ideal_panel, n_seeds = 40, batch = FALSE)
  },
  `saving: pairs, ideal, no batch errors, not aimed` = function() {
    list(n_sets = 8, panel = ideal_panel, n_seeds = 40, batch = FALSE, aimed = FALSE)
  },
  `saving: pairs, ordinary` = function() list(n_sets = 8),
  `saving: pairs, ordinary, not aimed` = function() list(n_sets = 8, aimed = FALSE),
  `saving: rankings, ordinary` = function() list(answer = "rank"),
  `saving: rankings, ordinary, not aimed` = function() list(answer = "rank", aimed = FALSE)
)

parity_margin <- 0.2

# The ingredients cost from 1 to 4. The current product is the dearest of the 20 blends of a large
# sample that are nearest to 0.15 below the best.
saving_problem <- function(shape, q, seed) {
  liking <- simulated_liking(shape, q, seed)
  set.seed(seed)
  prices <- sample(seq(1, 4, length.out = q))
  blends <- uniform_mixtures(40000, q)
  utilities <- liking(blends)
  costs <- drop(blends %*% prices)
  alike <- head(order(abs(utilities + 0.15)), 20)
  current <- alike[[which.max(costs[alike])]]
  least_liking <- utilities[[current]] - parity_margin
  list(
    liking = liking, prices = prices, current = blends[current, ], cost = costs[[current]],
    least_liking = least_liking, least_cost = min(costs[utilities >= least_liking])
  )
}

saving_study <- function(p, problem, seed) {
  model <- smooth_model(4, current = problem$current)
  wanted <- list(minimise = ~ sum(problem$prices * c(x1, x2, x3, x4)), margin = parity_margin)
  size <- if (is.null(p$n_sets)) list(n_batches = 8, n_cups = 8, answer = p$answer) else p["n_sets"]
  fit <- model
  tables <- list()
  for (round in 1:3) {
    arguments <- c(list(fit, n_respondents = p$n, seed = seed), size, if (p$aimed) wanted)
    design <- if (round == 1 && !is.null(p$n_sets)) {
      choice_design(model, prior_vague(model), p$n_sets, 2, criterion_best(p$n), seed = seed)
    } else {
      do.call(next_round, arguments)
    }
    set.seed(10 * seed + round)
    tables[[round]] <- tasted_round(p, design, problem$liking)
    fit <- fit_choices(tables, model, answer = p$answer, batch = p$batch)
  }
  best <- do.call(best_mixture, c(list(fit, n_draws = 1), wanted))
  possible <- problem$cost - problem$least_cost
  c(
    saving = best$saving$saving / possible, changed = best$parity$qualifies,
    parity = problem$liking(best$mixture) >= problem$least_liking,
    forecast = (design$forecast$saving_after %||% NA) / possible
  )
}

measure_saving <- function(p, seeds = fresh_seeds) {
  p <- modifyList(
    list(n = 60, n_seeds = 25, panel = ordinary_panel, answer = "choice", aimed = TRUE), p
  )
  surfaces <- expand.grid(shape = names(shapes), seed = head(seeds, p$n_seeds))
  found <- in_parallel(nrow(surfaces), function(k) {
    problem <- saving_problem(as.character(surfaces$shape[[k]]), 4, surfaces$seed[[k]])
    suppressMessages(suppressWarnings(saving_study(p, problem, k)))
  })
  cbind(surfaces, found)
}

# Each takes the fit of liking, and limits on two measured responses.
saving_calls <- list(
  `best_mixture(minimise)` = function(fit, limits) best_mixture(fit, minimise = bill, margin = 0.5),
  `best_mixture(minimise, subject_to)` = function(fit, limits) {
    best_mixture(fit, minimise = bill, margin = 0.5, subject_to = limits[1])
  },
  `trade_off()` = function(fit, limits) trade_off(fit, bill, margin = 0.5),
  `trade_off(subject_to)` = function(fit, limits) {
    trade_off(fit, bill, margin = 0.5, subject_to = limits[1])
  },
  `next_round(minimise)` = function(fit, limits) eight_round(fit, minimise = bill, margin = 0.5),
  `next_round(subject_to)` = function(fit, limits) eight_round(fit, subject_to = limits[1]),
  `next_round(minimise, subject_to)` = function(fit, limits) {
    eight_round(fit, minimise = bill, margin = 0.5, subject_to = limits[1])
  },
  `the same with two limits, exploring` = function(fit, limits) {
    eight_round(fit, minimise = bill, margin = 0.5, subject_to = limits, explore = TRUE)
  }
)
saving_times <- lapply(saving_calls, function(call) function() list(call = call))
names(saving_times) <- paste("saving time:", names(saving_calls))

bill <- ~ x1 + 2 * x2 + 3 * x3 + 4 * x4 + 1.5 * x5 + 2.5 * x6 + 3.5 * x7 + 0.5 * x8

eight_round <- function(fit, ...) {
  next_round(fit, n_batches = 16, n_cups = 8, n_respondents = 120, seed = 1, ...)
}

# Two rounds of 16 batches, on each of which two other responses are measured.
eight_fits <- function() {
  problem <- saving_problem("bell", 8, 1)
  model <- smooth_model(8, current = problem$current)
  p <- list(n = 120, answer = "choice", panel = ordinary_panel)
  tables <- list(tasted_round(p, eight_round(model), problem$liking))
  tables[[2]] <- tasted_round(p, eight_round(fit_choices(tables, model)), problem$liking)
  blends <- unique(do.call(rbind, lapply(tables, `[`, model$region$ingredients)))
  limits <- lapply(c(body = "quadratic", colour = "cone"), function(shape) {
    blends$y <- simulated_liking(shape, 8, 2)(blends) + rnorm(nrow(blends), sd = 0.1)
    response_limit(fit_mixture(blends, smooth_model(8), "y"), lower = quantile(blends$y, 0.3)[[1]])
  })
  list(fit = fit_choices(tables, model), limits = limits)
}

measure_saving_time <- function(p) {
  fits <- eight_fits()
  timed <- function() seconds(suppressMessages(suppressWarnings(do.call(p$call, fits))))
  list(s = median(replicate(3, timed())))
}

# nolint end
