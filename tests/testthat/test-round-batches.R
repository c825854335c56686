smooth <- smooth_model(3)
hill <- cone_at(c(0.5, 0.3, 0.2))

plan_round <- function(fit = smooth, n_batches = 8, n_cups = 8, n_respondents = 56, ..., seed = 1) {
  next_round(
    fit, n_batches = n_batches, n_cups = n_cups, n_respondents = n_respondents, ..., seed = seed
  )
}

fit_tasted <- function(design, liking = hill, ...) {
  answers <- simulate_choices(design, liking, batch_sd = 0.2, seed = 1)
  if (design$answer == "rating") {
    fit_mixture(answers, design$model, "rating", ...)
  } else {
    fit_choices(answers, design$model, ...)
  }
}

recipes_of <- function(design) {
  mixture_table(batch_recipes(design), design$model$region)
}

span <- function(counts) diff(range(counts))

test_that("everyone gets their own balanced sets, and no batch twice unless they must", {
  withr::local_seed(1)
  for (case in seq_len(repetitions(40, 8))) {
    answer <- c("choice", "rank", "best_worst", "rating")[[1 + case %% 4]]
    m <- sample(4:12, 1)
    n <- sample(10:70, 1)
    design <- suppressMessages(plan_round(smooth, m, sample(4:14, 1), n, answer = answer))
    plan <- tasting_plan(design, seed = 1)
    sheet <- plan$sheet
    n_cups <- nrow(sheet) / n
    expect_equal(c(nrow(plan$preparation), n_cups), c(m, nrow(design$servings)))
    expect_equal(plan$answer, answer)
    expect_lte(span(table(sheet$mixture)), 1)
    expect_equal(max(table(sheet$respondent, sheet$mixture)), ceiling(n_cups / m))
    expect_equal(anyDuplicated(sheet[c("respondent", "trial", "mixture")]), 0)
    expect_lte(span(table(sheet$mixture, sheet$position)), 3)
    recipes <- recipes_of(design)
    expect_equal(sheet[names(recipes)], recipes[sheet$mixture, ], ignore_attr = TRUE)
  }
})

test_that("eight batches in pairs give seven contrasts, with every pair about equally often", {
  sheet <- tasting_plan(plan_round(), seed = 1)$sheet
  pairs <- apply(matrix(sheet$mixture, 2), 2, function(pair) paste(sort(pair), collapse = " "))
  expect_length(unique(pairs), 28)
  expect_lte(span(table(pairs)), 2)
  early <- sheet[sheet$respondent <= 24, ]
  expect_lte(span(table(early$mixture, early$position)), 4)
})

test_that("a first round has no near twins, and may make a recipe twice", {
  for (model in list(smooth, scheffe_model(3, 1), scheffe_model(3, 2))) {
    design <- plan_round(model, 12, answer = "rating")
    gaps <- recipe_gaps(recipes_of(design), recipes_of(design))
    expect_false(any(gaps > 0 & gaps < 0.02))
  }
  expect_true(anyDuplicated(recipes_of(design)) > 0)
  expect_equal(nrow(tasting_plan(design, seed = 1)$preparation), 12)
  expect_output(print(design), "^Round 1: make these 12 batches.*the same recipe as")
  twice <- plan_round(rules = design_rules(candidates = vertices))
  expect_equal(nrow(questionnaire(twice, 56, seed = 1)$preparation), 8)
  expect_equal(fit_tasted(design, batch = TRUE)$batches$n, 12)
})

test_that("a round goes through its plan, its files and its plots, and on to the next", {
  for (answer in c("choice", "rank", "best_worst", "rating")) {
    design <- plan_round(n_batches = 6, n_cups = if (answer == "rating") 8 else 4, answer = answer)
    plan <- tasting_plan(design, sets_per_sitting = 4, seed = 1)
    answers <- simulate_choices(design, hill, seed = 1)
    entered <- entry_sheet(plan)
    column <- answer_columns(plan)
    entered[[column]] <- if (answer == "rating") rep_len(1:7, nrow(entered)) else answers$chosen
    read <- read_choices(write_design(entered, withr::local_tempfile()), smooth, plan)
    expect_equal(read$mixture[order(read$respondent, read$trial, read$position)], answers$mixture)
    fit <- if (answer == "rating") {
      fit_mixture(read, smooth, "rating", position = TRUE, carry_over = TRUE)
    } else {
      fit_choices(read, smooth, position = TRUE, carry_over = TRUE)
    }
    second <- next_round(fit, n_batches = 5, seed = 1) |> suppressMessages()
    expect_equal(list(second$answer, second$criterion$n_respondents), list(answer, 56L))
    expect_equal(c(design$round$number, second$round$number), 1:2)

    again <- read_design(write_design(design, withr::local_tempfile()), smooth)
    expect_equal(as.data.frame(again), as.data.frame(design))
    shouted <- setNames(as.data.frame(design), toupper(names(as.data.frame(design))))
    again <- read_design(write_design(shouted, withr::local_tempfile()), smooth)
    expect_equal(again$batches, design$batches)
    expect_output(print(summary(design)), "Round 1")
    for (own in list(design, second)) {
      expect_s3_class(ggplot2::ggplot_build(plot(own, engine = "ggplot2")), "ggplot_built")
    }
  }
})

test_that("the information of each kind of answer is that of its own fit", {
  linear <- scheffe_model(5, 1)
  regrets <- sapply(c("choice", "best_worst", "rank"), function(answer) {
    design <- plan_round(linear, 5, 4, 40, answer = answer, n_alts = 4)
    fits <- lapply(seq_len(10), function(k) {
      fit_choices(simulate_choices(design, numeric(4), seed = k), linear)
    })
    information <- Reduce(`+`, lapply(fits, function(fit) sum(diag(solve(vcov(fit)))))) / 10
    size <- batch_round_size(design$round$fit, list(
      n_batches = 5, n_cups = 4, n_respondents = 40, answer = answer, n_alts = 4
    ), NULL, NULL)
    counted <- batch_search(design$round$fit, size, NULL, NULL)$repeats / unequal_information
    # Four of the five vertices have coefficients, and each has four fifths of that precision.
    expect_equal(counted * 4 * 0.8, information, tolerance = 0.06)
    design$value
  })
  expect_equal(order(regrets), 3:1)
})

test_that("a forecast is the regret that follows, for truths from the prior", {
  linear <- scheffe_model(4, 1)
  prior <- prior_vague(linear, n_draws = 2000)
  for (answer in c("choice", "rank")) {
    design <- plan_round(linear, 4, 4, 6, answer = answer)
    lost <- sapply(seq_len(repetitions(1000, 150)), function(k) {
      truth <- c(prior$draws[k, ], 0)
      fit <- suppressWarnings(
        fit_choices(simulate_choices(design, truth[-4], seed = k), linear, prior = prior)
      )
      max(truth) - truth[[which.max(c(coef(fit), 0))]]
    })
    error <- sqrt(var(lost) / length(lost) + design$forecast$after_se^2)
    expect_lt(abs(design$value - mean(lost)), 3 * error)
  }
})

test_that("more people cannot make up for the errors of few batches", {
  first <- plan_round()
  regrets <- sapply(list(FALSE, TRUE), function(batch) {
    design_regret(plan_round(fit_tasted(first, batch = batch)), n_respondents = 1e5)$regret
  })
  expect_gt(regrets[[2]], 1.3 * regrets[[1]])
  fit <- fit_tasted(first)
  expect_lt(plan_round(fit, 16)$value, plan_round(fit)$value)
})

test_that("rules, a current product, limits and products work as in any round", {
  today <- c(0.4, 0.4, 0.2)
  model <- smooth_model(3, current = today)
  rules <- design_rules(step = 0.1, max_recipes = 5, fixed_sets = vertices[1, ])
  for (answer in c("choice", "rating")) {
    first <- plan_round(model, answer = answer, rules = rules)
    recipes <- as.matrix(recipes_of(first))
    expect_equal(recipes[1:2, ], rbind(today, c(1, 0, 0)), ignore_attr = TRUE)
    expect_equal(recipes, round(recipes, 1))
    expect_lte(nrow(unique(recipes)), 5)
    expect_output(print(first), "the current product")

    lab <- transform(sample_region(3, 9, seed = 1), cost = x1 + sin(1:9) / 1000)
    limit <- response_limit(fit_mixture(lab, scheffe_model(3, 1), "cost"), upper = 0.3)
    limited <- plan_round(fit_tasted(first), subject_to = list(limit), at = list(x3 = 0.25))
    new <- recipes_of(limited)[!is_current(batch_recipes(limited), model), ]
    expect_true(all(new$x1 <= 0.301 & abs(new$x3 - 0.25) < 1e-9))
  }
  camps <- rated_panel(quarter_blends(), 40, opposed_camps(20, 1.5))
  for (more in list(list(segments = 2), list(random = TRUE))) {
    range <- plan_round(do.call(fit_mixture, c(list(camps, smooth, "y"), more)), products = 2)
    expect_output(print(range), "recommended range")
    expect_true(all(apply(recipes_of(range)[1:2], 2, max) > 0.7))
  }
  oven <- smooth_model(mixture_region(3, process = list(heat = c(160, 200))), no_choice = TRUE)
  baked <- plan_round(oven, answer = "rank")
  expect_gt(sd(recipes_of(baked)$heat), 5)
  expect_equal(fit_tasted(baked)$batches$n, 8)
})

test_that("printed recipes keep their total, and other panel sizes can be forecast", {
  glass <- smooth_model(mixture_region(4, lower = c(40, 20, 10, 0), total = 200))
  design <- plan_round(glass, answer = "rank")
  printed <- read.table(text = capture.output(print(design))[3:11], header = TRUE)
  expect_equal(rowSums(printed[-1]), rep(200, 8), ignore_attr = TRUE)
  expect_lt(max(abs(printed[-1] - recipes_of(design))), 1)
  expect_gt(design_regret(design, n_respondents = 10)$regret, design$value)
  expect_note(design_criteria(design), "only each set's first pick")
  expect_s3_class(plot_designs(design), "ggplot")
})

test_that("people who rate one cup each are counted, and have no effects", {
  fit <- expect_silent(fit_tasted(plan_round(smooth, 6, 1, 120, answer = "rating")))
  expect_output(print(fit), "6 batches, rated by 120 people")
  expect_equal(next_round(fit, n_batches = 6, n_cups = 1, seed = 1)$criterion$n_respondents, 120)
})

test_that("sizes that cannot be served are refused", {
  expect_refusal(next_round(smooth, 6, 60), "needs `n_batches` and `n_respondents`")
  expect_refusal(plan_round(n_sets = 4), "`n_sets` cannot go with `n_batches`")
  expect_refusal(plan_round(n_cups = 1), "`n_cups` must be at least 2")
  expect_refusal(plan_round(n_cups = 2, answer = "best_worst"), "at least 3")
  expect_refusal(plan_round(n_cups = 2, n_respondents = 6), "at least 7")
  expect_refusal(plan_round(rules = design_rules(fixed_alternative = vertices[1, ])), "fixed_sets")
  expect_note(plan_round(n_cups = 7), "tastes 6 of their 7 cups")
  expect_caution(plan_round(scheffe_model(3, 3), 6), "cannot estimate the 7 terms")
  design <- plan_round(answer = "rank")
  fit <- fit_tasted(design)
  expect_refusal(next_round(fit, 4, n_cups = 8), "`n_cups` needs `n_batches`")
  expect_refusal(plan_round(fit, answer = "rating"), "could not be fitted together")
  expect_refusal(tasting_plan(design, sets_per_sitting = 1, n_sittings = 1), "allow only 1")
  expect_refusal(block_design(design, 2), "their own samples")
})
