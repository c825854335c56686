# A round of sets or runs that are the same for everyone in a block. R/round-kind.R explains the
# elements.

set_round_kind <- function() {
  list(
    size = set_round_size,
    search = function(fit, size, rules, call) {
      repeats <- class_repeats(fit, size$n_respondents, size$one_in)
      # A pair's answers measure the difference of two batches, with a variance of about
      # `4 / repeats`.
      errors <- batch_variance(fit) / size$n_alts
      c(size[c("n_sets", "n_alts", "n_blocks")], list(
        response = response_name(fit), rules = rules, repeats = repeats / (1 + repeats * errors),
        links = response_of(response_name(fit))$block_effects
      ))
    },
    serve = function(design, size, job, call) with_blocks(design, job, call)
  )
}

set_round_size <- function(fit, given, rules, call) {
  response <- response_of(response_name(fit))
  arg <- response$size_arg
  others <- setdiff(c("n_sets", "n_runs", "n_alts"[!response$is_choice]), arg)
  wrong <- intersect(names(given), others)
  if (length(wrong) > 0) {
    abort(c(
      "{.arg {wrong[[1]]}} does not apply, because {.arg fit} is for {response$noun}.",
      i = "Give the size of the round as {.arg {arg}}."
    ), call)
  }
  if (!arg %in% names(given)) {
    abort(c(
      "Give {.arg {arg}}, the number of new {response$unit}s.",
      i = "Or give {.arg n_batches} and {.arg n_cups}, for each person to get their own."
    ), call)
  }
  given <- c(given, list(n_alts = 2, n_blocks = 1))
  size <- list(n_sets = check_count(given[[arg]], arg = arg, call = call), n_alts = 1L)
  if (response$is_choice) {
    least <- response$least_alts(fit$model)
    size$n_alts <- check_count(given$n_alts, least, max_alts, "n_alts", call)
  }
  size$n_blocks <- check_count(given$n_blocks, 1, size$n_sets, "n_blocks", call)
  if (!response$is_choice) {
    check_round_compares(size, rules, call)
  }
  size$one_in <- if (response$is_choice) size$n_blocks else 1
  size$n_respondents <- if (is.null(given$n_respondents)) {
    max(last_panel_size(fit, call), size$one_in)
  } else {
    check_count(given$n_respondents, size$one_in, arg = "n_respondents", call = call)
  }
  size
}

# The fit gives each round and block a fixed effect, which would absorb the result of a lone blend.
check_round_compares <- function(size, rules, call) {
  why <- "Each round and block has an effect of its own, so it needs two different blends."
  check_at_least(size$n_sets, 2 * size$n_blocks, "n_runs", why, call)
  for (arg in c("max_mixtures", "max_distinct_sets")) {
    check_at_least(rules[[arg]], 2, arg, why, call)
  }
}
