#!/bin/sh
# Cross-compiles the engine's tests and runs them under an emulator. It is meant for the root of
# dev/debian13.sh, whose Makefile targets give it the emulators and the linkers.
# Usage: sh dev/test-cross.sh windows|arm
set -eu
export CARGO_TARGET_DIR="$PWD/.build/cargo"
cd src/rust

case $1 in
windows)
  # Debian 13 has no compiled standard library for Windows, so cargo builds one from Debian's
  # sources. That is an unstable feature, and it leaves out the two objects that start a program.
  target=x86_64-pc-windows-gnu
  export RUSTC_BOOTSTRAP=1 WINEDEBUG=-all CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER=wine
  library=$(rustc --print target-libdir --target $target)
  mkdir -p "$library"
  for object in rsbegin rsend; do
    rustc --target $target --emit obj -o "$library/$object.o" \
      "$(rustc --print sysroot)/lib/rustlib/src/rust/library/rtstartup/$object.rs"
  done
  set -- -Z build-std
  ;;
arm)
  target=aarch64-unknown-linux-gnu
  export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc
  export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER=qemu-aarch64
  # Emulated arithmetic is slow, so these are only the tests that compare the vector kernels, in
  # both precisions, with the portable ones and with fresh scores. The huge designs take too long.
  set -- -- lanes:: tracker:: --skip huge_designs
  ;;
esac
cargo test --locked --release -p mixchoice-engine --target $target "$@"
