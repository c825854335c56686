#!/bin/sh
# Copies the sources to the folder $1. R CMD build would otherwise copy all of .build/ first.
set -eu
rm -rf "$1"
mkdir -p "$1"
tar -cf - --exclude=./.build --exclude=./.git --exclude=./src/rust/target . | tar -xf - -C "$1"
