# From checked answers to the weighted choices that the engine fits.

# `spec` has the arguments of fit_choices() that say how to read the data. This adds each row's
# `weight`, whether it was tasted `first`, and its `group`.
read_study <- function(data, model, spec, call) {
  kind <- check_kind(spec$answer, spec$ties, model, call)
  answers <- read_answers(data, model, kind, "data", call)
  table <- keep_rows(data, answers$rows)
  check_rounds_have_columns(table, data_rounds(data)[answers$rows], spec, call)
  answers$weight <- if (!is.null(spec$weights)) read_weights(table, spec$weights, answers, call)
  answers$first <- if (spec$position) read_firsts(table, answers, call)
  answers$group <- if (!is.null(spec$by)) read_groups(table, spec$by, answers, call)
  c(answers, list(kind = kind))
}

named_column <- function(table, name, arg, call) {
  if (missing(name) || !rlang::is_string(name)) {
    abort_must(name, "the name of a column", arg, call)
  }
  column <- find_columns(table, name, "data", call)
  if (is.na(column)) {
    abort(
      "{.arg {arg}} needs the column {.val {name}}, but {.arg data} has {enumerate(names(table))}.",
      call
    )
  }
  column
}

# Stacking leaves NA in the rounds whose table lacks a column. This names such a round, instead of
# reporting its first row as a missing number. `rounds` has the round of each row.
check_rounds_have_columns <- function(table, rounds, spec, call) {
  wanted <- Filter(length, list(weights = spec$weights, position = if (spec$position) "position"))
  cures <- c(
    weights = "Add it to that round's table, with 1 for each answer that counts once.",
    position = "Add the order of tasting to that round's table, or fit without {.arg position}."
  )
  for (arg in names(wanted)) {
    name <- wanted[[arg]]
    cells <- table[[named_column(table, name, arg, call)]]
    lacking <- if (is.atomic(cells) && is.null(dim(cells))) setdiff(rounds, rounds[!is.na(cells)])
    if (length(lacking) > 0 && !all(rounds %in% lacking)) {
      abort(c(
        "{.arg {arg}} needs the column {.val {name}} in every round, but it is missing or empty in
         round {min(lacking)} of {.arg data}.",
        i = cures[[arg]]
      ), call)
    }
  }
}

tally_cure <- paste(
  "If it is a tally for each option, put it in the column `chosen`, and use `answer = \"count\"`",
  "without `weights`."
)

# A set's weight may be given in all its rows, or only in the marked ones.
read_weights <- function(table, name, answers, call) {
  column <- named_column(table, name, "weights", call)
  marked <- answers$chosen != 0
  cells <- table[[column]]
  if (is.atomic(cells)) {
    table[[column]] <- replace(as.vector(cells), !marked & (is.na(cells) | cells %in% ""), 0)
  }
  weights <- as.vector(numeric_columns(table, column, "data", call))
  refuse_row(table, weights < 0 | weights > 1e12, "has a weight outside 0 to 1e12.", call)
  own <- weights[marked][match(answers$observation, answers$observation[marked])]
  problem <- paste("differs in weight from the rest of its set.", tally_cure)
  refuse_row(table, weights != own & (marked | weights != 0), problem, call)
  if (all(own == 0)) {
    abort("All {.arg weights} are zero.", call)
  }
  own
}

read_firsts <- function(table, answers, call) {
  column <- named_column(table, "position", "position", call)
  real <- which(!answers$none)
  place <- rep(Inf, nrow(table))
  place[real] <- numeric_columns(keep_rows(table, real), column, "data", call)
  set <- answers$observation
  sorted <- order(set, place)
  first <- place == place[sorted][match(set, set)]
  refuse_row(table, nth_in_set(first, set) > 1, "shares the first position of its set.", call)
  first
}

read_groups <- function(table, name, answers, call) {
  group <- read_labels(named_column(table, name, "by", call), table, "data", call)
  if (!nlevels(group) %in% 2:max_segments) {
    abort(c(
      "{.arg by} must give 2 to {max_segments} groups, but {.val {name}} has {nlevels(group)}.",
      i = if (nlevels(group) > 1) "Put its values into a few classes, as {.fn cut} does."
    ), call)
  }
  person <- as.integer(answers$labels$respondent %||% answers$observation)
  problem <- paste0("is in another group of `", name, "` than that respondent's other rows.")
  refuse_row(table, group != group[match(person, person)], problem, call)
  group
}

warn_if_counts <- function(data, model, spec, answers) {
  words <- paste0(
    "^(n|w|wt|wgt|counts?|freq|frequency|weights?|votes|tally|times|",
    "n[.](people|respondents))$"
  )
  used <- c(region_columns(model$region), spec$weights, spec$by)
  suspect <- grepl(words, loose_name(names(data))) & !loose_name(names(data)) %in% loose_name(used)
  varies <- function(x) is.atomic(x) && any(parse_numbers(x) != 1, na.rm = TRUE)
  suspect <- names(Filter(varies, data[suspect]))
  is_marks <- all(answers$chosen <= 1)
  if (length(suspect) > 0 && is.null(spec$weights) && (spec$answer != "count" || is_marks)) {
    warn(c(
      "{.arg data} has a column {.val {suspect[[1]]}}, which is not used: each set counts once.",
      i = paste0(
        "If it holds a count or a weight for each set, give ", as_code("weights", suspect[[1]]), "."
      ),
      i = paste(tally_cure, "If it is neither, rename it.")
    ))
  }
}

# The arguments of Fit in the binding. Positions within a set are counted from zero, and a none
# option or a tie comes after the set's mixtures. The `offset` must be added to the engine's
# log-likelihoods.
choice_args <- function(answers, model) {
  set <- answers$observation
  choices <- answers$kind$choices(answers$chosen)
  weights <- choices$weight * (answers$weight %||% 1)
  nth <- nth_in_set(choices$picked, set)
  tied <- answers$kind$ties & tabulate(set[nth == 2], max(set)) > 0
  pick <- which(choices$picked & weights > 0 & !(tied[set] & nth == 2))
  sizes <- tabulate(set)[set[pick]]
  row <- sequence(sizes, match(set, set)[pick])
  stage <- rep(seq_along(pick), sizes)
  offered <- choices$turn[row] >= choices$turn[pick][stage]
  shown <- list(copies = 1 * offered, n_tied = 1)
  if (answers$kind$tied_ranks) {
    shown <- efron_copies(choices$turn, row, pick, stage)
  }
  copies <- shown$copies
  count <- function(rows) tabulate(rep(stage, copies * rows), length(pick))
  real <- !answers$none[row]
  size <- count(real)
  is_unlisted <- model$no_choice & tabulate(stage[!real], length(pick)) == 0
  n_none <- count(!real) + is_unlisted * shown$n_tied
  before <- cumsum(copies * real) - copies * real
  before <- before - before[match(stage, stage)]
  place <- function(found) replace(size, stage[real & found], before[real & found])
  is_first <- (answers$first[row] %||% FALSE) & copies > 0
  chosen <- ifelse(tied[set[pick]], size, place(row == pick[stage]))
  # Samples that tie for the last place are not ahead of any.
  n_behind <- count(choices$turn[row] > choices$turn[pick][stage])
  is_last <- answers$kind$tied_ranks & !is_unlisted & n_behind == 0
  kept <- size + n_none > 1 & !is_last
  if (!any(kept)) {
    abort("No answer in {.arg data} puts one sample ahead of another.", NULL)
  }
  person <- as.integer(answers$labels$respondent[pick] %||% rep(1, length(pick)))[kept]
  described <- rbind(
    size, n_none, choices$reversed[pick], place(is_first),
    as.integer(answers$group[pick] %||% 1) - 1, chosen
  )
  shown_rows <- rep(row, copies * real * kept[stage])
  points <- t(answers$points)[, cumsum(!answers$none)[shown_rows], drop = FALSE]
  list(
    at = engine_points(points, model),
    answers = rbind(
      described[, kept, drop = FALSE], match(person, unique(person)) - 1,
      count(real & is_first)[kept]
    ),
    weights = weights[pick][kept], n_groups = max(1, nlevels(answers$group)),
    position = !is.null(answers$first), ties = answers$kind$ties,
    offset = sum((weights[pick] * log(shown$n_tied))[kept])
  )
}

# Efron's approximation for `d` tied ranks makes `d` choices. In the `j`-th from zero, the tied
# options count `1 - j / d` times. So each lower option is shown `d` times and each tied one `d - j`
# times, which lowers the log-likelihood of each choice by `log(d)`.
efron_copies <- function(turn, row, pick, stage) {
  own <- turn[pick][stage]
  is_tied <- turn[row] == own
  n_tied <- tabulate(stage[is_tied], length(pick))
  n_earlier <- tabulate(stage[is_tied & row < pick[stage]], length(pick))
  list(copies = (turn[row] >= own) * (n_tied[stage] - is_tied * n_earlier[stage]), n_tied = n_tied)
}

# How often each row was chosen outright, or put first.
first_picks <- function(answers) {
  if (answers$kind$name == "count") answers$chosen else 1 * (answers$chosen == 1)
}

row_weights <- function(answers) {
  rep_len(answers$weight %||% 1, length(answers$none))
}

# The first row of each respondent who has an answer with a positive weight.
first_rows <- function(answers) {
  person <- as.integer(answers$labels$respondent %||% 1)
  used <- which(row_weights(answers) > 0)
  used[!duplicated(rep_len(person, length(answers$none))[used])]
}

# The weighted number of answers. An answer is one set, or for tallies one person's choice.
count_answers <- function(answers) {
  if (is.null(answers$weight) && answers$kind$name != "count") {
    return(as.integer(max(answers$observation)))
  }
  each <- if (answers$kind$name == "count") answers$chosen else !duplicated(answers$observation)
  sum(each * (answers$weight %||% 1))
}

# FALSE if a respondent's rows may pool several people: with tallies, or with weights that differ
# within a respondent.
is_individual <- function(answers) {
  person <- as.integer(answers$labels$respondent %||% 1)
  weights <- answers$weight
  answers$kind$name != "count" && all(weights == weights[match(person, person)])
}

answers_checksum <- function(answers) {
  values <- (answers$chosen + sqrt(2) * !duplicated(answers$observation)) * (answers$weight %||% 1)
  data_checksum(values)
}

stored_answers <- function(fit, call) {
  quietly_read(read_study(fit$data, rereading_model(fit), fit$arguments, call))
}
