skip_if_not(capabilities("png"))

test_that("the first page has the recipe and the figures of the decision, in plain words", {
  region <- mixture_region(c("juice", "sugar", "water"), total = 250)
  study <- local_study(
    model = smooth_model(region, current = c(100, 100, 50)), n_respondents = 80, n_batches = 8,
    unit = "ml", minimise = ~ 2 * sugar, margin = 0.4,
    subject_to = response_limit("brix", upper = 99)
  )
  for (k in 1:2) {
    run_round(study, liking = function(blends) study_liking_at(blends[region$ingredients] / 250))
    edit_sheet(
      study, k, "lab.csv",
      function(lab) within(lab, brix <- 9 * lab_shares(lab)$sugar + mixture / 99)
    )
  }
  state <- folder_state(study$folder)
  html <- report_of(study)
  expect_identical(folder_state(study$folder), state)
  front <- report_words(html, front = TRUE)
  best <- best_mixture(study)
  amounts <- regmatches(
    front, gregexpr("(?<=juice |sugar |water )[0-9]+(?= [0-9]+ )", front, perl = TRUE)
  )[[1]]
  expect_equal(sum(as.double(amounts)), 250)
  expect_lt(max(abs(as.double(amounts) - unlist(best$mixture))), 1)
  expect_match(front, paste0("cuts cost by ", round(100 - best$mixture$sugar), "%"))
  expect_match(front, paste("about", round(100 * plogis(best$parity$difference)), "in 100 people"))
  expect_match(front, "Amounts are in ml, for 250 ml.*at most by 60 to 40.*Whether to go on")
  expect_match(
    front, paste("That takes", format_count(confirmation_test(best)$n_respondents), "people")
  )
  expect_no_match(front, "utility|regret|parity|posterior|standard error|[a-z]_[a-z]|\\bNA\\b")
  headings <- c(
    "The rounds", "Who likes what", "Limits", "What a larger or smaller saving would cost",
    "How exactly it must be made", "Checks on tasters and batches", "Warnings", "Methods"
  )
  expect_true(all(vapply(paste0("<h2>", headings), grepl, NA, html, fixed = TRUE)))
  expect_match(report_words(html), "Round 2 was planned by mixchoice [0-9.]+ with seed 2")
  expect_no_match(html, "<script|<link|src=\"(?!data:)|https?:", perl = TRUE)
  plan_quietly(study)
  expect_match(
    report_words(report_of(study, n_draws = 20), TRUE), "Wait. Round 3 has answers from only 0"
  )
})

test_that("the verdict and the advice follow the evidence", {
  front <- function(current, sd, ...) {
    report_words(report_of(measured_drink(current, sd = sd), n_draws = 100, ...), TRUE)
  }
  expect_match(front(c(0.2, 0.2, 0.6), 0.01), "We recommend this recipe.*would add little")
  expect_match(front(c(0.45, 0.27, 0.28), 0.01, at = list(juice = 0.2)), "not shown to meet")
  expect_match(front(NULL, 3), "Another round is worth holding")
  expect_match(front(NULL, 0.01, goal = "lowest"), "the lowest")
  expect_match(front(NULL, 0.01, goal = -0.5), "nearest to the target of -0.5")
  expect_match(
    front(c(0.45, 0.27, 0.28), 0.3, minimise = ~sugar, margin = 0), "Keep today's product"
  )
  limit <- response_limit(linear_drink(), upper = -5)
  expect_match(front(NULL, 0.01, subject_to = limit), "No recipe can be recommended.*Do not launch")
})

test_that("every warning is in the report, also those of a fit or an optimum made earlier", {
  runs <- measured_runs(lattice_blends(4, drink)[-1, ], drink_liking)
  runs$panelist <- rep_len(1:2, nrow(runs))
  warnings <- capture_warnings({
    fit <- fit_mixture(runs, scheffe_model(drink, 2), "y")
    best <- best_mixture(fit, 20, subject_to = response_limit(linear_drink(), upper = -5))
  })
  expect_gte(length(warnings), 2)
  file <- withr::local_tempfile(fileext = ".html")
  expect_no_warning(expect_note(write_report(best, file), "warnings, which are in the report"))
  words <- report_words(paste(readLines(file), collapse = " "))
  for (warning in warnings) {
    expect_match(words, substr(gsub("\\s+", " ", cli::ansi_strip(warning)), 1, 30), fixed = TRUE)
  }
})

test_that("ranges, segments and compromises get a report", {
  model <- scheffe_model(3, 2)
  answers <- simulate_choices(spread_design(model, 12), two_camps(), 60, seed = 1)
  words <- report_words(
    report_of(fit_choices(answers, model, segments = 2), products = 2, n_draws = 20)
  )
  expect_match(words, "These 2 products.*Product 2 is the favourite of.*Share of people")
  expect_match(report_words(report_of(fit_choices(answers, model), n_draws = 20)), "People differ")
  wishes <- list(desirability(measured_drink(NULL), -1, 0), desirability(linear_drink(), 0, 2))
  expect_match(report_words(report_of(best_mixture(wishes, 20)), TRUE), "best balance")
})

hostile <- c("<script>alert(1)</script>", "a & b {x} *y*", "cr\u00e8me \"$z$\"")

hostile_fit <- function() {
  runs <- setNames(measured_runs(lattice_blends(4, drink), drink_liking), c(hostile, "<i>y</i>"))
  fit_mixture(runs, scheffe_model(hostile, 2), "<i>y</i>")
}

test_that("users' text stays text", {
  html <- report_of(hostile_fit(), n_draws = 20, title = "</title><b>Mine", unit = "<g>")
  expect_no_match(html, "<script|<b>|<i>|<g>")
  expect_true(all(vapply(as_html(hostile), grepl, NA, html, fixed = TRUE)))
})

test_that("Word gets the same report", {
  skip_if_not(has_pandoc())
  file <- withr::local_tempfile(fileext = ".docx")
  write_report(hostile_fit(), file, n_draws = 20)
  expect_gte(sum(grepl("[.]png$", unzip(file, list = TRUE)$Name)), 2)
  path <- unzip(file, "word/document.xml", exdir = withr::local_tempdir())
  xml <- paste(readLines(path, encoding = "UTF-8", warn = FALSE), collapse = "")
  expect_match(xml, "Whether to go on.*w:type=\"page\".*Methods")
  expect_match(xml, "&lt;script&gt;alert(1)&lt;/script&gt;", fixed = TRUE)
  expect_match(xml, "a &amp; b {x} *y*", fixed = TRUE)
})

test_that("the manager's part prints on one page, for few ingredients or many", {
  skip_without_pdf()
  browser <- local_browser()
  file <- withr::local_tempfile(fileext = ".html")
  for (q in c(3, 12)) {
    model <- scheffe_model(q, 1, current = rep(1 / q, q))
    runs <- rbind(sample_region(model$region, 40, seed = 1), rep(1 / q, q))
    fit <- fit_mixture(measured_runs(runs, function(x) x$x1 + x$x2), model, "y")
    suppressMessages(write_report(fit, file, n_draws = 20, minimise = ~x1, margin = 0.1))
    for (paper in list(c(210, 297), c(215.9, 279.4))) {
      pages <- page_texts(printed_pages(browser, file, paper))
      expect_match(pages[[1]], "Whether to go on.*Each grey line.*(allowed|95%).$")
    }
  }
})

test_that("pictures are encoded as any decoder expects", {
  skip_if_not_installed("jsonlite")
  for (n in c(1:4, 256)) {
    bytes <- as.raw(rev(seq_len(n) - 1))
    expect_identical(base64(bytes), gsub("\n", "", jsonlite::base64_enc(bytes)))
  }
})

test_that("a wrong file or object is refused before any work", {
  fit <- measured_drink()
  expect_refusal(write_report(fit, "report.pdf"), "open the HTML file in a browser")
  expect_refusal(write_report(fit, file.path(tempfile(), "a.html")), "does not exist")
  expect_refusal(write_report(fit$model, "a.html"), "a study, a fit or")
  expect_refusal(write_report(fit, "a.html", margn = 1), "margin")
  expect_refusal(write_report(local_study(), "a.html"), "no answers yet")
})

test_that("the first page says how many would rather have nothing", {
  model <- scheffe_model(3, 1, no_choice = TRUE)
  answers <- simulate_choices(spread_design(model, 8), c(-1, -2, -3), 100, seed = 1)
  best <- best_mixture(fit_choices(answers, model), 20)
  expected <- paste("about", round(100 * plogis(-best$utility)), "in 100 people would rather have")
  expect_match(report_words(report_of(best), TRUE), expected)
})
