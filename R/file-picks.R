# Reading picks as people and survey tools write them. A pick is the option that a respondent chose.

pick_roles <- c("chosen", "alternative", "position", "code")
none_words <- c(
  "none", "neither", "none of these", "none of them", "none of the above", "neither of these",
  "neither of them", "no choice"
)
tie_words <- c("both", "tie", "same", "equal", "no preference", "no difference", "=", "1,2", "1;2")
blank_words <- c("", "na", "n/a")

pick_cure <- "A pick is a number, a letter or a code, alone or after one word as in \"Option 2\";
              none; both, for a tie; or blank or -99, for no answer."
unoffered_none <- "chooses none, but `key` has no none option."

# Cells as lower-case text, which is "" wherever they are missing.
plain_text <- function(x) {
  if (!is.atomic(x) || !is.null(dim(x))) {
    return(rep("?", NROW(x)))
  }
  kinds <- unique(x)
  text <- tolower(trim(as.character(kinds)))
  replace(text, is.na(text) | text %in% blank_words, "")[match(x, kinds)]
}

# Survey tools write -99 for a question that was shown and skipped.
is_skipped <- function(text) {
  grepl("^[-\u2212]99([.,]0+)?$", text)
}

# The word that stands before a number or a letter, as in "option 2", "sample #417" or "drink b",
# and "" if there is none. LimeSurvey's own codes for answers are "a1" and "ao01".
pick_label <- function(text) {
  forms <- c(
    "\\p{L}+(?=\\h+(no[.]?\\h*)?[0-9]+$)", "\\p{L}+(?=\\h*[#:_]\\h*[0-9]+$)",
    "\\p{L}+(?=[\\h_]+[a-z]$)", "(\\p{L}{3,}|ao?)(?=[0-9]+$)"
  )
  found <- regexpr(paste0("^(", paste(forms, collapse = "|"), ")"), text, perl = TRUE)
  substr(text, 1, attr(found, "match.length"))
}

# Picks as numbers: 0 stands for no answer, -1 for none and -2 for a tie. Text that is not a pick
# gives NA.
pick_numbers <- function(text) {
  ending <- sub("^.*?([0-9]+|[a-z])$", "\\1", text, perl = TRUE)
  bare <- ifelse(nzchar(pick_label(text)), ending, sub("^([0-9]+)[.,]00?$", "\\1", text))
  numbers <- as.double(ifelse(grepl("^0*[1-9][0-9]{0,8}$", bare), bare, match(bare, letters)))
  numbers[text %in% c(blank_words, "no answer") | is_skipped(text)] <- 0
  numbers[text %in% none_words] <- -1
  replace(numbers, text %in% tie_words, -2)
}

# Whether each of these numbers could be an answer to a set of the key.
is_possible_pick <- function(numbers, key) {
  !is.na(numbers) & (numbers <= max(key$alternative) | numbers %in% key$code)
}

# Replaces -99 by a blank in these columns.
blank_skipped <- function(table, columns) {
  for (column in columns) {
    skipped <- is_skipped(plain_text(table[[column]]))
    if (any(skipped)) {
      table[[column]][skipped] <- if (is.character(table[[column]])) "" else NA
    }
  }
  table
}

stack_cells <- function(table, columns) {
  unlist(lapply(table[columns], plain_text), use.names = FALSE)
}
