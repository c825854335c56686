model <- scheffe_model(juice_region(), 1)
plan <- tasting_plan(recurring_design(3), 4, seed = 1)
answer <- function(app, taster, pick = 1) ask(app, form = next_form(app, taster, pick = pick))
picks_in <- function(file) {
  answers <- suppressMessages(read_choices(file, model, plan))
  sort(do.call(paste, answers[answers$chosen == 1, c("respondent", "trial", "position")]))
}

test_that("a double tap, a reload and a second device count nothing twice", {
  app <- local_tasting(plan)
  form <- next_form(app, 2)
  replies <- lapply(c(2, 2, 1), function(pick) ask(app, form = c(form, pick = pick)))
  expect_equal(
    vapply(replies, function(x) x$headers$Location, ""), paste0("?taster=2", c("", "", "&already"))
  )
  expect_equal(picks_in(app$store$path), "2 1 2")
  expect_equal(read.csv(app$store$path)$event, c("start", "answer", "repeat"))
  expect_equal(next_form(app, 2)[["trial"]], "2")
})

test_that("wherever a write is cut off, what was confirmed is kept and the tasting goes on", {
  app <- local_tasting(plan)
  answer(app, 1)
  confirmed <- file.size(app$store$path)
  answer(app, 1, 2)
  bytes <- app$store$bytes
  for (n in c(0, 9, 60, confirmed:length(bytes))) {
    writeBin(bytes[seq_len(n)], app$store$path)
    again <- local_tasting(plan, app$store$path)
    answer(again, 3)
    kept <- c(if (n >= confirmed) "1 1 1", if (n >= length(bytes) - 1) "1 2 2", "3 1 1")
    expect_equal(picks_in(app$store$path), kept)
    expect_identical(readBin(app$store$path, "raw", n), bytes[seq_len(n)])
  }
})

test_that("an answer that cannot be written is not confirmed, and can be sent again", {
  skip_if_not(file.exists("/dev/full"))
  app <- local_tasting(plan)
  form <- next_form(app, 1, pick = 2)
  path <- app$store$path
  app$store$path <- "/dev/full"
  expect_message(reply <- ask(app, form = form), "No space left")
  expect_equal(reply$status, 503)
  expect_refusal(record_events(app$store, "answer", 1, "0 1"), "No space left")
  app$store$path <- path
  expect_equal(next_form(app, 1), form[1:4])
  ask(app, form = form)
  expect_equal(picks_in(path), "1 1 2")
})

test_that("a deleted file comes back, and two apps on one file agree", {
  app <- local_tasting(plan)
  answer(app, 1)
  unlink(app$store$path)
  answer(app, 1, 2)
  other <- local_tasting(plan, app$store$path)
  answer(other, 2)
  answer(app, 2, 2)
  expect_equal(picks_in(app$store$path), c("1 1 1", "1 2 2", "2 1 1", "2 2 2"))
})

test_that("another plan's file, any other file and another plan's page are refused", {
  app <- local_tasting(plan)
  other <- tasting_plan(recurring_design(3), 4, seed = 2)
  expect_refusal(local_tasting(other, app$store$path), "belongs to the tasting plan")
  expect_refusal(read_choices(app$store$path, model, other), "belongs to the tasting plan")
  sheet <- write_tasting(plan, withr::local_tempdir())[["answers.csv"]]
  expect_refusal(local_tasting(plan, sheet), "left as it is")
  ask(app, form = next_form(local_tasting(other), 1, pick = 1))
  expect_equal(read.csv(app$store$path)$event, "start")
})

test_that("a log that a spreadsheet has saved is still read", {
  app <- local_tasting(plan)
  answer(app, 4, 2)
  copy <- withr::local_tempfile(fileext = ".csv")
  write.csv2(
    transform(read.csv(app$store$path), time = "24.12.2026 10:00"), copy, row.names = FALSE
  )
  expect_equal(picks_in(copy), "4 1 2")
  expect_equal(picks_in(read.csv(app$store$path)), "4 1 2")
})

# As while Excel has the file open on Windows.
local_lock <- function(locked, frame = parent.frame()) {
  usual <- append_bytes
  refusing <- function(path, bytes) {
    if (path == locked) list(failure = "in use", is_locked = 1) else usual(path, bytes)
  }
  utils::assignInNamespace("append_bytes", refusing, "mixchoice")
  withr::defer(utils::assignInNamespace("append_bytes", usual, "mixchoice"), frame)
}

test_that("a locked file stops no tablet, loses nothing in a restart, and catches up", {
  app <- local_tasting(plan)
  path <- app$store$path
  answer(app, 1)
  local({
    local_lock(path)
    expect_note(reply <- answer(app, 2), "is locked")
    expect_equal(reply$status, 303)
    expect_match(main_text(signed_in(app)()), "is locked.*Close it without saving")
    expect_equal(picks_in(path), c("1 1 1", "2 1 1"))
    expect_caution(close_store(app$store), "still locked")
    app <<- suppressMessages(local_tasting(plan, path))
    answer(app, 2, 2)
    expect_equal(nrow(read.csv(path)), 2)
  })
  expect_note(page <- signed_in(app)(), "up to date again")
  expect_false(grepl("locked", main_text(page)) || file.exists(spare_path(path)))
  expect_equal(picks_in(read.csv(path)), c("1 1 1", "2 1 1", "2 2 2"))
})

test_that("a spare counts only where it is ahead, wherever R was killed", {
  app <- local_tasting(plan)
  path <- app$store$path
  answer(app, 1)
  before <- app$store$bytes
  answer(app, 2)
  whole <- app$store$bytes
  cuts <- c(0, 20, length(before), length(whole) - 9, length(whole))
  for (n in cuts) {
    for (files in list(c(path, spare_path(path)), c(spare_path(path), path))) {
      writeBin(whole, files[[1]])
      writeBin(whole[seq_len(n)], files[[2]])
      expect_equal(picks_in(path), c("1 1 1", "2 1 1"))
      suppressMessages(local_tasting(plan, path))
      expect_equal(picks_in(read.csv(path)), c("1 1 1", "2 1 1"))
      expect_false(file.exists(spare_path(path)))
    }
  }
})

test_that("a file that a spreadsheet saves over is set aside, and no answer is lost", {
  folder <- withr::local_tempdir()
  app <- local_tasting(plan, file.path(folder, "day.csv"))
  answer(app, 1)
  opened <- read.csv(app$store$path)
  answer(app, 2)
  write.csv2(opened, app$store$path, row.names = FALSE)
  expect_note(answer(app, 3), "saved over")
  write.csv(opened[2:1, ], app$store$path, row.names = FALSE, quote = FALSE, na = "")
  expect_note(answer(app, 4), "saved over")
  expect_equal(picks_in(app$store$path), paste(1:4, 1, 1))
  expect_setequal(dir(folder), c("day.csv", "day-changed-1.csv", "day-changed-2.csv"))
  expect_equal(read.csv2(file.path(folder, "day-changed-1.csv")), opened)
  expect_match(main_text(signed_in(app)()), "day-changed-2.csv")
})

test_that("a share without a full sync is written to, a failed sync is not, and a lock is known", {
  skip_on_cran()
  skip_if_not_installed("callr")
  skip_if(Sys.info()[["sysname"]] != "Linux" || !nzchar(Sys.which("cc")), "needs Linux and cc")
  folder <- withr::local_tempdir()
  # Each digit of FAULTS is for one call: unsupported, an input or output error, or no fault.
  writeLines(con = file.path(folder, "faults.c"), "
    #include <errno.h>
    #include <fcntl.h>
    #include <stdlib.h>
    #include <string.h>
    int fsync(int fd) {
      static int n;
      char fault = getenv(\"FAULTS\")[n++];
      errno = fault == '1' ? ENOTSUP : EIO;
      return fault == '0' ? 0 : -1;
    }
    int open64(const char *path, int flags, int mode) {
      errno = EBUSY;
      return strstr(path, \"locked.csv\") ? -1 : openat(AT_FDCWD, path, flags, mode);
    }")
  library <- file.path(folder, "faults.so")
  system2("cc", c("-w -shared -fPIC -o", shQuote(c(library, file.path(folder, "faults.c")))))
  paths <- file.path(folder, c("plain", "none", "lost", "lost later", "locked.csv"))
  results <- callr::r(
    function(paths) lapply(paths, asNamespace("mixchoice")$append_bytes, charToRaw("abc")),
    list(paths), env = c(callr::rcmd_safe_env(), LD_PRELOAD = library, FAULTS = "1011212")
  )
  expect_equal(nzchar(vapply(results, `[[`, "", "failure")), rep(c(FALSE, TRUE), 2:3))
  expect_equal(vapply(results, `[[`, 1, "is_locked"), c(0, 0, 0, 0, 1))
  expect_equal(file.size(paths), c(3, 3, 0, 0, NA))
  expect_refusal(local_tasting(plan, "/dev/null"), "Could not write")
})

test_that("a change that keeps the file's size is noticed, and mixed separators are refused", {
  app <- local_tasting(plan, file.path(withr::local_tempdir(), "day.csv"))
  answer(app, 1)
  semicolons <- chartr(",", ";", readLines(app$store$path))
  writeBin(charToRaw(paste0(semicolons, "\n", collapse = "")), app$store$path)
  expect_note(answer(app, 2), "saved over")
  expect_equal(picks_in(app$store$path), c("1 1 1", "2 1 1"))
  mixed <- withr::local_tempfile(lines = c(semicolons, tail(readLines(app$store$path), 1)))
  expect_refusal(picks_in(mixed), "Row 4 .* another separator")
})
