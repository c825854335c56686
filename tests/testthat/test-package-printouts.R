# The main printouts and messages, so that a change of wording shows in a diff. The designs are
# written out and the data are simulated by a formula, so neither depends on a seed or a search.

skip_if_not(l10n_info()[["UTF-8"]], "the snapshots have accents")

# Hides numbers that come from random draws or from an iteration that stops early, and the spaces
# that align them.
mask_numbers <- function(lines) {
  lines <- gsub("(< ?)?-?[0-9]+([.,][0-9]+)*(e[-+]?[0-9]+)?", "#", lines)
  trimws(gsub(" +", " ", lines), "right")
}

# Lines of masked text must not wrap, since where they would depends on the hidden digits.
local_long_lines <- function(frame = parent.frame()) {
  testthat::local_reproducible_output(width = 1000, .env = frame)
}

fruits <- c("mango", "lime", "mint")
triangle <- mixture_region(fruits)
quadratic <- scheffe_model(triangle, order = 2)
linear <- scheffe_model(triangle, order = 1)
truth <- c(1, 0.5, 3, 2, 1)

blends <- data.frame(
  mango = c(1, 0, 0, 0.5, 0.5, 0, 0.4),
  lime = c(0, 1, 0, 0.5, 0, 0.5, 0.3),
  mint = c(0, 0, 1, 0, 0.5, 0.5, 0.3)
)
pairs <- data.frame(
  choice_set = rep(1:10, each = 2),
  alternative = 1:2,
  blends[c(1, 2, 2, 3, 3, 1, 1, 4, 2, 6, 3, 5, 4, 5, 6, 4, 7, 1, 5, 7), ],
  row.names = NULL
)
design <- as_choice_design(pairs, quadratic, prior_point(truth))

# Evenly spread numbers between 0 and 1, which take the place of random ones.
spread_out <- function(n) (seq_len(n)^2 * sqrt(2)) %% 1

# Simulated answers of 60 people. Odd respondents add `gap` to their utility of mango, and even ones
# subtract it.
simulated_answers <- function(gap = 0) {
  rows <- cbind(respondent = rep(1:60, each = nrow(pairs)), pairs)
  rows$position <- ifelse(rows$respondent <= 30, rows$alternative, 3 - rows$alternative)
  rows$panel <- ifelse(rows$respondent %% 2 == 1, "young", "old")
  x <- as.matrix(rows[fruits])
  terms <- cbind(x[, 1:2], x[, 1] * x[, 2:3], x[, 2] * x[, 3])
  utility <- drop(terms %*% truth) + ifelse(rows$panel == "young", gap, -gap) * rows$mango
  lead <- utility[rows$alternative == 1] - utility[rows$alternative == 2]
  first <- spread_out(length(lead)) < stats::plogis(lead)
  rows$chosen <- as.integer(rbind(first, !first))
  rows
}
answers <- simulated_answers()
divided <- simulated_answers(gap = 2)
fit <- fit_choices(answers, quadratic)

runs <- cbind(blends[rep(1:7, 3), ], day = rep(c("Mon", "Tue", "Wed"), each = 7))
runs$liking <- with(runs, 5 + mango * (2 + 6 * lime) + mint * (3 - 4 * mint) + (day == "Tue"))
runs$liking <- runs$liking + spread_out(21)

test_that("regions print their bounds, constraints and process variables", {
  expect_snapshot({
    triangle
    mixture_region(fruits, lower = c(60, 30, 20), upper = c(140, 100, 80), total = 200)
    mixture_region(
      fruits,
      constraints = ~ lime + mint <= 0.6,
      process = list(chill = c(4, 12), glass = c("tall", "short"))
    )
  })
})

test_that("models print their terms", {
  expect_snapshot({
    quadratic
    scheffe_model(triangle, order = 3, no_choice = TRUE)
    scheffe_model(triangle, order = 2, current = c(0.5, 0.3, 0.2))
  })
  expect_snapshot(becker_model(triangle, order = 2), transform = mask_numbers)
})

test_that("priors print their distributions", {
  expect_snapshot({
    prior_point(truth)
    prior_normal(truth, sd = 0.5, n_draws = 32)
    prior_uniform(truth - 1, truth + 1, n_draws = 32)
    prior_mixed(truth, sd = 0.5)
    prior_segments(list(truth, -truth), shares = c(0.7, 0.3))
  })
  expect_snapshot(transform = mask_numbers, {
    prior_vague(quadratic)
    summary(prior_normal(truth, sd = 0.5, n_draws = 32), quadratic)
  })
})

test_that("designs print their sets or runs, and their summaries", {
  expect_snapshot({
    design
    as_mixture_design(blends, quadratic)
  })
  expect_snapshot(transform = mask_numbers, {
    summary(design)
    summary(as_mixture_design(blends, quadratic))
  })
})

test_that("a fit of choices prints its estimates and tests", {
  expect_snapshot({
    fit
    summary(fit)
    summary(fit_choices(answers, quadratic, firth = TRUE, cluster = TRUE, position = TRUE))
    summary(fit_choices(simulated_answers(gap = 3), quadratic))
    anova(fit_choices(answers, linear), fit)
  })
})

test_that("a fit by groups prints each group", {
  grouped <- fit_choices(divided, quadratic, by = "panel")
  expect_snapshot({
    grouped
    summary(grouped)
  })
})

test_that("fits of people who differ print their segments or spreads", {
  local_long_lines()
  withr::local_options(show.signif.stars = FALSE)
  segments <- fit_choices(divided, quadratic, segments = 2)
  mixed <- fit_choices(divided, quadratic, random = "mango")
  expect_snapshot(transform = mask_numbers, {
    segments
    summary(segments)
    mixed
    summary(mixed)
  })
})

test_that("a fit of a measured response prints its estimates and its analysis of variance", {
  measured <- fit_mixture(runs, quadratic, "liking", effects = "day")
  expect_snapshot({
    measured
    summary(measured)
    anova(measured)
  })
})

test_that("optima print their blends, limits and gains", {
  local_long_lines()
  current <- scheffe_model(triangle, order = 2, current = c(0.4, 0.3, 0.3))
  grouped <- fit_choices(divided, quadratic, by = "panel")
  expect_snapshot(transform = mask_numbers, {
    best_mixture(fit, n_draws = 100)
    best_mixture(fit, n_draws = 100, region = mixture_region(fruits, upper = c(0.3, 1, 1)))
    best_mixture(fit, n_draws = 100, rules = design_rules(step = 0.1))
    best_mixture(grouped, n_draws = 100, products = 2)
    best_mixture(fit_choices(answers, current), n_draws = 100)
  })
})

test_that("power and regret print what a study would give", {
  expect_snapshot({
    design_power(design, n_respondents = 60)
    design_power(design)
  })
  local_long_lines()
  expect_snapshot(design_regret(design, n_respondents = c(30, 120)), transform = mask_numbers)
})

test_that("doubtful input gives a warning that says what to do", {
  with_none <- scheffe_model(triangle, order = 1, no_choice = TRUE)
  too_few <- as_choice_design(pairs[1:6, ], quadratic, prior_point(truth))
  expect_snapshot({
    x <- design_criteria(too_few)
    x <- simulate_choices(design, n_respondents = 2, heterogeneous = TRUE, seed = 1)
    x <- fit_choices(cbind(answers, count = rep(1:60, each = 20)), quadratic)
    x <- fit_choices(answers, with_none, firth = TRUE)
    x <- fit_mixture(runs, quadratic, "liking")
    x <- fit_mixture(runs[1:6, c(fruits, "liking")], quadratic, "liking")
    x <- predict(fit, blends, se.fit = TRUE)
  })
  # These blends hold at least a fifth of every ingredient, and the best one is a pure ingredient.
  central <- answers
  central[fruits] <- 0.2 + 0.4 * answers[fruits]
  expect_snapshot(x <- best_mixture(fit_choices(central, linear), n_draws = 100))
})

test_that("impossible regions, models and priors are refused", {
  expect_snapshot(error = TRUE, {
    mixture_region("mango")
    mixture_region(fruits, lower = c(0.5, 0.4, 0.3))
    mixture_region(fruits, lower = c(0.5, 0, 0), constraints = ~ lime + mint >= 0.6)
    mixture_region(fruits, constraints = ~ lime * mint <= 0.1)
    scheffe_model(triangle, order = 4)
    prior_normal(truth, sd = -1)
    prior_uniform(truth, truth - 1)
  })
})

test_that("designs that cannot work are refused before any search", {
  expect_snapshot(error = TRUE, {
    choice_design(quadratic, prior_point(truth), n_sets = 3)
    choice_design(quadratic, prior_point(1:3), n_sets = 10)
    choice_design(quadratic, prior_point(truth), n_sets = 10, criterion = "E")
    mixture_design(quadratic, n_runs = 4)
    as_choice_design(pairs[names(pairs) != "lime"], quadratic)
  })
})

test_that("answers that cannot be fitted are refused", {
  twice <- within(answers, chosen[1:2] <- 1)
  unanimous <- within(answers, chosen <- as.integer(alternative == 1))
  expect_snapshot(error = TRUE, {
    fit_choices(answers[names(answers) != "chosen"], quadratic)
    fit_choices(twice, quadratic)
    fit_choices(unanimous[unanimous$choice_set %in% 1:2, ], linear)
    fit_choices(answers[answers$choice_set <= 3, ], quadratic)
    fit_mixture(runs, quadratic, "sweetness")
    best_mixture(design)
    best_mixture(fit, products = 2)
  })
})

test_that("a smooth model, its fit and its best blend print without coefficients", {
  local_long_lines()
  smooth <- smooth_model(triangle)
  fit <- fit_choices(answers, smooth)
  expect_snapshot(transform = mask_numbers, {
    smooth
    fit
    summary(fit)
    best_mixture(fit, n_draws = 100)
  })
})

test_that("a round in batches leads with its recipes, and its ratings count batches and people", {
  local_long_lines()
  smooth <- smooth_model(triangle)
  round <- next_round(smooth, n_batches = 6, n_respondents = 30, answer = "rating", seed = 1)
  ratings <- simulate_choices(
    round, function(x) 4 * x[[1]], position = 2, carry_over = -0.5, taste_sd = 4, seed = 1
  )
  expect_snapshot(transform = mask_numbers, {
    round
    summary(fit_mixture(ratings, smooth, "rating", position = TRUE, carry_over = TRUE))
  })
})
