#!/bin/sh
# Builds the source tarball with the Rust crates inside it, as CRAN's policy for Rust asks.
set -eu
out=$PWD/.build/release
sh dev/stage.sh "$out/source"
(cd "$out/source" && sh dev/vendor.sh)
# CRAN wants under 5 MB. The tests that read these are skipped in a release.
rm -r "$out/source/tests/testthat/fixtures/format-1"

cd "$out"
rm -f mixchoice_*.tar.gz
# The vignettes are built with the vendored crates, which shows that they suffice.
env -u CARGO_TARGET_DIR R CMD build source
echo "The release is" "$out"/mixchoice_*.tar.gz
