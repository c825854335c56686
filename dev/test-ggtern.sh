#!/bin/sh
# Runs the plot tests with ggplot2 4 and ggtern 4, in the environment of dev/conda.sh, and ends with
# testthat's line of counts. The R code is that of this folder. The engine is that of the installed
# mixchoice, so install the package first if the Rust code has changed.
# Without a pattern it runs only the tests that speak of ggtern, unless MIXCHOICE_LONG_TESTS=true.
# Usage: sh dev/test-ggtern.sh [pattern for the names of the test files]
set -eu
only=${1:-plot}
out=$PWD/.build/ggtern

if ! command -v micromamba >/dev/null 2>&1; then
  echo "The plot tests with ggtern 4 are skipped, because micromamba is not on the PATH."
  Rscript dev/test-ggtern.R skip "$only"
  exit
fi

# Makes the environment, so that a failure to do so stops the script here.
sh dev/conda.sh true

# The engine reaches R through its C interface alone. On Linux it binds to whichever R loads it, so
# one that was built for R 4.4 or earlier need not be compiled again. A later R has functions that
# R 4.4 lacks, and on macOS the engine would load the R that it was built for.
engine=$(Rscript -e '
  folder <- system.file(package = "mixchoice")
  if (nzchar(folder) && Sys.info()[["sysname"]] == "Linux" && getRversion() < "4.5") {
    cat(file.path(folder, "libs", "mixchoice.so"))
  }
')

borrow_engine() {
  [ -f "$engine" ] &&
    sh dev/conda.sh Rscript -e 'invisible(dyn.load(commandArgs(TRUE), now = TRUE))' "$engine" &&
    sh dev/conda.sh R CMD INSTALL --no-libs --no-configure --no-test-load --no-docs \
      -l "$out/library" "$out/source" &&
    mkdir -p "$out/library/mixchoice/libs" &&
    cp "$engine" "$out/library/mixchoice/libs"
}

# With a cargo folder of its own, neither R makes cargo discard what it built for the other.
compile_engine() {
  echo "Compiling the engine, since no installed one suits R 4.4"
  CARGO_TARGET_DIR=$out/cargo \
    sh dev/conda.sh R CMD INSTALL --preclean --no-docs -l "$out/library" "$out/source"
}

rm -rf "$out/library"
mkdir -p "$out/library"
sh dev/stage.sh "$out/source"
borrow_engine || compile_engine
if [ -z "${1:-}" ] && [ "${MIXCHOICE_LONG_TESTS:-}" != true ]; then
  cp dev/only-ggtern.R "$out/source/tests/testthat/helper-only-ggtern.R"
  grep -L ggtern "$out"/source/tests/testthat/test-*.R | while read -r file; do rm "$file"; done
fi
# A failed test leaves files beside it, so the tests run in the copy.
sh dev/conda.sh env R_LIBS="$out/library" Rscript dev/test-ggtern.R run "$only" "$out/source"
