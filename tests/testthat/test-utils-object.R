saved <- readRDS(stored("objects.rds"))

test_that("objects of format 1 print, and give the numbers that they gave", {
  for (object in saved) {
    expect_output(print(object))
  }
  expect_equal(design_criteria(saved$design)$D, saved$design$value)
  expect_equal(design_power(saved$design)[names(saved$power)], unclass(saved$power))
  expect_equal(predict(saved$fit, saved$optimum$mixture)$utility, saved$optimum$utility)
  losses <- log(model_efficiencies(saved$runs)$value)
  expect_equal(mean(losses), saved$runs$value, tolerance = 1e-3)
})

test_that("objects of format 1 can start new work", {
  design <- choice_design(
    saved$model, saved$prior, 10, 2, saved$criterion,
    rules = saved$rules, n_starts = 1, seed = 1, control = search_control(start = saved$design)
  )
  expect_lte(design$value, saved$design$value + 1e-9)
  for (prior in saved[c("uniform", "point", "sample")]) {
    expect_gt(choice_design(scheffe_model(3, 1), prior, 2, control = saved$control)$value, 0)
  }
  expect_equal(scheffe_model(saved$region, 1, no_choice = TRUE)$terms, saved$model$terms)
})

test_that("files of format 1 hold what the objects hold", {
  design <- read_design(stored("choice-design.csv"), saved$model)
  expect_identical(as.data.frame(design), as.data.frame(saved$design))
  runs <- read_design(stored("measured-design.csv"), saved$runs$model)
  expect_identical(as.array(runs), as.array(saved$runs))
  answers <- read_choices(stored("simulated-answers.csv"), saved$model)
  expect_equal(coef(fit_choices(answers, saved$model, firth = TRUE)), coef(saved$fit))
})

test_that("objects with the elements that format 1 gained keep their meaning", {
  added <- readRDS(stored("added.rds"))
  for (object in added) {
    expect_output(print(object))
  }
  expect_equal(design_criteria(added$open)$I, added$open$value, tolerance = 0.02)
  again <- design_regret(added$best, n_respondents = 40)
  expect_equal(again$regret / mean(c(added$regret$regret, added$best$value)), 1, tolerance = 0.05)
  expect_equal(design_power(added$best)$assurance, added$power$assurance, tolerance = 0.02)
  expect_equal(summary(added$vague)$intervals, added$summary$intervals, tolerance = 0.02)
  design <- choice_design(
    added$best$model, added$vague, 8, 2, added$criterion,
    n_starts = 1, seed = 2, control = added$control
  )
  expect_equal(design$value / added$best$value, 1, tolerance = 0.15)
})

test_that("stored objects for people who differ keep their meaning", {
  tastes <- readRDS(stored("tastes.rds"))
  for (object in tastes) {
    expect_output(print(object))
  }
  expect_equal(design_criteria(tastes$design)$D, tastes$design$value, tolerance = 1e-3)
  expect_equal(
    design_criteria(tastes$design, tastes$segments)$D, tastes$design$value,
    tolerance = 1e-3
  )
  range <- best_mixture(tastes$classes, 5, products = 2)
  expect_equal(range$mixture, tastes$range$mixture, tolerance = 1e-4)
  expect_equal(dim(coef(tastes$random, by = "respondent")), c(40, 5))
  expect_equal(as_prior(tastes$random)$parameters, tastes$mixed$parameters)
})

recipes <- readRDS(stored("recipes.rds"))

test_that("a stored region keeps its unit, its equality, its levels and its earlier region", {
  for (object in recipes) {
    expect_output(print(object))
  }
  corners <- unname(as.matrix(region_vertices(recipes$region)))
  expect_equal(corners[order(corners[, 1], corners[, 2]), ], rbind(
    c(50, 98, 40, 10, 2), c(50, 148, 0, 0, 2), c(148, 0, 40, 10, 2), c(198, 0, 0, 0, 2)
  ))
  runs <- suppressMessages(mixture_design(recipes$model, 9, seed = 1, control = quickly()))
  table <- as.data.frame(runs)
  expect_equal(unlist(table[1, -1]), c(30, 143, 20, 5, 2, 70), ignore_attr = TRUE)
  expect_true(all(table$juice[-1] >= 50 & table$heat[-1] %in% c(60, 70, 90)))
  wider <- list(juice = 0, water = 98, sugar = 80, acid = 20, salt = 2, heat = 65)
  expect_equal(as.data.frame(as_mixture_design(list2DF(wider), recipes$model))$sugar, 80)
})

test_that("stored rules still bind, and a design made with them keeps its value", {
  expect_equal(design_criteria(recipes$design)$D, recipes$design$value)
  table <- as.data.frame(choice_design(
    recipes$design$model, 0.3, 8, 2, "D",
    rules = recipes$rules, seed = 2, control = quickly()
  ))
  expect_true(all(table$x1 %in% (0:4 / 4) & table$heat %in% seq(160, 200, 10)))
  expect_lte(max(rowSums(table[c("x1", "x2", "x3")] > 0)), 2)
  expect_lte(nrow(unique(table[3:6])), 5)
  expect_equal(table$heat[table$alternative == 1], table$heat[table$alternative == 2])
})

test_that("stored fits keep their data, and a stored optimum its limits", {
  north <- recipes$groups$data$site == "north"
  apart <- fit_choices(recipes$groups$data[north, ], recipes$groups$model)
  expect_equal(fitted(recipes$groups)[north], fitted(apart))
  expect_equal(coef(update(recipes$groups)), coef(recipes$groups))

  plain <- lm(y ~ 0 + (x1 + x2 + x3)^2, recipes$measured$data)
  expect_equal(residuals(recipes$measured), residuals(plain), ignore_attr = TRUE)
  expect_equal(coef(update(recipes$measured)), coef(recipes$measured))
  grid <- subset(expand.grid(x1 = 1:6 * 10, x2 = 1:18 * 10), x1 + x2 < 200)
  best <- max(predict(plain, transform(grid, x3 = 200 - x1 - x2)))
  expect_equal(recipes$limited$utility, best)
  expect_equal(predict(recipes$limited$fit, recipes$limited$mixture)$utility, best)
  expect_equal(recipes$limited$cost, best_mixture(recipes$measured, 2)$utility - best)
})

test_that("a fit without its data says so, and can be fitted again", {
  for (method in list(fitted, residuals, simulate, update)) {
    expect_refusal(method(saved$fit), "without its data")
  }
  answers <- read_choices(stored("simulated-answers.csv"), saved$model)
  expect_equal(coef(update(saved$fit, data = answers)), coef(saved$fit))
})

test_that("an object from a later version is refused", {
  saved$design$format_version <- format_version + 1L
  expect_refusal(design_criteria(saved$design), "later version")
})

test_that("a stored smooth model, its design and its fits still give their numbers", {
  smooth <- readRDS(stored("smooth.rds"))
  for (name in c("fit", "segments", "measured", "steadied")) {
    expect_equal(
      predict(smooth[[name]], smooth$blends), smooth$predictions[[name]], tolerance = 1e-5
    )
    expect_output(print(summary(smooth[[name]])), "The highest")
  }
  expect_equal(design_criteria(smooth$design)$I, smooth$design$value, tolerance = 1e-3)
  expect_equal(best_mixture(smooth$fit, 5)$utility, smooth$best$utility, tolerance = 1e-5)
  expect_s3_class(choice_design(smooth$design$model, smooth$prior, 2, seed = 1), "mixchoice_design")
})

test_that("a stored round, its plan and its app's file go on to the next fit", {
  kept <- readRDS(stored("rounds.rds"))
  expect_output(print(kept$round), "If you stop now")
  expect_output(print(kept$plan), kept$plan$fingerprint)
  answers <- suppressMessages(read_choices(stored("tasting-log.csv"), kept$round$model, kept$plan))
  expect_equal(answers, kept$answers)
  fit <- fit_choices(list(kept$round$round$fit$data, answers), kept$round$model)
  expect_identical(count_rounds(fit), 2L)
  again <- design_regret(kept$round, n_respondents = 20)
  expect_equal(again$regret / kept$round$value, 1, tolerance = 0.3)
})

test_that("stored limits, desirabilities and fits with random effects still give their numbers", {
  kept <- readRDS(stored("responses.rds"))
  expect_equal(predict(kept$mixed, kept$best$mixture, interval = "prediction"), kept$predicted)
  again <- best_mixture(kept$reduced, 5, subject_to = kept$best$subject_to, rules = kept$rules)
  expect_equal(again$responses, kept$best$responses, tolerance = 1e-3)
  expect_equal(best_mixture(kept$wishes, 5)$utility, kept$desirable$utility, tolerance = 1e-4)
  for (object in c(kept[c("mixed", "reduced", "best", "desirable", "rules")], kept$wishes)) {
    expect_output(print(object))
  }
})

test_that("a stored optimum keeps the narrower region that it was sought in", {
  kept <- readRDS(stored("capped.rds"))
  again <- best_mixture(kept$fit, 5, region = kept$region)
  expect_equal(again$mixture, kept$mixture, tolerance = 1e-4)
  expect_equal(kept$mixture$mango, 90)
  expect_output(print(kept))
})

test_that("stored logs of tied ranks and of ratings open, and their tasting goes on", {
  kept <- readRDS(stored("tastings.rds"))
  read <- function(file, plan) suppressMessages(read_choices(file, kept$model, plan))
  ranks <- read(stored("tasting-ranks.csv"), kept$ranked)
  given <- lapply(strsplit(kept$answer[kept$status == "answered"], " "), as.integer)
  expect_equal(
    ranks$chosen[order(ranks$respondent, ranks$trial, ranks$position)],
    unlist(lapply(given, rank, ties.method = "min"))
  )
  file.copy(stored("tasting-ranks.csv"), copy <- withr::local_tempfile())
  app <- local_tasting(kept$ranked, copy)
  expect_equal(app$store$ledger$status, kept$status)
  organiser <- signed_in(app)
  for (form in undo_forms(organiser())) organiser(form)
  first <- c("1 2 4 4", "3 3 2 4", "4 3 2 1", "2 2 2 2", "1 2 3 4", "4 1 1 4", "2 1 3 4", "")
  expect_equal(local_tasting(kept$ranked, copy)$store$ledger$answer, first)
  expect_equal(nrow(read(copy, kept$ranked)), 28)

  ratings <- stored("tasting-ratings.csv")
  expect_setequal(read(ratings, kept$rated)$rating, c(7.5, 0, 100))
  expect_output(print(kept$rated), "6 of 200 each")
  folder <- withr::local_tempdir()
  write_tasting(kept$rated, folder)
  remade <- function(scale) tasting_plan(kept$rated_design, 2, scale = scale, seed = 1)
  expect_caution(again <- read(ratings, remade(0:100)), "answered from 0 to 100")
  expect_equal(again, read(ratings, kept$rated))
  expect_refusal(write_tasting(remade(1:5), folder), "does not belong to this plan")
  expect_note(write_tasting(remade(0:100), folder), "left as it is")
  file.copy(ratings, copy, overwrite = TRUE)
  expect_refusal(
    local_tasting(replace(kept$rated, "scale", list(1:5)), copy),
    "Taster 1, question 1. Row 3 .* outside the plan's scale of 1 to 5"
  )
})

test_that("a stored log with further questions and named voids gives its answers", {
  kept <- readRDS(stored("questions.rds"))
  answers <- suppressMessages(read_choices(stored("tasting-questions.csv"), kept$model, kept$plan))
  expect_equal(answers, kept$answers)
  expect_output(print(kept$plan), "sweetness from -1 to 1.*30 ml")
})

test_that("stored rounds in batches, and fits to panels, go on working", {
  kept <- readRDS(stored("panels.rds"))
  for (name in c("ranked", "rated")) {
    round <- kept[[name]]
    expect_output(print(round), "make these 6 batches")
    expect_equal(tasting_plan(round, seed = 1)$sheet$mixture, as.vector(round$servings))
    expect_equal(design_regret(round, n_respondents = 24)$regret, round$value, tolerance = 0.2)
  }
  for (name in names(kept$fits)) {
    fit <- kept$fits[[name]]
    expect_equal(predict(fit, kept$blends), kept$predicted[[name]])
    expect_equal(fitted(fit), kept$fitted[[name]])
    expect_output(print(summary(fit)), "Batches:.*\\(carry-over\\)")
    expect_s3_class(next_round(fit, n_batches = 4, products = 1, seed = 1), "mixchoice_round")
  }
})

test_that("stored savings, confirmations, passes and changed regions go on working", {
  kept <- readRDS(stored("savings.rds"))
  for (object in kept[names(kept) != "predicted"]) {
    expect_output(print(object))
  }
  best <- kept$best
  expect_equal(predict(kept$passes, best$mixture), kept$predicted)
  expect_equal(blend_tolerances(best)$recipe, unname(unlist(best$mixture)))
  expect_equal(confirmation_test(best)$n_respondents, kept$test$n_respondents)
  expect_equal(confirm_blend(kept$test, c(new = 70, current = 50)), kept$verdict)
  expect_equal(
    design_regret(kept$round, n_respondents = 60)$regret, kept$round$value, tolerance = 0.2
  )
  for (object in kept[c("best", "front")]) {
    expect_s3_class(plot(object), "ggplot")
  }
  design <- mixture_design(smooth_model(kept$region), 6, rules = kept$rules, n_starts = 1, seed = 1)
  expect_true(with(blends_of(design), all(old == 0 & a * b == 0 & c * d == 0)))
})

test_that("stored split plots, covariates and wide files go on working", {
  kept <- readRDS(stored("people.rds"))
  for (object in kept[c("plots", "shifted", "segmented", "smooth", "best")]) {
    expect_output(print(object))
  }
  expect_equal(design_criteria(kept$plots)$I, kept$plots$value)
  for (name in names(kept$predicted)) {
    expect_equal(predict(kept[[name]], kept$blends), kept$predicted[[name]])
  }
  answers <- suppressMessages(read_choices(stored("wide-survey.csv"), kept$shifted$model))
  expect_equal(answers[names(kept$answers)], kept$answers)
})
