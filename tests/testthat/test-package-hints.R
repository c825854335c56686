# Each test gets a message that advises a call or an argument, does as it says, and checks the
# result against a known truth, a closed form or plain R.

abc <- c("a", "b", "c")
linear <- scheffe_model(abc, 1)
quadratic <- scheffe_model(abc, 2)
lattice <- lattice_blends(4)
slope <- function(blends) blends$a + 2 * blends$b + 3 * blends$c
runs <- measured_runs(lattice, slope)
pairs <- random_pairs(linear, 10)
answers <- simulate_choices(pairs, c(2, -1), 40, seed = 1)
camps <- simulate_choices(pairs, prior_segments(list(c(5, -5), c(-5, 5))), 60, seed = 1)
brief <- search_control(effort = 0.1)

best_blend <- function(fit, ...) {
  unlist(best_mixture(fit, 10, ...)$mixture, use.names = FALSE)
}

# The logistic regression of the first alternative of each pair on the differences in `a` and `b`.
pairs_glm <- function(data, weights = rep(1, nrow(data))) {
  first <- data$alternative == 1
  gaps <- as.matrix(data[first, c("a", "b")] - data[data$alternative == 2, c("a", "b")])
  glm.fit(gaps, data$chosen[first], weights[first], family = binomial())$coefficients
}

# Regions ------------------------------------------------------------------------------------------

test_that("bounds in percent give the region of those proportions once there is a total", {
  expect_refusal(mixture_region(abc, c(30, 15, 10)), "what a recipe sums to in `total`")
  region <- mixture_region(abc, c(30, 15, 10), total = 100)
  expect_equal(unname(region$reach[, "upper"]), c(75, 60, 55))
})

test_that("a constraint in percent binds with a total of 100", {
  expect_caution(mixture_region(abc, constraints = ~ a + b <= 60), "`total = 100`")
  region <- mixture_region(abc, constraints = ~ a + b <= 60, total = 100)
  expect_equal(unname(region$reach["c", ]), c(40, 100))
})

test_that("a ratio that is multiplied out has the corners of the ratio", {
  expect_refusal(mixture_region(abc, constraints = ~ a / b <= 2), "as `a <= 2 \\* b`")
  corners <- region_vertices(mixture_region(abc, constraints = ~ a <= 2 * b))
  expect_equal(unname(as.matrix(corners)), rbind(c(2, 1, 0) / 3, c(0, 1, 0), c(0, 0, 1)))
})

test_that("two inequalities that leave no room can be replaced with an equality", {
  expect_refusal(mixture_region(abc, constraints = list(~ a <= b, ~ a >= b)), "uses `==`")
  corners <- region_vertices(mixture_region(abc, constraints = ~ a == b))
  expect_equal(unname(as.matrix(corners)), rbind(c(0.5, 0.5, 0), c(0, 0, 1)))
})

test_that("three settings in process_levels() are the only ones that are sampled", {
  heat <- c(160, 170, 200)
  expect_refusal(mixture_region(abc, process = list(heat = heat)), "`process_levels\\(\\)`")
  region <- mixture_region(abc, process = list(heat = process_levels(heat)))
  expect_setequal(sample_region(region, 50, seed = 1)$heat, heat)
})

test_that("candidates keep a design within a constraint on a process variable", {
  heat <- list(heat = 0:1)
  expect_refusal(
    mixture_region(abc, process = heat, constraints = ~ a + heat <= 1),
    "`candidates` in `design_rules\\(\\)`"
  )
  model <- scheffe_model(mixture_region(abc, process = heat), terms = c(abc, "heat"))
  rules <- design_rules(candidates = subset(merge(lattice, heat), a + heat <= 1))
  design <- mixture_design(model, 6, rules = rules, seed = 1, control = brief)
  expect_lte(max(with(as.data.frame(design), a + heat)), 1)
})

test_that("recipes in grams are fitted as their shares once the region has their total", {
  grams <- cbind(200 * lattice, y = runs$y)
  expect_refusal(fit_mixture(grams, linear, "y"), "about 200.*`total` in `mixture_region\\(\\)`")
  fit <- fit_mixture(grams, scheffe_model(mixture_region(abc, total = 200), 1), "y")
  expect_equal(coef(fit), coef(lm(y ~ 0 + a + b + c, runs)))
})

test_that("pseudocomponents that go through from_pseudo() give their own regression", {
  model <- scheffe_model(mixture_region(abc, c(0.3, 0.15, 0.1)), 1)
  expect_refusal(fit_mixture(runs, model, "y"), "through `from_pseudo\\(\\)`")
  fit <- fit_mixture(from_pseudo(runs, model$region), model, "y")
  expect_equal(coef(fit), coef(lm(y ~ 0 + a + b + c, runs)))
})

test_that("runs from an earlier region all count, and the best blend stays in the new one", {
  narrow <- function(...) scheffe_model(mixture_region(abc, upper = c(c = 0.5), ...), 1)
  expect_refusal(fit_mixture(runs, narrow(), "y"), "`earlier` in `mixture_region\\(\\)`")
  fit <- fit_mixture(runs, narrow(earlier = mixture_region(abc)), "y")
  expect_equal(coef(fit), coef(lm(y ~ 0 + a + b + c, runs)))
  expect_equal(best_blend(fit), c(0, 0.5, 0.5))
})

# Models and priors --------------------------------------------------------------------------------

test_that("a Becker model in proportions reaches below the bounds to an earlier region", {
  region <- mixture_region(abc, c(0.2, 0.1, 0), earlier = mixture_region(abc))
  expect_refusal(becker_model(region, 2), "`scale = \"proportion\"` in `becker_model\\(\\)`")
  fit <- fit_mixture(runs, becker_model(region, 2, scale = "proportion"), "y")
  plain <- lm(y ~ 0 + a + b + c + pmin(a, b) + pmin(a, c) + pmin(b, c), runs)
  expect_equal(unname(coef(fit)), unname(coef(plain)))
})

test_that("a model has real coefficients once its lower terms are added", {
  region <- mixture_region(abc, c(0.2, 0.1, 0.1))
  bounded <- from_pseudo(runs, region)
  fit <- fit_mixture(bounded, scheffe_model(region, terms = c(abc, "a:b:c")), "y")
  expect_refusal(coef(fit, scale = "proportion"), "lower-order terms.*Add those terms")
  real <- coef(update(fit, model = scheffe_model(region, 3)), scale = "proportion")
  expect_equal(real, coef(lm(y ~ 0 + a * b * c, bounded)))
})

test_that("a vague prior peaks at the guess in a model of order 2", {
  guess <- c(0.4, 0.3, 0.3)
  expect_caution(prior_vague(linear, guess), "order 2 or more")
  beta <- colMeans(as.matrix(expect_silent(prior_vague(quadratic, guess, n_draws = 4096))))
  grid <- lattice_blends(50)
  utility <- model.matrix(~ 0 + a + b + a:b + a:c + b:c, grid) %*% beta
  expect_lt(distance_to(grid[which.max(utility), ], guess), 0.05)
})

test_that("a fit that goes through as_prior() gives a design its estimates", {
  fit <- fit_choices(answers, linear)
  expect_refusal(as_choice_design(pairs, linear, fit), "`as_prior\\(\\)`")
  draws <- as.matrix(as_choice_design(pairs, linear, as_prior(fit, n_draws = 4096))$prior)
  expect_equal(colMeans(draws), pairs_glm(answers), tolerance = 0.01)
})

test_that("a normal prior in the place of a point lets the answers speak", {
  expect_refusal(fit_choices(answers, linear, prior = c(1, 1)), "Use `prior_normal\\(\\)`")
  fit <- fit_choices(answers, linear, prior = prior_normal(c(1, 1), sd = 100))
  expect_equal(coef(fit), pairs_glm(answers), tolerance = 1e-3)
})

test_that("a standard deviation that is moved from cov to sd is squared", {
  expect_refusal(prior_normal(c(0, 0), 2), "standard deviation as `sd`")
  draws <- as.matrix(prior_normal(c(0, 0), sd = 2, n_draws = 4096))
  expect_equal(cov(draws), diag(4, 2), tolerance = 0.02, ignore_attr = TRUE)
})

test_that("a number of sets is taken as one when it has its name", {
  expect_refusal(choice_design(linear, 12), "its argument's name")
  expect_note(design <- choice_design(linear, n_sets = 12, seed = 1, control = brief), "vague")
  expect_equal(dim(as.array(design)), c(3, 2, 12))
})

# Designs ------------------------------------------------------------------------------------------

test_that("the code that leaves out the lost terms gives the lattice that is known to be optimal", {
  model <- scheffe_model(abc, 3)
  search <- function(model) {
    rules <- design_rules(max_ingredients = 2)
    mixture_design(model, 7, "D", rules = rules, seed = 1, control = brief)
  }
  refusal <- expect_refusal(search(model), "`terms = setdiff\\(model_terms\\(model, TRUE\\)")
  code <- sub("(?s).*`terms = ([^`]*)`.*", "\\1", conditionMessage(refusal), perl = TRUE)
  found <- as.data.frame(search(scheffe_model(abc, terms = eval(str2lang(code)))))
  expect_lt(max(apply(recipe_gaps(found[abc], lattice_blends(2)), 2, min)), 1e-3)
})

test_that("the step that is said to work gives a design on that grid that lm() can fit", {
  model <- scheffe_model(mixture_region(abc, c(0.33, 0.33, 0.27)), 2)
  search <- function(step) {
    mixture_design(model, 6, rules = design_rules(step = step), seed = 1, control = brief)
  }
  expect_refusal(search(0.1), "step of 0.02 would work")
  found <- as.data.frame(search(0.02))[abc]
  expect_equal(found / 0.02, round(found / 0.02))
  expect_equal(lm(1:6 ~ 0 + (a + b + c)^2, found)$rank, 6)
})

test_that("a step that does not divide the total works when one ingredient makes up the rest", {
  search <- function(step) {
    mixture_design(linear, 3, "D", rules = design_rules(step = step), seed = 1, control = brief)
  }
  expect_refusal(search(0.3), "list of steps, and leave one ingredient without a step")
  found <- as.data.frame(search(list(a = 0.3, b = 0.3)))
  expect_equal(abs(det(as.matrix(found[abc]))), 0.9^2)
})

test_that("a run that is moved from fixed_alternative to fixed_sets comes first", {
  centre <- data.frame(a = 0.2, b = 0.3, c = 0.5)
  search <- function(...) {
    mixture_design(linear, 4, rules = design_rules(...), seed = 1, control = brief)
  }
  expect_refusal(search(fixed_alternative = centre), "Use `fixed_sets`")
  expect_equal(as.data.frame(search(fixed_sets = centre))[1, abc], centre)
})

test_that("a fixed alternative outside the region is in every set once it is the current product", {
  region <- mixture_region(abc, upper = c(a = 0.5))
  product <- c(0.8, 0.1, 0.1)
  search <- function(...) {
    rules <- design_rules(fixed_alternative = product)
    choice_design(scheffe_model(region, 1, ...), 0, 4, rules = rules, seed = 1, control = brief)
  }
  expect_refusal(search(), "declare it as the model's `current`")
  found <- unname(as.array(search(current = product)))
  expect_equal(found[, 1, ], matrix(product, 3, 4))
  expect_lte(max(found[1, 2, ]), 0.5)
})

test_that("runs that are searched for in blocks can be fitted with their blocks", {
  confounded <- as_mixture_design(diag(3)[c(1:3, 3, 3, 3), ], linear)
  expect_caution(block_design(confounded, 5, seed = 1), "`mixture_design\\(n_blocks = \\)`")
  expect_refusal(mixture_design(linear, 6, n_blocks = 5), "`n_runs` must be at least 7")
  found <- as.data.frame(mixture_design(linear, 7, n_blocks = 5, seed = 1, control = brief))
  expect_equal(lm(run ~ 0 + a + b + c + factor(block), found)$rank, 7)
})

test_that("a design that is given the other's model is compared by its determinant", {
  other <- random_pairs(quadratic, 10, seed = 2)
  expect_refusal(compare_designs(pairs, other, prior = 0), "`as_choice_design\\(design, model\\)`")
  table <- compare_designs(pairs, as_choice_design(other, linear), prior = 0)
  size <- function(design) {
    blends <- as.array(design)
    det(tcrossprod(blends[1:2, 1, ] - blends[1:2, 2, ]))
  }
  expect_equal(table$D_efficiency[[1]] / table$D_efficiency[[2]], sqrt(size(pairs) / size(other)))
})

test_that("simulated people differ as the prior says once it is given as beta", {
  design <- as_choice_design(pairs, linear, prior_normal(c(1, 0), sd = 2))
  simulate <- function(beta) simulate_choices(design, beta, 500, heterogeneous = TRUE, seed = 1)
  expect_caution(simulate(NULL), "distribution as `beta`")
  spread <- apply(attr(expect_silent(simulate(design$prior)), "beta"), 2, sd)
  expect_equal(unname(spread), c(2, 2), tolerance = 0.1)
})

# Files --------------------------------------------------------------------------------------------

test_that("answers that are refused as a design are read by read_choices()", {
  file <- write_design(answers, withr::local_tempfile(fileext = ".csv"))
  expect_refusal(read_design(file, linear), "use `read_choices\\(\\)`")
  expect_equal(coef(fit_choices(read_choices(file, linear), linear)), pairs_glm(answers))
})

test_that("picks that are named as alternatives mark those alternatives in each trial", {
  forms <- questionnaire(pairs, 4, seed = 1)
  export <- data.frame(respondent = 1:4, Q = matrix(2, 4, 10))
  expect_note(read_choices(export, linear, forms), "name their columns as `alternative`")
  found <- read_choices(export, linear, forms, list(alternative = names(export)[-1]))
  expect_equal(found$alternative[found$chosen == 1], rep(2, 40))
})

test_that("ratings that are named as alternatives go to the runs in the design's order", {
  plan <- tasting_plan(as_mixture_design(lattice[1:4 * 3, ], linear), 4, seed = 1)
  export <- data.frame(respondent = 1:4, Q1 = 1, Q2 = 2, Q3 = 3, Q4 = 4)
  expect_note(read_choices(export, linear, plan), "name them as `alternative` in `columns`")
  found <- read_choices(export, linear, plan, list(alternative = names(export)[-1]))
  expect_equal(found$rating, found$run)
})

test_that("a column of judges that is named as the respondent labels the answers", {
  export <- data.frame(Judge = c("Ann", "Bob"), Q = matrix(1:2, 2, 10))
  expect_note(read_choices(export, linear, pairs), "`columns = c\\(respondent = \"Judge\"\\)`")
  found <- read_choices(export, linear, pairs, c(respondent = "Judge"))
  expect_equal(found$respondent[found$chosen == 1], rep(c("Ann", "Bob"), each = 10))
  expect_equal(found$alternative[found$chosen == 1], rep(1:2, each = 10))
})

test_that("a column of blocks sends each respondent's picks to the sets of their block", {
  blocked <- as_choice_design(cbind(as.data.frame(pairs), block = rep(1:2, each = 2)), linear)
  export <- data.frame(respondent = 1:2, Q = matrix(1, 2, 5))
  expect_refusal(read_choices(export, linear, blocked), "needs a column \"block\"")
  found <- read_choices(cbind(export, block = 2:1), linear, blocked)
  expect_equal(found$choice_set[found$chosen == 1], c(seq(2, 10, 2), seq(1, 9, 2)))
})

# Fits ---------------------------------------------------------------------------------------------

test_that("tallies in the column of choices give the fit of the single answers", {
  tallies <- aggregate(chosen ~ choice_set + alternative + a + b + c, answers, sum)
  expect_refusal(fit_choices(tallies, linear), "For tallies.*say so in `answer`")
  expect_equal(coef(fit_choices(tallies, linear, answer = "count")), pairs_glm(answers))
})

test_that("none options are fitted against a utility of zero with no_choice", {
  model <- scheffe_model(abc, 1, no_choice = TRUE)
  offered <- simulate_choices(random_pairs(model, 10), c(1, 0, -1), 300, seed = 1)
  expect_refusal(fit_choices(offered, linear), "`no_choice = TRUE`")
  expect_lt(distance_to(coef(fit_choices(offered, model)), c(1, 0, -1)), 0.3)
})

test_that("rows for the none option that are added by hand restore the fit", {
  model <- scheffe_model(abc, 1, no_choice = TRUE)
  whole <- simulate_choices(random_pairs(model, 10), c(1, 0, -1), 20, seed = 1)
  typed <- whole[whole$none == 0, c("respondent", "choice_set", abc, "chosen")]
  expect_caution(
    suppressMessages(fit_choices(typed, model, firth = TRUE)),
    "a row with no ingredients and 1 in \"none\""
  )
  added <- aggregate(chosen ~ respondent + choice_set, typed, function(marks) 1 - sum(marks))
  mended <- rbind(cbind(typed, none = 0), cbind(added, a = NA, b = NA, c = NA, none = 1))
  expect_equal(coef(fit_choices(mended, model)), coef(fit_choices(whole, model)))
})

test_that("pairs without a tie are fitted as by glm() when ties are switched off", {
  expect_refusal(fit_choices(answers, linear, ties = TRUE), "Use `ties = FALSE`")
  expect_equal(coef(fit_choices(answers, linear, ties = FALSE)), pairs_glm(answers))
})

test_that("a round that is given weights of 1 counts once beside a weighted one", {
  first <- transform(answers[1:400, ], people = 3)
  second <- answers[-(1:400), ]
  expect_refusal(fit_choices(list(first, second), linear, weights = "people"), "with 1 for each")
  second$people <- 1
  fit <- fit_choices(list(first, second), linear, weights = "people")
  expect_equal(coef(fit), pairs_glm(answers, rep(c(3, 1), each = 400)))
})

test_that("ages that are cut into classes give each class its own regression", {
  aged <- transform(answers, age = 20 + respondent)
  expect_refusal(fit_choices(aged, linear, by = "age"), "as `cut\\(\\)` does")
  aged$age <- cut(aged$age, c(20, 40, 60))
  fit <- fit_choices(aged, linear, by = "age")
  expect_equal(fit$segments, t(sapply(split(aged, aged$age), pairs_glm)), tolerance = 1e-6)
})

test_that("people who are said to differ fall into their two camps with segments", {
  alike <- fit_choices(camps, linear)
  expect_match(capture_output(print(summary(alike)), width = 999), "`segments = 1:4`")
  members <- update(alike, segments = 1:4)$membership
  expect_equal(ncol(members), 2)
  expect_gt(abs(cor(members[, 1], attr(camps, "segment"))), 0.9)
})

test_that("a fit with segments has a product for each camp", {
  expect_refusal(best_mixture(fit_choices(camps, linear), products = 2), "`random` or `segments`")
  found <- best_mixture(fit_choices(camps, linear, segments = 2), 10, products = 2)$mixture
  expect_equal(unname(as.matrix(found[order(-found$a), ])), diag(3)[1:2, ])
})

test_that("a process variable is tested as by lm() when its terms are left out", {
  region <- mixture_region(abc, process = list(heat = 0:1))
  baked <- measured_runs(merge(lattice, list(heat = 0:1)), slope)
  large <- fit_mixture(baked, scheffe_model(region, terms = c(abc, "heat")), "y")
  expect_refusal(anova(update(large, model = linear), large), "terms out with `terms`")
  table <- anova(update(large, model = scheffe_model(region, terms = abc)), large)
  plain <- anova(lm(y ~ 0 + a + b + c, baked), lm(y ~ 0 + a + b + c + heat, baked))
  expect_equal(table$`Pr(>F)`, plain$`Pr(>F)`)
})

test_that("least-squares fits that are not nested have the AIC of lm()", {
  fits <- lapply(c("a:b", "b:c"), function(term) {
    fit_mixture(runs, scheffe_model(abc, terms = c(abc, term)), "y")
  })
  expect_refusal(anova(fits[[1]], fits[[2]]), "`AIC\\(\\)` compares")
  plain <- AIC(lm(y ~ 0 + a * b + c, runs), lm(y ~ 0 + a + b * c, runs))
  expect_equal(AIC(fits[[1]], fits[[2]])$AIC, plain$AIC)
})

test_that("a fit that has no score with two folds has that of lm() with more", {
  few <- measured_runs(lattice_blends(3), slope)
  fit <- fit_mixture(few, quadratic, "y")
  expect_caution(compare_fits(fit, folds = 2), "More `folds`")
  plain <- lm(y ~ 0 + (a + b + c)^2, few)
  left_out <- residuals(plain) / (1 - hatvalues(plain))
  expect_equal(compare_fits(fit, folds = 10)$rmse, sqrt(mean(left_out^2)))
})

test_that("blends that are given as newdata get the errors of the average rater", {
  skip_if_not_installed("generics")
  rated <- cbind(measured_runs(rbind(lattice, lattice), slope), rater = rep(1:2, each = 15))
  fit <- fit_mixture(rated, linear, "y")
  expect_caution(generics::augment(fit, se_fit = TRUE), "Give the blends as `newdata`")
  plain <- lm(y ~ 0 + a + b + c + I(rater - 1.5), rated)
  expected <- predict(plain, cbind(lattice, rater = 1.5), se.fit = TRUE)$se.fit
  expect_equal(generics::augment(fit, lattice, se_fit = TRUE)$.se.fit, unname(expected))
})

# Decisions and rounds -----------------------------------------------------------------------------

test_that("a limit whose fit has an ingredient fixed applies once that is held with at", {
  fit <- fit_mixture(runs, linear, "y")
  held <- mixture_region(abc, c(a = 0.2), c(a = 0.2))
  costs <- measured_runs(sample_region(held, 8, seed = 1), function(blends) blends$c, sd = 1e-6)
  limit <- response_limit(fit_mixture(costs, scheffe_model(held, 1), "y"), upper = 0.5)
  expect_refusal(best_mixture(fit, subject_to = limit), "With `at`, hold a at 0.2")
  found <- best_blend(fit, subject_to = limit, at = list(a = 0.2))
  expect_equal(found, c(0.2, 0.3, 0.5), tolerance = 1e-4)
})

test_that("a limit whose fit has an equality applies in a region with that equality", {
  fit <- fit_mixture(runs, linear, "y")
  even <- mixture_region(abc, constraints = ~ a == b)
  costs <- measured_runs(sample_region(even, 8, seed = 1), function(blends) blends$c, sd = 1e-6)
  model <- suppressMessages(scheffe_model(even, 1))
  limit <- response_limit(fit_mixture(costs, model, "y"), upper = 0.5)
  expect_refusal(best_mixture(fit, subject_to = limit), "`region` with the same constraint")
  found <- best_blend(fit, subject_to = limit, region = even)
  expect_equal(found, c(0.25, 0.25, 0.5), tolerance = 1e-4)
})

test_that("an ingredient that is left out of a recipe in at makes up the rest", {
  fit <- fit_mixture(runs, linear, "y")
  expect_refusal(best_mixture(fit, at = c(a = 0.2, b = 0.3, c = 0.3)), "leave one ingredient out")
  expect_equal(best_blend(fit, at = c(a = 0.2, b = 0.3)), c(0.2, 0.3, 0.5))
})

test_that("a round stays near a target that is given as a limit", {
  fit <- fit_mixture(runs, linear, "y")
  expect_refusal(next_round(fit, n_runs = 4, goal = 2), "`response_limit\\(\\)` in `subject_to`")
  round <- next_round(fit, n_runs = 4, subject_to = response_limit(fit, 1.9, 2.1), seed = 1)
  expect_lt(max(abs(slope(as.data.frame(round)) - 2)), 0.15)
})

test_that("a round tastes an amount beyond the fit's region once it has a wider one", {
  model <- scheffe_model(mixture_region(abc, upper = c(a = 0.5)), 1)
  fit <- fit_mixture(runs[runs$a <= 0.5, ], model, "y")
  plan <- function(...) next_round(fit, n_runs = 4, at = list(a = 0.7), seed = 1, ...)
  expect_refusal(plan(), "give a wider `region` too")
  round <- suppressMessages(plan(region = mixture_region(abc)))
  expect_equal(as.data.frame(round)$a, rep(0.7, 4))
})
