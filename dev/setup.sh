#!/bin/sh
# Installs whatever is missing for a purpose: use, test, bench or document.
# It takes Debian's packages where there is apt, and CRAN's for anything still missing.
set -eu
purpose=$1

has() { command -v "$1" >/dev/null 2>&1; }
as_root() { if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi; }

updated=
apt_install() {
  has apt-get || return 0
  [ -n "$updated" ] || as_root apt-get update -qq || echo "Going on with the old package lists"
  updated=yes
  known=
  for package; do
    if apt-cache show "$package" 2>/dev/null | grep -q '^Filename:'; then known="$known $package"; fi
  done
  [ -n "$known" ] || return 0
  echo "Installing with apt:$known"
  # shellcheck disable=SC2086
  as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends $known >/dev/null
}

# need COMMAND DEBIAN_PACKAGE
need() {
  has "$1" || apt_install "$2"
  has "$1" || { echo "$1 is missing: install $2 and run this again." >&2; exit 1; }
}

need Rscript r-base-core
need cc build-essential

if [ "$purpose" = test ]; then
  need pandoc pandoc
  need qpdf qpdf
  # The tests in a browser are skipped where there is none.
  has chromedriver || apt_install chromium chromium-driver
  has pdftotext || apt_install poppler-utils
  for pair in fmt:rustfmt clippy:clippy; do
    if ! cargo "${pair%:*}" --version >/dev/null 2>&1; then
      echo "Installing with rustup: ${pair#*:}"
      rustup component add "${pair#*:}"
    fi
  done
fi

missing=$(Rscript dev/packages.R "$purpose")
if [ -n "$missing" ]; then
  # shellcheck disable=SC2046,SC2086
  apt_install $(printf 'r-cran-%s ' $missing | tr '[:upper:]' '[:lower:]')
  Rscript dev/packages.R "$purpose" install
fi
