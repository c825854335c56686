# The smooth model's part of the benchmark: whole studies, predictions and times.

source("bench/liking.R")

# lintr does not follow source(), which brings the shapes and the timers of measure.R.
# nolint start: object_usage_linter.

# The prior's constants were chosen on seeds up to 100.
fresh_seeds <- 101:140

smooth_studies <- list(
  `smooth study: 3 ingredients` = function() list(q = 3),
  `smooth study: 5 ingredients` = function() list(q = 5),
  `smooth study: 8 ingredients` = function() list(q = 8, seeds = fresh_seeds[1:15])
)

smooth_predictions <- list(
  `smooth predictions: 6 runs each, sd 0.02` = function() list(runs = 6, sd = 0.02),
  `smooth predictions: 6 runs each, sd 0.2` = function() list(runs = 6, sd = 0.2),
  `smooth predictions: 20 runs each, sd 0.02` = function() list(runs = 20, sd = 0.02),
  `smooth predictions: 20 runs each, sd 0.2` = function() list(runs = 20, sd = 0.2)
)

smooth_times <- list(
  `smooth time: 100 blends in pairs` = function() list(n = 100, n_respondents = 60),
  `smooth time: 100 measured blends` = function() list(n = 100),
  `smooth time: 2,000 blends in pairs` = function() list(n = 2000, n_respondents = 60),
  `smooth time: 2,000 measured blends` = function() list(n = 2000),
  `smooth time: a design of 30 pairs` = function() list(n_sets = 30)
)

# The rows that `job(k)` gives for each k, on two processes of one thread each.
in_parallel <- function(n, job) {
  options(mixchoice.threads = 1)
  do.call(rbind, parallel::mclapply(seq_len(n), job, mc.cores = 2))
}

standard_error <- function(x) {
  sd(x) / sqrt(length(x))
}

# A table for each of the smooth model and order 2, with a row for each surface. Four designs take
# turns.
measure_study <- function(p) {
  surfaces <- expand.grid(seed = p$seeds %||% fresh_seeds, shape = names(shapes))
  likings <- Map(simulated_liking, as.character(surfaces$shape), p$q, surfaces$seed)
  lapply(list(smooth = smooth_model(p$q), quadratic = scheffe_model(p$q, 2)), function(model) {
    designs <- lapply(1:4, function(seed) {
      suppressMessages(choice_design(model, n_sets = 6 * p$q, criterion = "best", seed = seed))
    })
    rows <- in_parallel(nrow(surfaces), function(k) {
      answers <- simulate_choices(designs[[1 + k %% 4]], likings[[k]], 60, seed = k)
      fit <- tryCatch(fit_choices(answers, model), mixchoice_separated = function(error) {
        fit_choices(answers, model, firth = TRUE)
      })
      best <- suppressWarnings(best_mixture(fit, n_draws = 500))
      c(
        regret = -likings[[k]](best$mixture), bound = unname(quantile(best$regret, 0.95)),
        flagged = isTRUE(fit$lack_of_fit$p_value < 0.01)
      )
    })
    cbind(surfaces, rows)
  })
}

# For each surface: the root mean squared errors at 300 new blends, and how many 95% intervals
# cover.
measure_predictions <- function(p) {
  do.call(rbind, lapply(c(3, 5), function(q) {
    cases <- expand.grid(seed = fresh_seeds[1:4], shape = names(shapes), stringsAsFactors = FALSE)
    n <- p$runs * q
    tables <- lapply(seq_len(nrow(cases)), function(k) {
      liking <- simulated_liking(cases$shape[[k]], q, cases$seed[[k]])
      blends <- sample_region(q, n + 300, seed = k)
      noise <- c(rnorm(n, sd = p$sd), rep(NA, 300))
      cbind(case = k, y = liking(blends) + noise, blends, truth = liking(blends))
    })
    theirs <- sklearn_predictions(do.call(rbind, tables)[seq_len(q + 2)])
    model <- smooth_model(q)
    as.data.frame(in_parallel(length(tables), function(k) {
      new <- tables[[k]][-seq_len(n), ]
      ours <- predict(
        fit_mixture(tables[[k]][seq_len(n), ], model, "y"), new, interval = "confidence"
      )
      error <- function(values) sqrt(mean((values - new$truth)^2))
      c(
        ours = error(ours$utility), theirs = error(theirs[(k - 1) * 300 + 1:300]),
        covered = mean(ours$lower < new$truth & new$truth < ours$upper)
      )
    }))
  }))
}

# NA unless Python can import scikit-learn.
sklearn_predictions <- function(table) {
  files <- tempfile(fileext = c(".csv", ".txt"))
  write.csv(table, files[[1]], row.names = FALSE, na = "")
  status <- system2(
    "python3", c("bench/run_sklearn.py", files), FALSE, FALSE, env = "OMP_NUM_THREADS=1"
  )
  if (status == 0) scan(files[[2]], quiet = TRUE) else NA_real_
}

# The median of five calls, or of one if it is slow. There are five ingredients.
measure_smooth_time <- function(p) {
  model <- smooth_model(5)
  job <- function(seed) choice_design(model, n_sets = p$n_sets, seed = seed)
  if (!is.null(p[["n"]])) {
    liking <- simulated_liking("cone", 5, fresh_seeds[[1]])
    blends <- sample_region(5, p$n, seed = 1)
    runs <- cbind(blends, y = liking(blends) + rnorm(p$n, sd = 0.1))
    pairs <- as_choice_design(cbind(blends, choice_set = rep(seq_len(p$n / 2), each = 2)), model)
    answers <- simulate_choices(pairs, liking, p$n_respondents %||% 1, seed = 1)
    job <- function(seed) {
      fit <- if (is.null(p$n_respondents)) {
        fit_mixture(runs, model, "y")
      } else {
        fit_choices(answers, model)
      }
      best_mixture(fit, seed = seed)
    }
  }
  times <- seconds(job(1))
  if (times < 3) {
    times <- vapply(1:5, function(seed) seconds(job(seed)), 1)
  }
  list(time = median(times), memory = peak_megabytes())
}

# nolint end
