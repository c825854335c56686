# Finds a recent enough Rust toolchain and fills in the Makevars template named on the command line.

fail <- function(problem, cure = toolchain_cure()) {
  message("\nmixchoice cannot be built: ", problem, "\n", cure, "Then install mixchoice again.\n")
  quit(status = 1)
}

toolchain_cure <- function() {
  paste0(
    "It needs cargo and rustc ", needed, " or later.\n",
    "  - With rustup: run `rustup update stable`.\n",
    "  - Without: install Rust from https://rustup.rs, or a recent cargo from your system's\n",
    "    packages (on Debian 12, `apt-get install cargo-web`).\n"
  )
}

# R is often started without rustup's folder on the PATH, so look there too.
find_tool <- function(name) {
  home <- Sys.getenv(if (windows) "USERPROFILE" else "HOME")
  folder <- file.path(Sys.getenv("CARGO_HOME", file.path(home, ".cargo")), "bin")
  paths <- c(Sys.which(name), file.path(folder, paste0(name, if (windows) ".exe")))
  path <- paths[nzchar(paths) & file.exists(paths)][1]
  if (is.na(path)) {
    fail(paste(name, "was not found."))
  }
  said <- suppressWarnings(system2(path, "--version", stdout = TRUE, stderr = TRUE))
  line <- grep(paste0("^", name, " [0-9]+[.][0-9]+"), said, value = TRUE)[1]
  if (is.na(line)) {
    fail(paste(c(paste0("`", name, " --version` did not work:"), said), collapse = "\n"))
  }
  version <- numeric_version(sub("^[a-z]+ ([0-9]+[.][0-9]+).*", "\\1", line))
  if (version < needed) {
    fail(paste(line, "is too old."))
  }
  message("Using ", line)
  list(path = chartr("\\", "/", unname(path)), version = version)
}

# rustc names a target's folder whether or not the standard library is in it.
check_target <- function(rustc, target) {
  args <- c("--print", "target-libdir", "--target", target)
  folder <- suppressWarnings(system2(rustc$path, args, stdout = TRUE, stderr = FALSE))
  if (length(dir(folder, "^libstd-.*[.]rlib$")) == 0) {
    fail(paste0("Rust's ", target, " target is not installed."), paste0(
      "R on Windows links with Rtools, which cannot use Rust's default target, the one for MSVC.\n",
      "  - Run `rustup target add ", target, "`.\n"
    ))
  }
}

makevars <- commandArgs(trailingOnly = TRUE)[[1]]
windows <- .Platform$OS.type == "windows"
needed <- sub(".*rustc >= ([0-9.]+).*", "\\1", read.dcf("DESCRIPTION", "SystemRequirements")[[1]])
cargo <- find_tool("cargo")
rustc <- find_tool("rustc")
target <- if (R.version$arch == "aarch64") "aarch64-pc-windows-gnullvm" else "x86_64-pc-windows-gnu"
if (endsWith(makevars, ".win")) {
  check_target(rustc, target)
}

# pkgload and rextendr build in place with DEBUG set. They keep the build folder for next time,
# and get fresh wrappers.
developing <- nzchar(Sys.getenv("DEBUG"))
shared_target <- Sys.getenv("CARGO_TARGET_DIR")
# A release carries its crates, and is built offline without touching the user's cargo folder.
vendored <- file.exists("src/rust/vendor.tar.xz")
flags <- c(
  if (rustc$version >= "1.89") "--features avx512",
  if (vendored) "--offline --config rust/vendor/config.toml"
)
settings <- c(
  CARGO = cargo$path,
  RUSTC = rustc$path,
  FLAGS = paste(flags, collapse = " "),
  HOME = if (vendored) 'CARGO_HOME="$(CURDIR)/rust/vendor/home"' else "",
  TARGET = target,
  TARGET_DIR = if (nzchar(shared_target)) chartr("\\", "/", shared_target) else "rust/target",
  AFTER_LINK = if (developing) "wrappers" else "tidy"
)
lines <- readLines(paste0(makevars, ".in"))
for (name in names(settings)) {
  lines <- gsub(paste0("@", name, "@"), settings[[name]], lines, fixed = TRUE)
}
connection <- file(makevars, "wb")
writeLines(lines, connection)
close(connection)
