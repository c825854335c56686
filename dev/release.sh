#!/bin/sh
# Builds the source tarball with the Rust crates inside it, as CRAN's policy for Rust asks.
set -eu
out=$PWD/.build/release
credits=$PWD/dev/credits.R
sh dev/stage.sh "$out/source"
cd "$out/source/src/rust"

cargo vendor --locked --quiet vendor/crates >/dev/null
# Cargo reads the directory relative to the folder above this file's.
cat >vendor/config.toml <<'END'
[source.crates-io]
replace-with = "vendored"

[source.vendored]
directory = "vendor/crates"
END
Rscript "$credits" vendor/crates >../../inst/AUTHORS
echo "Copyright: The authors of the Rust crates are listed in the file AUTHORS." >>../../DESCRIPTION
XZ_OPT=-9e tar -cJf vendor.tar.xz vendor
rm -rf vendor

cd "$out"
rm -f mixchoice_*.tar.gz
# The vignettes are built with the vendored crates, which shows that they suffice.
env -u CARGO_TARGET_DIR R CMD build source
echo "The release is" "$out"/mixchoice_*.tar.gz
