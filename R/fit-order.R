# The order in which each person tasted: what came first, and what came before each sample.

# For each row of the `table`: whether it was the `first` of its sitting, the row of the `previous`
# sample or NA, and its `round`. `person` says whose it is, and `columns` name those that order it.
read_order <- function(table, person, rounds, columns, call) {
  cure <- "Give the order of tasting in each row."
  places <- matrix(numeric_columns(table, columns, "data", call, cure), nrow(table))
  sitting <- as.integer(optional_labels(table, "sitting", "data", call))
  visit <- combined_levels(rounds, person, sitting)
  sorted <- do.call(order, c(list(visit), unname(split(places, col(places)))))
  before <- c(NA, utils::head(sorted, -1))[order(sorted)]
  before[which(visit[before] != visit)] <- NA
  steps <- places - places[before, , drop = FALSE]
  problem <- paste0(
    "has the same `", paste(names(table)[columns], collapse = "` and `"),
    "` as another sample of that respondent."
  )
  refuse_row(table, rowSums(steps != 0) %in% 0, problem, call)

  # If most people start from the same number, the numbers count samples or sets. A later start or a
  # gap then shows that a row is missing.
  lead <- places[, 1]
  is_lowest <- lead == stats::ave(lead, combined_levels(rounds, sitting), FUN = min)
  is_count <- mean(is_lowest[is.na(before)]) > 0.5 && all(lead == round(lead))
  list(
    first = is.na(before) & (is_lowest | !is_count),
    previous = replace(before, which(is_count & steps[, 1] > 1), NA), rounds = rounds
  )
}

# The columns that give the order. `needed` lists the ways to have enough of them.
order_columns <- function(table, needed, arg, call) {
  columns <- find_columns(table, c("trial", "position"), "data", call)
  columns <- columns[!is.na(columns)]
  if (!any(vapply(needed, function(names) all(names %in% names(columns)), NA))) {
    abort(c(
      "{.arg {arg}} needs the order of tasting, in the column{?s} {.val {needed[[1]]}}.",
      i = "{.fn read_choices} adds that, given the tasting plan as its {.arg key}."
    ), call)
  }
  columns
}

# Adds what is `carried` over to each row of some answers or runs: the liking of the sample before,
# less the average in its round. It is zero for a first sample. `liking` has the `values` of some
# `points`, and a blend that it lacks counts as average.
with_carry_over <- function(answers, liking) {
  order <- answers$order
  if (is.null(order) || is.null(liking)) {
    return(answers)
  }
  values <- liking$values[match(column_keys(t(answers$points)), column_keys(t(liking$points)))]
  average <- stats::ave(values, order$rounds, FUN = function(own) mean(own, na.rm = TRUE))
  carried <- (values - average)[order$previous]
  is_blend <- !(answers$none %||% logical(length(values)))
  carried[is.na(carried)] <- 0
  answers$carried <- replace(numeric(length(is_blend)), is_blend, carried)
  replace(answers, "liking", list(liking))
}

# A column for each order effect of some answers or runs, and for each shift by a covariate; NULL if
# they have none.
known_effects <- function(answers) {
  effects <- list(`(first)` = answers[["first"]], `(carry-over)` = answers$carried)
  do.call(
    cbind, c(lapply(Filter(length, effects), as.double), Filter(length, list(answers$shifts)))
  )
}

# What those effects add to each row.
order_shifts <- function(fit, answers) {
  effects <- known_effects(answers)
  if (is.null(effects)) 0 else drop(effects %*% fit$coefficients[colnames(effects)])
}

# The arguments that asked for them.
order_arguments <- function(fit) {
  names(Filter(isTRUE, fit$arguments[c("position", "carry_over")]))
}

check_some_follow <- function(order, call) {
  if (all(is.na(order$previous))) {
    abort("Nobody tasted one sample after another, so there is no {.arg carry_over} to fit.", call)
  }
  order
}

# The order effects of a fit in words; NULL if it has none.
format_order_effects <- function(fit, what_first) {
  shared <- shared_estimates(fit)
  errors <- sqrt(rowSums(shared$root^2))
  say <- function(name, before, after) {
    size <- shared$coefficients[names(shared$coefficients) == name]
    if (length(size) > 0) {
      paste0(
        before, if (size < 0) " loses " else " gains ", format_number(abs(size), 2),
        " (standard error ", format_number(errors[[name]], 2), ")", after, ". "
      )
    }
  }
  effects <- c(
    say("(first)", what_first, ""),
    say("(carry-over)", "A sample", " for each unit by which the one before is above average")
  )
  if (length(effects) > 0) {
    paste0(paste(effects, collapse = ""), "Predictions leave the order out.")
  }
}
