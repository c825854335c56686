skip_on_cran()
skip_on_os("windows")

# A shell starts its background jobs with SIGINT ignored, and newer versions of R leave it so.
status <- if (file.exists("/proc/self/status")) readLines("/proc/self/status")
skip_if(any(grepl("^SigIgn:.*[2367abef]$", status)), "R was started with interrupts ignored")

test_that("an interrupt is passed on, and the best design can be recovered", {
  result <- callr::r(timeout = 120, function() {
    example <- mixchoice::paper_example("cocktail")
    system(paste("(sleep 1; kill -INT", Sys.getpid(), ")"), wait = FALSE)
    caught <- tryCatch(
      mixchoice::choice_design(example$model, example$prior, 16, n_starts = 1e5),
      interrupt = function(condition) "interrupt"
    )
    list(caught = caught, design = mixchoice::last_design())
  })
  expect_equal(result$caught, "interrupt")
  expect_equal(result$design$search$ending, "interrupt")
  expect_identical(result$design$value, design_criteria(result$design)$I)
})

test_that("an interrupted round is recovered as a round, with its forecast", {
  design <- callr::r(timeout = 120, function() {
    example <- mixchoice::paper_example("cocktail")
    answers <- mixchoice::simulate_choices(example$designs$I, n_respondents = 50, seed = 1)
    fit <- mixchoice::fit_choices(answers, example$model)
    control <- mixchoice::search_control(effort = 1000)
    system(paste("(sleep 3; kill -INT", Sys.getpid(), ")"), wait = FALSE)
    tryCatch(mixchoice::next_round(fit, 200, control = control), interrupt = identity)
    mixchoice::last_design()
  })
  expect_s3_class(design, "mixchoice_round")
  expect_equal(design$search$ending, "interrupt")
  expect_identical(design$model, design$round$fit$model)
  expect_identical(design$value, design$forecast$after)
})

# Runs in a process of its own. Each call is repeated until the signal strikes, wherever that is.
interrupt_long_calls <- function(times) {
  library(mixchoice)
  set.seed(1)
  cocktail <- paper_example("cocktail")
  model <- cocktail$model
  search <- function(...) choice_design(model, cocktail$prior, 200, ..., seed = 1)
  wide <- prior_normal(numeric(6), sd = 1, n_draws = 1e5)
  large <- as_choice_design(as.array(cocktail$designs$I)[, , rep(1:16, 30)], model, cocktail$prior)
  data <- simulate_choices(large, n_respondents = 40)
  fit <- fit_choices(data, model)
  tastes <- prior_mixed(numeric(6), sd = 1)
  mixed <- suppressMessages(fit_choices(data, model, random = "mango"))
  intricate <- function() mixture_region(12, upper = stats::runif(12, 0.2, 0.3))
  calls <- alist(
    search(), search(control = search_control("exchange")),
    search(rules = design_rules(step = 0.05, max_mixtures = 9)),
    mixture_design(list(scheffe_model(8, 2), scheffe_model(8, 3)), 200),
    mnl_mixture_coord_exch(3, 2, 16, beta = as.matrix(wide), transform_beta = FALSE),
    efficiency_bound(large), design_criteria(large, wide), summary(large, n_fresh = 1e5),
    design_fds(large, 1e6), information_matrix(large, wide), utility_balance(large, wide),
    block_design(large, 60), simulate_choices(large, wide, 500, heterogeneous = TRUE),
    fit_choices(data, model, firth = TRUE), best_mixture(fit, n_draws = 1e5),
    search(criterion = "best"), design_regret(large, wide), prior_vague(scheffe_model(12, 3)),
    choice_design(model, tastes, 40, n_blocks = 4), information_matrix(large, tastes),
    fit_choices(data, model, random = TRUE, n_draws = 1e4), fit_choices(data, model, segments = 9),
    best_mixture(mixed, n_draws = 1e5, products = 3),
    prior_normal(numeric(50), sd = 1, n_draws = 1e5), sample_region(intricate(), 1e5),
    moments_matrix(scheffe_model(intricate(), 2))
  )
  n_threads <- function() length(dir("/proc/self/task"))
  small_design <- function() choice_design(model, cocktail$prior, 8, n_starts = 2, seed = 1)
  before <- list(design = small_design(), threads = n_threads())
  left_running <- vapply(rep(calls, times), function(call) {
    # R ignores signals while system() runs, so the shell waits for a file that comes after it.
    ready <- tempfile()
    signal <- "(until [ -e %s ]; do sleep 0.01; done; sleep %.2f; kill -INT %d)"
    system(sprintf(signal, shQuote(ready), stats::runif(1, 0, 0.3), Sys.getpid()), wait = FALSE)
    tryCatch(interrupt = identity, {
      file.create(ready)
      repeat eval(call)
    })
    Sys.sleep(0.02) # The system lists a thread for a moment after it has been joined.
    n_threads() - before$threads
  }, 1)
  list(left_running = left_running, before = before$design, after = small_design())
}

test_that("interrupting every long call again and again leaves R usable and no thread running", {
  skip_if_not(Sys.info()[["sysname"]] == "Linux")
  result <- callr::r(interrupt_long_calls, list(times = repetitions(3)), timeout = 600)
  expect_equal(result$left_running, rep(0, 26 * repetitions(3)))
  expect_identical(result$after, result$before)
})
