# Reading the cells of the lab's sheet.

is_blank_cell <- function(cells) {
  tolower(trim(cells)) %in% c("", "na", "n/a", "-")
}

lab_numbers <- function(table, name, call) {
  rows <- which(!is_blank_cell(table[[name]]))
  column <- stats::setNames(match(name, names(table)), name)
  values <- if (length(rows) > 0) {
    numeric_columns(keep_rows(table, rows), column, "file", call, blank_cure)
  }
  replace(rep(NA_real_, nrow(table)), rows, c(numeric(), values))
}

# The numbers of the `levels`. A spreadsheet may have changed their case.
lab_levels <- function(table, name, levels, call) {
  text <- trim(table[[name]] %||% character(nrow(table)))
  found <- ifelse(text %in% levels, match(text, levels), match(tolower(text), tolower(levels)))
  problem <- paste0("must have one of ", enumerate(levels), ", or nothing, in `", name, "`.")
  refuse_row(table, is.na(found) & !is_blank_cell(text), problem, call, "file")
  found
}

# A cross could mean either.
pass_words <- function() c(setdiff(yes_words, c("x", "\u00d7")), "pass", "passed", "ok")
fail_words <- function() c(setdiff(no_words, ""), "fail", "failed")

lab_passes <- function(table, name, call) {
  text <- sub("^([01])[.,]0+$", "\\1", tolower(trim(table[[name]])))
  is_unknown <- !text %in% c(pass_words(), fail_words()) & !is_blank_cell(text)
  problem <- paste0("must have yes, no or nothing in `", name, "`.")
  refuse_row(table, is_unknown, problem, call, "file")
  replace(text %in% pass_words(), is_blank_cell(text), NA)
}

# A response of words such as yes and no is a pass or a fail too.
lab_values <- function(table, name, call) {
  text <- tolower(trim(table[[name]]))[!is_blank_cell(table[[name]])]
  is_worded <- length(text) > 0 && all(text %in% setdiff(c(pass_words(), fail_words()), 0:1))
  (if (is_worded) lab_passes else lab_numbers)(table, name, call)
}

# The one value that the rows of each batch give; NA if they give none.
one_for_each_batch <- function(values, batch, table, name, call) {
  given <- which(!is.na(values))
  first <- values[given][match(levels(batch), batch[given])]
  problem <- paste0("has another `", name, "` than an earlier row of its mixture.")
  refuse_row(table, (values != first[as.integer(batch)]) %in% TRUE, problem, call, "file")
  first
}
