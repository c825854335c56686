# Reading the answers of a confirmation test.

# Whether each of the `points` (rows) is the new blend. Each must be one of the design's two, as
# nearly as a recipe is written down.
is_new_blend <- function(points, design, table, call) {
  pair <- matrix(design$mixtures, ncol = 2)
  widths <- column_widths(design$model$region)
  gaps <- apply(pair, 2, function(blend) apply(abs(t(points) - blend) / widths, 2, max))
  gaps <- matrix(gaps, ncol = 2)
  reach <- min(0.02, max(abs(pair[, 1] - pair[, 2]) / widths) / 3)
  is_other <- pmin(gaps[, 1], gaps[, 2]) > reach
  # In the answers of another tasting every row is at fault, so a few are named.
  is_other <- is_other & cumsum(is_other) <= 5
  refuse_row(table, is_other, "is neither of the two blends of this test.", call, "answers")
  gaps[, 1] < gaps[, 2]
}

# A model that reads any blend.
open_model <- function(model) {
  list(region = open_region(model$region), no_choice = FALSE)
}

# How many people chose the `new` blend and the `current` one, and how many `ties` there were.
pair_counts <- function(answers, design, call) {
  if (!missing(answers) && is.numeric(answers) && is.null(dim(answers))) {
    return(given_counts(answers, call))
  }
  table <- check_answers_table(answers, call)
  answer <- attr(answers, "answer") %||% "choice"
  model <- open_model(design$model)
  kind <- check_kind(answer, answer %in% c("choice", "rank"), model, call)
  read <- read_answers(table, model, kind, "answers", call)
  table <- keep_rows(table, read$rows)
  is_new <- is_new_blend(read$points, design, table, call)
  set <- read$observation
  is_odd <- tabulate(set)[set] != 2 | tabulate(set[is_new], max(set))[set] != 1
  refuse_row(table, is_odd, "is in a set that is not the pair of this test.", call, "answers")
  marks <- first_picks(c(read, list(kind = kind)))
  if (answer != "count") {
    again <- duplicated(read$labels$respondent[is_new])
    refuse_row(keep_rows(table, which(is_new)), again, second_answer, call, "answers")
  }
  is_tied <- answer != "count" & rowsum(marks, set)[set] == 2
  c(
    new = sum(marks[is_new & !is_tied]), current = sum(marks[!is_new & !is_tied]),
    ties = sum(is_tied) / 2
  )
}

second_answer <- "is a second answer by the same person. Keep only each person's first."

given_counts <- function(counts, call) {
  known <- c("new", "current", "ties")
  if (!all(known[1:2] %in% names(counts))) {
    what <- "a table of answers, or counts such as `c(new = 60, current = 50)`"
    abort_must(counts, what, "answers", call)
  }
  check_known(check_names(names(counts), "answers", call), known, "answers", "the counts", call)
  vapply(c(counts, ties = 0)[known], check_count, 1, min = 0, arg = "answers", call = call)
}

check_answers_table <- function(answers, call) {
  if (missing(answers) || !is.data.frame(answers)) {
    abort_must(answers, "a data frame of answers", "answers", call)
  }
  as.data.frame(answers)
}

# A list of each person's difference if the test is paired, and otherwise of the values of the new
# blend and of the current one.
pair_values <- function(answers, design, call) {
  table <- check_answers_table(answers, call)
  columns <- find_columns(table, unique(c(design$test$noun, "rating")), "answers", call)
  column <- utils::head(columns[!is.na(columns)], 1)
  if (length(column) == 0) {
    abort("{.arg answers} needs the column {.or {.val {names(columns)}}}.", call)
  }
  is_blank <- is.na(table[[column]]) | table[[column]] %in% ""
  if (any(is_blank) && design$test$kind != "paired") {
    warn(c(
      "Of {nrow(table)} runs, {sum(is_blank)} {?has/have} no measurement.",
      i = "The verdict is about the others. If those batches failed, it does not show that."
    ))
  }
  table <- keep_rows(table, which(!is_blank))
  values <- as.vector(numeric_columns(table, column, "answers", call, blank_cure))
  points <- read_mixtures(table, open_region(design$model$region), "answers", call)
  is_new <- is_new_blend(points, design, table, call)
  if (design$test$kind != "paired") {
    # The readings of one batch are one run.
    batches <- named_batches(table, design$model$region) %||% seq_along(values)
    means <- function(rows) vapply(split(values[rows], batches[rows], drop = TRUE), mean, 1)
    return(list(means(is_new), means(!is_new)))
  }
  name <- Find(function(name) is_named_like(name, people_words), names(table)) %||%
    abort("{.arg answers} must say who gave each rating, in a column {.val respondent}.", call)
  people <- read_labels(match(name, names(table)), table, "answers", call)
  means <- function(rows) tapply(values[rows], people[rows], mean)
  gaps <- means(is_new) - means(!is_new)
  if (anyNA(gaps)) {
    inform("{sum(is.na(gaps))} {?person/people} rated only one blend, and {?was/were} left out.")
  }
  list(as.vector(gaps[!is.na(gaps)]))
}
