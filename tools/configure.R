# Finds a recent enough Rust toolchain and fills in the Makevars template named on the command line.

fail <- function(problem) {
  message(
    "\nmixchoice cannot be built: ", problem, "\n",
    "It needs cargo and rustc ", needed, " or later.\n",
    "  - With rustup: run `rustup update stable`.\n",
    "  - Without: install Rust from https://rustup.rs, or a recent cargo from your system's\n",
    "    packages (on Debian 12, `apt-get install cargo-web`).\n",
    "Then install mixchoice again.\n"
  )
  quit(status = 1)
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

makevars <- commandArgs(trailingOnly = TRUE)[[1]]
windows <- .Platform$OS.type == "windows"
needed <- sub(".*rustc >= ([0-9.]+).*", "\\1", read.dcf("DESCRIPTION", "SystemRequirements")[[1]])
cargo <- find_tool("cargo")
rustc <- find_tool("rustc")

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
arm <- R.version$arch == "aarch64"
settings <- c(
  CARGO = cargo$path,
  RUSTC = rustc$path,
  FLAGS = paste(flags, collapse = " "),
  HOME = if (vendored) 'CARGO_HOME="$(CURDIR)/rust/vendor/home"' else "",
  TARGET = if (arm) "aarch64-pc-windows-gnullvm" else "x86_64-pc-windows-gnu",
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
