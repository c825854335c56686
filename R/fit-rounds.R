# Stacking the tables of several rounds into one. Its attribute `rounds` names the column that
# numbers them, which is `round` unless the user has a column of that name.

# `data` is a table, or a list of them. The `labels` are the columns whose values start afresh in
# each round, and `known` has the other names that the fit looks for. If one table tells people
# apart by a column in `people`, all must. Unless that `matters` to the estimates, it is a warning.
# `answer` is the kind that the user named.
stack_rounds <- function(data, region, labels, known, call, people = NULL, matters = TRUE,
                         answer = NULL) {
  if (!is_list_of_rounds(data)) {
    return(with_found_rounds(check_data(data, call), labels))
  }
  args <- paste0("data[[", seq_along(data), "]]")
  tables <- Map(check_round, unname(data), args, list(call))
  tables <- lapply(tables, with_found_rounds, labels)
  rounds <- lapply(tables, data_rounds)
  rounds <- Map(`+`, rounds, cumsum(c(0L, vapply(rounds, max, 1L)))[seq_along(rounds)])
  kind <- shared_answer(tables, call)
  tables <- lapply(tables, function(table) table[setdiff(names(table), attr(table, "rounds"))])
  tables <- with_shared_names(tables, c(labels, known), args, call)
  tables <- with_shared_ingredients(tables, region, args, call)
  check_people_throughout(tables, people, matters, c(list(answer), kind$answer), call)
  names <- unique(unlist(lapply(tables, names)))
  columns <- lapply(stats::setNames(nm = names), function(name) {
    if (name %in% labels && length(tables) > 1) {
      nested_labels(tables, rounds, name, args, call)
    } else {
      stacked_column(tables, name)
    }
  })
  column <- utils::tail(make.unique(c(unique(c(tolower(names), tolower(known))), "round")), 1)
  columns[[column]] <- unlist(rounds)
  places <- Map(
    function(table, k) paste(seq_len(nrow(table)), "of table", k), tables, seq_along(args)
  )
  structure(
    list2DF(columns),
    rounds = column, answer = kind$answer, ties = kind$ties, file_rows = unlist(places)
  )
}

is_list_of_rounds <- function(data) {
  !missing(data) && rlang::is_bare_list(data) && length(data) > 0 && !is_alternative(data)
}

check_round <- function(table, arg, call) {
  if (!is.data.frame(table)) {
    abort_must(table, "a data frame with the rows of one round", arg, call)
  }
  if (nrow(table) == 0) {
    abort("{.arg {arg}} has no rows. Leave that round out of the list.", call)
  }
  twice <- names(table)[duplicated(names(table))]
  if (length(twice) > 0) {
    abort("{.arg {arg}} has duplicate columns for {.val {twice[[1]]}}. Keep one of them.", call)
  }
  as.data.frame(table)
}

# subset() and files drop the attribute `rounds` of a stacked table. Its column is still known by
# `labels` that begin with each row's round.
with_found_rounds <- function(table, labels) {
  for (column in setdiff(grep("^round([.][0-9]+)?$", names(table), value = TRUE), labels)) {
    is_nested <- function(x) {
      (is.character(x) || is.factor(x)) &&
        isTRUE(all(startsWith(as.character(x), paste0(table[[column]], "-"))))
    }
    own <- table[names(table) %in% labels]
    if (is.null(attr(table, "rounds")) && any(vapply(own, is_nested, NA))) {
      attr(table, "rounds") <- column
    }
  }
  table
}

# Tallies need no respondents.
check_people_throughout <- function(tables, people, matters, kinds, call) {
  has <- function(table, name) !all(is.na(table[[name]]) | table[[name]] %in% "")
  given <- lapply(tables, function(table) Filter(function(name) has(table, name), people))
  lacking <- lapply(given, setdiff, x = unlist(given))
  k <- which(lengths(lacking) > 0)[1]
  if (!is.na(k) && (matters || !any(vapply(kinds, identical, NA, "count")))) {
    message <- c(
      "{.arg data[[{k}]]} has no labels in {.val {lacking[[k]]}}, which another table has. So all of
       table {k} would count as one person or level.",
      i = "Add that column, or give it the same name in every table. If it really is one person or
           level, put one label in every row."
    )
    if (matters) abort(message, call) else warn(message)
  }
}

# The round of each row, from one.
data_rounds <- function(data) {
  numbers <- data[[attr(data, "rounds") %||% ""]] %||% rep(1L, nrow(data))
  match(numbers, sort(unique(numbers)))
}

count_rounds <- function(fit) {
  if (is.null(fit[["data"]])) 1L else max(data_rounds(fit$data))
}

# NULL if there is only one round.
format_rounds <- function(fit) {
  if (count_rounds(fit) > 1) {
    paste0(count_rounds(fit), ", which plot(type = \"rounds\") shows")
  }
}

# The table that a fit keeps. The row numbers in the user's tables were needed only for messages.
without_places <- function(data) {
  if (is.null(attr(data, "rounds"))) data else structure(data, file_rows = NULL)
}

# A single choice is also a tally of one, a first place, and a best without a worst.
shared_answer <- function(tables, call) {
  answers <- unique(unlist(lapply(tables, attr, "answer")))
  special <- setdiff(answers, names(answer_kinds())[[1]])
  if (length(special) > 1) {
    abort(c(
      "The tables of {.arg data} hold different kinds of answer: {.val {special}}.",
      i = "Plain choices can be fitted with any one other kind."
    ), call)
  }
  ties <- vapply(tables, function(table) isTRUE(attr(table, "ties")), NA)
  if (length(special) == 0 && any(ties) && !all(ties)) {
    abort(c(
      "Table {which(ties)[[1]]} of {.arg data} allowed ties, but table {which(!ties)[[1]]} did
       not.",
      i = "If it did, read it with {.code ties = TRUE}. Otherwise clear the tied answers and
           read every table without {.arg ties}: the other answers are ordinary choices."
    ), call)
  }
  list(answer = if (length(answers) > 0) c(special, answers)[[1]], ties = if (any(ties)) TRUE)
}

# Names that differ only in case or spacing get one spelling: that in `known`, or else the first.
with_shared_names <- function(tables, known, args, call) {
  others <- unlist(lapply(tables, names))
  others <- others[!loose_name(others) %in% loose_name(known) & !duplicated(loose_name(others))]
  Map(function(table, arg) {
    found <- find_columns(table, unique(known), arg, call)
    names(table)[found[!is.na(found)]] <- names(found)[!is.na(found)]
    spelling <- others[match(loose_name(names(table)), loose_name(others))]
    alike <- !is.na(spelling) & !spelling %in% names(table) & !duplicated(spelling)
    stats::setNames(table, ifelse(alike, spelling, names(table)))
  }, tables, args)
}

# An ingredient that only some rounds have was zero in the others. If its column has merely been
# misspelt or lost, their recipes do not add up, which is refused later.
with_shared_ingredients <- function(tables, region, args, call) {
  used <- intersect(region$ingredients, unlist(lapply(tables, names)))
  Map(function(table, arg) {
    absent <- setdiff(used, c(names(table), changed_ingredients(region)))
    if (length(absent) > 0) {
      inform("{.arg {arg}} has no column for {.val {absent}}, which {?is/are} taken to be zero.")
    }
    with_unused_ingredients(table, used, arg, call)
  }, tables, args)
}

# A table that lacks the column has blanks there, or for `alternative` the numbers of its rows.
stacked_column <- function(tables, name) {
  parts <- lapply(tables, function(table) {
    column <- table[[name]]
    blank <- if (name == "alternative") seq_len(nrow(table)) else rep(NA, nrow(table))
    if (is.null(column) || !is.null(dim(column))) blank else column
  })
  if (length(unique(lapply(parts, class))) > 1) {
    parts <- lapply(parts, function(x) if (is.object(x)) as.character(x) else x)
  }
  do.call(c, parts)
}

# Label 7 of the second round becomes "2-7". If a table lacks the column, all its rows get the same
# label.
nested_labels <- function(tables, rounds, name, args, call) {
  parts <- Map(function(table, round, arg) {
    if (name == "choice_set" && is.null(table[[name]])) {
      abort("{.arg {arg}} needs the column {.val choice_set}.", call)
    }
    column <- table[[name]]
    blank <- if (is.numeric(column)) is.na(column) else is.na(column) | column %in% ""
    if (all(blank)) {
      labels <- factor(rep(1, nrow(table)))
    } else {
      rows <- which(!blank)
      given <- read_labels(name, if (any(blank)) keep_rows(table, rows) else table, arg, call)
      labels <- given[match(seq_along(blank), rows)]
    }
    # A first table that was stacked before has such labels already, unless rounds were left out.
    own <- sub("-.*", "", levels(labels))
    is_stacked <- min(round) == 1 && max(round) > 1 && all(own %in% round)
    `levels<-`(labels, paste0(if (!is_stacked) paste0(min(round), "-"), levels(labels)))
  }, tables, rounds, args)
  do.call(c, parts)
}
