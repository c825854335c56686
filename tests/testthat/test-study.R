test_that("a study gives what the functions give by hand", {
  model <- small_model(current = c(0.3, 0.4, 0.3))
  price <- 4
  study <- local_study(model = model, minimise = ~ price * sugar, margin = 0.6, position = TRUE)
  price <- 400
  saving <- list(minimise = ~ 4 * sugar, margin = 0.6)
  size <- list(n_batches = 6, n_cups = 4, n_respondents = 12, answer = "rank", explore = TRUE)
  first <- run_round(study)
  expect_equal(first$mixtures, do.call(next_round, c(list(model, seed = 1), size, saving))$mixtures)
  fit <- fit_choices(list(plain_round(study, 1, model)), model, position = TRUE)
  second <- run_round(study)
  expect_equal(second$mixtures, do.call(next_round, c(list(fit, seed = 2), size, saving))$mixtures)

  fit <- fit_choices(lapply(1:2, plain_round, study = study, model = model), model, position = TRUE)
  expect_same_fit(fit_choices(study), fit)
  parts <- c("mixture", "saving", "parity")
  expect_equal(
    suppressWarnings(best_mixture(study, n_draws = 50))[parts],
    suppressWarnings(do.call(best_mixture, c(list(fit, 50), saving)))[parts]
  )
  expect_equal(
    suppressWarnings(trade_off(study, n_points = 3))$front,
    suppressWarnings(trade_off(fit, ~ 4 * sugar, margin = 0.6, n_points = 3))$front
  )
  expect_equal(best_mixture(study, 5, minimise = NULL)$mixture, best_mixture(fit, 5)$mixture)
  expect_equal(as.data.frame(study)$chosen, fit$data$chosen)
  codes <- lapply(1:2, function(k) readRDS(in_round(study, k, "plan.rds"))$codes$code)
  expect_length(intersect(codes[[1]], codes[[2]]), 0)
})

test_that("a correction to a file is followed, also after the folder has moved", {
  study <- local_study()
  run_round(study)
  run_round(study)
  before <- fit_choices(study)$coefficients
  type_answers(study, 1, function(blends) 5 * blends$water)
  moved <- file.path(dirname(study$folder), "moved here")
  file.rename(study$folder, moved)
  expect_refusal(best_mixture(study), "There is no folder.*juice")
  study <- mixture_study(moved)
  expect_false(isTRUE(all.equal(fit_choices(study)$coefficients, before)))
  expect_same_fit(
    fit_choices(study), fit_choices(lapply(1:2, plain_round, study = study), small_model())
  )
})

test_that("a round that waits is returned, and another is planned only by force", {
  study <- local_study()
  expect_refusal(best_mixture(study), "no answers yet")
  expect_note(first <- next_round(study), "sheets of round 1")
  type_answers(study, 1, people = 1:5)
  state <- folder_state(study$folder)
  suppressMessages(expect_note(again <- next_round(study), "answers from 5 of its 12"))
  expect_identical(again, first)
  suppressMessages(
    expect_caution(next_round(study, n_batches = 4), "Nothing was planned or changed")
  )
  expect_identical(folder_state(study$folder), state)

  expect_equal(plan_quietly(study, force = TRUE)$round$number, 2)
  expect_identical(folder_state(study$folder)[names(state)[-length(state)]], state[-length(state)])
  type_answers(study, 1)
  type_answers(study, 2, people = 1:6)
  expect_equal(plan_quietly(study)$round$number, 3)
  expect_equal(suppressMessages(summary(study))$rounds$answered, c(12, 6, 0))
})

test_that("settings hold until they are changed, and each round records its own", {
  study <- local_study()
  run_round(study)
  run_round(study, n_batches = 4, n_respondents = 8, at = list(sugar = 0.25))
  expect_equal(best_mixture(study, 5)$mixture$sugar, 0.25)
  expect_equal(best_mixture(study, 5, at = list(sugar = 0.1))$mixture$sugar, 0.1)
  expect_equal(unique(blends_of(run_round(study))$sugar), 0.25)
  update(study, at = NULL)
  run_round(study, n_sets = 3, n_alts = 3)
  found <- summary(study)
  expect_equal(found$rounds$batches[1:3], c(6, 4, 4))
  expect_equal(found$rounds$people, c(12, 8, 8, 8))
  expect_equal(unique(found$rounds$answer), "rank")
  held <- lapply(unname(found$planned), function(round) round$settings[["at"]]$sugar)
  expect_equal(held, list(NULL, 0.25, 0.25, NULL))
  expect_null(found$best$limits)
})

test_that("the call that made a study opens it, and undoes nothing", {
  study <- local_study(minimise = ~sugar, margin = 0.3)
  make <- function(...) mixture_study(study$folder, small_model(), minimise = ~sugar, ...)
  expect_silent(make(margin = 0.3))
  update(study, margin = 0.5)
  expect_note(make(margin = 0.3), "`margin` changed since")
  expect_refusal(make(margin = 0.4), "already holds a study, with another `margin`")
  expect_refusal(mixture_study(study$folder, smooth_model(4)), "another `model`")
  expect_equal(summary(study)$settings$margin, 0.5)
})

test_that("a wrong setting is refused at once, and leaves nothing behind", {
  folder <- file.path(withr::local_tempdir(), "new")
  make <- function(...) mixture_study(folder, small_model(), ...)
  expect_refusal(make(n_batchs = 8), "no argument `n_batchs`.*n_batches")
  expect_refusal(make(n_batches = 1), "`n_batches` must be")
  expect_refusal(make(minimise = ~sugar), "Give `margin`")
  expect_refusal(make(serving = -1), "`serving`")
  expect_refusal(make(label_stock = "none"), "label_stock")
  expect_refusal(make(segments = "two"), "segments")
  expect_refusal(make(products = 2), "same best blend")
  expect_refusal(make(answer = "rating", cluster = TRUE), "`cluster` is for choices")
  expect_refusal(make(measure = "sugar"), "cannot be called")
  expect_refusal(mixture_study(folder), "There is no folder")
  expect_false(dir.exists(folder))
  study <- make()
  state <- folder_state(folder)
  expect_refusal(next_round(study), "first round needs")
  expect_refusal(update(study, at = list(salt = 1)), "salt")
  expect_refusal(update(study, leave_out = 1), "names round 1")
  expect_identical(folder_state(folder), state)
})

test_that("a seed leaves R's generator and the last design alone", {
  design <- choice_design(scheffe_model(3, 1), c(0, 0), 4, n_starts = 1, seed = 1)
  withr::local_seed(1)
  before <- .Random.seed
  study <- local_study()
  expect_identical(last_design(), design)
  plan_quietly(study)
  expect_identical(.Random.seed, before)
})

test_that("the region can widen, and ingredients can come and go", {
  names <- c("juice", "sugar", "water")
  narrow <- mixture_region(names, lower = c(0.1, 0.3, 0.1))
  study <- local_study(model = smooth_model(narrow), n_respondents = 40)
  run_round(study)
  wider <- run_round(study, region = mixture_region(names, lower = 0.1))
  expect_lt(min(blends_of(wider)$sugar), 0.3)
  expect_equal(unname(fit_choices(study)$model$region$lower), rep(0.1, 3))
  region <- suppressMessages(
    mixture_region(c("juice", "sugar", "tea"), earlier = wider$model$region)
  )
  update(study, model = smooth_model(region), region = NULL)
  expect_equal(max(blends_of(run_round(study))$water), 0)
  table <- suppressMessages(as.data.frame(study))
  expect_equal(as.vector(tapply(table$tea, table$round, max) > 0), c(FALSE, FALSE, TRUE))
  expect_equal(nrow(as.data.frame(study, table = "batches")), 18)
})

test_that("a polynomial has a vague prior for as long as it needs one", {
  model <- scheffe_model(c("juice", "sugar", "water"), 2)
  study <- local_study(model = model, n_batches = 4, n_respondents = 40)
  expect_no_warning(run_round(study))
  expect_note(fit <- fit_choices(study), "prior_vague")
  expect_same_fit(fit, fit_choices(plain_round(study, 1, model), model, prior = prior_vague(model)))
  run_round(study, n_batches = 8)
  expect_null(fit_choices(study)$arguments$prior)
})

test_that("a printout says what to do next", {
  study <- local_study(measure = "brix")
  withr::local_dir(dirname(study$folder))
  said <- function() gsub("\\s+", " ", paste(capture.output(print(study)), collapse = " "))
  expect_match(said(), "Study in juice .* Next: next_round")
  plan_quietly(study)
  expect_match(said(), "Type its answers into juice/round-1/answers.csv")
  expect_draws(plot(study, engine = "ggplot2"))
  type_answers(study, 1)
  expect_match(said(), "lab.csv has no brix yet. Next: best_mixture.*plans round 2")
  expect_output(print(summary(study)), "most preferred mixture")
  expect_draws(plot(study, engine = "ggplot2"))
  expect_draws(plot(study, type = "rounds", engine = "ggplot2"))
  edit_sheet(study, 1, "answers.csv", function(table) within(table, chosen[3] <- "z"))
  expect_match(said(), "mend this.*round-1/answers.csv.*Row 4")
})

test_that("a trial of the settings says nothing of how its made-up people differ", {
  local_value("misses_differences", function(fit) !is.null(fit$difference))
  expect_refusal(local_study(products = 2), "same best blend")
})
