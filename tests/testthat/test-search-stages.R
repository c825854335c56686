model <- scheffe_model(3, 3)
best <- function(prior, ..., n_sets = 16, n_starts = 2, of = model) {
  criterion <- criterion_best(30)
  choice_design(of, prior, n_sets, criterion = criterion, ..., n_starts = n_starts, seed = 1)
}

test_that("it loses less than the other criteria, wherever the best blend is", {
  means <- list(
    inside = c(0, 0, 6, 6, 6, 5), edge = c(2, 2, 5, 0, 0, 0), vertex = c(1, 0, 0, 0, 0, 0)
  )
  for (mean in head(means, repetitions(3))) {
    prior <- prior_normal(mean, sd = 0.5)
    truths <- as.matrix(prior_normal(mean, sd = 0.5, n_draws = 300, method = "scrambled"))
    regret <- function(design) plain_regret(design, truths, 30, n_studies = 40)
    others <- vapply(list("D", "I", criterion_i("average")), function(criterion) {
      regret(choice_design(model, prior, 16, 2, criterion, n_starts = 1, seed = 1))
    }, 1)
    expect_lt(regret(best(prior)), 0.92 * min(others))
  }
})

test_that("a prior that is sure of the best blend leaves every term well estimated", {
  for (beta in list(c(0, 0, 6, 6, 6, 5), c(4, 0, 0, 0, 0, 0))) {
    for_d <- choice_design(model, beta, 16, 2, "D", n_starts = 2, seed = 1)
    expect_gt(compare_designs(best(beta), for_d)$D_efficiency[[1]], 0.5)
  }
})

test_that("its value is its regret, and it says so", {
  design <- best(prior_vague(model), n_sets = 8)
  expect_identical(design$value, design_regret(design, n_respondents = 30)$regret)
  expect_output(print(summary(design)), "best blend with 8.*regret = 0.[0-9]+ with 30 respondents")
  alone <- best(prior_vague(model), n_sets = 8, control = search_control(threads = 1))
  expect_identical(alone, design)
  expect_gt(efficiency_bound(design), 0.7)
  expect_draws(plot_search(design))
  expect_output(print(criterion_best(20, 2)), "best blend.*20.*2")
})

test_that("a measured response goes to the blends that could be best", {
  model <- scheffe_model(3, 1)
  prior <- prior_normal(c(10, 10, 0), sd = 1)
  design <- mixture_design(model, 12, criterion_best(2, sigma = 2), prior = prior, seed = 1)
  expect_equal(unname(rowSums(as.array(design))[[3]]), 1)
  expect_identical(design$value, design_regret(design, n_respondents = 2)$regret)
  expect_lt(design$value, design_regret(mixture_design(model, 12, seed = 1), prior, 2, 2)$regret)
  expect_draws(plot(design, shade = "utility"))
  expect_length(block_design(design, 2, seed = 1)$blocks, 12)
  expect_message(mixture_design(model, 4, "best", n_starts = 1), "prior_vague")
  expect_refusal(choice_design(model, 1:2, 4, 2, criterion_best(sigma = 2)), "`sigma` is for")
})

test_that("it works with every kind of region and model", {
  models <- list(
    scheffe_model(flare_region(), 1), scheffe_model(trace_region(), 2), becker_model(3, 2),
    scheffe_model(mixture_region(2, process = list(heat = c(4, 12), pack = c("a", "b"))), 1),
    scheffe_model(3, 2, no_choice = TRUE)
  )
  for (model in models) {
    prior <- prior_vague(model, n_draws = 64)
    design <- best(prior, n_sets = 10, n_starts = 1, of = model)
    for_i <- choice_design(model, prior, 10, n_starts = 1, seed = 1)
    expect_lt(design$value, 1.03 * design_regret(for_i, n_respondents = 30)$regret)
  }
})

test_that("it obeys rules, starts, time limits and either method", {
  prior <- prior_vague(model, n_draws = 32)
  run <- as.array(choice_design(model, prior, 6, n_starts = 1, seed = 1))[, , 1:2]
  rules <- design_rules(round(run * 10) / rep(colSums(round(run * 10)), each = 3), step = 0.1,
    max_mixtures = 10
  )
  design <- best(prior, rules = rules, n_sets = 10)
  expect_equal(as.array(design)[, , -(1:2)] * 10, round(as.array(design)[, , -(1:2)] * 10))
  expect_lte(summary(design, 0)$n_mixtures, 10)
  again <- best(prior, n_sets = 10, control = exchange(start = design))
  expect_lt(again$value, design$value)
  cut <- suppressWarnings(best(prior, n_starts = 1e5, control = search_control(time_limit = 0.2)))
  expect_equal(cut$search$ending, "time_limit")
  expect_true(is.finite(cut$value))
})

test_that("several models share the tastings, even if one leaves no doubt", {
  models <- list(linear = scheffe_model(3, 1), cubic = model)
  design <- best(list(c(5, 0), prior_vague(model)), n_sets = 10, n_starts = 1, of = models)
  table <- model_efficiencies(design)
  expect_equal(table$value[[1]], 0)
  expect_true(is.finite(design$value) && all(table$efficiency > 0.85))
})

# The plain mean of the I-criterion over many draws that the package has not seen.
true_value <- function(design) {
  normal <- design$prior$parameters
  design_criteria(design, make_draws("normal", normal, 2^17, 99, NULL))$I
}

test_that("a distribution is searched for itself, and its value is the true one", {
  sweetener <- paper_example("sweetener", kappa = 5)
  normal <- sweetener$prior$parameters
  design <- choice_design(sweetener$model, prior_normal(normal$mean, normal$cov), 7, seed = 1)
  expect_lt(true_value(design), 1.005 * 2.938)
  expect_equal(design$value / true_value(design), 1, tolerance = 0.02)
  expect_identical(design$value, design_criteria(design)$I)
  expect_false(summary(design)$flattered)
})

test_that("a given number of draws, and a stored prior, mean exactly their draws", {
  stored <- prior_normal(1:6 / 2, sd = 2)
  stored$request <- NULL
  for (prior in list(prior_normal(1:6 / 2, sd = 2, n_draws = 300), stored)) {
    design <- choice_design(model, prior, 8, n_starts = 2, seed = 1)
    expect_equal(design$value, plain_criteria(design, c(0, 0, 1), "mean")[["I"]])
    expect_equal(design$value, min(design$search$starts$value))
  }
})

test_that("a mean that extreme draws rule has its error stated, and the cure", {
  prior <- prior_normal(numeric(6), sd = 8)
  design <- as_choice_design(unname(as.array(paper_example()$designs$D, "pseudo")), model, prior)
  withr::local_options(cli.condition_width = Inf, width = 300)
  expect_message(scores <- design_criteria(design), "extreme draws.*standard error.*\"log\"")
  expect_gt(attr(scores, "se")[["I"]], 0.012 * scores$I)
  expect_lt(attr(expect_silent(design_criteria(design, average = "log")), "se")[["I"]], 0.01)
  wider <- prior_normal(numeric(6), sd = 20)
  found <- choice_design(model, wider, 8, rules = design_rules(step = 0.25), n_starts = 1, seed = 1)
  expect_gt(attr(suppressMessages(design_criteria(found)), "se")[["I"]], 0.012 * found$value)
  expect_output(print(found), "Caution: +A few extreme draws")
})

test_that("stages give one design on any number of threads", {
  find <- function(threads) {
    prior <- prior_uniform(-2, 3)
    choice_design(model, prior, 8, seed = 1, control = search_control(threads = threads))
  }
  expect_identical(find(1), find(2))
})

test_that("a design that has far to go ends with stochastic steps, and leaves little to gain", {
  warm <- scheffe_model(mixture_region(3, process = list(heat = c(-1, 1))), 2)
  mean <- c(5, 1, 5, 10, 15, 15, 10, 20, 0)
  sd <- c(2, 3, 6, 6, 6, 25, 25, 25, 25)
  methods <- character()
  run <- run_stage
  local_value("run_stage", function(job, staged, args, ...) {
    methods <<- c(methods, args$method)
    run(job, staged, args, ...)
  })
  find <- function(prior, ...) {
    choice_design(warm, prior, 60, seed = 1, control = search_control(effort = 0.1, ...))
  }
  design <- find(prior_normal(mean, sd = sd), threads = 2)
  expect_identical(methods[[length(methods)]], "travel")
  expect_null(design$search$is_far)
  expect_identical(find(prior_normal(mean, sd = sd), threads = 1), design)
  # Quasi-Newton steps to convergence on many draws are judged on others.
  further <- find(prior_normal(mean, sd = sd, n_draws = 4096), start = design, tol = 1e-4)
  fresh <- withr::with_seed(1, t(mean + sd * matrix(stats::rnorm(9 * 30000), 9)))
  expect_lt(design_criteria(design, fresh)$I, 1.005 * design_criteria(further, fresh)$I)
})
