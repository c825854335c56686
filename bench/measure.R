# One measurement. Each runs in a fresh process, so that its peak memory is its own.

library(mixchoice)
`%||%` <- rlang::`%||%`
source("bench/smooth.R")
source("bench/rounds.R")
source("bench/panels.R")
source("bench/cocktails.R")
source("bench/reformulate.R")
source("bench/limits.R")
source("bench/rehearsals.R")
source("bench/split-plots.R")
source("bench/analyses.R")
source("bench/tasting.R")
source("bench/specification.R")
source("bench/waits.R")
source("bench/problems.R")

is_installed <- function(package) nzchar(system.file(package = package))

seconds <- function(code) {
  began <- Sys.time()
  force(code)
  as.double(Sys.time() - began, units = "secs")
}

peak_megabytes <- function() {
  status <- if (file.exists("/proc/self/status")) readLines("/proc/self/status")
  c(as.double(gsub("[^0-9]", "", grep("^VmHWM", status, value = TRUE))) / 1024, NA)[[1]]
}

run <- function(p, ..., seed = 1) {
  choice_design(
    p$model, p$prior, p$n_sets, p$n_alts, p$criterion, ...,
    rules = p$rules, seed = seed
  )
}

# The value against the best known one, in percent.
excess <- function(p, value) {
  100 * (if (p$criterion == "D") exp(value - p$best) else value / p$best) - 100
}

# The median of up to five batches of about a second. The first call only sizes them. Starts that
# converge early count for the passes that they took.
measure_exchange <- function(p) {
  control <- search_control("exchange", max_passes = p$passes, tol = 0, threads = 1)
  one <- seconds(run(p, n_starts = 1, control = control))
  batch <- function(seed) {
    n_starts <- ceiling(min(200, 1 / one))
    time <- seconds(design <- run(p, n_starts = n_starts, control = control, seed = seed))
    time / sum(design$search$starts$rounds)
  }
  list(pass = median(vapply(seq_len(if (one > 3) 1 else 5), batch, 1)))
}

measure_default <- function(p, threads = 2, seeds = 1) {
  control <- search_control(threads = threads)
  time <- seconds(values <- vapply(seeds, function(s) run(p, control = control, seed = s)$value, 1))
  worst <- max(values)
  time <- time / length(seeds)
  list(time = time, memory = peak_megabytes(), value = worst, excess = excess(p, worst))
}

# On one thread. The true value is from draws that no search or score uses.
measure_open <- function(p, seeds = 1:2) {
  options(mixchoice.threads = 1)
  time <- seconds(designs <- lapply(seeds, function(seed) run(p, seed = seed)))
  options(mixchoice.threads = 2)
  fresh <- mixchoice:::make_draws("normal", p$prior$parameters, 65536, 99, NULL)
  list(
    time = time / length(seeds), value = mean(vapply(designs, `[[`, 1, "value")),
    true = mean(vapply(designs, function(design) design_criteria(design, fresh)$I, 1))
  )
}

# Every design is judged on the same truths.
measure_regret <- function(p) {
  criteria <- list(I = "I", average = criterion_i("average"), D = "D", best = criterion_best(30))
  truths <- mixchoice:::fresh_draws(p$truth, p$model, 16384, 99, NULL)
  lapply(criteria, function(criterion) {
    time <- seconds(design <- run(replace(p, "criterion", list(criterion))))
    c(time = time, regret = 100 * design_regret(design, truths, 30)$regret)
  })
}

# The worst log determinant of four seeds, and their mean time on one thread.
measure_list <- function(p, search = NULL) {
  search <- search %||% function(seed) {
    control <- search_control(threads = 1)
    runs <- mixture_design(p$model, p$n_runs, "D", rules = p$rules, seed = seed, control = control)
    information_matrix(runs)
  }
  time <- seconds(found <- lapply(1:4, search))
  list(time = time / 4, value = min(vapply(found, function(x) determinant(x)$modulus[[1]], 1)))
}

measure_fedorov <- function(p) {
  source("tests/testthat/helper-plain.R")
  source("bench/plain.R")
  terms <- do.call("plain_terms", list(p$rules$candidates, p$model$order, full = TRUE))
  measure_list(p, function(seed) do.call("plain_fedorov", list(terms, p$n_runs, seed)))
}

measure_recipe <- function(p) {
  time <- function(seed, p) seconds(run(p, seed = seed))
  times <- vapply(1:4, function(seed) c(time(seed, p), time(seed, p$free)), numeric(2))
  list(time = median(times[1, ]), ratio = median(times[1, ] / times[2, ]))
}

# The gain is in efficiency, or in regret, over an ordinary design that is then split into blocks.
measure_tastes <- function(p) {
  time <- seconds(design <- run(p, n_blocks = p$n_blocks))
  ordinary <- block_design(run(replace(p, "prior", list(p$ordinary))), p$n_blocks, seed = 1)
  table <- compare_designs(design, ordinary, prior = p$prior, n_respondents = 50)
  loss <- if (p$criterion == "best") {
    table$regret
  } else {
    1 / table[[paste0(p$criterion, "_efficiency")]]
  }
  list(time = time, value = design$value, gain = 100 * (loss[[2]] / loss[[1]] - 1))
}

measure_fit <- function(p) {
  time <- system.time(fit <- do.call(fit_choices, p))
  list(time = time[["elapsed"]], processor = sum(time[1:2]), value = fit$log_likelihood)
}

# NULL unless Python can import xlogit.
measure_xlogit <- function(p) {
  source("tests/testthat/helper-plain.R")
  file <- tempfile(fileext = ".csv")
  terms <- do.call(
    "plain_terms", list(as.matrix(p$data[p$model$region$ingredients]), p$model$order)
  )
  table <- cbind(p$data[c("respondent", "observation", "alternative", "chosen")], terms)
  write.csv(table, file, row.names = FALSE)
  said <- suppressWarnings(
    system2("python3", c("bench/run_xlogit.py", file, p$n_draws), TRUE, FALSE)
  )
  if (is.null(attr(said, "status"))) {
    numbers <- scan(text = tail(said, 1), quiet = TRUE)
    list(processor = numbers[[1]], value = numbers[[2]], estimates = numbers[-(1:2)])
  }
}

measure_opdesmixr <- function(p) {
  loadNamespace("opdesmixr")
  time <- seconds(result <- suppressWarnings(opdesmixr::mnl_mixture_coord_exch(
    length(p$model$region$ingredients), p$n_alts, p$n_sets,
    n_random_starts = 1, beta = unname(as.matrix(p$prior)), transform_beta = FALSE,
    order = p$model$order, max_it = p$rival, verbose = 0, opt_crit = p$criterion, seed = 1
  )))
  rival_result(p, result$X, time / result$n_iter)
}

measure_plain <- function(p) {
  source("tests/testthat/helper-plain.R")
  source("bench/plain.R")
  q <- length(p$model$region$ingredients)
  start <- array(t(sample_region(q, p$n_alts * p$n_sets, seed = 1)), c(q, p$n_alts, p$n_sets))
  arguments <- list(start, as.matrix(p$prior), p$model$order, p$criterion, moments_matrix(p$model))
  time <- seconds(design <- do.call("plain_pass", arguments))
  rival_result(p, design, time)
}

rival_result <- function(p, pseudo, pass) {
  design <- as_choice_design(pseudo, p$model, p$prior, scale = "pseudo")
  list(pass = pass, memory = peak_megabytes(), value = design_criteria(design)[[p$criterion]])
}
