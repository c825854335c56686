# From a file to its cells. A layout is one way to read it: a sheet of a workbook, or text with one
# separator. It is a function that reads up to `n` rows, as a matrix of text.

file_layouts <- function(file, call) {
  if (!file.exists(check_path(file, call)) || file.access(file, 4) != 0) {
    abort("{.arg file} does not exist or cannot be read: {.file {file}}.", call)
  }
  check_memory(8 * file.size(file), "file", call)
  if (file.size(file) == 0) {
    abort("{.arg file} is empty: {.file {file}}.", call)
  }
  bytes <- readBin(normalizePath(file), "raw", file.size(file))
  workbook <- any(vapply(workbook_marks, starts_with_bytes, NA, bytes = bytes))
  if (workbook) workbook_layouts(file, call) else text_layouts(decode(bytes, call), call)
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
      return(gsub("^\ufeff|\u001a$", "", text))
    }
  }
  abort("{.arg file} is not a table. Save it as CSV in UTF-8, or as {.file .xlsx}.", call)
}

text_layouts <- function(text, call) {
  lines <- strsplit(gsub("\r\n?", "\n", text), "\n", fixed = TRUE)[[1]]
  lapply(c(",", ";", "\t"), function(separator) {
    function(n) split_lines(utils::head(c(lines, ""), n), separator, is.finite(n), call)
  })
}

split_lines <- function(lines, separator, lenient, call) {
  separators <- nchar(lines) - nchar(gsub(separator, "", lines, fixed = TRUE))
  width <- max(separators) + 1
  check_memory(3 * width * length(lines), "file", call)
  # Quotation marks count only around a whole cell; the inch sign in `6" cup` must not open one.
  field <- sprintf("(?:^|(?<=[%1$s\n])) *\"(?:[^\"]|\"\")*\" *(?=[%1$s\n]|$)", separator)
  stray <- paste0(field, "(*SKIP)(*FAIL)|\"")
  text <- gsub(stray, "\u2033", paste(lines, collapse = "\n"), perl = TRUE)
  cells <- tryCatch(
    utils::read.table(
      text = text, sep = separator, quote = "\"", col.names = paste0("V", seq_len(width)),
      colClasses = "character", na.strings = character(), fill = TRUE, blank.lines.skip = FALSE,
      comment.char = "", strip.white = TRUE
    ),
    error = function(error) {
      if (!lenient) abort("{.arg file} could not be read as a table.", call, parent = error)
    }
  )
  as.matrix(cells %||% "")
}

workbook_layouts <- function(file, call) {
  if (!requireNamespace("readxl", quietly = TRUE)) {
    abort(
      "Reading a workbook needs the readxl package. Install it, or save the sheet as CSV.",
      call
    )
  }
  failed <- function(error) {
    abort("{.arg file} could not be read as a workbook.", call, parent = error)
  }
  # readxl goes by a file's extension, which may be wrong.
  format <- readxl::format_from_signature(file)
  path <- withr::local_tempfile(fileext = paste0(".", format), .local_envir = call)
  file.copy(file, path)
  lapply(tryCatch(readxl::excel_sheets(path), error = failed), function(sheet) {
    function(n) {
      limits <- readxl::cell_limits(c(1, 1), c(if (is.finite(n)) n else NA, NA))
      cells <- tryCatch(error = failed, as.matrix(
        readxl::read_excel(path, sheet, limits, FALSE, "text", .name_repair = "minimal")
      ))
      if (length(cells) == 0) matrix("") else replace(cells, is.na(cells), "")
    }
  })
}
