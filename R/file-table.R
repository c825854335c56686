# From a file to a table of text, whose rows know their place in the file.

# The table under the first row that names all `wanted` columns. `numeric` columns get decimal
# points.
read_table_file <- function(file, wanted, numeric, call) {
  if (!file.exists(check_path(file, call)) || file.access(file, 4) != 0) {
    abort("{.arg file} does not exist or cannot be read: {.file {file}}.", call)
  }
  check_memory(8 * file.size(file), "file", call)
  if (file.size(file) == 0) {
    abort("{.arg file} is empty: {.file {file}}.", call)
  }
  bytes <- readBin(normalizePath(file), "raw", file.size(file))
  workbook <- !is.na(Position(function(mark) starts_with_bytes(bytes, mark), workbook_marks))
  layouts <- if (workbook) workbook_layouts(file, call) else text_layouts(decode(bytes, call), call)
  headers <- lapply(layouts, function(read) find_header(read(max_title_rows), wanted))
  best <- which.min(vapply(headers, function(header) length(header$absent), 1))
  if (length(headers[[best]]$absent) > 0) {
    abort(c(
      "{.arg file} has no column for {.val {headers[[best]]$absent}}.",
      i = "One row must name the columns {enumerate(wanted)}."
    ), call)
  }
  table <- cells_to_table(layouts[[best]](Inf), headers[[best]]$row, call)
  columns <- find_columns(table, numeric, "file", call)
  use_decimal_points(table, columns[!is.na(columns)], call)
}

max_title_rows <- 100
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

# A layout is a function that reads up to `n` rows, as a matrix of text.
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
      "Reading a workbook needs the readxl package. Install it, or save the sheet as CSV.", call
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

unprotect <- function(text) {
  sub(paste0("^'(", formula_start, ")"), "\\1", text)
}

# The row that lacks the fewest wanted names, and those that it lacks.
find_header <- function(cells, wanted) {
  names <- matrix(loose_name(unprotect(cells)), nrow(cells))
  absent <- lapply(
    seq_len(nrow(cells)), function(row) wanted[!loose_name(wanted) %in% names[row, ]]
  )
  row <- which.min(lengths(absent))
  list(row = row, absent = absent[[row]])
}

cells_to_table <- function(cells, header, call) {
  kinds <- unique(as.vector(cells))
  cells[] <- unprotect(trim(kinds))[match(cells, kinds)]
  names <- cells[header, ]
  repeated <- colSums(t(cells) != names) == 0
  rows <- which(seq_len(nrow(cells)) > header & rowSums(cells != "") > 0 & !repeated)
  table <- stats::setNames(as.data.frame(cells[rows, , drop = FALSE]), names)
  structure(table, file_rows = rows)
}

# A number such as 1,000 could be one or a thousand. It is a decimal only if the file's other
# numbers do not use the other mark.
use_decimal_points <- function(table, columns, call) {
  cells <- unique(unlist(table[columns], use.names = FALSE))
  marked <- grep("^[-+]?[0-9]*[.,][0-9]+([eE][-+]?[0-9]+)?[^0-9]*$", cells, value = TRUE)
  mark <- gsub("[^.,]", "", marked)
  unsure <- grepl("^[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}$", marked)
  ambiguous <- marked[unsure & ifelse(mark == ",", ".", ",") %in% mark[!unsure]]
  for (column in columns) {
    row <- which(table[[column]] %in% ambiguous)[1]
    if (!is.na(row)) {
      abort(c(
        "Row {row_number(table, row)} of {.arg file} has {.val {table[[column]][[row]]}} for
         {.val {names(table)[[column]]}}, which could be a decimal or a thousand times that.",
        i = "Use one decimal mark throughout, and no separator for thousands."
      ), call)
    }
    place <- match(table[[column]], marked, 0)
    table[[column]][place > 0] <- chartr(",", ".", marked)[place]
  }
  table
}
