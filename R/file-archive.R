# Zip files that are no workbooks of Excel. Qualtrics zips its exports.

# The bytes of the one table in a zip file, whose own bytes are `zipped`. NULL if the file is a
# workbook, or has no list of its parts.
archived_table <- function(file, zipped, call) {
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
  bytes <- tryCatch(
    zipped_bytes(file, parts$Name[is_table], size), error = ignore, warning = ignore
  )
  if (length(bytes) == 0 || length(grepRaw(checksum_of(bytes), zipped, fixed = TRUE)) == 0) {
    abort("The table in the zip file {.arg file} is empty or damaged. Export it again.", call)
  }
  bytes
}

# unz() does not check what it unpacks. A zip file lists the same checksum that ends a gzip file,
# before its last four bytes.
checksum_of <- function(bytes) {
  path <- withr::local_tempfile()
  connection <- gzfile(path, "wb", compression = 1)
  tryCatch(writeBin(bytes, connection), finally = close(connection))
  utils::tail(readBin(path, "raw", file.size(path)), 8)[1:4]
}

# At most `n` bytes of a part of a zip file.
zipped_bytes <- function(path, part, n) {
  connection <- unz(path, part, "rb")
  on.exit(close(connection))
  readBin(connection, "raw", n)
}
