# The benchmark's studies in three rounds, beside BoTorch.

# lintr does not follow source(), which brings the shapes and the helpers of smooth.R.
# nolint start: object_usage_linter.

# `rival` is the number of seeds that BoTorch gets, and `noise` is for a measured response.
round_studies <- list(
  `rounds: 3 ingredients` = function() list(q = 3, rival = 5),
  `rounds: 5 ingredients` = function() list(q = 5, rival = 5),
  `rounds: 8 ingredients` = function() list(q = 8, n_seeds = 10),
  `rounds: 3 ingredients, 6 people` = function() list(q = 3, n = 6, n_seeds = 15),
  `rounds: 5 ingredients, 6 people` = function() list(q = 5, n = 6, n_seeds = 10),
  `rounds: 3 ingredients, 600 people` = function() list(q = 3, n = 600, n_seeds = 15),
  `rounds: 5 ingredients, 600 people` = function() list(q = 5, n = 600, n_seeds = 10),
  `rounds: 3 ingredients, people differ` = function() list(q = 3, spread = 1.5, n_seeds = 15),
  `rounds: 3 ingredients, measured` = function() list(q = 3, noise = 0.1, n_seeds = 15, rival = 5),
  `rounds: 5 ingredients, measured` = function() list(q = 5, noise = 0.1, n_seeds = 10, rival = 5)
)

processor_seconds <- function(code) {
  sum(system.time(code, gcFirst = FALSE)[1:2])
}

# Each taster adds a plane of their own, whose slopes have the standard deviation `spread`.
simulated_round <- function(p, design, liking, seed) {
  set.seed(seed)
  blends <- as.data.frame(design)
  x <- as.matrix(blends[design$model$region$ingredients])
  if (!is.null(p$noise)) {
    return(cbind(blends, y = liking(x) + rnorm(nrow(x), sd = p$noise)))
  }
  n <- p[["n"]] %||% 60
  utility <- liking(x) + x %*% matrix(rnorm(p$q * n, sd = p$spread %||% 0), p$q)
  first <- blends$alternative == 1
  wins <- runif(sum(first) * n) < plogis(utility[first, ] - utility[!first, ])
  data.frame(
    respondent = rep(seq_len(n), each = nrow(x)), blends, row.names = NULL,
    chosen = as.vector(rbind(as.vector(wins), !as.vector(wins)))
  )
}

# The regret and its bound, the processor time after the first design, and what the third design
# forecast beside what then happened.
one_study <- function(p, first, liking, seed) {
  size <- stats::setNames(list(2 * p$q), if (is.null(p$noise)) "n_sets" else "n_runs")
  fit_all <- function(tables) {
    if (is.null(p$noise)) {
      fit_choices(tables, first$model, cluster = !is.null(p$spread))
    } else {
      fit_mixture(tables, first$model, "y")
    }
  }
  design <- first
  tables <- list()
  time <- 0
  for (round in 1:3) {
    tables[[round]] <- simulated_round(p, design, liking, 10 * seed + round)
    time <- time + processor_seconds({
      fit <- fit_all(tables)
      if (round < 3) {
        design <- do.call(next_round, c(list(fit, seed = seed), size))
      } else {
        best <- best_mixture(fit)
      }
    })
  }
  before <- best_mixture(design$round$fit, n_draws = 1)$mixture
  c(
    regret = -liking(best$mixture), bound = unname(quantile(best$regret, 0.95)), time = time,
    before = -liking(before), changed = max(abs(before - best$mixture)) > 0.05,
    unlist(design$forecast[c("now", "after", "change")])
  )
}

# A row for each surface. Four first designs take turns.
measure_rounds <- function(p) {
  surfaces <- expand.grid(shape = names(shapes), seed = head(fresh_seeds, p$n_seeds %||% Inf))
  likings <- Map(simulated_liking, as.character(surfaces$shape), p$q, surfaces$seed)
  model <- smooth_model(p$q)
  firsts <- lapply(1:4, function(seed) {
    if (is.null(p$noise)) {
      choice_design(model, NULL, 2 * p$q, 2, criterion_best(p[["n"]] %||% 60), seed = seed)
    } else {
      mixture_design(model, 2 * p$q, criterion_best(1, p$noise), seed = seed)
    }
  })
  ours <- in_parallel(nrow(surfaces), function(k) {
    suppressWarnings(one_study(p, firsts[[1 + k %% 4]], likings[[k]], k))
  })
  theirs <- botorch_studies(p, head(likings, length(shapes) * (p$rival %||% 0)))
  cbind(surfaces, ours, theirs[seq_len(nrow(surfaces)), ], row.names = NULL)
}

# The same studies, with a random first round. The blends of a round are paired at random. The
# result has no rows unless Python can import BoTorch.
botorch_studies <- function(p, likings) {
  kind <- if (is.null(p$noise)) "pairs" else "runs"
  n_new <- 2 * p$q * if (kind == "pairs") 2 else 1
  set.seed(1)
  found <- cbind(
    rep(seq_along(likings), each = n_new), 0, uniform_mixtures(n_new * length(likings), p$q)
  )
  data <- NULL
  time <- 0
  for (round in 1:3) {
    if (length(likings) == 0 || is.null(found)) break
    found <- found[order(found[, 1], runif(nrow(found))), ]
    x <- found[, -(1:2)]
    utility <- unlist(lapply(seq_along(likings), function(k) likings[[k]](x[found[, 1] == k, ])))
    data <- rbind(data, cbind(found[, 1], botorch_answers(p, utility), x))
    found <- botorch_round(kind, if (round < 3) n_new else 0, data)
    time <- time + found[!duplicated(found[, 1]), 2]
  }
  regrets <- vapply(seq_along(if (!is.null(found)) likings), function(k) {
    -likings[[k]](found[k, -(1:2), drop = FALSE])
  }, 1)
  data.frame(rival = regrets, rival_time = time[seq_along(regrets)])
}

botorch_answers <- function(p, utility) {
  if (!is.null(p$noise)) {
    return(utility + rnorm(length(utility), sd = p$noise))
  }
  wins <- rbinom(length(utility) / 2, 60, plogis(-diff(matrix(utility, 2))))
  as.vector(rbind(wins, 60 - wins))
}

botorch_round <- function(kind, n_new, data) {
  files <- tempfile(fileext = c(".csv", ".csv"))
  write.csv(data, files[[1]], row.names = FALSE)
  args <- c("bench/run_botorch.py", kind, n_new, files)
  if (system2("python3", args, FALSE, FALSE, env = "OMP_NUM_THREADS=1") == 0) {
    unname(as.matrix(read.csv(files[[2]], header = FALSE)))
  }
}

# nolint end
