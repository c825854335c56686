paper_values <- function() {
  read.csv(test_path("fixtures", "paper-values.csv"))
}

# A seeded random design, with a random model and prior.
random_design <- function(seed, q = NULL, n_alts = NULL) {
  withr::local_seed(seed)
  q <- q %||% sample(2:5, 1)
  n_alts <- n_alts %||% sample(2:5, 1)
  region <- mixture_region(q, lower = runif(q, 0, 0.4 / q) * rbinom(q, 1, 0.5))
  model <- scheffe_model(region, sample(3, 1), sample(c("pseudo", "proportion"), 1))
  r <- length(model_terms(model))
  n_sets <- ceiling(r / (n_alts - 1)) + sample(3:12, 1)
  mixtures <- array(t(sample_region(region, n_sets * n_alts)), c(q, n_alts, n_sets))
  as_choice_design(mixtures, model, matrix(rnorm(r * sample(c(1, 5, 11), 1)), ncol = r))
}

`%||%` <- rlang::`%||%`

expect_refusal <- function(code, regexp) {
  withr::local_options(cli.condition_width = Inf)
  expect_error(code, regexp, class = "mixchoice_error")
}

expect_caution <- function(code, regexp) {
  withr::local_options(cli.condition_width = Inf)
  expect_warning(code, regexp, class = "mixchoice_warning")
}

expect_note <- function(code, regexp) {
  withr::local_options(cli.condition_width = Inf)
  expect_message(code, regexp, class = "mixchoice_message")
}

exchange <- function(...) {
  search_control("exchange", ...)
}

flare_region <- function() {
  mixture_region(4, lower = c(0.4, 0.1, 0.1, 0.03), upper = c(0.6, 0.5, 0.5, 0.08))
}

trace_region <- function() {
  mixture_region(c("water", "sugar", "aroma"), c(0.8, 0.05, 1e-4), c(aroma = 4e-4))
}

drink_region <- function() {
  mixture_region(
    c("juice", "sugar", "acid"),
    lower = c(juice = 0.5), upper = c(acid = 0.2), constraints = list(~ sugar >= 0.5 * acid),
    process = list(temperature = c(4, 12), pack = c("can", "bottle", "cup"))
  )
}

expect_draws <- function(plot) {
  expect_s3_class(plot, "ggplot")
  file <- withr::local_tempfile(fileext = ".pdf")
  expect_silent(ggplot2::ggsave(file, plot, width = 7, height = 5))
}

# The bytes of a file, with a random one lost, added or changed, or cut off at a random place.
damage <- function(bytes) {
  at <- sample(length(bytes), 1)
  odd <- sample(c(charToRaw("\",;\t\n\r'{}%-.e019 "), as.raw(c(0, 0x1a, 0x81, 0xc3, 0xff))), 1)
  switch(sample(4, 1), bytes[-at], append(bytes, odd, at), replace(bytes, at, odd), bytes[1:at])
}

layer_of <- function(plot, geom) {
  layers <- Filter(function(layer) inherits(layer$geom, geom), plot$layers)
  layers[[1]]$data
}

# `make test-long` runs the `full` number of a loop's cases, and checks the rates that need so many.
# Other runs take the `quick` number.
is_long_run <- function() {
  Sys.getenv("MIXCHOICE_LONG_TESTS") == "true"
}

repetitions <- function(full, quick = 1) {
  if (is_long_run()) full else quick
}

# Gives one of the package's constants another value for the rest of a test.
local_value <- function(name, value, frame = parent.frame()) {
  usual <- get(name, asNamespace("mixchoice"))
  utils::assignInNamespace(name, value, "mixchoice")
  withr::defer(utils::assignInNamespace(name, usual, "mixchoice"), frame)
}
