# Rounds with different kinds of answer. Most cannot share a fit as they are, but each says how a
# person orders some samples. So they are then fitted together as rankings with ties.

answer_of <- function(table) {
  if (is.null(table[["chosen"]])) "rating" else attr(table, "answer") %||% "choice"
}

# Whether one fit can take the `tables` as they are. `scales` has those of any ratings.
share_a_fit <- function(tables, scales) {
  is_rated <- vapply(tables, answer_of, "") == "rating"
  if (any(is_rated)) {
    return(all(is_rated) && length(unique(lapply(Filter(length, scales), unname))) <= 1)
  }
  !inherits(rlang::catch_cnd(shared_answer(tables, NULL)), "mixchoice_error")
}

as_rankings <- function(table, region, call) {
  answer <- answer_of(table)
  if (answer == "rating") {
    table <- rated_sets(table, region, call)
  } else if (answer == "count") {
    abort("Tallies cannot be fitted together with the other answers of this study.", call)
  }
  scores <- table$chosen
  if (answer == "rank") {
    scores <- ifelse(scores == 0, -Inf, -scores)
  }
  ranks <- stats::ave(-scores, table$observation, FUN = function(x) {
    if (all(x == x[[1]])) 0 else rank(x, ties.method = "min")
  })
  table$chosen <- as.integer(ranks)
  structure(table, answer = "rank", ties = TRUE)
}

# All that one person rated becomes one set, with the ratings in `chosen`.
rated_sets <- function(table, region, call) {
  name <- free_name("rating", region)
  table <- take_rows(table, which(!is.na(table[[name]])))
  person <- combined_levels(table[["respondent"]] %||% seq_len(nrow(table)))
  rows <- which(tabulate(person)[person] > 1)
  if (length(rows) == 0) {
    abort(c(
      "Ratings of one sample by each person cannot be fitted together with other answers.",
      i = "Keep to one kind of answer and one scale, or have each person rate several samples."
    ), call)
  }
  table <- take_rows(table, rows)
  table[c("choice_set", "trial")] <- 1L
  table$alternative <- nth_in_set(rep(TRUE, length(rows)), person[rows])
  table[c("chosen", "observation")] <- list(table[[name]], person[rows])
  table[setdiff(names(table), c(name, "run"))]
}

# next_round() asks for ratings only after ratings. After other answers, the batches are those of a
# round of rankings, and they are served one by one in the same orders.
as_rating_round <- function(design) {
  recipes <- batch_recipes(design)
  rated <- new_design(
    mixture_array(recipes, design$model$region, 1), design$model, "measured", NULL
  )
  kept <- c("criterion", "rules", "value", "servings", "forecast")
  rated[kept] <- design[kept]
  rated[c("answer", "batches")] <- list("rating", seq_len(ncol(recipes)))
  rated
}
