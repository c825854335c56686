test_that("a design comes back identical, whatever its names", {
  names <- c("=1+1", "cr\u00e8me, \"extra\"", "'@home")
  region <- mixture_region(
    names, 0.1, process = list(`-heat` = c(-1e-3, 1e6), pack = c("+1", "007", "a;b"))
  )
  model <- scheffe_model(region, 1)
  table <- cbind(choice_set = rep(1:20, each = 2), sample_region(region, 40, seed = 1))
  file <- withr::local_tempfile(fileext = ".csv")
  blocked <- block_design(as_choice_design(table, model), 3, seed = 1)
  for (design in list(blocked, as_mixture_design(table, model))) {
    write_design(design, file)
    expect_identical(expect_silent(read_design(file, model)), design)
  }
  cells <- unlist(read.csv(file, header = FALSE, colClasses = "character", encoding = "UTF-8"))
  expect_false(any(grepl("^[=+@]|^-h", cells)))
})

test_that("a write that fails leaves the old file and nothing else", {
  folder <- withr::local_tempdir()
  file <- file.path(folder, "design.csv")
  write_design(data.frame(a = 1), file)
  failing <- write_whole
  environment(failing) <- rlang::env(environment(write_whole), writeBin = function(bytes, path) {
    base::writeBin(bytes[1:2], path)
  })
  expect_refusal(failing(charToRaw("b\n2\n"), file, NULL), "unchanged: the disk is full")
  expect_equal(readLines(file), c("a", "1"))
  expect_equal(dir(folder, all.files = TRUE, no.. = TRUE), "design.csv")
  expect_refusal(
    write_design(data.frame(a = 1), file.path(folder, "no", "a.csv")), "does not exist"
  )
})

test_that("a line feed and full-width signs cannot start a formula, and come back as they were", {
  notes <- c("\n=1+1", paste0(c("\uff1d", "\uff0b", "\uff0d", "\uff20", "'\uff1d"), "1"))
  table <- cbind(as.data.frame(six_pairs), chosen = 0:1, note = notes)
  file <- write_design(table, withr::local_tempfile(fileext = ".csv"))
  expect_equal(read.csv(file, encoding = "UTF-8")$note, paste0("'", table$note))
  expect_equal(read_choices(file, pairs_model)$note, table$note)
})
