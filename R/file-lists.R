# Rankings in one cell, as "B;C;A;", which is how Microsoft Forms writes them.

listed_samples <- function(column) {
  lapply(strsplit(plain_text(column), ";", fixed = TRUE), trim)
}

# Whether most answers in a column list at least so many samples.
holds_lists <- function(column, least) {
  samples <- utils::head(Filter(length, listed_samples(utils::head(column, max_sampled_rows))), 50)
  is_list <- function(own) length(own) >= least && !anyNA(pick_numbers(own))
  isTRUE(mean(vapply(samples, is_list, NA)) > 0.7)
}

# The columns of such lists, set by set. Unless they are `named`, their lists must be whole, which
# tells them from questions that let people tick several samples.
list_columns <- function(table, key, named) {
  if (!is.null(named)) {
    return(if (any(vapply(table[named], holds_lists, NA, least = 2))) named)
  }
  free <- free_columns(table)
  found <- free[vapply(table[free], holds_lists, NA, least = max(key$alternative))]
  numbered <- numbered_groups(trim(names(table)[found]), key)
  if (length(numbered) == 1 && length(numbered[[1]]$columns) == length(found)) {
    found <- found[order(numbered[[1]]$numbers)]
  }
  if (length(found) > 0) {
    inform(c(
      "The rankings were read from these columns, in this order: {enumerate(names(table)[found])}.",
      i = "For other columns or another order, name them as {.code chosen} in {.arg columns}."
    ))
    found
  }
}

# The `table` with a column for each place instead of each list, a matrix of those `columns`, and
# any `role` that the user gave them. NULL if the answers are no lists. A row holds `n_sets` sets.
listed_orders <- function(table, key, named, n_sets, call) {
  own <- which(names(table) %in% pick_roles)
  found <- list_columns(table, key, named %||% if (length(own) == 1) own)
  if (is.null(found)) {
    return(NULL)
  }
  if (!length(found) %in% n_sets) {
    refuse_spread("list", n_sets, names(table)[found], call)
  }
  n <- max(key$alternative)
  places <- lapply(found, function(column) {
    samples <- listed_samples(table[[column]])
    refuse_row(table, lengths(samples) > n, "lists more samples than a set has.", call, "file")
    each <- lapply(seq_len(n), function(k) vapply(samples, function(x) c(x, character(n))[[k]], ""))
    stats::setNames(each, rep(paste(names(table)[[column]], "in the file"), n))
  })
  rest <- drop_columns(table, found)
  list(
    table = structure(list2DF(c(rest, do.call(c, places))), file_rows = attr(table, "file_rows")),
    columns = matrix(ncol(rest) + seq_len(n * length(found)), n),
    role = intersect(pick_roles[-1], names(table)[found])
  )
}
