# Zip files that are no workbooks of Excel. Qualtrics zips its exports.

# The bytes of the one table in a zip file; NULL if the file is a workbook, or is damaged.
archived_table <- function(file, call) {
  ignore <- function(condition) NULL
  parts <- tryCatch(utils::unzip(file, list = TRUE), error = ignore, warning = ignore)
  if (is.null(parts) || any(c("_rels/.rels", "[Content_Types].xml") %in% parts$Name)) {
    return(NULL)
  }
  if ("content.xml" %in% parts$Name) {
    abort(c(
      "{.arg file} is an OpenDocument file, such as an {.file .ods}, which cannot be read.",
      i = "Save it as CSV or as {.file .xlsx}."
    ), call)
  }
  is_table <- grepl("[.](csv|tsv|txt|xlsx?)$", parts$Name, ignore.case = TRUE, useBytes = TRUE) &
    !grepl("(^|/)([.]|__MACOSX)", parts$Name, useBytes = TRUE)
  if (sum(is_table) != 1) {
    abort(c(
      "{.arg file} is a zip file with {if (any(is_table)) 'several tables' else 'no table'} in it.",
      i = if (any(is_table)) "Unpack it, and give one of them." else "Save the table as CSV."
    ), call)
  }
  size <- parts$Length[is_table]
  check_memory(8 * size, "file", call)
  read <- function() {
    connection <- unz(file, parts$Name[is_table], "rb")
    on.exit(close(connection))
    readBin(connection, "raw", size)
  }
  bytes <- tryCatch(read(), error = ignore, warning = ignore)
  if (size == 0 || length(bytes) != size) {
    abort("The table in the zip file {.arg file} is empty, or cannot be unpacked.", call)
  }
  bytes
}
