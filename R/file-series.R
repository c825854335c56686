# Finding the columns of ranks, places or ratings, by their names and by what they hold.

# The columns that neither label a row nor come from a survey tool.
free_columns <- function(table) {
  labels <- c("respondent", "choice.set", "trial", "block", "sitting")
  which(!is_metadata(table) & !loose_name(names(table)) %in% labels)
}

# The columns that hold the answers, in order. `counts` has the possible numbers of them.
spread_columns <- function(table, key, layout, counts, call) {
  names <- trim(names(table))
  free <- free_columns(table)
  ends <- if (layout == "best_worst") named_ends(names, free)
  if (length(ends) %in% counts) {
    return(ends)
  }
  plausible <- free[holds_answers(table, key, layout)[free] %in% c(TRUE, NA)]
  found <- answer_series(names, free, plausible, counts, is_counted = layout != "best_worst")
  columns <- found$columns %||% refuse_spread(layout, counts, names[plausible], call)
  if (!found$is_series || is.unsorted(columns) || layout == "best_worst") {
    inform(c(
      "The answers were read from these columns, in this order: {enumerate(names[columns])}.",
      i = "For other columns or another order, name them as {.code chosen} in {.arg columns}."
    ))
  }
  columns
}

# The columns that are named as the best and the worst, set by set; NULL if they do not pair up.
named_ends <- function(names, free) {
  ends <- lapply(c("best|most", "worst|least"), function(words) {
    in_natural_order(names, free[grepl(words, names[free], ignore.case = TRUE)])
  })
  if (length(unique(lengths(ends))) == 1) c(do.call(rbind, ends))
}

# Finds the `columns` of the answers: the only series of names that has a possible length, or else
# all `plausible` columns. If the names number the samples or places (`is_counted`), a series must
# not skip a number, and an unrelated column must not fill in for a missing one.
answer_series <- function(names, free, plausible, counts, is_counted) {
  series <- name_series(names, free)
  groups <- Filter(function(x) length(x) %in% counts && any(x %in% plausible), series)
  if (length(groups) > 0) {
    is_whole <- length(groups) == 1 && !(is_counted && skips_a_number(names[groups[[1]]]))
    return(list(columns = if (is_whole) groups[[1]], is_series = TRUE))
  }
  is_partial <- vapply(series, function(x) sum(x %in% plausible) > length(plausible) / 2, NA)
  is_whole <- length(plausible) %in% counts && !any(is_counted & is_partial)
  list(columns = if (is_whole) plausible, is_series = FALSE)
}

ordinal_words <- c(
  "first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth"
)

# Each name with its ordinals and any last single letter as numbers, so that "Q2_b" is "q2_2".
numbered_names <- function(names) {
  names <- gsub("(?<=[0-9])(st|nd|rd|th)\\b", "", tolower(names), perl = TRUE)
  for (k in seq_along(ordinal_words)) {
    names <- gsub(paste0("(?<![a-z])", ordinal_words[[k]], "(?![a-z])"), k, names, perl = TRUE)
  }
  lettered <- grepl("(^|[^a-z])[a-z]$", names)
  last <- substring(names, nchar(names))
  ifelse(lettered, paste(substr(names, 1, nchar(names) - 1), match(last, letters)), names)
}

in_natural_order <- function(names, columns) {
  text <- numbered_names(names[columns])
  numbers <- regmatches(text, gregexpr("[0-9]+", text))
  padded <- vapply(numbers, function(x) paste(sprintf("%012.0f", as.double(x)), collapse = ""), "")
  columns[order(padded, method = "radix")]
}

# The groups of columns whose names differ only in their numbers or their last letter, or not at
# all.
name_series <- function(names, columns) {
  text <- numbered_names(names[columns])
  counted <- grepl("[0-9]", text) | (text %in% text[duplicated(text)] & nzchar(text))
  groups <- split(columns[counted], gsub("[0-9]+", "0", text[counted]))
  lapply(unname(groups[lengths(groups) > 1 | length(groups) == 1]), in_natural_order, names = names)
}

skips_a_number <- function(names) {
  text <- grep("[0-9]", numbered_names(names), value = TRUE)
  last <- as.double(sub("^(.*[^0-9])?([0-9]+)[^0-9]*$", "\\2", text))
  any(diff(sort(unique(last))) != 1)
}

# Whether at least half of each column's values are possible answers; NA if the column is empty.
holds_answers <- function(table, key, layout) {
  if (layout %in% c("order", "best_worst")) {
    return(are_pick_columns(table, key))
  }
  most <- if (layout == "rank") max(key$alternative) else Inf
  vapply(utils::head(table, max_sampled_rows), USE.NAMES = FALSE, FUN.VALUE = NA, function(column) {
    text <- plain_text(column)
    numbers <- parse_numbers(chartr(",", ".", text[nzchar(text) & !is_skipped(text)]))
    mean(!is.na(numbers) & numbers <= most) >= 0.5
  })
}

refuse_spread <- function(layout, counts, candidates, call) {
  each <- c(
    rank = "a column for each sample", order = "a column for each place of each set",
    best_worst = "two columns for each set, the best and the worst",
    rating = "a column for each sample", list = "a column for each set"
  )
  abort(c(
    paste0(
      if (layout == "list") "A ranking in one cell" else "{.code answer = \"{layout}\"}",
      " needs ", each[[layout]], ", which makes ",
      paste(sort(unique(c(counts))), collapse = " or "), "."
    ),
    x = if (length(candidates) > 0) "These columns could hold answers: {enumerate(candidates)}.",
    i = "Name them in order, as in {.code columns = list(chosen = c(\"A\", \"B\", \"C\"))}."
  ), call)
}
