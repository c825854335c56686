# Seeds, which leave R's own random numbers untouched when they are given.

# Returns a seed for the engine, drawn from R's generator only if none is given.
check_seed <- function(seed, call = caller_env()) {
  if (is.null(seed)) {
    return(as.double(sample.int(.Machine$integer.max, 1)))
  }
  if (!is_number(seed) || seed != round(seed) || abs(seed) > 2^53) {
    abort_must(seed, "a whole number or NULL", "seed", call)
  }
  as.double(seed)
}

# Evaluates `code` with R's default generator under a checked seed, and then restores the user's
# generator and its state.
with_own_seed <- function(seed, code) {
  withr::with_seed(
    seed %% .Machine$integer.max, code,
    .rng_kind = "Mersenne-Twister", .rng_normal_kind = "Inversion", .rng_sample_kind = "Rejection"
  )
}
