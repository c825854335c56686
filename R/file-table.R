# From the cells of a file to a table of text, whose rows know their place in the file.

# The table under the first row that names all `wanted` columns. `numeric` columns get decimal
# points.
read_table_file <- function(file, wanted, numeric, call) {
  layouts <- file_layouts(file, call)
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

unprotect <- function(text) {
  sub(paste0("^'(", formula_start, ")"), "\\1", text)
}

# The row that lacks the fewest wanted names, and those that it lacks.
find_header <- function(cells, wanted) {
  names <- matrix(loose_name(unprotect(cells)), nrow(cells))
  absent_from <- function(row) wanted[!loose_name(wanted) %in% names[row, ]]
  absent <- lapply(seq_len(nrow(cells)), absent_from)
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
