#!/bin/sh
# Packs the Rust crates into src/rust/vendor.tar.xz, and credits them in inst/AUTHORS and
# DESCRIPTION. Run it in a copy of the sources. CRAN wants a tarball under 5 MB, so what no build
# reads is left out.
set -eu
PATH=$PATH:${CARGO_HOME:-$HOME/.cargo}/bin
credits=$PWD/dev/credits.R
cd src/rust
rm -rf vendor

cargo vendor --locked --quiet --versioned-dirs vendor/crates >/dev/null
# Cargo reads the directory relative to the folder above this file's.
cat >vendor/config.toml <<'END'
[source.crates-io]
replace-with = "vendored"

[source.vendored]
directory = "vendor/crates"
END

targets="x86_64-unknown-linux-gnu aarch64-unknown-linux-gnu x86_64-unknown-freebsd
  x86_64-apple-darwin aarch64-apple-darwin x86_64-pc-windows-gnu aarch64-pc-windows-gnullvm"
built=$(for target in $targets; do
  cargo tree --locked --all-features --target "$target" --prefix none
done | sed 's/ v/-/; s/ .*//')

for crate in vendor/crates/*; do
  rm -rf "$crate/tests" "$crate/benches" "$crate/examples" "$crate/test_data" "$crate/Cargo.lock"
  rm -f "$crate/CHANGELOG.md"
  # Cargo needs the manifest of every crate in the lock file, even one for a system without R.
  if ! echo "$built" | grep -qxF "${crate##*/}"; then
    rm -rf "$crate/src"
    mkdir "$crate/src"
    echo 'compile_error!("this crate is left out: install mixchoice from its repository");' \
      >"$crate/src/lib.rs"
  fi
  # The checksum of the whole crate stays, and is compared with the lock file.
  sum=$(sed 's/.*"package": *"\([0-9a-f]*\)".*/\1/' "$crate/.cargo-checksum.json")
  echo "{\"files\": {}, \"package\": \"$sum\"}" >"$crate/.cargo-checksum.json"
done

Rscript "$credits" vendor/crates >../../inst/AUTHORS
grep -q '^Copyright:' ../../DESCRIPTION ||
  echo "Copyright: The authors of the Rust crates are listed in the file AUTHORS." >>../../DESCRIPTION
# The archive gets its name last, since an installation takes that as a sign that it is complete.
XZ_OPT=-9e tar -cJf vendor.part vendor
mv vendor.part vendor.tar.xz
rm -rf vendor
