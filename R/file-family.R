# Finding the picks in a table with a row for each respondent. A "family" is a list of the `columns`
# that hold the picks, the `numbers` of their sets or trials, and the flag `sets`, which is TRUE if
# the column names say that they are sets.

new_family <- function(table, columns, numbers = seq_along(columns)) {
  sets <- all(grepl("set", names(table)[columns], ignore.case = TRUE))
  list(columns = unname(columns), numbers = numbers, sets = sets)
}

# The family that the user has named. If there is only one name, all its columns have that name.
named_family <- function(table, names, call) {
  if (length(names) == 1) {
    return(unnumbered_family(which(names(table) == names)))
  }
  bare <- stats::setNames(table, without_units(names(table), names))
  columns <- find_columns(bare, names, "file", call)
  if (anyNA(columns)) {
    abort("{.arg file} has no column {.val {names[is.na(columns)]}}.", call)
  }
  new_family(table, columns)
}

# A family in the order of the file. Its names may be the text of a question, in which the word
# "set" says nothing about the order.
unnumbered_family <- function(columns) {
  list(columns = columns, numbers = seq_along(columns), sets = FALSE, in_file_order = TRUE)
}

# Finds the family by the numbers in the column names, or failing that by what the columns hold.
find_family <- function(table, key, call) {
  names <- trim(names(table))
  numbered <- numbered_groups(names, key)
  picks <- are_pick_columns(table, key)
  likely <- Filter(function(group) any(picks[group$columns] %in% TRUE), numbered)
  others <- if (length(likely) == 0) unnumbered_groups(table, picks, key)
  if (length(others) == 1) {
    return(unnumbered_family(others[[1]]))
  }
  groups <- if (length(likely) > 0) likely else numbered
  if (length(groups) != 1 || length(others) > 1) {
    refuse_families(length(c(groups, others)), names[picks %in% TRUE], key, call)
  }
  new_family(table, groups[[1]]$columns, groups[[1]]$numbers)
}

# How many columns of picks there can be: one for each set, each trial or each set of a block.
family_sizes <- function(key) {
  largest_block <- max(table(key$block[key$alternative == 1]), 0)
  setdiff(c(max(key$choice_set), key$trial[which.max(key$trial)], largest_block), 0)
}

# The groups of columns whose names differ only in a number, which counts the sets or the trials.
numbered_groups <- function(names, key) {
  sizes <- family_sizes(key)
  groups <- list()
  for (pattern in c("^(.*?)([0-9]+)([^0-9]*)$", "^([^0-9]*)([0-9]+)(.*)$")) {
    numbered <- grep(pattern, names)
    for (columns in split(numbered, sub(pattern, "\\1 \\3", names[numbered], perl = TRUE))) {
      numbers <- as.double(sub(pattern, "\\2", names[columns], perl = TRUE))
      if (length(numbers) %in% sizes && setequal(numbers, seq_along(numbers))) {
        groups <- c(groups, list(list(columns = columns, numbers = numbers)))
      }
    }
  }
  unique(groups)
}

# Whether each column holds picks, or NA if it holds no answer at all. It is enough that half of its
# answers are picks, so that a mistyped pick is refused later and does not hide its column.
are_pick_columns <- function(table, key) {
  rows <- setdiff(seq_len(min(nrow(table), max_sampled_rows)), seq_len(count_tool_headings(table)))
  picks <- vapply(take_rows(table, rows), USE.NAMES = FALSE, FUN.VALUE = NA, function(column) {
    text <- plain_text(column)
    kinds <- unique(text)
    numbers <- pick_numbers(kinds)[match(text, kinds)]
    mean(is_possible_pick(numbers[!numbers %in% 0], key)) >= 0.5
  })
  picks & !is_metadata(table) & !loose_name(names(table)) %in% c("respondent", "block")
}

# The groups of columns of picks that have as many columns as the key needs. Their names differ only
# in their numbers, as Q4 and Q7 do. Failing that, all columns of picks form one group if they are
# adjacent.
unnumbered_groups <- function(table, picks, key) {
  names <- trim(names(table))
  # "Set 9" says which set it is, so it must not be taken for the first.
  picks[grepl("(set|trial)[^[:alnum:]]*[0-9]", names, ignore.case = TRUE)] <- FALSE
  filled <- which(picks)
  named <- which(!picks %in% FALSE & !is_nameless(names))
  groups <- split(named, gsub("[0-9]", "", squeezed(names[named])))
  is_complete <- function(group) {
    length(group) %in% family_sizes(key) &&
      (all(group %in% filled) || (length(filled) > 0 && all(filled %in% group)))
  }
  groups <- Filter(is_complete, groups)
  adjacent <- all(diff(match(filled, which(!is_metadata(table)))) == 1)
  if (length(groups) == 0 && adjacent && length(filled) %in% family_sizes(key)) {
    return(list(filled))
  }
  groups
}

refuse_families <- function(n_found, candidates, key, call) {
  abort(c(
    "{.arg file} has {if (n_found == 0) 'no' else 'more than one'} group of columns that are
     numbered like the sets or the trials of {.arg key}.",
    i = if (length(candidates) > 0) {
      "It needs {paste(family_sizes(key), collapse = ' or ')} columns of picks, and
       {length(candidates)} could hold picks: {enumerate(unique(candidates))}."
    } else {
      paste("No column holds picks.", pick_cure, "For ranks, say {.code answer = \"rank\"}.")
    },
    i = "Name the columns of the picks in order, as in
         {.code columns = list(chosen = c(\"Q4\", \"Q6\"))}."
  ), call)
}

report_family <- function(names, family, key) {
  if (isTRUE(family$in_file_order)) {
    report_file_order(trim(names), family$columns, key)
  } else {
    report_number_order(trim(names)[family$columns], family$numbers)
  }
}

report_file_order <- function(names, columns, key) {
  names <- names[columns]
  last_numbers <- sub("^.*?([0-9]+)[^0-9]*$", "\\1", names, perl = TRUE)
  numbers <- suppressWarnings(as.double(last_numbers))
  shuffled <- !anyNA(numbers) && !anyDuplicated(numbers) && is.unsorted(numbers)
  inform(c(
    "The picks were read from columns {min(columns)} to {max(columns)} in the order of the file, as
     {if (is.null(key$trial)) 'sets' else 'trials'} 1 to {length(columns)}:
     {enumerate(unique(names[nzchar(names)]))}.",
    i = if (shuffled) {
      "The numbers in their names are out of order. To go by those numbers, add this to
       {.arg columns}: {.code {picks_argument(names[order(numbers)])}}."
    } else {
      "For other columns or another order, name them in {.arg columns}, as in
       {.code chosen = c(\"Q6\", \"Q4\")}."
    }
  ))
}

report_number_order <- function(names, numbers) {
  moved <- which(numbers != seq_along(numbers))[1]
  if (!is.na(moved)) {
    inform(c(
      "The columns of picks are out of order in {.arg file}. They were matched by the number in
       their names, so {.val {names[[moved]]}} is number {numbers[[moved]]}, not {moved}.",
      i = "Some survey tools number questions in the order of their creation. To read them in the
           order of the file, add this to {.arg columns}: {.code {picks_argument(names)}}."
    ))
  }
}

# Code for the user to paste.
picks_argument <- function(names) {
  paste0("chosen = c(", toString(encodeString(names, quote = "\"")), ")")
}
