# Tables that have a row of picks for each respondent.

# Reshapes from a row for each respondent to a row for each trial. `wide` may name the columns of
# the picks.
trials_from_respondents <- function(table, key, wide, call) {
  check_has_respondents(table, key, call)
  table <- join_choice_columns(keep_rows(table, seq_len(nrow(table))))
  found <- if (length(wide) > 0) {
    named_family(table, wide[[1]], call)
  } else {
    find_family(table, key, call)
  }
  codes <- set_codes(names(table)[found$columns], key, call)
  if (is.null(codes) && length(wide) == 0) {
    report_family(names(table), found, key)
  }
  table <- respondent_rows(table, found$columns, key, call)
  rows <- rep(seq_len(nrow(table)), length(found$columns))
  trials <- keep_rows(background_columns(table, found$columns), rows)
  cells <- unlist(lapply(table[found$columns], as.character), use.names = FALSE)
  numbers <- rep(found$numbers, each = nrow(table))
  by_set <- is.null(key$trial) || found$sets || follows_sets(trials, cells, numbers, key, call)
  trials[[if (by_set) "choice_set" else "trial"]] <- numbers
  trials[[c(names(wide), "chosen")[[1]]]] <- cells
  # A blank cell belongs to a set of another block, unless the respondent was shown every column.
  is_shown <- !by_set | is.null(key$block)
  codes <- rep(codes, each = nrow(table))
  asked_trials(trials, codes, nzchar(plain_text(cells)), is_shown, key, call)
}

# The `trials` that are filled in or were surely shown, each with its set. Any `codes` decide that,
# and otherwise the number of its column. The attribute `asked` numbers the rows that remain.
asked_trials <- function(trials, codes, is_filled, is_shown, key, call) {
  if (!is.null(codes)) {
    return(with_coded_sets(trials, codes, is_filled, key, call))
  }
  if (is.null(key$trial) && max(trials$choice_set) < max(key$choice_set)) {
    trials$choice_set <- sets_within_blocks(trials, key, call)
  }
  asked <- which(is_filled | is_shown)
  structure(keep_rows(trials, asked), asked = asked)
}

check_has_respondents <- function(table, key, call) {
  if (!is.null(key$respondent) && !"respondent" %in% names(table)) {
    abort(c(
      "{.arg file} has no column of picks and no {.val respondent}. Name them in {.arg columns}.",
      i = respondent_cure
    ), call)
  }
  if (nrow(table) == count_tool_headings(table)) {
    abort("{.arg file} has no rows of answers.", call)
  }
}

# The rows that stand for people, each with a label of their own in `respondent`.
respondent_rows <- function(table, columns, key, call) {
  id <- respondent_column(table)
  if (!is.na(id) && names(table)[[id]] != "respondent") {
    inform("The respondents were read from the column {.val {names(table)[[id]]}}.")
    names(table)[[id]] <- "respondent"
  }
  table <- without_extra_headers(table, columns, key)
  if (is.na(id)) {
    inform(c(
      "{.arg file} has no column {.val respondent}, so each row was taken for one person.",
      i = "If a column says who they are, name it: {.code columns = c(respondent = \"Judge\")}."
    ))
    numbered <- list2DF(c(table, list(respondent = seq_len(nrow(table)))))
    return(structure(numbered, file_rows = attr(table, "file_rows")))
  }
  table <- without_abandoned_rows(table, columns)
  person <- read_labels("respondent", table, "file", call)
  refuse_row(table, duplicated(person), "repeats an earlier respondent.", call, "file")
  table
}

# Drops the rows that a survey tool keeps for people who left before giving their number or any
# pick.
without_abandoned_rows <- function(table, columns) {
  is_empty <- function(text) !nzchar(text) | is_skipped(text)
  rows <- seq_len(nrow(table))
  for (column in c(match("respondent", names(table)), columns)) {
    rows <- rows[is_empty(plain_text(table[[column]][rows]))]
  }
  if (length(rows) %in% c(0, nrow(table))) {
    return(table)
  }
  inform("{cli::qty(length(rows))}{?A row/Rows} with no respondent and no pick {?was/were} left out:
          {enumerate(row_number(table, rows), 10)}.")
  keep_rows(table, -rows)
}

# The columns other than the picks, such as age. In them too, -99 is a skipped question, unless the
# column has other negative numbers.
background_columns <- function(table, picks) {
  table <- drop_columns(table, picks)
  clashing <- names(table) %in% pick_roles
  names(table)[clashing] <- paste(names(table)[clashing], "in the file")
  has_skips <- vapply(table, function(column) {
    negative <- grep("^[-\u2212][0-9.]", plain_text(unique(column)), value = TRUE)
    length(negative) > 0 && all(is_skipped(negative))
  }, NA)
  skipping <- which(has_skips & names(table) != "respondent")
  if (length(skipping) > 0) {
    inform("In {.val {names(table)[skipping]}}, -99 was read as a skipped question, and is NA.")
  }
  blank_skipped(table, skipping)
}

# Used when there are fewer columns than sets. The columns then count the sets within each
# respondent's block.
sets_within_blocks <- function(trials, key, call) {
  block <- optional_labels(trials, "block", "file", call)
  if (is.null(block) || is.null(key$block)) {
    abort(c(
      "{.arg file} has picks for {max(trials$choice_set)} sets, but {.arg key} has
       {max(key$choice_set)}.",
      i = if (is.null(key$block)) {
        "If the respondents answered blocks of sets, give the blocked design as {.arg key}."
      } else {
        "If each respondent answered one block, the file needs a column {.val block}."
      }
    ), call)
  }
  sets <- unique(key[c("block", "choice_set")])
  place <- stats::ave(sets$choice_set, sets$block, FUN = seq_along)
  refuse_row(trials, !block %in% sets$block, "has a block that is not in `key`.", call, "file")
  sets$choice_set[match(paste(block, trials$choice_set), paste(sets$block, place))]
}
