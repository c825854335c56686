# The configure script, on a copy of its inputs and with a mock toolchain.

skip_on_os("windows")
roots <- test_path("..", "..", c(".", file.path("00_pkg_src", "mixchoice")))
root <- normalizePath(roots[file.exists(file.path(roots, "tools", "configure.R"))])[1]
skip_if(is.na(root), "the sources are not at hand")

configure <- function(makevars, has_target, ..., cfg = "") {
  withr::local_dir(withr::local_tempdir())
  for (folder in c("src", "bin", "target lib")) dir.create(folder)
  inputs <- c("DESCRIPTION", paste0(makevars, ".in"))
  file.copy(file.path(root, inputs), inputs)
  for (tool in c("cargo", "rustc")) {
    script <- 'if [ "$1" = --version ]; then echo %s 1.99.0; else echo "%s/target lib"; fi'
    features <- sprintf("if [ \"$2\" = cfg ]; then echo '%s'; exit; fi", cfg)
    writeLines(c("#!/bin/sh", features, sprintf(script, tool, getwd())), file.path("bin", tool))
    Sys.chmod(file.path("bin", tool), "755")
  }
  if (has_target) file.create("target lib/libstd-0123.rlib")
  withr::local_path(file.path(getwd(), "bin"))
  withr::local_envvar(R_TESTS = "", CARGO_TARGET_DIR = NA)
  args <- c("--vanilla", shQuote(file.path(root, "tools", "configure.R")), makevars, ...)
  said <- suppressWarnings(system2(file.path(R.home("bin"), "Rscript"), args, TRUE, TRUE))
  list(said = said, made = if (file.exists(makevars)) readLines(makevars))
}

test_that("a build for Windows stops at once without Rust's GNU target, and names the cure", {
  result <- configure("src/Makevars.win", has_target = FALSE)
  expect_equal(attr(result$said, "status"), 1)
  expect_match(result$said, "rustup target add \\w+-pc-windows-gnu", all = FALSE)
  expect_null(result$made)
})

test_that("with that target, or elsewhere, every blank of the template is filled", {
  made <- configure("src/Makevars.win", has_target = TRUE)$made
  expect_match(made, "--target \\w+-pc-windows-gnu", all = FALSE)
  expect_false(any(grepl("@[A-Z_]+@", made)))
  expect_match(configure("src/Makevars", has_target = FALSE)$made, "bin/cargo", all = FALSE)
})

test_that("further kernels are asked for only where the processor needs them", {
  flags <- function(cfg) configure("src/Makevars", TRUE, cfg = cfg)$made
  expect_match(flags('target_feature="sse2"'), "--features portable", all = FALSE)
  expect_false(any(grepl("--features", flags('target_feature="avx2"'))))
  expect_match(flags('target_feature="avx512f"'), "--features avx512", all = FALSE)
  expect_false(any(grepl("portable", flags('target_arch="aarch64"'))))
})

test_that("a build for another processor compiles for it, and links what that gave", {
  hosts <- c(
    `aarch64-apple-darwin20` = "aarch64-apple-darwin",
    `arm64-apple-darwin23` = "aarch64-apple-darwin",
    `x86_64-apple-darwin20` = "x86_64-apple-darwin",
    `riscv64-linux-musl` = "riscv64-unknown-linux-musl"
  )
  for (host in names(hosts)) {
    made <- configure("src/Makevars", TRUE, "--build=other", paste0("--host=", host))$made
    expect_match(made, paste0("--target ", hosts[[host]], " "), all = FALSE)
    expect_match(made, paste0("^LIBDIR = .*/", hosts[[host]], "/release$"), all = FALSE)
    # Apple's linker knows none of GNU's flags.
    expect_equal(any(grepl("--gc-sections", made)), grepl("linux", host))
  }
})

test_that("a build for another platform stops at once if Rust cannot compile for it", {
  lacking <- configure("src/Makevars", FALSE, "--host=aarch64-apple-darwin20")
  expect_match(lacking$said, "rustup target add aarch64-apple-darwin`", all = FALSE)
  expect_false(any(grepl("Rtools", lacking$said)))
  unknown <- configure("src/Makevars", TRUE, "--host=wasm32-unknown-emscripten")
  expect_match(unknown$said, "cannot be cross-compiled for wasm32", all = FALSE)
  expect_null(c(lacking$made, unknown$made))
})

test_that("a host that is the building machine needs no target", {
  skip_on_os("mac")
  made <- configure("src/Makevars", FALSE, "--build=sparc-solaris", "--host=sparc-solaris")$made
  expect_false(any(grepl("--target ", made)))
  expect_match(made, "^LIBDIR = rust/target/release$", all = FALSE)
})
