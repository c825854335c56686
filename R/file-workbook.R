# The sheets of a workbook, as layouts.

workbook_layouts <- function(file, bytes, call) {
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
  sheets <- tryCatch(readxl::excel_sheets(path), error = failed)
  hidden <- tryCatch(
    if (format == "xls") hidden_in_xls(bytes, sheets) else hidden_in_xlsx(path, sheets),
    error = failed
  )
  layouts <- lapply(stats::setNames(nm = sheets), function(sheet) {
    function(n) {
      limits <- readxl::cell_limits(c(1, 1), c(if (is.finite(n)) n else NA, NA))
      cells <- tryCatch(error = failed, as.matrix(
        readxl::read_excel(path, sheet, limits, FALSE, "text", .name_repair = "minimal")
      ))
      if (length(cells) == 0) matrix("") else replace(cells, is.na(cells), "")
    }
  })
  structure(layouts, hidden = sheets[hidden %in% TRUE])
}

# readxl does not say which sheets are hidden. An .xlsx file lists that in XML, in the same order.
hidden_in_xlsx <- function(path, sheets) {
  connection <- unz(path, "xl/workbook.xml", "rb")
  on.exit(close(connection))
  text <- rawToChar(readBin(connection, "raw", 1e7))
  tag <- "<(\\w+:)?sheet\\s(\"[^\"]*\"|[^>\"])*>"
  tags <- regmatches(text, gregexpr(tag, text, useBytes = TRUE))[[1]]
  grepl("\\sstate\\s*=\\s*[\"'](hidden|veryHidden)", tags, useBytes = TRUE)[seq_along(sheets)]
}

# An .xls file has a record for each: 0x85 0, its length, an offset, the state, the kind, and the
# name with its length and whether it is in UTF-16.
hidden_in_xls <- function(bytes, sheets) {
  starts <- which(bytes == 0x85)
  vapply(sheets, function(sheet) {
    at <- function(offset) as.integer(bytes[starts + offset])
    own <- at(1) == 0 & at(2) == 8 + nchar(sheet) * (1 + at(11)) & at(10) == nchar(sheet)
    wide <- iconv(sheet, "UTF-8", "UTF-16LE", toRaw = TRUE)[[1]]
    named <- function(start) {
      name <- if (bytes[[start + 11]] == 0) wide[c(TRUE, FALSE)] else wide
      identical(bytes[start + 11 + seq_along(name)], name)
    }
    any(as.integer(bytes[Filter(named, starts[own]) + 8]) %% 4 > 0)
  }, NA)
}
