skip_on_cran()

quick_rehearsal <- function(..., model = small_model(), n_batches = 4, n_respondents = 12,
                            n_rounds = 1, n_studies = 2) {
  rehearse(
    model, n_batches, n_respondents, ..., n_rounds = n_rounds, n_studies = n_studies, seed = 1
  )
}

test_that("there is a row for each way to spend the budget, with its cost", {
  withr::local_seed(1)
  before <- .Random.seed
  found <- quick_rehearsal(
    n_batches = c(4, 6), answer = c("choice", "rating"), n_cups = 4, n_rounds = 1:2, n_studies = 3,
    costs = c(batch = 80, respondent = 15, cup = 1, round = 100), target = 10
  )
  expect_identical(.Random.seed, before)
  expect_equal(nrow(unique(found[c("n_batches", "n_rounds", "answer")])), 8)
  expect_equal(found$cost, found$n_rounds * (80 * found$n_batches + 12 * 15 + 48 + 100))
  studies <- attr(found, "studies")
  expect_equal(found$regret, as.vector(tapply(studies$regret, studies$row, mean)))
  expect_equal(found$se, as.vector(tapply(studies$regret, studies$row, sd)) / sqrt(3))
  for (k in 1:8) {
    expect_equal(
      found$efficient[[k]], found$regret[[k]] == min(found$regret[found$cost <= found$cost[[k]]])
    )
    expect_equal(
      summary(found, found$regret[[k]])$cost, min(found$cost[found$regret <= found$regret[[k]]])
    )
  }
  expect_equal(found$cost[found$cheapest], min(found$cost))
  expect_note(expect_equal(nrow(summary(found, -1)), 0), "No row reaches")
  expect_output(print(found), "cheapest way to a\\s+regret\\s+of\\s+10")
  expect_draws(plot(found))
  expect_s3_class(found[1:2, ], "data.frame", exact = TRUE)
})

test_that("a row is the same beside any others, and on any number of processes", {
  alone <- withr::with_options(list(mixchoice.threads = 1), quick_rehearsal(n_rounds = 2))
  beside <- quick_rehearsal(n_respondents = c(6, 12), n_rounds = 2:3, n_studies = 3)
  studies <- attr(beside, "studies")
  expect_identical(attr(alone, "studies")$regret, studies$regret[studies$row == 2][1:2])
})

test_that("a cluster gives the same, for a truth that uses the session's variables", {
  skip_if_not_installed("future.apply")
  cluster <- parallel::makeCluster(2)
  old <- future::plan(future::cluster, workers = cluster)
  withr::defer({
    future::plan(old)
    parallel::stopCluster(cluster)
    rm("ideal_sugar", envir = globalenv())
  })
  assign("ideal_sugar", 0.3, globalenv())
  truth <- eval(quote(function(blends) -4 * abs(blends$sugar - ideal_sugar)), globalenv())
  for (truth in list(truth, NULL)) {
    expect_identical(
      quick_rehearsal(truth = truth, n_rounds = 2, control = search_control(distribute = TRUE)),
      quick_rehearsal(truth = truth, n_rounds = 2)
    )
  }
})

test_that("a study's regret is that of the same study by hand", {
  model <- small_model()
  found <- quick_rehearsal(truth = study_liking_at, answer = "rank", n_rounds = 2, position = TRUE)
  seed <- rehearsal_truths(study_liking_at, NULL, 1, 1, NULL)[[1]]$seed
  plan <- function(x, seed) {
    next_round(x, n_batches = 4, n_respondents = 12, answer = "rank", seed = seed)
  }
  taste <- function(round, seed) {
    simulate_choices(
      round, study_liking_at, seed = seed, batch_sd = 0.2, taste_sd = 1.5, position = 0.5,
      carry_over = -0.2, careless = 0.1
    )
  }
  first <- taste(plan(model, 1), seed + 1)
  second <- taste(plan(fit_choices(list(first), model, position = TRUE), seed + 2), seed + 2)
  best <- best_mixture(fit_choices(list(first, second), model, position = TRUE), 1)
  expect_equal(attr(found, "studies")$regret[[1]], -study_liking_at(best$mixture), tolerance = 0.01)
})

test_that("the true best blend is found within any rules", {
  names <- c("juice", "sugar", "water", "tea", "milk")
  region <- mixture_region(names, process = list(heat = c(0, 1), cup = c("a", "b")))
  liking <- function(blends) {
    -4 * abs(blends$juice - 0.52) - 2 * blends$water - (blends$sugar - 0.2)^2 - blends$milk -
      (blends$heat - 0.3)^2 - (blends$cup == "a")
  }
  highest <- function(...) {
    first <- next_round(smooth_model(region), n_batches = 4, n_respondents = 6, ..., seed = 1)
    value <- function(points) liking(mixture_table(points, region))
    withr::with_seed(1, value(highest_blend(value, decision_space(first, NULL), NULL)))
  }
  expect_equal(highest(), 0, tolerance = 0.002)
  expect_equal(highest(rules = design_rules(step = 0.1)), -0.08, tolerance = 0.01)
  expect_equal(highest(rules = design_rules(max_ingredients = 2)), -0.04, tolerance = 0.05)
  expect_equal(highest(at = list(juice = 0.4, cup = "a")), -1.48, tolerance = 0.002)
  listed <- sample_region(region, 8, seed = 1)
  expect_equal(highest(rules = design_rules(candidates = listed)), max(liking(listed)))
  capped <- mixture_region(names, constraints = list(~ juice + sugar <= 0.6))
  expect_equal(highest(region = capped), -0.12^2, tolerance = 0.15)
})

test_that("a saving counts only at true parity, and is set against the possible one", {
  model <- small_model(current = c(0.4, 0.4, 0.2))
  liking <- function(blends) -20 * (blends$sugar - 0.35)^2 - 5 * (blends$juice - 0.4)^2
  found <- quick_rehearsal(
    model = model, n_batches = 8, n_respondents = c(10, 200), n_rounds = 2, n_studies = 4,
    truth = liking, minimise = ~sugar, margin = 0.4, answer = "rank", target = 0.05
  )
  studies <- attr(found, "studies")
  possible <- 0.05 + sqrt(0.45 / 20)
  expect_equal(studies$saving + studies$regret, rep(possible, 8), tolerance = 0.005)
  expect_true(all(studies$saving[!studies$parity] <= 0))
  expect_gt(found$saving[[2]], max(found$saving[[1]], possible / 3))
  expect_output(print(found), "cheapest\\s+way\\s+to\\s+a\\s+saving")
  expect_draws(plot(found))
})

test_that("better panels and larger budgets lose less", {
  regret <- function(...) {
    quick_rehearsal(
      n_batches = 10, n_cups = 8, n_studies = repetitions(60, 8), answer = "rank", ...
    )
  }
  usual <- regret(n_respondents = c(4, 100))
  expect_lt(usual$regret[[2]], 0.7 * usual$regret[[1]])
  expect_gt(regret(n_respondents = 100, panel = list(careless = 1))$regret, 2 * usual$regret[[2]])
  lowest <- regret(n_respondents = 100, goal = "lowest", truth = function(x) -study_liking_at(x))
  expect_lt(lowest$regret, 0.6)
})

test_that("what cannot be rehearsed is refused with a reason", {
  expect_refusal(quick_rehearsal(subject_to = response_limit("brix", upper = 1)), "has no lab")
  expect_refusal(quick_rehearsal(products = 2, segments = 2), "range of `products`")
  expect_refusal(quick_rehearsal(serving = 30), "no part in a rehearsal")
  expect_refusal(quick_rehearsal(costs = c(bach = 1)), "bach")
  expect_refusal(quick_rehearsal(panel = list(careless = 2)), "`careless` must be")
  expect_refusal(quick_rehearsal(truth = function(blends) 1), "`truth` must return")
  expect_refusal(
    quick_rehearsal(model = scheffe_model(3, 2), truth = two_camps()), "people who differ"
  )
})

test_that("a rehearsal shows its progress, and stops when it is interrupted", {
  skip_on_os("windows")
  status <- if (file.exists("/proc/self/status")) readLines("/proc/self/status")
  skip_if(any(grepl("^SigIgn:.*[2367abef]$", status)), "R was started with interrupts ignored")
  errors <- withr::local_tempfile()
  found <- callr::r(timeout = 120, stderr = errors, function() {
    options(mixchoice.progress = TRUE, cli.progress_show_after = 0, cli.dynamic = FALSE)
    system(paste("(sleep 5; kill -INT", Sys.getpid(), ")"), wait = FALSE)
    model <- mixchoice::smooth_model(3)
    caught <- tryCatch(mixchoice::rehearse(model, 4, 12, n_studies = 1e4), interrupt = class)
    Sys.sleep(0.5)
    list(caught = caught, n_children = length(parallel:::children()))
  })
  expect_equal(found, list(caught = c("interrupt", "condition"), n_children = 0))
  expect_match(paste(readLines(errors), collapse = " "), "Rehearsing: 0%")
})
