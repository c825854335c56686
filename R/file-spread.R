# Answers that are spread over columns: the ranks of samples, the samples in order of liking, or the
# best and the worst. A row has all sets of a respondent, or one set if a column says which.

# `layout` is "rank", "order" or "best_worst", and `wide` may name the columns. The result is that
# of options_from_key().
options_from_spread <- function(table, key, wide, layout, call) {
  table <- keep_rows(table, seq_len(nrow(table)))
  named <- if (length(wide) > 0) named_family(table, wide[[1]], call)$columns
  role <- setdiff(names(wide), "chosen")
  listed <- if (layout != "best_worst") {
    listed_orders(table, key, named, sets_in_row(table, key), call)
  }
  if (!is.null(listed)) {
    return(options_by_set(listed$table, key, listed$columns, c(role, listed$role), "list", call))
  }
  coded <- if (layout == "rank") coded_columns(table, key, named, call)
  if (!is.null(coded)) {
    table <- answer_rows(table, coded$columns, key, call)
    marked <- ranks_by_code(table, key, coded, call)
    return(join_key(background_columns(table, coded$columns), key, marked))
  }
  options_by_set(table, key, columns_by_set(table, key, named, layout, call), role, layout, call)
}

has_row_for_each_set <- function(table) {
  any(c("choice_set", "trial") %in% names(table))
}

# The numbers of sets that a row can hold.
sets_in_row <- function(table, key) {
  if (has_row_for_each_set(table)) 1 else family_sizes(key)
}

answer_rows <- function(table, columns, key, call) {
  if (has_row_for_each_set(table)) {
    return(without_extra_headers(table, columns, key))
  }
  check_has_respondents(table, key, call)
  respondent_rows(table, columns, key, call)
}

# A matrix of the columns of answers, with a column for each set.
columns_by_set <- function(table, key, named, layout, call) {
  n <- max(key$alternative)
  n_sets <- sets_in_row(table, key)
  widths <- switch(layout, rank = n, order = seq_len(n), best_worst = 2)
  columns <- named %||% spread_columns(table, key, layout, outer(n_sets, widths), call)
  fitting <- n_sets[(length(columns) / n_sets) %in% widths]
  if (length(fitting) == 0) {
    refuse_spread(layout, outer(n_sets, widths), NULL, call)
  }
  matrix(columns, ncol = min(fitting))
}

# The `layout` "list" is an order that was written in one cell.
options_by_set <- function(table, key, columns, role, layout, call) {
  table <- answer_rows(table, c(columns), key, call)
  cells <- lapply(seq_len(nrow(columns)), function(k) stack_cells(table, columns[k, ]))
  codes <- if (!has_row_for_each_set(table)) {
    codes_of_sets(table, key, columns, cells[[1]], layout, call)
  }
  if (layout == "rank" && length(role) == 0) {
    role <- role_of_names(names(table)[columns], key)
  }
  # Columns of ranks that follow the design's samples follow its sets too.
  in_design_order <- layout == "rank" && "alternative" %in% role
  trials <- spread_trials(table, key, columns, cells, codes, in_design_order, call)
  cells <- do.call(rbind, cells)[, attr(trials, "asked"), drop = FALSE]
  marked <- if (layout == "rank") {
    ranks_by_column(trials, key, cells, role, call)
  } else {
    ranks_by_name(trials, key, cells, role, layout, call)
  }
  join_key(trials, key, marked)
}

# The codes that say which set each respondent's answer is to: those in its heading, or the `first`
# of a list. NULL if the sets go by the order of the columns.
codes_of_sets <- function(table, key, columns, first, layout, call) {
  picks <- if (layout == "list" && !is.null(key$code)) pick_numbers(first)
  if (any(picks >= 100, na.rm = TRUE) && all(picks >= 100 | picks == 0, na.rm = TRUE)) {
    return(as.list(picks))
  }
  if (layout == "rank") {
    check_uncoded(names(table)[columns], key, call)
    return(NULL)
  }
  rep(set_codes(names(table)[columns[1, ]], key, call), each = nrow(table))
}

# A row for each set that each respondent was asked. The attribute `asked` has the positions of
# these rows among all combinations of respondent and set.
spread_trials <- function(table, key, columns, cells, codes, in_design_order, call) {
  trials <- keep_rows(
    background_columns(table, c(columns)), rep(seq_len(nrow(table)), ncol(columns))
  )
  if (has_row_for_each_set(table)) {
    return(structure(trials, asked = seq_len(nrow(trials))))
  }
  numbers <- rep(seq_len(ncol(columns)), each = nrow(table))
  by_set <- any(is.null(key$trial), in_design_order, new_family(table, c(columns))$sets) ||
    follows_sets(trials, cells[[1]], numbers, key, call)
  trials[[if (by_set) "choice_set" else "trial"]] <- numbers
  is_filled <- Reduce(`|`, lapply(cells, nzchar))
  # A blank belongs to a set that the respondent may not have been shown.
  is_shown <- (is.null(key$block) && is.null(key$trial)) || !any(is_filled)
  asked_trials(trials, codes, is_filled, is_shown, key, call)
}

# With a questionnaire, columns may be the design's samples or the places in which they were served.
role_of_names <- function(names, key) {
  if (is.null(key$position)) {
    return("alternative")
  }
  words <- "sample|alt|product|recipe|blend|run|set|(^|[^[:alpha:]])[[:alpha:]]$"
  role <- if (all(grepl(words, trim(names), ignore.case = TRUE))) "alternative" else "position"
  inform(c(
    if (role == "position") {
      "The columns were read in the order in which each person was served."
    } else {
      "The columns were read in the order of the design, not that of serving."
    },
    i = "If that is wrong, name them as
         {.code {setdiff(c('alternative', 'position'), role)}} in {.arg columns}."
  ))
  role
}

# The rows of the key for all options of each trial, in a column each.
trial_options <- function(trials, key, call) {
  n <- max(key$alternative)
  set <- (match_key(trials, key, set_columns(trials, key, call), call) - 1) %/% n
  check_answered_once(trials, set, key, call)
  outer(seq_len(n), set * n, `+`)
}

# `cells` has a row for each sample, with its ranks.
ranks_by_column <- function(trials, key, cells, role, call) {
  options <- trial_options(trials, key, call)
  if (!role %in% intersect(c("alternative", "position"), names(key))) {
    abort("With this {.arg key}, columns of ranks cannot be named as {.val {role}}.", call)
  }
  trial <- c(col(options))
  list(rows = trial, options = c(options), chosen = cells[cbind(key[[role]][options], trial)])
}

# `cells` has a row for each place, or for the best and the worst, with the samples that took it.
ranks_by_name <- function(trials, key, cells, role, layout, call) {
  options <- trial_options(trials, key, call)
  each <- keep_rows(trials, c(col(cells)))
  each$pick <- c(cells)
  picks <- read_cells(each, match("pick", names(each)), pick_numbers, pick_cure, "file", call)
  refuse_row(each, picks == -2, "has a tie. Give ranks instead, with `ties = TRUE`.", call, "file")
  refuse_row(each, picks == -1 & is.null(key$none), unoffered_none, call, "file")
  role <- c(role, if (length(role) == 0) pick_role(trials, key, picks))
  each[[role]] <- picks
  picked <- options[nrow(options), c(col(cells))]
  named <- which(picks > 0)
  picked[named] <- match_key(
    keep_rows(each, named), key, c(set_columns(each, key, call), role), call
  )
  given <- which(picks != 0)
  cell <- ((picked - 1) %% nrow(options) + 1 + nrow(options) * (c(col(cells)) - 1))[given]
  refuse_row(keep_rows(each, given), duplicated(cell), "names a sample twice.", call, "file")
  values <- if (layout == "best_worst") 3 - 2 * row(cells) else row(cells)
  chosen <- replace(numeric(length(options)), cell, values[given])
  list(rows = c(col(options)), options = c(options), chosen = chosen)
}
