# Finding and reading the columns of tables that people have typed.

# Whether `x` is one alternative, given as a named list or as a row of a data frame.
is_alternative <- function(x) {
  is.list(x) && rlang::is_named(x) && all(vapply(x, function(y) is.atomic(y) && length(y) == 1, NA))
}

# Converts `x` to a table. A vector becomes one row, and columns without names are named "".
as_table <- function(x, arg, call) {
  x <- if (!missing(x)) x
  if (is.data.frame(x)) {
    return(as.data.frame(x))
  }
  if (is_alternative(x)) {
    return(list2DF(x))
  }
  if (!is.numeric(x) || length(dim(x)) > 2) {
    abort_must(x, "a data frame, a named list, or a numeric matrix or vector", arg, call)
  }
  if (!is.matrix(x)) {
    x <- matrix(x, nrow = 1, dimnames = list(NULL, names(x)))
  }
  stats::setNames(as.data.frame(unclass(x)), colnames(x) %||% character(ncol(x)))
}

# The number by which a message refers to a row: its number in the file, if it came from one.
row_number <- function(table, row) {
  attr(table, "file_rows")[row] %||% row
}

# The message also names the answers in any `others`, which are rows with another fault.
refuse_row <- function(table, faulty, problem, call, arg = "data", others = FALSE) {
  if (any(faulty)) {
    row <- which.max(faulty)
    abort(c(
      "{place_of(table, row)}Row {row_number(table, row)} of {.arg {arg}} {problem}",
      other_places(table, which(faulty | others), row)
    ), call)
  }
}

# Who gave each of some rows, and to which question. NULL if the table does not say.
answer_places <- function(table, rows) {
  columns <- match(c("respondent", "trial", "choice.set"), loose_name(names(table)))
  set <- which(!is.na(columns[-1]))[1]
  if (!is.na(columns[[1]]) && !is.na(set)) {
    text <- function(column) sub("^$", "?", trim(take_rows(table[column], rows)[[1]]))
    paste0("Taster ", text(columns[[1]]), c(", question ", ", set ")[[set]], text(columns[-1][set]))
  }
}

place_of <- function(table, row) {
  paste(sprintf("%s. ", answer_places(table, row)), collapse = "")
}

most_places <- 200

# A line that names the other answers among the faulty `rows`, so that all can be mended at once.
other_places <- function(table, rows, first) {
  rows <- union(first, rows)
  places <- answer_places(table, rows)
  others <- which(!duplicated(places))[-1]
  if (length(others) > 0) {
    shown <- utils::head(others, most_places)
    listed <- paste0(sub("^T", "t", places[shown]), " (row ", row_number(table, rows[shown]), ")")
    as_bullets(paste0(
      "Also at fault: ", paste(listed, collapse = "; "),
      if (length(others) > most_places) paste("; and", length(others) - most_places, "more"), "."
    ))
  }
}

# `table[rows, ]` without the cost of row names.
take_rows <- function(table, rows) {
  list2DF(lapply(table, function(x) if (is.null(dim(x))) x[rows] else as.list(rows)))
}

# Without the class and the attributes that describe the whole table.
plain_table <- function(x) {
  `attributes<-`(x, c(attributes(x)[c("names", "row.names")], class = "data.frame"))
}

# As take_rows(), but the rows keep their numbers for messages.
keep_rows <- function(table, rows) {
  structure(take_rows(table, rows), file_rows = row_number(table, seq_len(nrow(table)))[rows])
}

trim <- function(text) {
  gsub("^[\\h\\v]+|[\\h\\v]+$", "", text, perl = TRUE)
}

# A form of the names for matching that ignores letter case, stray spaces, and the changes that
# data.frame() and read.csv() make.
loose_name <- function(names) {
  tolower(gsub("[._]+", ".", make.names(trim(iconv(enc2utf8(names), "UTF-8", "UTF-8", sub = "?")))))
}

# The position of each wanted column, or NA. An exact match of the name is preferred to a match by
# loose_name().
find_columns <- function(table, wanted, arg, call) {
  given <- names(table)
  spare <- !given %in% wanted & nzchar(given)
  vapply(wanted, function(name) {
    found <- which(given == name)
    if (length(found) == 0 && sum(loose_name(wanted) == loose_name(name)) == 1) {
      found <- which(spare & loose_name(given) == loose_name(name))
    }
    if (length(found) > 1) {
      abort("{.arg {arg}} has duplicate columns for {.val {name}}. Keep one of them.", call)
    }
    found[1]
  }, integer(1))
}

# Adds a column of zeros for each of these ingredients that a table with names lacks.
with_unused_ingredients <- function(table, unused, arg, call) {
  absent <- unused[is.na(find_columns(table, unused, arg, call))]
  if (length(absent) > 0 && any(nzchar(names(table)))) {
    table[absent] <- list(numeric(nrow(table)))
  }
  table
}

ingredient_columns <- function(table, ingredients, arg, call) {
  if (!any(nzchar(names(table)))) {
    if (ncol(table) != length(ingredients)) {
      abort(c(
        "{.arg {arg}} must have {length(ingredients)} proportions for each mixture, not
         {ncol(table)}.",
        i = "The ingredients are {enumerate(ingredients)}."
      ), call)
    }
    return(stats::setNames(seq_along(ingredients), ingredients))
  }
  columns <- find_columns(table, ingredients, arg, call)
  if (anyNA(columns)) {
    abort(c(
      "{.arg {arg}} has no column for {.val {ingredients[is.na(columns)]}}.",
      i = "Columns are matched by name, and it has {enumerate(names(table))}.",
      i = if (!all(is.na(columns))) {
        "If the study has gained an ingredient since, give its old region as {.arg earlier} in
         {.fn mixture_region}."
      }
    ), call)
  }
  columns
}

# A numeric matrix of the named `columns`. Text such as "0.3" or "30%" is read as a number. `cure`
# is the advice for a cell that is no number in any notation.
numeric_columns <- function(table, columns, arg, call, cure = zero_cure) {
  values <- matrix(0, nrow(table), length(columns), dimnames = list(NULL, names(columns)))
  for (name in names(columns)) {
    column <- table[[columns[[name]]]]
    if (!is.atomic(column) || length(column) != nrow(table)) {
      abort("Column {.val {name}} of {.arg {arg}} must hold one number in each row.", call)
    }
    values[, name] <- if (is.numeric(column)) column else parse_numbers(column)
    row <- which(!is.finite(values[, name]))[1]
    if (!is.na(row)) {
      abort(c(
        "{place_of(table, row)}Row {row_number(table, row)} of {.arg {arg}} has
         {.val {as.vector(column[row])}} for {.val {name}}.",
        i = notation_cure(as.character(column[row])) %||% cure
      ), call)
    }
  }
  structure(values, file_rows = attr(table, "file_rows"))
}

zero_cure <- "Give a finite number there. A zero must be written as 0, not left blank."
blank_cure <- "Give a finite number there, or leave the cell blank if there is none."

# NULL unless the text is a number with marks that R does not read.
notation_cure <- function(text) {
  text <- sub("^[-+\u2212]", "", sub("\\h*%$", "", trim(text), perl = TRUE))
  decimal <- "{.code read.csv2()} reads a file with decimal commas"
  if (grepl("^[1-9][0-9]{0,2},[0-9]{3}$", text)) {
    paste0(
      "Its comma is a decimal comma or a separator for thousands. ", decimal, ". Remove any
       separators for thousands."
    )
  } else if (grepl("^[0-9]*,[0-9]+([eE][-+]?[0-9]+)?$", text)) {
    paste0(
      "It has a decimal comma. ", decimal, ", and {.code as.numeric(chartr(\",\", \".\", x))}
       converts a column {.code x}."
    )
  } else if (grepl("^[0-9]{1,3}([.,'\\h][0-9]{3})+([.,][0-9]+)?$", text, perl = TRUE)) {
    "It has separators for thousands. Remove them, and use a point for any decimals."
  }
}

parse_numbers <- function(column) {
  kinds <- unique(column)
  text <- sub("^\u2212", "-", trim(as.character(kinds)))
  percent <- endsWith(text, "%")
  text <- trim(sub("%$", "", text))
  values <- suppressWarnings(as.double(text))
  # Without long doubles, as on ARM Macs, R misreads the last of 16 or more digits. Rust does not.
  long <- which(is.finite(values) & grepl("^[-+]?[0.]*[1-9]([.]?[0-9]){15}[-+.eE0-9]*$", text))
  if (length(long) > 0) {
    exact <- run_engine("decimals", list(text = paste(text[long], collapse = " ")), NULL)
    values[long] <- ifelse(is.finite(exact), exact, values[long])
  }
  (values / ifelse(percent, 100, 1))[match(column, kinds)]
}

# Reads a column of labels as a factor in natural order, in which "set 2" comes before "set 10".
read_labels <- function(column, table, arg, call) {
  x <- table[[column]]
  kinds <- if (is.atomic(x) && is.null(dim(x))) unique(x) else NA
  text <- if (is.numeric(kinds)) sprintf("%.15g", kinds) else trim(as.character(kinds))
  text <- sub("^([0-9]+)[.,]0+$", "\\1", text) # A spreadsheet may write 12 as 12.0.
  blank <- is.na(kinds) | !nzchar(text)
  if (any(blank)) {
    abort(
      "Row {row_number(table, match(kinds[blank][1], x, 1))} of {.arg {arg}} needs a label in
       {.val {names(table[column])}}.",
      call
    )
  }
  rank <- if (is.factor(x)) as.integer(kinds) else suppressWarnings(as.double(text))
  factor(text, unique(text[order(rank, nchar(text), text, method = "radix")]))[match(x, kinds)]
}

optional_labels <- function(table, name, arg, call) {
  column <- find_columns(table, name, arg, call)
  if (!is.na(column)) read_labels(column, table, arg, call)
}

# The cells of a column that need not be there, under any spelling of its name; NULL unless it is a
# plain vector.
optional_cells <- function(table, name) {
  column <- c(which(names(table) == name), which(loose_name(names(table)) == name))
  cells <- if (length(column) > 0) table[[column[[1]]]]
  if (is.atomic(cells) && is.null(dim(cells))) cells
}

# At most `n` rows, evenly spread.
thin_rows <- function(table, n) {
  table[unique(round(seq(1, nrow(table), length.out = n))), , drop = FALSE]
}

thin_columns <- function(points, n) {
  t(thin_rows(t(points), n))
}

# Converts a factor to integers if all its labels are whole numbers, and otherwise to text.
labels_as_given <- function(x) {
  whole <- all(grepl("^(0|[1-9][0-9]{0,8})$", levels(x)))
  if (whole) as.integer(levels(x))[x] else as.character(x)
}

# Drops the unit from a name such as "mango (g)", unless another column is already called "mango".
# Likewise it drops the text after a question's code.
without_units <- function(names, wanted) {
  for (bare in list(sub("\\s*(\\([^()]*\\)|\\[[^][]*\\])$", "", names), question_codes(names))) {
    absent <- setdiff(loose_name(wanted), loose_name(names))
    names <- ifelse(loose_name(bare) %in% absent, bare, names)
  }
  names
}

# LimeSurvey can head a column with both the code and the text of its question: "Q1[A]. How sweet?"
question_codes <- function(names) {
  sub("^([A-Za-z][A-Za-z0-9_]*(\\[[^][]*\\])*)[.] .*", "\\1", names)
}
