# Who answers which sets, and which options each set shows.

# A row for each set that each respondent answers. Respondents are assigned to the blocks in turn.
assign_sets <- function(design, n_respondents, call) {
  blocks <- set_blocks(design)
  if (n_respondents < max(blocks) && is.null(design$batches)) {
    warn("There are fewer respondents than the {max(blocks)} blocks, so some sets are never shown.")
  }
  n_rows <- n_respondents / max(blocks) * length(blocks) * (design_alts(design) + 1)
  check_memory(3 * n_rows * (nrow(design$mixtures) + 10), "n_respondents", call)
  sets <- split(seq_along(blocks), blocks)[rep_len(seq_len(max(blocks)), n_respondents)]
  data.frame(
    respondent = rep(seq_len(n_respondents), lengths(sets)),
    choice_set = unlist(sets, use.names = FALSE)
  )
}

# A row for each option of each set, with a `none` column if choosing none is one of them.
option_table <- function(design) {
  table <- as.data.frame(design)
  if (!design$model$no_choice) {
    return(table)
  }
  region <- design$model$region
  none <- table[table$alternative == 1, ]
  none$alternative <- design_alts(design) + 1L
  none$mixture <- if (!is.null(design$batches)) NA_integer_
  none[region_columns(region)] <- mixture_table(none_point(region), region)
  table <- rbind(cbind(table, none = 0L), cbind(none, none = 1L))
  take_rows(table, order(table$choice_set, table$alternative))
}
