# The tables of earlier projects. Each is copied into the study's folder, and read from there. The
# setting `earlier` has an entry for each: its `file`, its kind of `answer` (NULL if it has only
# measurements), its `ties`, and the `model` that it is read with. A tasting plan's entry has only
# the `codes` that are not to be used again.

# The entries for what the user gave. A table's entry still has the `bytes` of its file.
check_earlier_tables <- function(earlier, model, call) {
  if (!rlang::is_bare_list(earlier) && !is.character(earlier)) {
    earlier <- list(earlier)
  }
  lapply(unname(Filter(Negate(is.null), as.list(earlier))), function(x) {
    if (is_object(x, "tasting_plan")) {
      return(list(codes = earlier_codes(x, call)))
    }
    table <- earlier_table(x, model$region, call)
    has <- function(name) !is.null(optional_cells(table, name))
    answer <- if (has("chosen")) attr(x, "answer") %||% "choice" else if (has("rating")) "rating"
    bytes <- csv_bytes(table)
    entry <- list(
      file = paste0("earlier-", substr(rlang::hash(bytes), 1, 8), ".csv"), answer = answer,
      ties = isTRUE(attr(x, "ties")), model = model
    )
    check_earlier_reads(entry, bytes, call)
    c(entry, list(bytes = bytes))
  })
}

earlier_table <- function(x, region, call) {
  if (rlang::is_string(x)) {
    wanted <- setdiff(region_columns(region), changed_ingredients(region))
    return(naming_file(x, call, read_table_file(x, list(wanted), NULL, call)))
  }
  if (!is.data.frame(x)) {
    abort_must(x, "a table, the path of one, a tasting plan, or a list of those", "earlier", call)
  }
  Filter(function(column) is.atomic(column) && is.null(dim(column)), as.data.frame(x))
}

check_earlier_reads <- function(entry, bytes, call) {
  path <- withr::local_tempfile(fileext = ".csv")
  write_whole(bytes, path, call)
  tryCatch(quietly_read(read_earlier(path, entry, call)), mixchoice_error = function(error) {
    abort(c(
      "The table in {.arg earlier} cannot be used as it is.",
      i = "Answers other than plain choices and ratings go through {.fn read_choices} first."
    ), call, parent = error)
  })
}

# Any `answers`, and the `batches`: the recipe of each row, with any other columns.
read_earlier <- function(path, entry, call) {
  region <- entry$model$region
  wanted <- setdiff(region_columns(region), changed_ingredients(region))
  table <- with_plain_numbers(read_table_file(path, list(wanted), NULL, call), region, call)
  marks <- thousands_marks(table)
  if (is.null(entry$answer)) {
    recipes <- mixture_table(t(read_alternatives(table, entry$model, "file", call)), region)
    others <- other_columns(table, seq_len(nrow(table)), names(recipes), marks)
    return(list(batches = list2DF(c(recipes, others))))
  }
  table <- with_unused_ingredients(table, changed_ingredients(region), "file", call)
  typed <- other_columns(table, seq_len(nrow(table)), character(), marks)
  typed[numeric_names(region)] <- table[find_columns(table, numeric_names(region), "file", call)]
  typed <- structure(list2DF(typed), file_rows = attr(table, "file_rows"))
  answers <- read_choices(typed, entry$model, answer = entry$answer, ties = entry$ties)
  # A measurement stands in the row of everyone who tasted its batch, but was made once.
  real <- which(rowSums(answers[region$ingredients]) > 0)
  list(answers = answers, batches = take_rows(answers, real), is_repeated = TRUE)
}

entry_key <- function(entry) {
  entry[["file"]] %||% rlang::hash(entry$codes)
}

new_entries <- function(entries, known) {
  keys <- vapply(entries, entry_key, "")
  entries[!duplicated(keys) & !keys %in% vapply(known, entry_key, "")]
}

# Writes the files of the `entries`, and returns them as they are stored. A file that is there
# already may have been corrected, so it stays.
write_earlier <- function(entries, folder, call) {
  lapply(entries, function(entry) {
    if (!is.null(entry$bytes) && !file.exists(file.path(folder, entry$file))) {
      write_whole(entry$bytes, file.path(folder, entry$file), call)
    }
    entry[names(entry) != "bytes"]
  })
}
