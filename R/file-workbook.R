# The sheets of a workbook, as readings.

workbook_readings <- function(file, bytes, call) {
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
  tabs <- tryCatch(
    if (format == "xls") tabs_in_xls(bytes, sheets) else tabs_in_xlsx(path, sheets),
    error = failed
  )
  charts <- sheets[tabs$chart %in% TRUE]
  if (all(sheets %in% charts)) {
    abort("{.arg file} is a workbook without a sheet of cells.", call)
  }
  readings <- lapply(stats::setNames(nm = sheets), function(sheet) {
    function(n) {
      limits <- readxl::cell_limits(c(1, 1), c(if (is.finite(n)) n else NA, NA))
      cells <- tryCatch(error = failed, as.matrix(
        readxl::read_excel(path, sheet, limits, FALSE, "text", .name_repair = "minimal")
      ))
      if (length(cells) == 0) matrix("") else replace(cells, is.na(cells), "")
    }
  })
  structure(readings, hidden = setdiff(sheets[tabs$hidden %in% TRUE], charts), charts = charts)
}

# readxl lists every tab, but not which are `hidden`, nor which hold a `chart` or anything else in
# place of cells. An .xlsx file is a zip of XML parts, and its workbook part lists the same tabs.
tabs_in_xlsx <- function(path, sheets) {
  package <- relationships(path, "")
  workbook <- sub("^/+", "", package$target[package$type %in% "officeDocument"][[1]])
  tags <- xml_tags(path, workbook, "sheet")[seq_along(sheets)]
  parts <- relationships(path, workbook)
  list(
    hidden = xml_attribute(tags, "state") %in% c("hidden", "veryHidden"),
    chart = parts$type[match(xml_attribute(tags, "id"), parts$id)] != "worksheet"
  )
}

# The parts of the zip file that a part refers to. For "a/b.xml" they are listed in
# "a/_rels/b.xml.rels", and for the whole file in "_rels/.rels".
relationships <- function(path, part) {
  tags <- xml_tags(path, sub("^(.*/)?([^/]*)$", "\\1_rels/\\2.rels", part), "Relationship")
  list(
    id = xml_attribute(tags, "Id"), type = sub(".*/", "", xml_attribute(tags, "Type")),
    target = xml_attribute(tags, "Target")
  )
}

xml_quoted <- "(?:\"[^\"]*\"|'[^']*')"

# The opening tags with this name in a part, whatever their namespace.
xml_tags <- function(path, part, name) {
  text <- rawToChar(zipped_bytes(path, part, 1e7))
  text <- gsub("(?s)<!--.*?-->", "", text, perl = TRUE, useBytes = TRUE)
  tag <- sprintf("<(?:[\\w.-]+:)?%s\\s(?:%s|[^>\"'])*>", name, xml_quoted)
  regmatches(text, gregexpr(tag, text, perl = TRUE, useBytes = TRUE))[[1]]
}

# The value of an attribute in each tag, or NA.
xml_attribute <- function(tags, name) {
  pairs <- gregexpr(paste0("[\\w:.-]+\\s*=\\s*", xml_quoted), tags, perl = TRUE, useBytes = TRUE)
  start <- sprintf("^([\\w.-]+:)?%s\\s*=\\s*.", name)
  vapply(regmatches(tags, pairs), function(pairs) {
    pair <- grep(start, pairs, value = TRUE, perl = TRUE, useBytes = TRUE)[1]
    gsub(paste0(start, "|.$"), "", pair, perl = TRUE, useBytes = TRUE)
  }, "")
}

# An .xls file has a record for each tab: 0x85 0, its length, an offset, the state, the kind, and
# the name with its length and whether it is in UTF-16.
tabs_in_xls <- function(bytes, sheets) {
  starts <- which(bytes == 0x85)
  records <- lapply(sheets, function(sheet) {
    at <- function(offset) as.integer(bytes[starts + offset])
    own <- at(1) == 0 & at(2) == 8 + nchar(sheet) * (1 + at(11)) & at(10) == nchar(sheet)
    wide <- iconv(sheet, "UTF-8", "UTF-16LE", toRaw = TRUE)[[1]]
    named <- function(start) {
      name <- if (bytes[[start + 11]] == 0) wide[c(TRUE, FALSE)] else wide
      identical(bytes[start + 11 + seq_along(name)], name)
    }
    Filter(named, starts[own])
  })
  list(
    hidden = vapply(records, function(start) any(as.integer(bytes[start + 8]) %% 4 > 0), NA),
    chart = vapply(records, function(start) any(bytes[start + 9] == 2), NA)
  )
}
