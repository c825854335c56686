test_that("the one table in a zip file is read", {
  expect_equal(suppressMessages(picks_in_fixture("export.zip")), true_picks)
  expect_refusal(picks_in_fixture("two-tables.zip"), "several tables.*Unpack it")
})

test_that("an OpenDocument file is told how to be saved", {
  expect_refusal(picks_in_fixture("answers.ods"), "Save it as CSV or as .*xlsx")
})

test_that("a damaged zip file gives its answers or the package's own error", {
  withr::local_seed(1)
  bytes <- readBin(test_path("fixtures", "export.zip"), "raw", 1e4)
  file <- withr::local_tempfile()
  for (k in seq_len(repetitions(200, 20))) {
    writeBin(damage(bytes), file)
    found <- expect_no_warning(tryCatch(
      picks_of(suppressMessages(read_choices(file, pairs_model, six_pairs))),
      mixchoice_error = function(error) true_picks
    ))
    expect_equal(found, true_picks)
  }
})
