# Reading answers on a scale: the ratings, and the further questions of a tasting plan.

# The numbers in the column `name`, with NA for no answer. A cell may hold the label of its point.
scale_values <- function(table, name, scale, call) {
  column <- match(name, names(table))
  text <- plain_text(table[[column]])
  is_within <- function(x) (x >= min(scale, Inf) & x <= max(scale, -Inf)) %in% TRUE
  if (is_within(-99) && any(is_skipped(text))) {
    inform("-99 is on the scale of {.val {name}}, so it was read as an answer and not as skipped.")
  }
  rated <- which(nzchar(text) & (!is_skipped(text) | is_within(-99)))
  labelled <- match(text, tolower(trim(names(scale))), incomparables = "")
  labelled[is_within(parse_numbers(text))] <- NA
  if (!all(is.na(labelled))) {
    table[[column]] <- ifelse(is.na(labelled), text, format_rating(scale[labelled]))
  }
  given <- use_decimal_points(keep_rows(table, rated), column, call)
  values <- numeric_columns(given, stats::setNames(column, name), "file", call, blank_cure)
  if (!is.null(scale)) {
    problem <- paste0(
      "has ", if (name == "rating") "a rating" else paste0("an answer for \"", name, "\""),
      " outside the plan's scale of ", min(scale), " to ", max(scale), "."
    )
    refuse_row(given, !is_within(values), problem, call, "file")
    warn_if_between_points(given, name, values, scale)
  }
  replace(rep(NA_real_, nrow(table)), rated, values)
}

# Two ticks that are typed as "6,7" would otherwise pass for 6.7.
warn_if_between_points <- function(table, name, values, scale) {
  rows <- which(!signif(values, 10) %in% scale & !is_long_scale(scale))
  if (length(rows) > 0) {
    warn(c(
      "{place_of(table, rows[[1]])}Row {row_number(table, rows[[1]])} of {.arg file} has
       {values[[rows[[1]]]]} for {.val {name}}, which is between the points of its scale.",
      other_places(table, rows, rows[[1]]),
      i = "It was kept. If two boxes were marked, choose one or leave the cell blank."
    ))
  }
}

# Finds the columns of a plan's further questions. A question has one column of its name, or one for
# each code, as in "sweetness_182". The latter are `coded`, and must be hidden from the search for
# the main answers. The result also has the `table` as it is, and the `scales`. The user may have
# `named` the columns of some questions.
further_columns <- function(table, plan, named, call) {
  scales <- plan$questions
  for (name in names(named)) {
    columns <- named_family(table, named[[name]], call)$columns
    codes <- coded_columns(table, plan$sheet, columns, call)$codes
    names(table)[columns] <- paste0(
      name, "_", codes %||% refuse_heading(names(table)[columns], plan$sheet, call)
    )
  }
  plain <- find_columns(table, as.character(names(scales)), "file", call)
  names(table)[plain[!is.na(plain)]] <- names(scales)[!is.na(plain)]
  coded <- lapply(stats::setNames(nm = names(plain)[is.na(plain)]), function(name) {
    question_columns(names(table), name, plan$codes$code, call)
  })
  absent <- names(coded)[lengths(coded) == 0]
  if (length(absent) > 0) {
    warn(c(
      "The plan also asks for {.val {absent}}, but {.arg file} has no column for {?it/them}.",
      i = "Give a question one column of its name if each sample has a row, or else a column for
           each code, such as {.val {paste0(absent[[1]], '_', plan$codes$code[[1]])}}.",
      i = "If they have other headings, name them as {.code {absent[[1]]}} in {.arg columns}."
    ))
  }
  list(table = table, scales = scales[!names(scales) %in% absent], coded = coded)
}

# The columns whose headings are a question's name and a code, named by their codes. A survey tool
# may have numbered them too.
question_columns <- function(headings, name, codes, call) {
  bare <- function(text) gsub("[^\\p{L}\\p{N}]", "", tolower(text), perl = TRUE)
  pattern <- "^(?:X(?=[0-9])|(.*[^0-9]))?([0-9]{3,5})([^0-9]*)$"
  found <- parse_numbers(sub(pattern, "\\2", headings, perl = TRUE))
  rest <- sub(pattern, "\\1 \\3", headings, perl = TRUE)
  is_named <- bare(rest) == bare(name) | bare(sub("_[0-9]+\\W*$", "", rest)) == bare(name)
  columns <- which(is_named & grepl(pattern, headings, perl = TRUE))
  is_odd <- !found[columns] %in% codes | duplicated(found[columns])
  if (any(is_odd)) {
    abort(c(
      "The heading {.val {headings[columns][is_odd][[1]]}} of {.arg file} has no code of the plan,
       or repeats one.",
      i = "Correct it. The plan's codes are {enumerate(sort(codes))}."
    ), call)
  }
  absent <- setdiff(codes, found[columns])
  if (length(columns) > 0 && length(absent) > 0) {
    warn(
      "No heading for {.val {name}} has {enumerate(sort(absent))}, so those answers are missing."
    )
  }
  stats::setNames(columns, found[columns])
}

# Gives each sample of `table`, which has a row for each and their codes, its further answers as
# numbers. `further` is from further_columns().
with_further_answers <- function(table, further, call) {
  for (name in names(further$scales)) {
    if (name %in% names(further$coded)) {
      table[[name]] <- coded_cells(table, further, name)
    } else if (nrow(table) > nrow(further$table) && any(nzchar(plain_text(table[[name]])))) {
      abort(c(
        "{.arg file} has one column for {.val {name}}, but each of its rows has several samples.",
        i = "Give that question a column for each code, such as
             {.val {paste0(name, '_', min(table$code, na.rm = TRUE))}}."
      ), call)
    }
    table[[name]] <- scale_values(table, name, further$scales[[name]], call)
    problem <- paste0("is the none option, which cannot have an answer for \"", name, "\".")
    refuse_row(table, is.na(table$code) & !is.na(table[[name]]), problem, call, "file")
  }
  table
}

# Each sample's cell, from the row of the file that it came from and the column of its code.
coded_cells <- function(table, further, name) {
  source <- further$table
  places <- coded_places(table, further, name)
  cells <- stack_cells(source, further$coded[[name]])
  is_answer <- (looks_numeric(cells) & !is_skipped(cells)) |
    cells %in% setdiff(tolower(names(further$scales[[name]])), "")
  unused <- row_number(source, (setdiff(which(is_answer), places) - 1) %% nrow(source) + 1)
  if (length(unused) > 0) {
    warn(c(
      "{length(unused)} answer{?s} for {.val {name}} {cli::qty(length(unused))}{?was/were} left out,
       from {enumerate(paste('row', sort(unique(unused))), 10)}.",
      i = "Those tasters were not served that code, or gave it no main answer."
    ))
  }
  cells[places]
}

# Where that cell is among a question's stacked columns.
coded_places <- function(table, further, name) {
  n <- nrow(further$table)
  rows <- match(row_number(table, seq_len(nrow(table))), row_number(further$table, seq_len(n)))
  rows + n * (match(table$code, names(further$coded[[name]])) - 1)
}

# Whether each row of a table with codes has a cell that is filled in under a coded heading.
has_coded_cells <- function(table, further) {
  filled <- lapply(names(Filter(length, further$coded)), function(name) {
    cells <- stack_cells(further$table, further$coded[[name]])[coded_places(table, further, name)]
    !is.na(cells) & nzchar(cells) & !is_skipped(cells)
  })
  Reduce(`|`, filled, FALSE)
}

has_further_answers <- function(table, further) {
  Reduce(`|`, lapply(table[names(further$scales)], Negate(is.na)), logical(nrow(table)))
}
