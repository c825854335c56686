# The columns of blocks and raters, whose levels shift a measured response.

# From the most levels to the fewest. One whose levels are unions of an earlier one's adds nothing.
read_effects <- function(table, effects, used, call) {
  usual <- setdiff(c("block", "respondent", "rater"), used)
  effects <- effects %||% usual[!is.na(find_columns(table, usual, "data", call))]
  effects <- if (!identical(effects, character())) check_labels(effects, "effects", call)
  factors <- lapply(stats::setNames(nm = as.character(effects)), function(name) {
    as.integer(read_labels(named_column(table, name, "effects", call), table, "data", call))
  })
  factors <- factors[order(-vapply(factors, max, 1))]
  adds <- vapply(seq_along(factors), function(k) {
    within <- function(finer) all(factors[[k]] == factors[[k]][match(finer, finer)])
    max(factors[[k]]) > 1 && !any(vapply(factors[seq_len(k - 1)], within, NA))
  }, NA)
  if (sum(vapply(factors[adds][-1], max, 1)) > max_parameters) {
    abort("Beside the largest, {.arg effects} can have {max_parameters} levels in all.", call)
  }
  factors[adds]
}

# The usual names of a column of people or of blocks, as loose_name() writes them.
effect_names <- paste0(
  "^(panell?ists?|judges?|assessors?|tasters?|testers?|raters?|respondents?|subjects?|",
  "participants?|consumers?|persons?|evaluators?|observers?|operators?|blocks?|sessions?|days?|",
  "batch(es)?)([.]?(id|no|nr|num|number|code|name))?[.]?$"
)

# A column counts if its levels repeat, and if the effects in use do not already tell them apart.
warn_if_effects_unused <- function(data, runs, used) {
  names <- loose_name(names(data))
  unused <- grepl(effect_names, names) & !names %in% loose_name(c(used, names(runs$factors)))
  adds <- function(x) {
    within <- function(finer) identical(x, x[match(finer, finer)])
    is.atomic(x) && length(unique(x)) > 1 && anyDuplicated(x) > 0 &&
      !any(vapply(runs$factors, within, NA))
  }
  found <- names(Filter(adds, keep_rows(data[unused], runs$rows)))
  if (length(found) > 0) {
    in_use <- as.character(names(runs$factors))
    code <- function(names) paste0("{.code effects = ", as_literal(deparse1(names)), "}.")
    warn(c(
      "{.arg data} has the column{?s} {.val {found}}, which the fit does not use. If the response
       differs between {?its/their} levels, the standard errors are wrong.",
      i = paste("Give each level an effect with", code(c(in_use, found))),
      i = paste("To keep the fit as it is, say", code(in_use))
    ))
  }
}
