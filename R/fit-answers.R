# Checking a table of answers, which has a row for each option that a respondent was shown.

# Returns the rows of the answered sets, sorted. For each row there are its `labels`, its
# `observation` (the number of its answered set), its position in the table (`rows`), its value of
# `chosen` as this `kind` of answer reads it, and whether it is the `none` option. Every other
# option has a row in `points`. A set with a row that `is_wanted` is kept even without an answer.
read_answers <- function(table, model, kind, arg, call, is_wanted = logical(nrow(table))) {
  known <- c("respondent", "choice_set", "alternative", "chosen", "none")
  columns <- find_columns(table, known, arg, call)
  absent <- c("choice_set", "chosen")[is.na(columns[c("choice_set", "chosen")])]
  if (length(absent) > 0 || nrow(table) == 0) {
    abort(
      "{.arg {arg}} needs rows of answers with the columns {.val choice_set} and {.val chosen}.",
      call
    )
  }
  labels <- lapply(Filter(Negate(is.na), columns[1:3]), read_labels, table, arg, call)
  order <- do.call(order, unname(labels))
  is_wanted <- is_wanted[order]
  table <- keep_rows(table, order)
  labels <- lapply(labels, `[`, order)
  changes <- function(labels) {
    Reduce(`|`, lapply(labels, function(x) c(TRUE, diff(as.integer(x)) != 0)))
  }
  observation <- cumsum(changes(labels[names(labels) != "alternative"]))
  chosen <- kind$read(table, columns[["chosen"]], arg, call)
  if (kind$tied_ranks && isTRUE(kind$n_options > 0)) {
    chosen <- ranks_by_order(chosen, observation, kind$n_options)
  }
  none <- none_rows(table, columns[["none"]], model, arg, call)
  repeated <- !is.null(labels$alternative) & !changes(labels)
  check_sets(table, observation, chosen, none, repeated, model, kind, arg, call)

  if (kind$tied_ranks) {
    chosen <- lowest_ranks(chosen, observation)
  }
  answered <- tabulate(observation[chosen != 0 | is_wanted], max(observation)) > 0
  report_unanswered(answered, chosen, arg, call)
  if (model$no_choice && !any(none)) {
    warn(c(
      "The model has a none option, but {.arg {arg}} has no row for it, so it is never chosen.",
      i = "Give each set a row with no ingredients and 1 in {.val none}. Mark it where nothing else
           was chosen, because a set without a mark counts as unanswered."
    ))
  }
  kept <- answered[observation]
  list(
    labels = lapply(labels, `[`, kept), observation = cumsum(answered)[observation[kept]],
    chosen = chosen[kept], none = none[kept], n_unanswered = sum(!answered), rows = order[kept],
    points = read_alternatives(keep_rows(table, which(kept & !none)), model, arg, call)
  )
}

# Without a column that marks them, the none options are the rows that hold no ingredient.
none_rows <- function(table, column, model, arg, call) {
  if (!is.na(column)) {
    none <- read_marks(table, column, arg, call)
    if (any(none) && !model$no_choice) {
      abort("{.arg {arg}} has none options, so the model needs {.code no_choice = TRUE}.", call)
    }
    return(none)
  }
  if (!model$no_choice) {
    return(logical(nrow(table)))
  }
  table <- with_unused_ingredients(table, changed_ingredients(model$region), arg, call)
  columns <- ingredient_columns(table, model$region$ingredients, arg, call)
  Reduce(`&`, lapply(table[columns], function(x) is.na(x) | x %in% c(0, "")))
}

check_sets <- function(table, observation, chosen, none, repeated, model, kind, arg, call) {
  refuse <- function(faulty, problem, ...) refuse_row(table, faulty, problem, call, arg, ...)
  faults <- c(
    with_repeat_hint(list(`repeats an alternative of its set.` = repeated)),
    kind$faults(chosen, observation, kind$ties || kind$tied_ranks)
  )
  Map(refuse, faults, names(faults), others = list(Reduce(`|`, faults)))
  refuse(nth_in_set(none, observation) > 1, "is a second none option in its set.")
  sizes <- tabulate(observation[!none], max(observation))
  refuse(sizes[observation] < 2 - model$no_choice, "is alone in its set. Is a row missing?")
  refuse(kind$ties & sizes[observation] > 2, "is in a set of over two, but `ties` is for pairs.")
}

report_unanswered <- function(answered, chosen, arg, call) {
  if (all(chosen == 0)) {
    abort(
      "No set of {.arg {arg}} has a choice. Mark one row of each in {.val chosen}.", call,
      class = "mixchoice_unanswered"
    )
  }
  if (!all(answered)) {
    inform("Of {length(answered)} sets, {sum(!answered)} unanswered {?was/were} left out.")
  }
}

answers_table <- function(answers, model) {
  region <- model$region
  points <- matrix(none_point(region), length(region_columns(region)), length(answers$none))
  points[, !answers$none] <- t(answers$points)
  table <- cbind(list2DF(lapply(answers$labels, labels_as_given)), mixture_table(points, region))
  table$none <- if (model$no_choice) as.integer(answers$none)
  table$chosen <- as.integer(answers$chosen)
  table$observation <- answers$observation
  table
}
