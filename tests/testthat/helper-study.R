# Studies in a temporary folder, with simulated people who type their answers in.

study_liking_at <- function(blends) -4 * sqrt((blends$juice - 0.5)^2 + (blends$sugar - 0.2)^2)

small_model <- function(...) {
  smooth_model(c("juice", "sugar", "water"), ...)
}

local_study <- function(..., model = small_model(), frame = parent.frame()) {
  folder <- file.path(withr::local_tempdir(.local_envir = frame), "juice")
  settings <- list(n_batches = 6, n_cups = 4, n_respondents = 12, answer = "rank", seed = 1)
  given <- list(...)
  do.call(mixture_study, c(list(folder, model), replace(settings, names(given), given)))
}

in_round <- function(study, k, name) {
  file.path(study$folder, paste0("round-", k), name)
}

edit_sheet <- function(study, k, name, change) {
  path <- in_round(study, k, name)
  table <- change(read.csv(path, check.names = FALSE))
  write.csv(table, path, row.names = FALSE, na = "")
  invisible(table)
}

# Fills in the entry sheet of round `k` for these `people`, without the package's own simulation.
type_answers <- function(study, k, liking = study_liking_at, people = 1:1e4, seed = k) {
  plan <- readRDS(in_round(study, k, "plan.rds"))
  sheet <- plan$sheet
  felt <- liking(sheet) - withr::with_seed(seed, log(rexp(nrow(sheet))))
  ranks <- ave(-felt, sheet$respondent, sheet$trial, FUN = rank)
  answers <- switch(plan$answer,
    rank = ranks, choice = 1 * (ranks == 1), rating = pmin(9, pmax(1, round(6 + felt))),
    best_worst = ifelse(ranks == 1, "best", ifelse(ranks == max(ranks), "worst", ""))
  )
  edit_sheet(study, k, "answers.csv", function(table) {
    table[[if (plan$answer == "rating") "rating" else "chosen"]] <-
      replace(answers, !sheet$respondent %in% people, NA)
    table
  })
}

plan_quietly <- function(study, ...) {
  suppressMessages(next_round(study, ...))
}

# Plans the next round, and answers it.
run_round <- function(study, ..., liking = study_liking_at) {
  design <- plan_quietly(study, ...)
  type_answers(study, length(dir(study$folder, "^round-")), liking)
  invisible(design)
}

# The answers of a round, read without the study.
plain_round <- function(study, k, model = small_model()) {
  suppressMessages(read_choices(
    in_round(study, k, "answers.csv"), model, key = readRDS(in_round(study, k, "plan.rds"))
  ))
}

# The recipes of a lab sheet's planned amounts, in shares.
lab_shares <- function(lab) {
  amounts <- lab[endsWith(names(lab), "_planned")]
  setNames(amounts / rowSums(amounts), sub("_planned", "", names(amounts)))
}

folder_state <- function(folder) {
  files <- dir(folder, recursive = TRUE)
  setNames(unname(tools::md5sum(file.path(folder, files))), files)
}

expect_same_fit <- function(fit, plain, tolerance = 1e-6) {
  blends <- sample_region(plain$model$region, 10, seed = 1)
  expect_equal(predict(fit, blends), predict(plain, blends), tolerance = tolerance)
}

report_of <- function(x, ...) {
  file <- withr::local_tempfile(fileext = ".html")
  suppressMessages(write_report(x, file, ...))
  paste(readLines(file, encoding = "UTF-8"), collapse = "\n")
}

# The words of some HTML. With `front`, those of the first page alone.
report_words <- function(html, front = FALSE) {
  html <- sub("(?s).*<body>", "", html, perl = TRUE)
  html <- if (front) sub("(?s)</div>.*", "", html, perl = TRUE) else html
  gsub("&#39;", "'", gsub("&quot;", "\"", gsub("\\s+", " ", gsub("<[^>]*>", " ", html))))
}
