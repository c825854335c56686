# Answers without recipes: finding each one's options in a design or a questionnaire.

# The key as a table, with a row for each option that can have been shown.
# The runs of a measured design can be ranked, as if they were one set.
key_table <- function(key, layout, call) {
  if (is_object(key, "tasting_plan") && identical(key$answer, "rating")) {
    abort("{.arg key} is a plan for ratings, so {.arg answer} must be {.val rating}.", call)
  }
  if (is_object(key, "questionnaire")) {
    sheet <- check_object(key, "questionnaire", "a questionnaire", "key", call)$sheet
    return(sheet[names(sheet) != "chosen"])
  }
  if (!is_object(key, "design")) {
    abort_must(key, "a design, a tasting plan or a questionnaire", "key", call)
  }
  if (!design_response(check_design(key, "key", call))$is_choice && !layout %in% "choice") {
    runs <- as.data.frame(key)
    return(cbind(choice_set = 1L, alternative = runs$run, runs[region_columns(key$model$region)]))
  }
  option_table(check_choice_design(key, "key", call))
}

# Expands the answers to a row for each option, with its recipe from the key. `wide` may name the
# columns of the picks.
options_from_key <- function(table, key, wide, kind, call) {
  has <- function(roles) intersect(roles, names(table))
  if (length(wide) > 0 || length(has(pick_roles)) == 0) {
    table <- trials_from_respondents(table, key, wide, call)
  } else {
    table <- without_extra_headers(table, has(key_roles[-1]), key)
  }
  by_option <- length(wide) == 0 && has_row_for_each_option(table)
  join_key(
    table, key,
    if (by_option) mark_options(table, key, call) else expand_trials(table, key, kind, call)
  )
}

key_roles <- c("respondent", "choice_set", "trial", "chosen", "alternative", "position", "code")

with_key_roles <- function(table, call) {
  found <- find_columns(table, key_roles, "file", call)
  names(table)[found[!is.na(found)]] <- key_roles[!is.na(found)]
  table
}

has_row_for_each_option <- function(table) {
  "chosen" %in% names(table) && any(pick_roles[-1] %in% names(table))
}

# `marked` has, for each option, its `rows` in the table, its `options` in the key, and `chosen`.
join_key <- function(table, key, marked) {
  own <- setdiff(names(table), c("", "observation", names(key), "chosen"))
  columns <- c(
    take_rows(key, marked$options), take_rows(table[own], marked$rows), list(chosen = marked$chosen)
  )
  structure(list2DF(columns), file_rows = row_number(table, marked$rows))
}

# For a table that has a row for each option, finds the matching rows of the key.
mark_options <- function(table, key, call) {
  role <- intersect(pick_roles[-1], names(table))
  role <- c(intersect(role, names(key)), role)[[1]]
  options <- match_key(table, key, c(set_columns(table, key, call, role == "code"), role), call)
  if (role != "code" && !is.null(table[["code"]]) && !is.null(key$code)) {
    given <- parse_numbers(plain_text(table$code))
    is_other <- (given != key$code[options]) %in% TRUE
    refuse_row(table, is_other, "has another code than `key` has for that sample.", call, "file")
  }
  list(rows = seq_along(options), options = options, chosen = table$chosen)
}

# For a table that has a row for each trial, finds all the `options` of each set and which were
# `chosen`.
expand_trials <- function(table, key, kind, call) {
  role <- intersect(pick_roles, names(table))
  role <- role[[length(role)]]
  column <- match(role, names(table))
  picks <- read_cells(table, column, pick_numbers, pick_cure, "file", call, if (!kind$ties) -2)
  tie <- if (max(key$alternative) == 2 && is.null(key$none)) {
    "has a tie, which needs `ties = TRUE`. If none was allowed, keep one pick or leave it blank."
  } else {
    "has a tie, which only a plain pair can have. Keep one pick, or leave it blank."
  }
  refuse_row(table, picks == -2 & !kind$ties, tie, call, "file")
  refuse_row(table, picks == -1 & is.null(key$none), unoffered_none, call, "file")
  role <- if (role == "chosen") pick_role(table, key, picks) else role
  table[[role]] <- picks
  columns <- set_columns(table, key, call, role == "code" && all(picks > 0))
  named <- which(picks > 0)
  picked <- 0 * picks
  picked[named] <- match_key(keep_rows(table, named), key, c(columns, role), call)
  n <- max(key$alternative)
  set <- (if (all(picks > 0)) picked - 1 else match_key(table, key, columns, call) - 1) %/% n
  check_answered_once(table, set, key, call)
  rows <- rep(seq_along(set), each = n)
  options <- set[rows] * n + seq_len(n)
  none <- picks[rows] == -1 & (key$none %||% 0)[options] %in% 1
  list(rows = rows, options = options, chosen = options == picked[rows] | none | picks[rows] == -2)
}

pick_role <- function(table, key, picks) {
  if (is.null(key$code)) {
    return("alternative")
  }
  if (stats::median(c(picks[picks > 0], 0)) >= 100 || all(picks[picks > 0] >= 100)) {
    return("code")
  }
  role <- if (is.null(table$trial)) "alternative" else "position"
  report_role(role, setdiff(c("alternative", "position"), role))
  role
}

report_role <- function(role, other) {
  inform(c(
    "The picks were read as {role}s.",
    i = "If they are {other}s, name their columns as {.code {other}} in {.arg columns}.",
    i = "Columns of picks are each person's trials, unless their names have the word \"set\"."
  ))
}
