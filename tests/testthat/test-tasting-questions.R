model <- scheffe_model(juice_region(), 1)

# What read_choices() makes of the first taster's first answer, in serving order; NULL if the app
# asks again.
recorded <- function(plan, ..., own = model) {
  app <- local_tasting(plan)
  if (ask(app, form = next_form(app, 1, ...))$status == 303) {
    answers <- suppressMessages(read_choices(app$store$path, own, plan))
    answers$rating %||% answers$chosen[order(answers$position)]
  }
}

test_that("every kind of answer reaches read_choices(), and an impossible one is asked again", {
  pairs <- tasting_plan(recurring_design(2), 2, ties = TRUE, seed = 1)
  expect_equal(recorded(pairs, pick = 3), c(1, 1))
  expect_null(recorded(pairs, pick = 4))
  expect_null(recorded(pairs))
  none <- scheffe_model(juice_region(), 1, no_choice = TRUE)
  expect_equal(
    recorded(tasting_plan(recurring_design(2, model = none), 2), pick = 3, own = none), c(0, 0, 1)
  )

  triples <- function(...) tasting_plan(recurring_design(2, 3), 2, ..., seed = 1)
  expect_equal(recorded(triples(answer = "rank"), rank1 = 2, rank2 = 3, rank3 = 1), c(2, 3, 1))
  expect_null(recorded(triples(answer = "rank"), rank1 = 2, rank2 = 2, rank3 = 1))
  expect_equal(
    recorded(triples(answer = "rank", ties = TRUE), rank1 = 2, rank2 = 1, rank3 = 1), c(3, 1, 1)
  )
  expect_equal(recorded(triples(answer = "best_worst"), best = 3, worst = 1), c(-1, 0, 1))
  expect_null(recorded(triples(answer = "best_worst"), best = 3, worst = 3))

  rated <- function(scale) tasting_plan(rated_design(3), 2, scale = scale, seed = 1)
  expect_equal(recorded(rated(-3:3), pick = 2), -2)
  expect_equal(recorded(rated(0:100), rating = 37.5), 37.5)
  expect_null(recorded(rated(0:100), rating = 101))
})

test_that("no page that a taster can reach has a recipe, or runs a user's text", {
  plan <- tasting_plan(recurring_design(2), 1, sets_per_sitting = 1, seed = 1)
  app <- local_tasting(plan, question = "<script>x</script>", labels = c(unsaved = "\"><b>"))
  ask(app, form = next_form(app, 1, pick = 1))
  queries <- c(
    "", "taster=1", "taster=1&go=2", "taster=<b>", "taster=%ff%00%", "organiser",
    "organiser&download=log"
  )
  pages <- paste(vapply(queries, function(query) ask(app, query)$content, ""), collapse = "")
  secrets <- c(
    "mango", "lemon", "Mixture", "answer,", sprintf("%.2f", plan$sheet$mango), "<script>x", "<b>",
    "http"
  )
  expect_false(any(vapply(secrets, grepl, NA, pages, fixed = TRUE)))
  expect_match(pages, "take a break.*2 / 2.*no taster with that number")
})

test_that("every pattern of ranks that the app takes is read by its order", {
  patterns <- unname(as.matrix(expand.grid(rep(list(1:4), 4))))
  if (!is_long_run()) {
    patterns <- patterns[!apply(patterns, 1, is.unsorted), c(3, 1, 4, 2)]
  }
  plan <- tasting_plan(
    recurring_design(1, 4), nrow(patterns), answer = "rank", ties = TRUE, seed = 1
  )
  app <- local_tasting(plan)
  for (k in seq_len(nrow(patterns))) {
    ask(app, form = next_form(app, k, setNames(patterns[k, ], paste0("rank", 1:4))))
  }
  typed <- transform(entry_sheet(plan), chosen = c(t(patterns)))
  download <- signed_in(app)(query = "organiser&download=answers")$content
  for (file in list(app$store$path, typed, withr::local_tempfile(lines = download))) {
    answers <- read_choices(file, model, plan)
    expect_equal(
      answers$chosen[order(answers$respondent, answers$position)],
      c(apply(patterns, 1, rank, ties.method = "min"))
    )
  }
  expect_equal(fit_choices(answers, model)$n_respondents, nrow(patterns))
  expect_refusal(
    read_choices(transform(typed, chosen = c(2, 2, 3, NA)), model, plan), "skips a rank"
  )
  expect_refusal(read_choices(transform(typed, chosen = c(2, 2, 3, 1))[-4, ], model, plan), "skips")
})

# A random field for a scale, which may be off it, and the number that it stands for.
random_point <- function(name, scale) {
  if (length(scale) <= 11) {
    point <- sample(length(scale) + 1, 1, prob = c(rep(20, length(scale)), 1))
    return(list(field = setNames(point, name), value = unname(scale[point])))
  }
  value <- sample(c(round(runif(20, min(scale), max(scale)), 2), range(scale), -99, 1e4), 1)
  text <- chartr(".", sample(c(".", ",", "\u066b"), 1), format(value, scientific = FALSE))
  list(field = setNames(text, name), value = if (value >= min(scale) && value < 1e4) value else NA)
}

# A random answer to `n` options, and what `chosen` should be. That has NA if it is impossible.
random_answer <- function(plan, n) {
  picks <- sample(n + (plan$answer == "choice"), n, replace = runif(1) < 0.5)
  switch(plan$answer,
    rating = random_point(if (length(plan$scale) > 11) "rating" else "pick", plan$scale),
    choice = list(
      field = c(pick = picks[[1]]),
      value = if (picks[[1]] <= n) 1 * (1:n == picks[[1]]) else rep(if (plan$ties) 1 else NA, n)
    ),
    rank = list(
      field = setNames(picks, paste0("rank", 1:n)),
      value = if (plan$ties || !anyDuplicated(picks)) rank(picks, ties.method = "min") else NA
    ),
    best_worst = list(
      field = c(best = picks[[1]], worst = picks[[2]]),
      value = if (picks[[1]] != picks[[2]]) (1:n == picks[[1]]) - (1:n == picks[[2]]) else NA
    )
  )
}

test_that("whatever the app accepts is read back as it was given, and nothing else is accepted", {
  withr::local_seed(1)
  scales <- list(1:9, sweetness, 0:100, -100:100, c(`3` = 1, `2` = 2, `1` = 3), c(0.5, 0.25, 1e-5))
  none <- scheffe_model(juice_region(), 1, no_choice = TRUE)
  kinds <- list(
    list(recurring_design(2), ties = TRUE), list(recurring_design(2, 3, model = none)),
    list(recurring_design(2, 4), answer = "rank"),
    list(recurring_design(2, 3), answer = "best_worst"),
    list(recurring_design(2, 3, model = none), answer = "rank", ties = TRUE),
    list(recurring_design(2, model = none), answer = "best_worst")
  )
  kinds <- c(kinds, lapply(scales, function(scale) list(rated_design(3), scale = scale)))
  for (kind in rep(kinds, repetitions(12, 1))) {
    questions <- sample(scales[-5], sample(0:2, 1))
    names(questions) <- c("s\u00fc\u00df (JAR)", "=thick")[seq_along(questions)]
    plan <- do.call(tasting_plan, c(kind, list(n_respondents = 3, questions = questions)))
    app <- local_tasting(plan)
    given <- NULL
    while (!is.na(place <- match("open", app$store$ledger$status))) {
      cups <- plan$sheet[app$store$ledger$rows[[place]], ]
      real <- which(!is.na(cups$code))
      main <- random_answer(plan, nrow(cups))
      further <- lapply(seq_along(questions), function(k) {
        lapply(paste0("q", k, "_", real), random_point, questions[[k]])
      })
      parts <- c(list(main), unlist(further, recursive = FALSE))
      form <- next_form(app, cups$respondent[[1]], unlist(lapply(parts, `[[`, "field")))
      is_possible <- !anyNA(unlist(lapply(parts, `[[`, "value")))
      expect_equal(ask(app, form = form)$status, if (is_possible) 303 else 422)
      values <- lapply(further, function(x) vapply(x, `[[`, 1, "value")[seq_len(nrow(cups))])
      given <- rbind(given, if (is_possible) do.call(cbind, c(list(main$value), values)))
    }
    download <- signed_in(app)(query = "organiser&download=answers")$content
    writeBin(charToRaw(download), copy <- withr::local_tempfile())
    for (file in c(app$store$path, copy)) {
      read <- suppressMessages(read_choices(file, kind[[1]]$model, plan))
      read <- read[order(read$respondent, read$trial, read$position), answer_columns(plan)]
      expect_equal(as.matrix(read), given, ignore_attr = TRUE)
    }
  }
})
