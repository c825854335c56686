# A fit's answers with the equal ones pooled, so that refitting them is quick.

# The fit with one copy of each answer to each set, weighted by how often it was given. It is
# returned as it is where it matters who gave an answer, or where few are equal.
with_pooled_answers <- function(fit, call) {
  arguments <- fit$arguments
  is_personal <- has_hidden_tastes(fit) || isTRUE(arguments$cluster) ||
    !is.null(c(arguments$carry_over, arguments$covariates))
  if (fit_answer(fit) %in% c("rating", "count") || is_pass_fit(fit) || is_personal) {
    return(fit)
  }
  answers <- stored_answers(fit, call)
  set <- answers$observation
  blends <- distinct_points(cbind(answers$points, answers$batches))$of
  rows <- cbind(
    replace(numeric(length(set)), !answers$none, blends), answers$chosen, answers$first,
    answers$group
  )
  options <- matrix(0, max(set), max(tabulate(set)))
  options[cbind(set, seq_along(set) - match(set, set) + 1)] <- distinct_points(rows)$of
  kinds <- distinct_points(options)$of
  if (max(kinds) > max(set) / 2) {
    return(fit)
  }
  kept <- which(!duplicated(kinds)[set])
  counts <- rowsum(row_weights(answers)[!duplicated(set)], kinds)[, 1]
  name <- utils::tail(make.unique(c(loose_name(names(fit$data)), "copies")), 1)
  fit$data <- fit$data[answers$rows[kept], , drop = FALSE]
  fit$data[[name]] <- unname(counts[kinds[set[kept]]])
  fit$arguments$weights <- name
  fit
}
