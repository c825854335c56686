# Picks as people write them, and tables that have a row of them for each respondent.

pick_roles <- c("chosen", "alternative", "position", "code")
none_words <- c("none", "neither", "none of these", "no choice")
tie_words <- c("both", "tie", "same", "equal", "no preference", "no difference", "=", "1,2", "1;2")

pick_cure <- "A pick is a number, a letter or a code; none; both, for a tie; or blank."

# 0 stands for no answer, -1 for none and -2 for a tie.
pick_numbers <- function(text) {
  text <- sub("^[[:alpha:]]+ +([[:alpha:]]|[0-9]+)$", "\\1", text)
  numbers <- as.double(ifelse(grepl("^0*[1-9][0-9]{0,8}$", text), text, match(text, letters)))
  numbers[text == ""] <- 0
  numbers[text %in% none_words] <- -1
  replace(numbers, text %in% tie_words, -2)
}

# From a row for each respondent to one for each trial.
trials_from_respondents <- function(table, key, wide, call) {
  if (!"respondent" %in% names(table)) {
    abort(
      "{.arg file} has no column of picks and no {.val respondent}. Name them in {.arg columns}.",
      call
    )
  }
  found <- if (length(wide) > 0) {
    named_family(table, wide[[1]], call)
  } else {
    find_family(table, key, call)
  }
  table <- without_extra_headers(table, found$columns, c(none_words, tie_words, letters))
  person <- read_labels("respondent", table, "file", call)
  refuse_row(table, duplicated(person), "repeats an earlier respondent.", call, "file")
  rows <- rep(seq_len(nrow(table)), length(found$columns))
  trials <- keep_rows(structure(table[-found$columns], file_rows = attr(table, "file_rows")), rows)
  by_set <- is.null(key$trial) || all(grepl("set", names(table)[found$columns], ignore.case = TRUE))
  number <- rep(found$numbers, each = nrow(table))
  trials[[if (by_set) "choice_set" else "trial"]] <- number
  role <- c(names(wide), "chosen")[[1]]
  trials[[role]] <- unlist(lapply(table[found$columns], as.character))
  if (is.null(key$trial) && max(number) < max(key$choice_set)) {
    trials$choice_set <- sets_within_blocks(trials, key, call)
  }
  # A blank is a set of another block, unless the respondent was shown every column.
  asked <- !by_set | is.null(key$block) | !trim(trials[[role]]) %in% c("", NA)
  keep_rows(trials, which(asked))
}

named_family <- function(table, names, call) {
  columns <- find_columns(table, names, "file", call)
  if (anyNA(columns)) {
    abort("{.arg file} has no column {.val {names[is.na(columns)]}}.", call)
  }
  list(columns = unname(columns), numbers = seq_along(columns))
}

# The one lot of columns that share a name, and whose numbers count the sets or the trials.
find_family <- function(table, key, call) {
  names <- trim(names(table))
  sizes <- c(
    max(key$choice_set), key$trial[which.max(key$trial)],
    max(table(key$block[key$alternative == 1]), 0)
  )
  families <- list()
  for (pattern in c("^(.*?)([0-9]+)([^0-9]*)$", "^([^0-9]*)([0-9]+)(.*)$")) {
    numbered <- grep(pattern, names)
    for (columns in split(numbered, sub(pattern, "\\1 \\3", names[numbered], perl = TRUE))) {
      numbers <- as.double(sub(pattern, "\\2", names[columns], perl = TRUE))
      if (length(numbers) %in% sizes && setequal(numbers, seq_along(numbers))) {
        families <- c(families, list(list(columns = columns, numbers = numbers)))
      }
    }
  }
  families <- unique(families)
  if (length(families) != 1) {
    abort(c(
      "{.arg file} has {if (length(families) == 0) 'no' else 'more than one'} lot of columns that
       are numbered like the sets or the trials of {.arg key}.",
      i = "Name those of the picks in order, as in
           {.code columns = list(position = c(\"Q4\", \"Q6\"))}."
    ), call)
  }
  families[[1]]
}

# There are fewer columns than sets, so they count the sets of each respondent's block.
sets_within_blocks <- function(trials, key, call) {
  block <- optional_labels(trials, "block", "file", call)
  if (is.null(block) || is.null(key$block)) {
    abort(c(
      "{.arg file} has picks for {max(trials$choice_set)} sets, but {.arg key} has
       {max(key$choice_set)}.",
      i = "If each respondent answered one block, the file needs a column {.val block}."
    ), call)
  }
  sets <- unique(key[c("block", "choice_set")])
  place <- stats::ave(sets$choice_set, sets$block, FUN = seq_along)
  refuse_row(trials, !block %in% sets$block, "has a block that is not in `key`.", call, "file")
  sets$choice_set[match(paste(block, trials$choice_set), paste(sets$block, place))]
}
