#' Write and read designs
#'
#' `write_design()` writes a CSV file in UTF-8, with every digit. It replaces an existing file only
#' once the new one is complete. Text that a spreadsheet would run as a formula gets an apostrophe
#' in front, which the readers take off again.
#'
#' `read_design()` and [read_choices()] take files as people save them:
#' * `.xlsx` and `.xls` (with the readxl package), from the one visible sheet that has the columns,
#'   passing over any chart sheets;
#' * text separated by commas, semicolons or tabs, in UTF-8, UTF-16 or Windows-1252;
#' * a zip file that holds one such file;
#' * decimal points or commas, and percentages;
#' * headers in any letter case, with titles above them and units in or under them;
#' * rows in any order, empty rows, and extra columns.
#'
#' @param x A design, a [questionnaire()] (whose `sheet` is written), or a data frame such as its
#'   `preparation`.
#' @param file The path of the file.
#' @param layout `"long"` has a row for each alternative. `"wide"` is for survey tools. It has a row
#'   for each respondent and set of a questionnaire, or for each set of a design. The columns
#'   `car_1`, `car_2` and so on have the alternatives in the order of showing. [read_choices()]
#'   takes the file back with the number of each pick in `chosen`, or as the `key` to the tool's own
#'   export. Either way, the answers then have the amounts that were shown, moved
#'   back onto any constraint that rounding took them past.
#' @param digits The decimals of the amounts in the wide layout. Each alternative is rounded so that
#'   it still adds up to the total. The default shows at least a hundredth of that. Numeric settings
#'   are rounded to a hundredth of their range. To show round numbers without any loss, search with
#'   a `step` in [design_rules()].
#' @inheritParams as_choice_design
#' @param sheet For a workbook: the names or the numbers of the sheets to read, or `"all"` for every
#'   visible one that has the columns.
#' @return `write_design()` returns `file`, invisibly. `read_design()` returns a [mixchoice_design]:
#'   a choice design, or one for a measured response if the file has a `run` column instead of
#'   `choice_set`. The file holds neither the model, the prior nor the effects of blocks.
#'   [saveRDS()] keeps everything, and [as_mixture_design()] takes a split plot's `block_sd`.
#' @concept field work
#' @order 1
#' @export
#' @examples
#' cocktail <- paper_example("cocktail")
#' file <- tempfile(fileext = ".csv")
#' write_design(cocktail$designs$I, file)
#' design_criteria(read_design(file, cocktail$model, cocktail$prior))
write_design <- function(x, file, layout = "long", digits = NULL) {
  call <- current_env()
  classes <- c("mixchoice_design", "mixchoice_questionnaire", "data.frame")
  table <- if (!missing(x) && inherits(x, classes)) as.data.frame(x)
  if (check_choice(layout, c("long", "wide")) == "wide") {
    table <- if (!is.null(table)) wide_table(x, digits, call)
  } else if (!is.null(digits)) {
    abort("{.arg digits} is for {.code layout = \"wide\"}. The long layout has every digit.", call)
  }
  if (length(table) == 0 || !all(vapply(table, function(y) is.atomic(y) && is.null(dim(y)), NA))) {
    abort_must(x, "a design, a questionnaire or a plain data frame", "x", call)
  }
  if (grepl("[.]xlsx?$", check_path(file, call), ignore.case = TRUE)) {
    abort(
      "{.arg file} is written as CSV, which spreadsheets open. End its name in {.file .csv}.",
      call
    )
  }
  write_whole(csv_bytes(table), file, call)
  invisible(file)
}

csv_bytes <- function(table) {
  rows <- do.call(paste, c(unname(lapply(table, csv_cells)), sep = ","))
  text <- paste0(c(paste(csv_cells(names(table)), collapse = ","), rows), "\n", collapse = "")
  bytes <- charToRaw(text)
  # Without a byte-order mark, Excel would read accents in its local code page.
  c(if (any(bytes > 127)) utf8_mark, bytes)
}

utf8_mark <- as.raw(c(0xef, 0xbb, 0xbf))

# A spreadsheet could run text that begins like this as a formula, so it gets one more apostrophe.
# The last four characters are the full-width forms of the first four, which also start a formula in
# some East Asian languages.
formula_start <- "'*[-=+@\t\r\n\uff0d\uff1d\uff0b\uff20]"

csv_cells <- function(x) {
  if (is.double(x) && !is.object(x)) {
    cells <- sprintf("%.15g", x)
    inexact <- which(suppressWarnings(as.double(cells)) != x)
    # Trailing zeros stay, so that parse_numbers() sees all 17 digits.
    cells[inexact] <- sprintf("%#.17g", x[inexact])
  } else if (is.numeric(x)) {
    cells <- as.character(x)
  } else {
    cells <- sub(paste0("^(", formula_start, ")"), "'\\1", enc2utf8(as.character(x)))
    quoted <- grepl("[\",;\t\r\n]|^ | $", cells)
    cells[quoted] <- paste0("\"", gsub("\"", "\"\"", cells[quoted], fixed = TRUE), "\"")
  }
  replace(cells, is.na(x), "")
}

check_path <- function(file, call) {
  if (missing(file) || !rlang::is_string(file) || !nzchar(file) || dir.exists(file)) {
    abort_must(file, "the path of a file", "file", call)
  }
  file
}

# Writes a temporary file in the same folder and then renames it. The system renames in one step, so
# no file is left half written.
write_whole <- function(bytes, file, call) {
  path <- normalizePath(file, mustWork = FALSE)
  if (!dir.exists(dirname(path))) {
    abort(
      "The folder of {.arg file}, {.file {dirname(path)}}, does not exist. Create it first.",
      call
    )
  }
  partial <- tempfile(".mixchoice", dirname(path))
  on.exit(unlink(partial))
  failure <- rlang::catch_cnd(classes = c("error", "warning"), {
    if (file.exists(path)) {
      close(file(path, "r+b")) # Renaming would replace even a file that is read-only.
    }
    writeBin(bytes, partial)
    stopifnot("the disk is full" = file.size(partial) == length(bytes))
    if (file.exists(path)) {
      Sys.chmod(partial, file.mode(path), use_umask = FALSE)
    }
    file.rename(partial, path)
  })
  if (!is.null(failure)) {
    abort("Could not write {.file {file}}, which is unchanged: {conditionMessage(failure)}.", call)
  }
}
