#!/bin/sh
# Runs every check, even after one has failed, and ends with the steps' times and the count of tests.
# A failed step that is not a test counts as one failure. With MIXCHOICE_LONG_TESTS=true, the loops
# of the tests run in full, and all plots are drawn with ggplot2 4 too.
set -u
out=$PWD/.build/test
rm -rf "$out"
mkdir -p "$out/library"
manifest=--manifest-path=src/rust/Cargo.toml
begun=$(date +%s)

step() {
  name=$1
  shift
  echo "== $name"
  since=$(date +%s)
  { "$@" 2>&1 || touch "$out/$name.failed"; } | tee "$out/$name.log"
  result=$([ -e "$out/$name.failed" ] && echo FAILED || echo done)
  printf '== %-12s %-6s %4d s\n' "$name" "$result" $(($(date +%s) - since)) | tee -a "$out/times"
}

# Every copy of the sources keeps its files' dates and shares one cargo folder, so cargo finds the
# engine already built.
install_package() {
  sh dev/stage.sh "$out/source" &&
    R CMD INSTALL --no-docs --no-byte-compile --clean -l "$out/library" "$out/source"
}

# R CMD build runs the vignettes, so R CMD check need not run them again.
build_package() (
  cd "$out" && R CMD build source
)

check_package() (
  cd "$out" && _R_CHECK_FORCE_SUGGESTS_=false NOT_CRAN=true \
    R CMD check --no-manual --no-vignettes mixchoice_*.tar.gz &&
    ! grep -q '^Status:.*WARNING' mixchoice.Rcheck/00check.log
)

# lintr looks the package's own functions up in the installed copy, and the tests with ggtern borrow
# its engine.
with_package() {
  R_LIBS="$out/library${R_LIBS:+:$R_LIBS}" "$@"
}

# testthat's last line of counts in the files that are named.
r_counts() {
  cat "$@" 2>/dev/null | grep '^\[ FAIL' | tail -n 1
}

# AVX-512 compiles from Rust 1.89 on, as in tools/configure.R.
features=
[ "$(rustc --version | cut -d. -f2)" -lt 89 ] || features=--features=avx512
checked=$features
# The long run also builds what a processor without AVX2 gets.
[ "${MIXCHOICE_LONG_TESTS:-}" != true ] || { checked= && features="$features --features=portable"; }

step rustfmt cargo fmt --all --check $manifest
# With the same features as clippy, the dependencies are checked once for both.
step cargo-check cargo check --locked --workspace --all-targets $checked $manifest
step clippy cargo clippy --locked --workspace --all-targets $features $manifest -- -D warnings
step cargo-test cargo test --locked --release --workspace $features $manifest
step install install_package
# Building and checking use one core for most of their time, so these take the other. The tests of
# interrupts cannot run in the background.
{
  step ggtern with_package sh dev/test-ggtern.sh
  step lintr with_package Rscript dev/lint.R
} >"$out/beside.out" &
step R-CMD-build build_package
step R-CMD-check check_package
wait
cat "$out/beside.out"

echo
cat "$out/times"
printf '== %-19s %4d s\n' "in all" $(($(date +%s) - begun))
broken=$(find "$out" -maxdepth 1 -name '*.failed' | wc -l)
{
  grep '^test result' "$out/cargo-test.log"
  r_counts "$out"/mixchoice.Rcheck/tests/testthat.Rout*
  r_counts "$out/ggtern.log"
} | awk -v broken="$broken" '
  /^test result/ { passed += $4; failed += $6 }
  /^\[ FAIL/ { failed += $3; skipped += $9; passed += $12 }
  END {
    if (failed < broken) failed = broken
    if (skipped > 0) {
      print skipped " R tests were skipped. The reasons are in .build/test/ggtern.log and"
      print ".build/test/mixchoice.Rcheck/tests."
    }
    print passed + 0 " passed, " failed + 0 " failed"
    exit failed > 0
  }'
