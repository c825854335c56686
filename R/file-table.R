# Turning the cells of a file into a table of text that records each row's position in the file.

# Reads the table under the first row that names all columns of one of the `wanted` lists, and drops
# any units after those names, except from the columns that are `kept`. If there is no such row, the
# `header_tests` are tried in turn. Each is a function of a row's cells and of the most cells that
# any row fills.
read_table_file <- function(file, wanted, sheet, call, header_tests = list(), kept = NULL) {
  readings <- pick_sheets(file_readings(file, call), sheet, call)
  headers <- find_headers(readings, wanted, header_tests)
  lacking <- vapply(headers, function(header) length(header$absent), 1)
  fault <- if (names_sheets(sheet)) which.max(lacking) else which.min(lacking)
  if (lacking[[fault]] > 0) {
    hidden <- attr(readings, "hidden")
    abort(c(
      "{.arg file} has no column for {.val {headers[[fault]]$absent}}.",
      i = "One row must name the columns {enumerate(headers[[fault]]$wanted)}.",
      i = if (length(hidden) > 0) {
        "To read the hidden sheet {.val {hidden}}, name it in {.arg sheet}."
      }
    ), call)
  }
  fitting <- if (is.null(names(readings))) fault else which(lacking == 0)
  if (length(fitting) > 1 && is.null(sheet)) {
    abort(c(
      "The sheets {.val {names(readings)[fitting]}} of {.arg file} all have the columns.",
      i = "Name one in {.arg sheet}, or read them all with {.code sheet = \"all\"}."
    ), call)
  }
  tables <- lapply(fitting, function(k) {
    table <- cells_to_table(readings[[k]](Inf), headers[[k]]$row, call)
    stats::setNames(table, without_units(names(table), setdiff(unlist(wanted), kept)))
  })
  if (length(tables) == 1) tables[[1]] else stack_sheets(tables)
}

# The sheets that `sheet` names, or else the visible ones that have cells.
pick_sheets <- function(readings, sheet, call) {
  if (is.null(names(readings)) && !is.null(sheet)) {
    abort("{.arg file} is not a workbook, so it has no {.arg sheet}.", call)
  }
  hidden <- attr(readings, "hidden")
  charts <- attr(readings, "charts")
  if (!names_sheets(sheet, names(readings))) {
    readings[charts] <- NULL
    visible <- if (length(hidden) > 0) !names(readings) %in% hidden else TRUE
    return(structure(readings[visible | !any(visible)], hidden = hidden))
  }
  if (is.numeric(sheet) && all(sheet %in% seq_along(readings))) {
    sheet <- names(readings)[sheet]
  }
  check_known(check_labels(sheet, call = call), names(readings), "sheet", "the sheets", call)
  if (any(sheet %in% charts)) {
    abort(c(
      "The sheet {.val {intersect(sheet, charts)}} of {.arg file} holds a chart, not cells.",
      i = "Name one of {.val {setdiff(names(readings), charts)}} in {.arg sheet}."
    ), call)
  }
  readings[unique(sheet)]
}

names_sheets <- function(sheet, sheets = NULL) {
  !is.null(sheet) && !isTRUE(sheet) && (!identical(sheet, "all") || "all" %in% sheets)
}

stack_sheets <- function(tables) {
  tables <- lapply(tables, function(table) stats::setNames(table, make.unique(names(table))))
  names <- unlist(lapply(tables, names), use.names = FALSE)
  names <- names[!duplicated(loose_name(names))]
  columns <- lapply(stats::setNames(nm = names), function(name) {
    unlist(use.names = FALSE, lapply(tables, function(table) {
      column <- match(loose_name(name), loose_name(names(table)))
      as.list(table)[column][[1]] %||% character(nrow(table))
    }))
  })
  rows <- Map(
    function(x, sheet) sprintf("%d of sheet %s", attr(x, "file_rows"), sheet), tables, names(tables)
  )
  structure(list2DF(columns), file_rows = unlist(rows, use.names = FALSE))
}

# The table with the region's columns ready to be read.
with_plain_numbers <- function(table, region, call) {
  columns <- find_columns(table, numeric_names(region), "file", call)
  columns <- columns[!is.na(columns)]
  use_decimal_points(without_extra_headers(table, columns), columns, call)
}

max_title_rows <- 100

unprotect <- function(text) {
  sub(paste0("^'(", formula_start, ")"), "\\1", text)
}

# The header of each reading.
find_headers <- function(readings, wanted, tests) {
  tops <- lapply(readings, function(read) read(max_title_rows))
  headers <- lapply(tops, find_header, wanted)
  for (is_header in tests) {
    if (any(lengths(lapply(headers, `[[`, "absent")) == 0)) {
      break
    }
    found <- lapply(tops, tested_header, is_header, unlist(wanted))
    widths <- vapply(found, function(header) header$width %||% 0, 1)
    # The right separator of a text file gives the most columns.
    is_kept <- widths > 0 & (!is.null(names(readings)) | widths == max(widths))
    headers[is_kept] <- found[is_kept]
  }
  headers
}

tested_header <- function(cells, is_header, wanted) {
  widths <- rowSums(cells != "")
  passes <- function(row) is_header(without_units(trim(cells[row, ]), wanted), max(widths))
  row <- Position(passes, seq_len(nrow(cells)))
  if (!is.na(row)) list(row = row, absent = character(), width = widths[[row]])
}

# Finds the row that lacks the fewest names of a wanted list. The result also has that list and the
# missing names.
find_header <- function(cells, wanted) {
  rows <- lapply(seq_len(nrow(cells)), function(row) {
    loose_name(without_units(trim(unprotect(cells[row, ])), unlist(wanted)))
  })
  found <- lapply(wanted, function(wanted) {
    absent <- lapply(rows, function(names) wanted[!loose_name(wanted) %in% names])
    row <- which.min(lengths(absent))
    list(row = row, absent = absent[[row]], wanted = wanted)
  })
  found[[which.min(vapply(found, function(header) length(header$absent), 1))]]
}

cells_to_table <- function(cells, header, call) {
  columns <- lapply(seq_len(ncol(cells)), function(k) {
    column <- unname(cells[, k])
    kinds <- unique(column)
    clean <- unprotect(trim(kinds))
    if (identical(clean, kinds)) column else clean[match(column, kinds)]
  })
  names <- vapply(columns, `[[`, "", header)
  # Sorting a log or an entry sheet may have moved its header down among the rows.
  is_above <- logical(header - 1)
  if ("plan" %in% names) {
    above <- cells[seq_len(header - 1), , drop = FALSE]
    is_above <- is_fingerprint(above[, match("plan", names)]) & rowSums(above != "") > 2
  }
  empty <- repeated <- below <- which(c(is_above, FALSE, rep(TRUE, nrow(cells) - header)))
  for (column in columns) {
    empty <- empty[!nzchar(column[empty])]
    repeated <- repeated[column[repeated] == column[[header]]]
  }
  rows <- below[!below %in% c(empty, repeated)]
  structure(list2DF(lapply(columns, `[`, rows)), names = names, file_rows = rows)
}

# A pattern for what may separate thousands. A point does if the table has decimal commas.
thousands_marks <- function(table) {
  cells <- unlist(utils::head(table, 1000), use.names = FALSE)
  if (any(grepl("^[-+]?(0,[0-9]+|[0-9]+,([0-9]{1,2}|[0-9]{4,}))$", cells))) "[.,]" else ","
}

# A number such as 1,000 could be one or a thousand. It is a decimal only if the file's other
# numbers do not use the other mark.
use_decimal_points <- function(table, columns, call) {
  columns <- columns[vapply(table[columns], is.character, NA)]
  cells <- as.character(unique(unlist(table[columns], use.names = FALSE)))
  marked <- grep("^[-+\u2212]?[0-9]*[.,][0-9]+([eE][-+]?[0-9]+)?[^0-9]*$", cells, value = TRUE)
  mark <- gsub("[^.,]", "", marked)
  unsure <- grepl("^[-+\u2212]?[1-9][0-9]{0,2}[.,][0-9]{3}$", marked)
  ambiguous <- marked[unsure & ifelse(mark == ",", ".", ",") %in% mark[!unsure]]
  for (column in columns) {
    row <- which(table[[column]] %in% ambiguous)[1]
    if (!is.na(row)) {
      abort(c(
        "{place_of(table, row)}Row {row_number(table, row)} of {.arg file} has
         {.val {table[[column]][[row]]}} for {.val {names(table)[[column]]}}, which could be a
         decimal or a thousand times that.",
        i = "Use one decimal mark throughout, and no separator for thousands."
      ), call)
    }
    place <- match(table[[column]], marked, 0)
    table[[column]][place > 0] <- chartr(",", ".", marked)[place]
  }
  table
}

# Converts text from a file to numbers, unless that would lose a leading zero or could misread
# 1,000. `thousands` matches the marks that could be thousands separators in the file, and is NULL
# for a data frame.
other_columns <- function(table, rows, used, thousands) {
  others <- as.list(table)[nzchar(names(table)) & !loose_name(names(table)) %in% loose_name(used)]
  others <- Filter(function(x) is.null(dim(x)), others)
  lapply(stats::setNames(others, make.unique(as.character(names(others)))), function(x) {
    if (is.null(thousands) || !is.character(x)) {
      return(x[rows])
    }
    kinds <- unique(x)
    marked <- grep(thousands, kinds, value = TRUE)
    unsure <- length(marked) > 0 && all(grepl("[.,][0-9]{3}$", marked))
    as_text <- unsure || any(grepl("^0[0-9]", kinds))
    mark <- if (any(grepl(",", marked, fixed = TRUE))) "," else "."
    values <- if (as_text) kinds else utils::type.convert(kinds, c("", "NA"), TRUE, mark)
    (if (is.numeric(values)) values else replace(kinds, !nzchar(kinds), NA))[match(x[rows], kinds)]
  })
}
