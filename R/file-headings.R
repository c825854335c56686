# The row that names the columns, and further rows of headings: units, or a survey tool's questions.
# A row that may hold answers is kept, so that it is either read or refused with its number.

max_heading_rows <- 3

# `columns` are those that hold the recipes or, with a `key`, the picks.
without_extra_headers <- function(table, columns, key = NULL) {
  n <- known <- count_tool_headings(table)
  while (n < nrow(table) && n <= max_heading_rows && is_heading(table, n + 1, columns, key)) {
    n <- n + 1
  }
  if (n > max_heading_rows || n == nrow(table)) {
    n <- known
  }
  if (n == 0) {
    return(table)
  }
  inform(c(
    "The header of {.arg file} runs to row {row_number(table, n)}.",
    i = if (n > known) "If it ends sooner, correct the words that stand in place of answers there."
  ))
  # The headings come again where several exports or sheets were put together.
  headings <- unlist(lapply(seq_len(n), copies_of_row, table = table))
  keep_rows(table, setdiff(seq_len(nrow(table)), headings))
}

copies_of_row <- function(row, table) {
  rows <- seq_len(nrow(table))
  for (column in Filter(function(x) is.null(dim(x)), table)) {
    rows <- rows[plain_text(column[rows]) == plain_text(column[row])]
  }
  union(row, rows)
}

is_heading <- function(table, row, columns, key) {
  cells <- vapply(take_rows(table, row), plain_text, "")
  own <- cells[columns][nzchar(cells[columns])]
  if (any(looks_numeric(own))) {
    return(FALSE)
  }
  labels <- which(loose_name(names(table)) %in% c("respondent", "choice.set", "trial", "run"))
  below <- function(columns) {
    unique(plain_text(unlist(lapply(table[columns], function(x) as.character(x)[-seq_len(row)]))))
  }
  titled <- any(is_title_of_labels(cells[labels]))
  if (is_record(cells, labels, below(labels), titled)) {
    return(FALSE)
  }
  if (length(own) == 0) {
    return(titled)
  }
  is.null(key) || !holds_picks(own, below(columns), key, titled)
}

looks_numeric <- function(text) {
  grepl("^[-+\u2212]?[.,]?[0-9][-+0-9.,e]*\\W*$", text)
}

# "Response ID" is the title of a column, but "Respondent 4" is a person.
is_title_of_labels <- function(text) {
  grepl("\\b(id|response|respondent|number|name)\\b", text) & !grepl("[0-9]", text)
}

# Whether a row is the record of a person, a set or a run, whatever its answers are. It is if its
# label is numbered like the labels `below` it, or if it has a label and also a number or a date.
is_record <- function(cells, labels, below, titled) {
  shape <- function(text) gsub("[0-9]+", "0", grep("[0-9]", text, value = TRUE))
  if (any(shape(cells[labels]) %in% c("0", shape(below)))) {
    return(TRUE)
  }
  dated <- grepl("^[0-9]+[-/.][0-9]+[-/.][0-9]+", cells)
  !titled && all(nzchar(cells[labels])) && any(dated | grepl("^[0-9]+([.,][0-9]+)?$", cells))
}

set_words <- c("set", "pair", "trial", "question", "task", "round", "comparison", "qid")

# Whether a row holds picks such as "Option 2", and not titles of questions such as "Pair 2". A word
# before the number that also occurs in the rows `below` marks picks. Any other word does too,
# unless the row is `titled` or its numbers count the questions.
holds_picks <- function(text, below, key, titled) {
  numbers <- pick_numbers(text)
  labels <- pick_label(text)[!is.na(numbers)]
  numbers <- numbers[!is.na(numbers)]
  if (length(numbers) == 0) {
    return(FALSE)
  }
  possible <- is_possible_pick(numbers, key)
  of_sets <- all(labels %in% set_words)
  if (any(labels %in% c("", pick_label(below))) && (!of_sets || all(possible))) {
    return(TRUE)
  }
  counts_questions <- !anyDuplicated(numbers) && (of_sets || sum(!possible) > max(sum(possible), 1))
  !titled && !counts_questions
}

# The tests for the header of a file that has no column "respondent", from the surest. It must have
# all the `columns`. `key` is given if numbered columns would be picks.
header_tests <- function(columns, key, is_plain) {
  has_named <- function(names) {
    all(loose_name(as.character(unlist(columns))) %in% loose_name(names))
  }
  is_export <- function(names, widest) {
    has_named(names) &&
      (any(names(columns) %in% pick_roles) || any(squeezed(question_codes(names)) %in% tool_ids))
  }
  # The answers A1 and A2 look like numbered columns, so titles above them come first.
  is_titles <- function(names, widest) {
    is_wide <- sum(nzchar(names)) > widest / 2 && are_titles(names, !is_plain)
    has_named(names) && (is_wide || (!is.null(key) && length(numbered_groups(names, key)) > 0))
  }
  c(is_export, is_titles, if (!is_plain) function(names, widest) are_titles(names, TRUE))
}

# Whether some cells could be headings: there are several, none is a number, and most are no picks.
# If they may be `letters` of samples, it is enough that no two are the same.
are_titles <- function(cells, letters) {
  text <- plain_text(cells[nzchar(cells)])
  length(text) > 1 && !any(looks_numeric(text)) &&
    (mean(is.na(pick_numbers(text))) > 0.5 || (letters && !anyDuplicated(text)))
}
