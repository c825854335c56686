test_that("the folder of format version 1 opens, and goes on", {
  file.copy(
    stored("study"), home <- withr::local_tempdir(), recursive = TRUE
  )
  study <- expect_silent(mixture_study(file.path(home, "study")))
  found <- suppressMessages(suppressWarnings(summary(study)))
  expect_equal(found$rounds$answered, c(8, 8))
  expect_equal(found$rounds$failed, c(0, 1))
  expect_equal(found$fit$n_respondents, 8 + 8 + 6)
  expect_equal(found$best$parity$margin, 0.8)
  expect_equal(found$best$responses$response, c("brix", "chance of a pass"))
  expect_equal(found$best$saving$standard, 4 * 30 + 40)
  batches <- as.data.frame(study, table = "batches")
  expect_equal(sum(!is.na(batches$brix)), 9)
  expect_equal(suppressWarnings(plan_quietly(study))$round$number, 3)
})

test_that("a folder of a later version is refused", {
  study <- local_study()
  path <- file.path(study$folder, "study.rds")
  saveRDS(replace(readRDS(path), "format_version", 2L), path)
  expect_refusal(mixture_study(study$folder), "later version")
})

test_that("a missing or damaged file is named", {
  study <- local_study(earlier = cbind(lattice_blends(2, c("juice", "sugar", "water")), brix = 1:6))
  run_round(study)
  run_round(study)
  files <- grep("html$", dir(study$folder, recursive = TRUE), value = TRUE, invert = TRUE)
  expect_length(files, 10)
  for (file in files) {
    path <- file.path(study$folder, file)
    bytes <- readBin(path, "raw", file.size(path))
    unlink(path)
    expect_refusal(fit_choices(study), paste0(file, ".* is missing"))
    cut <- if (endsWith(file, ".rds")) list(bytes[seq_len(length(bytes) / 2)])
    for (damaged in c(list(raw(), charToRaw("something else\n")), cut)) {
      writeBin(damaged, path)
      expect_refusal(fit_choices(study), file)
    }
    writeBin(bytes, path)
  }
  unlink(file.path(study$folder, "round-2"), recursive = TRUE)
  expect_caution(mixture_study(study$folder), "round-2.* is missing")
  expect_refusal(next_round(study), "round-2.* is missing.*leave_out = 2")
  update(study, leave_out = 2)
  expect_equal(fit_choices(study)$n_respondents, 12)
  expect_equal(plan_quietly(study)$round$number, 3)
})

test_that("no changed byte of a stored object goes unnoticed", {
  study <- local_study(model = scheffe_model(c("juice", "sugar", "water"), 1))
  plan_quietly(study)
  withr::local_seed(1)
  for (path in c(file.path(study$folder, "study.rds"), in_round(study, 1, "round.rds"))) {
    bytes <- readBin(path, "raw", file.size(path))
    whole <- readRDS(path)
    kind <- sub("mixchoice_", "", class(whole))
    for (at in sample(length(bytes), repetitions(200, 15))) {
      writeBin(replace(bytes, at, xor(bytes[at], as.raw(4))), path)
      expect_refusal(read_stored(path, kind, NULL, NULL), "is damaged")
    }
    writeBin(bytes, path)
    expect_identical(read_stored(path, kind, NULL, NULL), whole)
  }
})

test_that("a stored object is not parsed until the whole file has been checked", {
  path <- file.path(local_study()$folder, "study.rds")
  padding <- withr::with_seed(1, as.raw(sample(0:255, 1e5, replace = TRUE)))
  bytes <- memCompress(c(serialize(readRDS(path), NULL), padding), "xz")
  kind <- sub("mixchoice_", "", class(readRDS(path)))
  at <- length(bytes) - 100
  writeBin(replace(bytes, at, !bytes[at]), path)
  expect_refusal(read_stored(path, kind, NULL, NULL), "is damaged")
})

test_that("a sheet that was cut short gives a warning", {
  study <- local_study()
  run_round(study)
  edit_sheet(study, 1, "answers.csv", function(table) table[1:32, ])
  expect_caution(fit_choices(study), "answers.csv.* only 8 of the 12")
  edit_sheet(study, 1, "lab.csv", function(table) table[1:4, ])
  suppressWarnings(expect_caution(fit_choices(study), "lab.csv.*no row for mixtures 5 and 6"))
})

test_that("the advice for lost files restores them, and overwrites nothing that was typed", {
  study <- local_study(minimise = ~sugar, margin = 0.4)
  run_round(study)
  state <- folder_state(study$folder)
  unlink(in_round(study, 1, c("plan.rds", "lab.csv", "ballots.html")))
  write_tasting(study)
  expect_identical(folder_state(study$folder), state)
  write_tasting(study, question = "Welches schmeckt besser?")
  expect_equal(names(which(folder_state(study$folder) != state)), "round-1/ballots.html")

  unlink(file.path(study$folder, "study.rds"))
  expect_refusal(mixture_study(study$folder), "study.rds.* is missing.*The rounds are kept")
  expect_note(mixture_study(study$folder, small_model(), n_batches = 4), "takes over the 1 round")
  expect_equal(fit_choices(study)$n_respondents, 12)
})

test_that("a round that was renamed or copied is not counted twice", {
  study <- local_study()
  run_round(study)
  dir.create(file.path(study$folder, "round-2"))
  file.copy(dir(in_round(study, 1, ""), full.names = TRUE), in_round(study, 2, ""))
  expect_refusal(fit_choices(study), "round-2.* holds round 1")
})

skip_on_cran()
skip_on_os("windows")
skip_if_not_installed("callr")

# Runs `code` in a fork, which kills itself just before its `n`th call that changes a folder.
killed_at <- function(n, code) {
  job <- parallel::mcparallel({
    count <- 0
    strike <- function() {
      count <<- count + 1
      if (count == n) tools::pskill(Sys.getpid(), tools::SIGKILL)
    }
    for (name in c("writeBin", "file.rename", "dir.create", "unlink")) {
      suppressMessages(trace(name, as.call(list(strike)), print = FALSE, where = baseenv()))
    }
    code
    TRUE
  })
  !isTRUE(suppressWarnings(parallel::mccollect(job))[[1]])
}

test_that("a kill during any write leaves a study that opens whole", {
  local_value("lock_patience", 0.05)
  model <- scheffe_model(c("juice", "sugar", "water"), 1)
  original <- local_study(model = model)
  run_round(original)
  state <- folder_state(in_round(original, 1, ""))
  outcomes <- NULL
  repeat {
    file.copy(original$folder, home <- withr::local_tempdir(), recursive = TRUE)
    study <- mixture_study(file.path(home, "juice"))
    was_killed <- killed_at(length(outcomes) + 1, plan_quietly(study, n_batches = 4))
    contents <- expect_silent(read_study(mixture_study(study$folder), NULL))
    n <- length(contents$rounds)
    expect_equal(contents$settings$n_batches, c(6, 4)[[n]])
    expect_identical(folder_state(in_round(study, 1, "")), state)
    if (is_long_run() || dir.exists(file.path(study$folder, ".mixchoice-lock"))) {
      expect_equal(plan_quietly(study, n_batches = 4)$round$number, 2)
      update(study, leave_out = NULL)
      expect_length(dir(in_round(study, 2, "")), 8)
    }
    outcomes <- c(outcomes, n)
    if (!was_killed) break
  }
  expect_gt(sum(outcomes == 1), 20)
  expect_gt(sum(outcomes == 2), 3)
})

test_that("a kill while a study is made or changed leaves it whole, or not yet made", {
  local_value("lock_patience", 0.05)
  model <- scheffe_model(3, 1)
  table <- cbind(lattice_blends(2, c("x1", "x2", "x3")), brix = 1:6)
  for (n in 1:100) {
    folder <- file.path(withr::local_tempdir(), "new")
    make <- function() mixture_study(folder, model, n_batches = 4, seed = 1)
    was_killed <- killed_at(n, update(make(), earlier = table, n_cups = 2))
    contents <- read_study(make(), NULL)
    expect_length(contents$earlier, length(contents$settings$n_cups))
    if (!was_killed) break
  }
  expect_true(n > 10 && !was_killed)
})

test_that("a full disk leaves the study as it was", {
  study <- local_study()
  run_round(study)
  state <- folder_state(study$folder)
  script <- withr::local_tempfile(lines = c(
    "study <- mixchoice::mixture_study(commandArgs(TRUE))",
    "say <- function(error) cat('refused\\n')",
    "tryCatch(mixchoice::next_round(study), mixchoice_error = say)",
    "tryCatch(update(study, leave_out = 1), mixchoice_error = say)"
  ))
  # A limit on the size of files makes a write fail part of the way, as a full disk does.
  command <- paste(
    "trap '' XFSZ; ulimit -f 16;", shQuote(file.path(R.home("bin"), "Rscript")), script,
    shQuote(study$folder)
  )
  withr::local_envvar(R_LIBS = paste(.libPaths(), collapse = ":"))
  expect_equal(system(command, intern = TRUE, ignore.stderr = TRUE), c("refused", "refused"))
  expect_identical(folder_state(study$folder), state)
  expect_length(dir(study$folder, "^[.]mixchoice", all.files = TRUE), 0)
  expect_equal(plan_quietly(study)$round$number, 2)
})

test_that("two processes at once plan one round, and lose no change", {
  study <- local_study()
  together <- function(...) {
    parallel::mccollect(lapply(list(...), function(f) parallel::mcparallel(suppressWarnings(f()))))
  }
  rounds <- together(
    function() plan_quietly(study, n_batches = 4), function() plan_quietly(study, n_batches = 5)
  )
  expect_identical(rounds[[1]], rounds[[2]])
  found <- summary(study)
  expect_equal(found$rounds$batches, found$settings$n_batches)
  expect_identical(found$planned[[1]]$design, rounds[[1]])

  add <- function(numbers) {
    function() {
      for (k in numbers) {
        change_record(study$folder, function(x) replace(x, "tablets", list(c(x$tablets, k))), NULL)
      }
    }
  }
  together(add(1:15), add(16:30))
  expect_setequal(read_record(study$folder, NULL)$tablets, 1:30)
})
