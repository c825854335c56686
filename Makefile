# Everything that is built goes to .build/, which can be deleted at any time.
export CARGO_TARGET_DIR := $(CURDIR)/.build/cargo
export PATH := $(PATH):$(HOME)/.cargo/bin

.PHONY: demo install test test-long test-r test-ggtern test-debian13 test-windows test-arm test-new-r
.PHONY: bench document release clean

demo: install
	@Rscript dev/demo.R

install:
	@sh dev/setup.sh use
	@echo "Installing mixchoice"
	@R CMD INSTALL --preclean --clean .

test:
	@sh dev/setup.sh test
	@sh dev/test.sh

# The same checks, with every loop of the tests in full.
test-long:
	@MIXCHOICE_LONG_TESTS=true $(MAKE) --no-print-directory test

# `make test-r ONLY=rules` runs the R test files whose names match.
test-r: install
	@sh dev/setup.sh test
	@NOT_CRAN=true Rscript -e 'testthat::test_local(filter = "$(ONLY)", load_package = "installed")'

# Runs the tests of ggtern with ggplot2 4, given micromamba. ONLY=plot runs all plot tests so.
test-ggtern: install
	@sh dev/test-ggtern.sh "$(ONLY)"

# These three run in a Debian 13 root, with its Rust 1.85. They need root or sudo.
test-debian13:
	@sh dev/debian13.sh native "" make test

test-windows:
	@sh dev/debian13.sh windows "gcc-mingw-w64-x86-64-win32 rust-src wine wine64" \
	  sh dev/test-cross.sh windows

test-arm:
	@sh dev/debian13.sh arm \
	  "gcc-aarch64-linux-gnu libc6-dev-arm64-cross libstd-rust-dev:arm64 qemu-user" \
	  sh dev/test-cross.sh arm

# Builds and runs the engine with conda-forge's R 4.6, given micromamba.
test-new-r:
	@MIXCHOICE_R=4.6 sh dev/test-new-r.sh

# `make bench ONLY=six` runs the problems whose names match. BASELINE=<library> adds the build there.
bench: install
	@sh dev/setup.sh bench
	@Rscript bench/run.R "$(ONLY)"

# Rewrites NAMESPACE, man/ (with the guide from docs/) and the wrappers of the Rust entry points.
document:
	@sh dev/setup.sh document
	@DEBUG=true Rscript -e 'pkgbuild::compile_dll(force = TRUE, debug = FALSE); roxygen2::roxygenise()'

# Builds a tarball that holds the Rust crates, in .build/release/.
release:
	@sh dev/setup.sh test
	@sh dev/release.sh

clean:
	rm -rf .build src/*.o src/*.so src/Makevars src/rust/target
