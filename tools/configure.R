# Finds a recent enough Rust toolchain and fills in the Makevars template named on the command line.
# Any further arguments are those of `configure`, of which only `--host` and `--build` matter.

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
      if (grepl("windows", target)) {
        "R on Windows links with Rtools, which cannot use Rust's default target for MSVC.\n"
      },
      "  - Run `rustup target add ", target, "`.\n"
    ))
  }
}

# Rust's name for a platform that R or autoconf names, such as aarch64-apple-darwin20.
rust_target <- function(platform) {
  processor <- sub("^arm64$", "aarch64", sub("-.*", "", platform))
  systems <- c(
    darwin = "apple-darwin", `linux-musl` = "unknown-linux-musl", linux = "unknown-linux-gnu",
    mingw = if (processor == "aarch64") "pc-windows-gnullvm" else "pc-windows-gnu"
  )
  known <- vapply(names(systems), grepl, NA, platform, fixed = TRUE)
  if (!any(known)) {
    fail(paste0("it cannot be cross-compiled for ", platform, "."), "Build it on that platform. ")
  }
  paste(processor, systems[known][[1]], sep = "-")
}

# The target to ask cargo for; NULL for its own. A Mac may run R and Rust for different processors,
# so there, as on Windows, R's platform is always named.
find_target <- function(arguments) {
  option <- function(name) sub(".*=", "", grep(paste0("^--", name, "="), arguments, value = TRUE))
  if (endsWith(arguments[[1]], ".win")) {
    return(rust_target(paste0(R.version$arch, "-mingw")))
  }
  host <- setdiff(option("host"), c("", option("build"), R.version$platform))
  platforms <- c(host, grep("darwin", R.version$platform, value = TRUE))
  if (length(platforms) > 0) rust_target(platforms[[1]])
}

# The cargo features that suit this processor. The engine always has kernels for AVX2 or NEON, and
# each further kind takes long to compile. Rust has AVX-512 from version 1.89.
vector_features <- function(rustc) {
  args <- c("--print", "cfg", "-C", "target-cpu=native")
  said <- suppressWarnings(system2(rustc$path, args, stdout = TRUE, stderr = FALSE))
  has <- function(pattern) any(grepl(pattern, said))
  c(
    if (rustc$version >= "1.89" && has("^target_feature=.avx512f.$")) "avx512",
    if (!has("^target_feature=.avx2.$|^target_arch=.aarch64.$")) "portable"
  )
}

arguments <- commandArgs(trailingOnly = TRUE)
makevars <- arguments[[1]]
windows <- .Platform$OS.type == "windows"
needed <- sub(".*rustc >= ([0-9.]+).*", "\\1", read.dcf("DESCRIPTION", "SystemRequirements")[[1]])
cargo <- find_tool("cargo")
rustc <- find_tool("rustc")
target <- find_target(arguments)
if (!is.null(target)) {
  check_target(rustc, target)
}

# pkgload and rextendr build in place with DEBUG set. They keep the build folder for next time,
# and get fresh wrappers.
developing <- nzchar(Sys.getenv("DEBUG"))
shared_target <- Sys.getenv("CARGO_TARGET_DIR")
target_dir <- if (nzchar(shared_target)) chartr("\\", "/", shared_target) else "rust/target"
# A release carries its crates, and is built offline without touching the user's cargo folder.
vendored <- file.exists("src/rust/vendor.tar.xz")
flags <- c(
  sprintf("--features %s", vector_features(rustc)),
  if (vendored) "--offline --config rust/vendor/config.toml",
  if (!is.null(target)) paste("--target", target)
)
# This leaves out the crates' code that is never called. CRAN forbids stripping, so the debugging
# data of Rust's own library are compressed instead.
slimming <- if (grepl("linux", c(target, R.version$platform)[[1]])) {
  "-Wl,--gc-sections -Wl,--exclude-libs,ALL -Wl,--compress-debug-sections=zlib"
}
settings <- c(
  CARGO = cargo$path,
  RUSTC = rustc$path,
  FLAGS = paste(flags, collapse = " "),
  HOME = if (vendored) 'CARGO_HOME="$(CURDIR)/rust/vendor/home"' else "",
  TARGET_DIR = target_dir,
  LIBDIR = paste(c(target_dir, target, "release"), collapse = "/"),
  LINK = paste(slimming, collapse = ""),
  AFTER_LINK = if (developing) "wrappers" else "tidy"
)
lines <- readLines(paste0(makevars, ".in"))
for (name in names(settings)) {
  lines <- gsub(paste0("@", name, "@"), settings[[name]], lines, fixed = TRUE)
}
connection <- file(makevars, "wb")
writeLines(lines, connection)
close(connection)
