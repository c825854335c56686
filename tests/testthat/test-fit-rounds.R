model <- scheffe_model(3, 2)
tables <- lapply(1:2, function(seed) {
  simulate_choices(random_pairs(model, 8, seed), c(1, 0.5, 2, -1, 1), 30, seed = seed)
})
renumbered <- function(same) {
  later <- tables[[2]]
  later$choice_set <- later$choice_set + 100
  later$respondent <- later$respondent + if (same) 0 else 100
  rbind(tables[[1]], later)
}

test_that("a list of tables is fitted as one table with its sets and people renumbered", {
  for (same in c(FALSE, TRUE)) {
    fit <- fit_choices(tables, model, cluster = TRUE, same_respondents = same)
    plain <- fit_choices(renumbered(same), model, cluster = TRUE)
    expect_equal(coef(fit), coef(plain))
    expect_equal(vcov(fit), vcov(plain))
    expect_equal(fit$n_respondents, if (same) 30 else 60)
    expect_equal(fitted(fit), fitted(plain))
    expect_equal(fit$data$round, rep(1:2, each = 480))
    expect_equal(vcov(update(fit)), vcov(fit))
    expect_equal(vcov(update(fit, data = rev(tables))), vcov(fit))
  }
  expect_equal(coef(fit_choices(tables[1], model)), coef(fit_choices(tables[[1]], model)))
})

test_that("people keep their tastes over the rounds only if they are the same people", {
  fit <- fit_choices(tables, model, random = "x1", same_respondents = TRUE)
  expect_equal(logLik(fit), logLik(fit_choices(renumbered(TRUE), model, random = "x1")))
  fit <- suppressMessages(fit_choices(tables, model, random = "x1"))
  expect_equal(rownames(coef(fit, by = "respondent"))[c(2, 10, 31)], c("1-2", "1-10", "2-1"))
})

test_that("the rounds may be typed in different ways, and a stacked table can be added to", {
  later <- setNames(tables[[2]], toupper(names(tables[[2]])))[7:1]
  later$CHOSEN <- ifelse(later$CHOSEN == 1, "x", "")
  later$CHOICE_SET <- factor(paste("set", later$CHOICE_SET))
  later$round <- "second"
  fit <- fit_choices(list(tables[[1]], later), model)
  expect_equal(coef(fit), coef(fit_choices(tables, model)))
  expect_equal(fit$data$round, rep(c(NA, "second"), each = 480))
  three <- fit_choices(list(fit$data, tables[[1]]), model)
  expect_equal(coef(three), coef(fit_choices(tables[c(1, 2, 1)], model)))
  expect_equal(count_rounds(three), 3)
})

test_that("choices go with one other kind of answer", {
  tallies <- aggregate(chosen ~ choice_set + x1 + x2 + x3, tables[[2]], sum)
  mixed <- list(tables[[1]], structure(tallies, answer = "count"))
  expect_equal(coef(fit_choices(mixed, model)), coef(fit_choices(tables, model)))
  attr(mixed[[1]], "answer") <- "rank"
  expect_refusal(fit_choices(mixed, model), "different kinds of answer")
})

test_that("a fault is named by its table and row", {
  tables[[2]]$x1[[7]] <- NA
  expect_refusal(fit_choices(tables, model), "Row 7 of table 2 of `data`")
  tables[[2]]$choice_set <- NULL
  expect_refusal(fit_choices(tables, model), "`data\\[\\[2\\]\\]` needs the column \"choice_set\"")
  expect_refusal(
    fit_choices(list(tables[[1]], 3), model), "`data\\[\\[2\\]\\]` must be a data frame"
  )
})

runs <- lapply(1:2, function(k) {
  measured_runs(sample_region(3, 12, seed = k), dome_at(c(0.5, 0.3, 0.2)), shift = 5 * k, seed = k)
})

test_that("each measured round has a level of its own, as in lm()", {
  fit <- fit_mixture(runs, model, "y")
  both <- cbind(do.call(rbind, runs), shift = rep(c(1, -1), each = 12))
  plain <- lm(y ~ 0 + (x1 + x2 + x3)^2 + shift, both)
  expect_equal(coef(fit), coef(plain)[names(coef(fit))])
  expect_equal(sigma(fit), sigma(plain))
  expect_equal(coef(update(fit, effects = character())), coef(fit))
  smooth <- best_mixture(fit_mixture(runs, smooth_model(3), "y"), 5)
  expect_lt(distance_to(smooth$mixture, c(0.5, 0.3, 0.2)), 0.05)
})

test_that("blocks are new in each round, and raters are unless they are the same", {
  rated <- lapply(runs, cbind, rater = rep(1:3, 4), block = rep(1:2, each = 6))
  both <- cbind(do.call(rbind, rated), round = rep(1:2, each = 12))
  plain <- function() {
    lm(y ~ 0 + (x1 + x2 + x3)^2 + factor(paste(round, block)) + factor(rater), both)
  }
  same <- fit_mixture(rated, model, "y", same_respondents = TRUE)
  expect_equal(residuals(same), residuals(plain()), ignore_attr = TRUE)
  expect_equal(df.residual(same), df.residual(plain()))
  both$rater <- paste(both$round, both$rater)
  new <- fit_mixture(lapply(rated, `[`, -6), model, "y")
  expect_equal(
    residuals(new), residuals(lm(y ~ 0 + (x1 + x2 + x3)^2 + rater, both)), ignore_attr = TRUE
  )
  expect_equal(residuals(fit_mixture(rated, model, "y")), residuals(plain()), ignore_attr = TRUE)
})

test_that("an ingredient may be called round", {
  named <- lapply(runs, setNames, c("round", "b", "c", "y"))
  fit <- fit_mixture(named, scheffe_model(c("round", "b", "c"), 2), "y")
  expect_equal(coef(fit), coef(fit_mixture(runs, model, "y")), ignore_attr = TRUE)
})

test_that("a round that allowed ties is not pooled with one that forced a choice", {
  model <- scheffe_model(3, 1)
  answers <- simulate_choices(choice_design(model, c(0, 0), 4, seed = 1), c(1, 0), 9, seed = 1)
  tied <- structure(transform(answers, chosen = replace(chosen, 1:2, 1)), ties = TRUE)
  expect_error(fit_choices(list(answers, tied), model), "Table 2 of `data` allowed ties")
  expect_true("(tie)" %in% names(coef(fit_choices(list(tied, tied), model))))
  expect_error(fit_choices(list(answers, answers[0, ]), model), "has no rows")
})

test_that("a round that lacks the column of positions or of weights is named", {
  full <- lapply(tables, transform, position = alternative, people = 2)
  partly <- list(full[[1]], tables[[2]])
  expect_refusal(
    fit_choices(partly, model, position = TRUE),
    "`position` needs the column \"position\" in every round, .* round 2 .* fit without `position`"
  )
  expect_refusal(
    fit_choices(rev(partly), model, weights = "people"),
    "`weights` needs the column \"people\" in every round, .* round 1 .* with 1 for each answer"
  )
  fit <- fit_choices(partly, model)
  expect_refusal(update(fit, position = TRUE), "missing or empty in round 2")
  expect_equal(coef(fit_choices(full, model, weights = "people")), coef(fit))
  expect_refusal(fit_choices(tables, model, position = TRUE), "\"position\", but `data` has")
  full[[2]]$position[[3]] <- NA
  expect_refusal(fit_choices(full, model, position = TRUE), "Row 3 of table 2 of `data` has NA")
})

test_that("a stacked table without its attributes keeps its rounds, or says that it has not", {
  through_file <- function(data) read.csv(write_design(data, withr::local_tempfile()))
  fit <- fit_mixture(runs, model, "y")
  chosen <- fit_choices(tables, model)
  rated <- fit_mixture(lapply(runs, cbind, block = rep(1:2, each = 6)), model, "y")
  for (lose in list(function(data) subset(data, TRUE), through_file)) {
    data <- lose(fit$data)
    expect_caution(fit_mixture(data, model, "y"), "rounds have no effects.*`split\\(data")
    expect_caution(fit_mixture(data, model, "y", effects = character()), "no effects")
    expect_caution(fit_mixture(list(data, runs[[1]]), model, "y"), "no effects")
    again <- expect_silent(fit_mixture(split(data, data$round), model, "y"))
    expect_equal(coef(again), coef(fit))
    expect_equal(sigma(expect_silent(update(fit, data = data))), sigma(fit))
    expect_equal(count_rounds(expect_silent(fit_mixture(lose(rated$data), model, "y"))), 2)
    expect_equal(last_panel_size(fit_choices(lose(chosen$data), model), NULL), 30)
  }
  expect_equal(count_rounds(fit_choices(transform(tables[[1]], round = choice_set), model)), 1)
})

test_that("a table without the column of people is named, and does not become one person", {
  rated <- lapply(runs, cbind, panelist = rep(1:3, 4))
  names(rated[[2]])[[5]] <- "judge"
  message <- "`data\\[\\[2\\]\\]` has no labels in \"panelist\""
  for (same in c(FALSE, TRUE)) {
    fit <- function(...) fit_mixture(rated, model, "y", same_respondents = same, ...)
    expect_refusal(fit(effects = "panelist"), message)
    expect_refusal(fit(random = "panelist"), message)
  }
  expect_refusal(fit_mixture(list(runs[[1]], cbind(runs[[2]], rater = 1:3)), model, "y"), "table 1")
  renamed <- list(cbind(runs[[1]], respondent = 1:3), cbind(runs[[2]], rater = 1:3))
  expect_refusal(fit_mixture(renamed, model, "y"), "the same name in every table")
  tables[[2]]$respondent <- NULL
  tables[[2]]$choice_set <- rep(1:240, each = 2)
  expect_refusal(fit_choices(tables, model, cluster = TRUE), "no labels in \"respondent\"")
  expect_caution(fit_choices(tables, model), "no labels in \"respondent\"")
})

test_that("people may come to any of the rounds, with the fit of lm()", {
  withr::local_seed(1)
  blends <- sample_region(3, 8, seed = 1)
  rate <- function(people) {
    rows <- merge(blends, data.frame(respondent = people))
    transform(rows, day = respondent %% 2, y = 2 * x1 + respondent %% 5 + rnorm(nrow(rows)))
  }
  panels <- list(
    list(101:106, 1:6, 1:6), list(1:4, 11:14, 1:4, 11:14), list(1:4, 4:8, 21:24, 8:10),
    list(1:6, 11:16)
  )
  for (panel in panels) {
    rated <- lapply(panel, rate)
    all <- do.call(rbind, Map(cbind, rated, round = seq_along(rated)))
    plain <- lm(y ~ (x1 + x2 + x3)^2 + factor(respondent) + factor(paste(round, day)), all)
    both <- c("respondent", "day")
    fit <- fit_mixture(rated, model, "y", effects = both, same_respondents = TRUE)
    expect_equal(residuals(fit), unname(residuals(plain)))
    expect_equal(df.residual(fit), df.residual(plain))
    smooth <- update(fit, data = rated, model = smooth_model(3), effects = "respondent")
    expect_equal(sigma(smooth), sigma(plain), tolerance = 0.1)
    expect_equal(mean(predict(smooth, blends)$utility), mean(all$y), tolerance = 0.1)
  }
})

test_that("the level of a fit to partial panels does not depend on the order of the rounds", {
  blends <- sample_region(3, 8, seed = 1)
  rate <- function(people, level) {
    transform(merge(blends, data.frame(respondent = people)), y = level + sin(x1 + respondent) / 99)
  }
  rated <- list(rate(101:130, 5), rate(1:10, 1), rate(1:10, 5))
  for (order in list(1:3, c(1, 3, 2), 3:1)) {
    for (own in list(model, smooth_model(3))) {
      fit <- fit_mixture(rated[order], own, "y", same_respondents = TRUE)
      expect_equal(predict(fit, blends)$utility, rep((30 * 5 + 10 * 3) / 40, 8), tolerance = 0.01)
    }
  }
  rated <- lapply(rated, function(x) setNames(x, sub("respondent", "id", names(x))))
  expect_caution(fit_mixture(rated, model, "y", random = "id", same_respondents = TRUE), "new in")
})

test_that("people stay apart when an early round is dropped and a new one is added", {
  three <- fit_choices(tables[c(1, 2, 1)], model)$data
  for (kept in list(subset(three, round > 1), three[three$round != 2, ])) {
    expect_equal(fit_choices(list(kept, tables[[2]]), model)$n_respondents, 90)
  }
})

test_that("a user's own column of rounds is not taken over by the labels of samples", {
  own <- transform(do.call(rbind, runs), round = rep(1:2, each = 12))
  own$sample <- paste0(own$round, "-", 1:12)
  expect_caution(fit <- fit_mixture(own, model, "y"), "no effects")
  expect_equal(sigma(fit), sigma(lm(y ~ (x1 + x2 + x3)^2, own)))
  alone <- c(runs, list(runs[[1]][c(1, 1), ]))
  expect_caution(compare_fits(fit_mixture(alone, model, "y")), "all the runs of a level")
})
