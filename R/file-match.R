# Matching the rows of a file to those of its key, by their labels or by their codes.

# The first row of the key that agrees with each row of the table in these columns.
match_key <- function(table, key, columns, call) {
  own <- theirs <- 0
  for (name in columns) {
    personal <- name %in% c("trial", "position", "code")
    if (is.null(key[[name]]) || (personal && is.null(table$respondent))) {
      abort("A {.val {name}} needs a questionnaire as {.arg key}, and a {.val respondent}.", call)
    }
    labels <- read_labels(name, table, "file", call)
    digits <- sub("^[^0-9]*([0-9]+)[^0-9]*$", "\\1", levels(labels))
    # Neither -99 nor a response ID from Qualtrics, such as R_3kQ..., counts as a number of the key.
    digits[grepl("^[-\u2212][0-9]|^R_[[:alnum:]]{15}$", levels(labels))] <- NA
    values <- unique(key[[name]])
    places <- match(suppressWarnings(as.double(digits)), values, incomparables = NA)
    own <- own * (length(values) + 1) + places[labels]
    theirs <- theirs * (length(values) + 1) + match(key[[name]], values)
    unknown <- which(!own %in% theirs)[1]
    if (!is.na(unknown)) {
      abort(c(
        "Row {row_number(table, unknown)} of {.arg file} has {name}
         {.val {as.character(labels[unknown])}}, which {.arg key} does not
         have{if (name != columns[[1]]) ' there' else ''}.",
        i = if (name == "respondent") respondent_cure
      ), call)
    }
  }
  match(own, theirs)
}

set_columns <- function(table, key, call, optional = FALSE) {
  if (!is.null(key$respondent) && is.null(table$respondent)) {
    abort("With a questionnaire as {.arg key}, {.arg file} needs a column {.val respondent}.", call)
  }
  columns <- intersect(c("choice_set", "trial"), intersect(names(table), names(key)))
  if (length(columns) == 0 && !optional) {
    abort(
      "{.arg file} needs a column {.val choice_set}, or with a questionnaire {.val trial}.", call
    )
  }
  c(intersect("respondent", names(key)), columns)
}

# `units` number the sets or the samples of the key.
check_answered_once <- function(table, units, key, call,
                                problem = "repeats an earlier answer to its set.") {
  person <- if (!is.null(table[["respondent"]])) {
    as.integer(read_labels("respondent", table, "file", call))
  }
  repeated <- duplicated(units + (nrow(key) + 1) * as.double(person %||% 0))
  refuse_row(table, repeated, problem, call, "file")
}

respondent_cure <- "The respondent is the number on the questionnaire, not a survey tool's own ID.
                    Name the column that has it, as in {.code columns = c(respondent = \"Q1\")}."

# As ranks_by_column(), for the `coded` columns. A row has all sets of a respondent, or one.
ranks_by_code <- function(table, key, coded, call) {
  if (!is.null(key$none)) {
    abort(c(
      "The none option has no code, so its ranks cannot be found by the codes in the headings.",
      i = "Give a row for each option, as in the entry sheet of {.fn write_tasting}."
    ), call)
  }
  labels <- set_columns(table, key, call, optional = TRUE)
  unit <- do.call(paste, unname(key[labels]))
  first <- match_key(table, key, labels, call)
  check_answered_once(table, first, key, call)
  options <- which(unit %in% unit[first])
  unused <- setdiff(key$code[options], coded$codes)
  if (length(unused) > 0) {
    abort("{.arg file} has no column of ranks for {enumerate(sort(unused))}.", call)
  }
  cells <- stack_cells(table, coded$columns)
  given <- keep_rows(table, rep(seq_len(nrow(table)), length(coded$columns)))
  given$code <- rep(coded$codes, each = nrow(table))
  filled <- which(nzchar(cells) & !is_skipped(cells))
  ranked <- match_key(keep_rows(given, filled), key, c(labels, "code"), call)
  chosen <- replace(character(length(options)), match(ranked, options), cells[filled])
  list(rows = match(unit[options], unit[first]), options = options, chosen = chosen)
}

# The row of the key in which each of `codes` was served to the respondent in its `row` of `trials`.
served_rows <- function(trials, codes, key, call, row = seq_along(codes)) {
  person <- key$respondent[match_key(trials, key, "respondent", call)]
  match(paste(person[row], codes), paste(key$respondent, key$code))
}

# Gives each of the `trials` the set in which its respondent was served its `codes`, and leaves out
# the blank ones that they were not served. The attribute `asked` numbers the rows that remain.
with_coded_sets <- function(trials, codes, is_filled, key, call) {
  row <- rep(seq_along(codes), lengths(codes))
  found <- served_rows(trials, unlist(codes), key, call, row)
  first <- found[match(seq_along(codes), row)]
  is_other <- !(key$trial[found] == key$trial[first[row]]) %in% TRUE
  is_served <- !is.na(first) & !seq_along(codes) %in% row[is_other]
  label <- intersect(c("choice_set", "trial"), names(trials))[[1]]
  trials[[label]] <- NULL
  problem <- "answers a question whose codes were not served to that respondent as one set."
  refuse_row(trials, is_filled & !is_served, problem, call, "file")
  trials[[label]] <- key[[label]][first]
  structure(keep_rows(trials, which(is_served)), asked = which(is_served))
}

# Whether the codes that were picked in some columns show those to be the design's sets, and not
# each respondent's trials. `trials` has a row for each of the `cells`, and `numbers` its column.
follows_sets <- function(trials, cells, numbers, key, call) {
  picks <- if (!is.null(key$code)) pick_numbers(plain_text(cells))
  if (!any(picks >= 100, na.rm = TRUE)) {
    return(FALSE)
  }
  rows <- served_rows(trials, picks, key, call)
  sum(key$choice_set[rows] == numbers, na.rm = TRUE) > sum(key$trial[rows] == numbers, na.rm = TRUE)
}
