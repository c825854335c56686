# Reading the cells of a file. A "reading" is one possible way to read it: a sheet of a workbook, or
# text with one separator. It is a function that returns up to `n` rows as a matrix of text.

# The readings of a workbook are named after its sheets. The attributes `hidden` and `charts` list
# the hidden sheets and the chart sheets.
file_readings <- function(file, call) {
  unreadable <- function(condition) {
    abort("{.arg file} does not exist or cannot be read: {.file {file}}.", call)
  }
  if (!file.exists(check_path(file, call))) {
    unreadable()
  }
  check_memory(8 * file.size(file), "file", call)
  if (file.size(file) == 0) {
    abort("{.arg file} is empty: {.file {file}}.", call)
  }
  bytes <- tryCatch(
    readBin(normalizePath(file), "raw", file.size(file)),
    error = unreadable, warning = unreadable
  )
  inner <- if (starts_with_bytes(bytes, workbook_marks$xlsx)) archived_table(file, bytes, call)
  bytes <- inner %||% bytes
  workbook <- any(vapply(workbook_marks, starts_with_bytes, NA, bytes = bytes))
  if (workbook && !is.null(inner)) {
    writeBin(inner, file <- withr::local_tempfile())
  }
  if (workbook) workbook_readings(file, bytes, call) else text_readings(decode(bytes, call), call)
}

workbook_marks <- list(xlsx = c(0x50, 0x4b, 3, 4), xls = c(0xd0, 0xcf, 0x11, 0xe0))

starts_with_bytes <- function(bytes, start) {
  identical(bytes[seq_along(start)], as.raw(start))
}

decode <- function(bytes, call) {
  head <- utils::head(bytes, 200)
  zeros <- tabulate(2 - which(head == 0) %% 2, 2) # At odd and at even places.
  from <- if (starts_with_bytes(bytes, c(0xff, 0xfe))) {
    "UTF-16LE"
  } else if (starts_with_bytes(bytes, c(0xfe, 0xff))) {
    "UTF-16BE"
  } else if (max(zeros) > length(head) / 4) {
    c("UTF-16BE", "UTF-16LE")[[which.max(zeros)]]
  } else {
    c("UTF-8", "WINDOWS-1252")
  }
  for (encoding in from) {
    text <- tryCatch(iconv(list(bytes), encoding, "UTF-8"), error = function(error) NA)
    if (!is.na(text) && validUTF8(text)) {
      return(text)
    }
    if (encoding == "UTF-8" && !any(bytes == 0)) {
      check_one_encoding(bytes, call)
    }
  }
  abort("{.arg file} is not a table. Save it as CSV in UTF-8, or as {.file .xlsx}.", call)
}

# Called when the bytes are not all UTF-8. It refuses a file in which other lines have UTF-8
# accents, because reading it as Windows-1252 would garble those.
check_one_encoding <- function(bytes, call) {
  lines <- strsplit(unix_lines(rawToChar(bytes)), "\n", fixed = TRUE, useBytes = TRUE)[[1]]
  valid <- validUTF8(lines)
  if (anyNA(iconv(lines[valid], "UTF-8", "ASCII"))) {
    abort(c(
      "{.arg file} is in UTF-8, but its line {which.min(valid)} is not.",
      i = "Correct that line, and save the whole file in UTF-8."
    ), call)
  }
}

unix_lines <- function(text) {
  gsub("\r\n?", "\n", text, perl = TRUE, useBytes = TRUE)
}

places_of <- function(character, bytes) {
  grepRaw(character, bytes, fixed = TRUE, all = TRUE)
}

# The text stays in one piece, because a string for each of a million lines slows all that follows.
text_readings <- function(text, call) {
  text <- unix_lines(gsub("^\ufeff|\u001a\\z", "", text, perl = TRUE, useBytes = TRUE))
  bytes <- charToRaw(text)
  ends <- places_of("\n", bytes)
  lapply(c(",", ";", "\t"), function(separator) {
    function(n) {
      part <- if (n < length(ends)) rawToChar(bytes[seq_len(ends[[n]])]) else text
      split_text(part, separator, is.finite(n), call)
    }
  })
}

split_text <- function(text, separator, lenient, call) {
  # Quotation marks count only around a whole cell; the inch sign in `6" cup` must not open one.
  field <- sprintf("(?:^|(?<=[%1$s\n])) *\"(?:[^\"]|\"\")*+\" *(?=[%1$s\n]|$)", separator)
  replace_all <- function(pattern, by, text) gsub(pattern, by, text, perl = TRUE, useBytes = TRUE)
  records <- text
  if (grepl("\"", text, fixed = TRUE, useBytes = TRUE)) {
    text <- replace_all(paste0(field, "(*SKIP)(*FAIL)|\""), "\u2033", text)
    records <- replace_all(field, "", text)
  }
  Encoding(text) <- "UTF-8"
  records <- charToRaw(records)
  starts <- c(0, places_of("\n", records))
  width <- max(tabulate(findInterval(places_of(separator, records), starts))) + 1
  check_memory(3 * width * length(starts), "file", call)
  cells <- tryCatch(
    utils::read.table(
      text = text, sep = separator, quote = "\"", col.names = paste0("V", seq_len(width)),
      colClasses = "character", na.strings = character(), fill = TRUE, blank.lines.skip = FALSE,
      comment.char = "", strip.white = TRUE, nrows = length(starts)
    ),
    error = function(error) {
      if (!lenient) abort("{.arg file} could not be read as a table.", call, parent = error)
    }
  )
  do.call(cbind, unname(cells %||% list("")))
}
