# From checked answers to the weighted choices that the engine fits.

# The arguments of Fit in the binding. The `offset` must be added to the engine's log-likelihoods.
# `batches` is from batch_grouping().
choice_args <- function(answers, model, batches = NULL) {
  choices <- weighted_choices(answers)
  options <- offered_options(choices, answers, model)
  if (answers$kind$tied_ranks) {
    options <- efron_copies(options)
  }
  options <- keep_options(options, count_options(options, TRUE) > 1)
  if (length(options$pick) == 0) {
    abort("No answer in {.arg data} puts one sample ahead of another.", NULL)
  }
  each <- keep_options(options, !duplicated(options$pick))
  weights <- choices$weight[each$pick]
  list(
    answers = answers_args(options, choices, answers, model, batches), weights = weights,
    n_groups = max(1, nlevels(answers$group)), offset = sum(weights * log(each$n_tied))
  )
}

# The kind's choices, with their weights. Two marks in a pair are one choice, which `is_tie`.
weighted_choices <- function(answers) {
  choices <- answers$kind$choices(answers$chosen)
  set <- answers$observation
  is_second <- answers$kind$ties & nth_in_set(choices$picked, set) == 2
  choices$weight <- choices$weight * (answers$weight %||% 1)
  choices$picked <- choices$picked & choices$weight > 0 & !is_second
  c(choices, list(is_tie = set %in% set[is_second]))
}

# The options of each choice, with the blends first. `pick` is the row of the answers that was
# picked, and so names the choice. `row` is the option's own, or NA for a tie or an unlisted none
# option. `is_later` is TRUE unless the option has the same turn as the pick.
offered_options <- function(choices, answers, model) {
  set <- answers$observation
  picks <- which(choices$picked)
  sizes <- tabulate(set)[set[picks]]
  unlisted <- picks[answers$kind$ties | (model$no_choice & !set[picks] %in% set[answers$none])]
  pick <- c(rep(picks, sizes), unlisted)
  row <- c(sequence(sizes, match(set[picks], set)), rep(NA, length(unlisted)))
  turn <- replace(choices$turn[row], is.na(row), Inf)
  options <- list(
    pick = pick, row = row, is_blend = !is.na(row) & !answers$none[row],
    is_later = turn > choices$turn[pick], n_tied = rep(1, length(pick))
  )
  sorted <- order(pick, !options$is_blend)
  keep_options(options, sorted[(turn >= choices$turn[pick])[sorted]])
}

keep_options <- function(options, kept) {
  lapply(options, `[`, kept)
}

# For each option, the number of options of its choice that are `counted`.
count_options <- function(options, counted) {
  tabulate(options$pick[counted], max(0, options$pick))[options$pick]
}

# Efron's approximation for `d` tied ranks makes `d` choices. In the `j`-th from zero, the tied
# options count `1 - j / d` times. So each lower option is shown `d` times and each tied one `d - j`
# times, which lowers the log-likelihood of each choice by `log(d)`.
efron_copies <- function(options) {
  is_tied <- !options$is_later
  options$n_tied <- count_options(options, is_tied)
  n_earlier <- count_options(options, is_tied & options$row < options$pick)
  # Samples that tie for the last place are not ahead of any.
  is_ahead <- count_options(options, options$is_later) > 0
  keep_options(options, rep(seq_along(is_tied), is_ahead * (options$n_tied - is_tied * n_earlier)))
}

# AnswersArgs in the binding. Places, groups and respondents are counted from zero, and a none
# option or a tie has the place after the set's blends.
answers_args <- function(options, choices, answers, model, batches) {
  starts <- which(!duplicated(options$pick))
  pick <- options$pick[starts]
  size <- count_options(options, options$is_blend)[starts]
  place <- match(pick, replace(options$row, options$row != options$pick, NA)) - starts
  person <- as.integer(answers$labels$respondent[pick] %||% rep(1, length(pick)))
  blends <- cumsum(!answers$none)[options$row[options$is_blend]]
  batches$levels <- if (!is.null(batches)) combined_levels(batches$levels[blends]) - 1
  list(
    at = engine_points(t(answers$points)[, blends, drop = FALSE], model), size = size,
    n_none = count_options(options, !options$is_blend)[starts] - answers$kind$ties,
    reversed = 1 * choices$reversed[pick],
    group = as.integer(answers$group[pick] %||% rep(1, length(pick))) - 1,
    chosen = ifelse(choices$is_tie[pick] | answers$none[pick], size, place),
    respondent = match(person, unique(person)) - 1,
    effects = option_effects(options, answers, model), ties = answers$kind$ties, batches = batches,
    covariates = if (!is.null(answers$covariates) && is.null(answers$shifts)) {
      standard_covariates(answers$covariates)[, unique(answers$traits$of[pick]), drop = FALSE]
    }
  )
}

# Each effect has a number for every option, which its parameter multiplies in that option's
# utility. They are in the order of shared_names().
option_effects <- function(options, answers, model) {
  scales <- if (!is.null(answers$shifts)) covariate_scales(answers, model, 1, NULL)
  shift <- function(name) {
    ifelse(options$is_blend, answers$shifts[options$row, name] * scales[[name]], 0)
  }
  c(
    if (!is.null(answers$first)) list(first = 1 * (options$is_blend & answers$first[options$row])),
    if (!is.null(answers$carried)) {
      list(carried = ifelse(options$is_blend, answers$carried[options$row], 0))
    },
    if (!is.null(scales)) lapply(stats::setNames(nm = names(scales)), shift),
    if (answers$kind$ties) list(tie = 1 * !options$is_blend)
  )
}

without_groups <- function(args) {
  args$answers$group[] <- 0
  replace(args, "n_groups", 1)
}

# The number of choices that each respondent made.
count_choices <- function(args) {
  tabulate(args$answers$respondent + 1)
}
