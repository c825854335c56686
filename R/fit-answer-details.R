# The answers of a study, with their weights, their order of tasting and their groups.

# `arguments` has the arguments of fit_choices() that say how to read the data. This adds each row's
# `weight`, whether it was tasted `first`, and its `group`, and the `traits` of any covariates. For
# the rows that are blends, it adds the `batches` and any `order` of tasting.
read_choice_data <- function(data, model, arguments, call) {
  kind <- check_kind(arguments$answer, arguments$ties, model, call)
  answers <- read_answers(data, model, kind, "data", call)
  table <- keep_rows(data, answers$rows)
  check_rounds_have_columns(table, data_rounds(data)[answers$rows], arguments, call)
  answers$weight <- if (!is.null(arguments$weights)) read_weights(
    table, arguments$weights, answers, call
  )
  answers$first <- if (arguments$position) read_firsts(table, answers, call)
  answers$group <- if (!is.null(arguments$by)) read_groups(
    table, arguments$by, answers$labels$respondent %||% answers$observation, call
  )
  answers$traits <- if (!is.null(arguments$covariates)) {
    read_people(table, arguments$covariates, answers$labels$respondent, answers$observation, call)
  }
  answers$kind <- kind
  if (has_own_prior(model) || asks_for_batches(arguments) || isTRUE(arguments$carry_over)) {
    answers <- with_batches_and_order(answers, table, data_rounds(data), model, arguments, call)
  }
  answers
}

with_batches_and_order <- function(answers, table, rounds, model, arguments, call) {
  real <- which(!answers$none)
  rounds <- rounds[answers$rows[real]]
  table <- keep_rows(table, real)
  answers$batches <- read_batches(table, rounds, answers$points, model, arguments[["batch"]], call)
  if (!isFALSE(arguments[["batch"]]) && (has_own_prior(model) || asks_for_batches(arguments))) {
    warn_if_batch_unused(table, rounds, answers$batches, model, arguments)
  }
  answers$order <- if (isTRUE(arguments$carry_over)) read_set_order(table, rounds, answers, call)
  answers
}

read_set_order <- function(table, rounds, answers, call) {
  if (is.null(answers$labels$respondent) || answers$kind$name == "count") {
    abort(
      "{.arg carry_over} needs each person's own answers, with a column {.val respondent}.", call
    )
  }
  person <- as.integer(answers$labels$respondent)[!answers$none]
  has_one_set <- max(combined_levels(rounds, person)) == max(answers$observation)
  needed <- list(c(if (!has_one_set) "trial", "position"))
  columns <- order_columns(table, needed, "carry_over", call)
  check_some_follow(read_order(table, person, rounds, columns, call), call)
}

# Stacking leaves NA in the rounds whose table lacks a column. This names such a round, instead of
# reporting its first row as a missing number. `rounds` has the round of each row.
check_rounds_have_columns <- function(table, rounds, arguments, call) {
  wanted <- Filter(
    length, list(weights = arguments$weights, position = if (arguments$position) "position")
  )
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

read_groups <- function(table, name, person, call) {
  group <- read_labels(named_column(table, name, "by", call), table, "data", call)
  if (!nlevels(group) %in% 2:max_segments) {
    abort(c(
      "{.arg by} must give 2 to {max_segments} groups, but {.val {name}} has {nlevels(group)}.",
      i = if (nlevels(group) > 1) "Put its values into a few classes, as {.fn cut} does."
    ), call)
  }
  person <- as.integer(person)
  problem <- paste0("is in another group of `", name, "` than that respondent's other rows.")
  refuse_row(table, group != group[match(person, person)], problem, call)
  group
}

warn_if_counts <- function(data, model, arguments, answers) {
  words <- paste0(
    "^(n|w|wt|wgt|counts?|freq|frequency|weights?|votes|tally|times|",
    "n[.](people|respondents))$"
  )
  used <- c(region_columns(model$region), arguments$weights, arguments$by)
  used <- c(used, all.vars(arguments$covariates))
  suspect <- grepl(words, loose_name(names(data))) & !loose_name(names(data)) %in% loose_name(used)
  varies <- function(x) is.atomic(x) && any(parse_numbers(x) != 1, na.rm = TRUE)
  suspect <- names(Filter(varies, data[suspect]))
  is_marks <- arguments$answer != "count" || all(answers$chosen <= 1)
  if (length(suspect) > 0 && is.null(arguments$weights) && is_marks) {
    warn(c(
      "{.arg data} has a column {.val {suspect[[1]]}}, which is not used: each set counts once.",
      i = paste0(
        "If it holds a count or a weight for each set, give ", as_code("weights", suspect[[1]]), "."
      ),
      i = paste(tally_cure, "If it is neither, rename it.")
    ))
  }
}

# How often each row was chosen outright, or put first.
first_picks <- function(answers) {
  if (answers$kind$name == "count") answers$chosen else 1 * (answers$chosen == 1)
}

row_weights <- function(answers) {
  rep_len(answers$weight %||% 1, length(answers$none))
}

# How many people each answered set stands for. A respondent stands for the mean weight of their
# answers, and a tally for as many people as it counts. Without respondents, each answer is a
# person's.
people_of_sets <- function(answers) {
  set <- answers$observation
  first <- !duplicated(set)
  tallied <- answers$kind$name == "count"
  people <- row_weights(answers)[first] * if (tallied) rowsum(answers$chosen, set)[, 1] else 1
  respondent <- answers$labels$respondent[first]
  if (is.null(respondent)) {
    return(people)
  }
  people / pmax(stats::ave(1 * (people > 0), respondent, FUN = sum), 1)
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
  read <- function(model) read_choice_data(fit$data, model, fit$arguments, call)
  answers <- with_carry_over(stored_data(fit, read), fit$carried)
  with_covariates(answers, fit$covariates, fit$model, "choice", call)
}
