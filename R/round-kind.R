# The two ways to give the size of a round: in sets or runs, or in batches and cups. Each has:
#
# size(fit, given, rules, call)    the checked size. Of its `n_respondents`, `one_in` so many
#                                  answer each set or run
# search(fit, size, rules, call)   what to search for: the job's `response`, `n_sets`, `n_alts`,
#                                  `n_blocks` and `rules`, the `repeats` of each class of people,
#                                  and whether the round `links` to earlier ones by repeating blends
# serve(design, size, job, call)   the design, given who tastes what

# `size` may also be the arguments that were given.
round_kind <- function(size) {
  is_batched <- any(c("n_batches", "n_cups", "answer") %in% names(size))
  if (is_batched) batch_round_kind() else set_round_kind()
}

check_round_size <- function(fit, given, rules, call) {
  round_kind(given)$size(fit, given, rules, call)
}
