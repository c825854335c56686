# Printing a round.

#' @export
print.mixchoice_round <- function(x, ...) {
  if (is.null(x$servings)) NextMethod() else print_batch_round(check_design(x))
  if (!is.null(x$forecast)) {
    print_paragraph(format_forecast(x))
    limits <- decision_arguments(round_decision(x))
    if (length(limits) > 0 && is.null(x$round$of_study)) {
      print_paragraph("Give best_mixture() the same ", toString(paste0("`", limits, "`")), ".")
    }
  }
  invisible(x)
}

print_batch_round <- function(x) {
  region <- x$model$region
  recipes <- batch_recipes(x)
  writeLines(c(
    paste0("Round ", x$round$number, ": make these ", ncol(recipes), " batches."), ""
  ))
  table <- mixture_table(recipes, region)
  digits <- proportion_digits(region, recipes)
  amounts <- t(apply(table[region$ingredients], 1, round_to_total, digits))
  table[region$ingredients] <- as.data.frame(formatC(amounts, format = "f", digits = digits))
  notes <- batch_notes(recipes, x$model)
  table <- cbind(mixture = seq_along(notes), table)
  table$` ` <- if (any(nzchar(notes))) notes
  print(table, digits = 4, row.names = FALSE)
  writeLines("")
  print_fields(
    Tasting = format_tasting(x), region_fields(region), Model = format(x$model),
    Rules = if (!is.null(x$rules)) format(x$rules), Search = format_search(x$search)
  )
}

# Rounds the amounts with the largest remainders up, so that they keep their total.
round_to_total <- function(amounts, digits) {
  steps <- zapsmall(amounts * 10^digits, 12)
  n_short <- round(sum(steps)) - sum(floor(steps))
  (floor(steps) + (rank(-(steps %% 1), ties.method = "first") <= n_short)) / 10^digits
}

batch_notes <- function(recipes, model) {
  numbers <- group_columns(recipe_units(recipes, model$region), 1e-3)
  notes <- ifelse(is_current(recipes, model), "the current product", "")
  ifelse(duplicated(numbers), paste("the same recipe as", match(numbers, numbers)), notes)
}

format_forecast <- function(x) {
  is_first <- is_first_round(x)
  is_repeated <- !design_response(x)$is_choice && is.null(x$servings) &&
    x$criterion$n_respondents > 1
  opening <- if (is_first) "Before any tasting" else "If you stop now"
  paste0(
    if (!is.null(x$forecast$found)) {
      format_search_forecast(x)
    } else if (!is.null(x$round$minimise)) {
      format_saving_forecast(x, opening)
    } else {
      format_regret_forecast(x, opening)
    },
    if (is_first) {
      paste0(
        if (is.null(x$round$minimise)) "Both" else "These",
        " figures rest on the model's prior alone",
        if (x$answer == "rating") ", and take a unit of utility to be about a point out of 9", "."
      )
    } else if (is.null(x$forecast$found)) {
      paste0(
        "The chance that the round changes the recommendation is ",
        format_whole_chance(x$forecast$change), "."
      )
    },
    if (is_repeated) {
      paste(" That is if each run is rated or measured", x$criterion$n_respondents, "times.")
    },
    format_measuring(x),
    if (assumes_shape(x$model)) paste(" This assumes that the", format_terms(x$model), "is right.")
  )
}

format_regret_forecast <- function(x, opening) {
  round <- x$round
  noun <- paste0(if (!is.null(fit_population(round$fit))) "mean ", fit_words(round$fit)$noun)
  paste0(
    opening, ", the recommended ", if (round$products == 1) "blend" else "range",
    " is expected to miss the best one", if (length(measured_names(x)) > 0) " within the limits",
    " by ", format_number(x$forecast$now, 2), " in ", noun,
    ". After this round, that regret is expected to be ", format_number(x$forecast$after, 2), ". "
  )
}

format_saving_forecast <- function(x, opening) {
  savings <- unlist(x$forecast[c("saving_now", "saving_after", "saving_known")])
  savings <- format_number(zapsmall(savings, 4), 2)
  paste0(
    opening, ", the recommended blend saves ", savings[[1]], " in ", x$round$minimise$cost$name,
    " against ", standard_name(x$round$fit), ". After this round, the saving is expected to be ",
    savings[[2]], ", of about ", savings[[3]], " that could be saved with full knowledge. "
  )
}

format_search_forecast <- function(x) {
  paste0(
    "No blend can be recommended yet. The chance that one ",
    if (!is.null(x$round$minimise)) "is at parity and ", "meets all the limits is ",
    format_whole_chance(x$forecast$feasible), ", and the chance that this round shows which is ",
    format_whole_chance(x$forecast$found), if (is_first_round(x)) ". " else "."
  )
}

# The other responses that the round was planned to learn.
measured_names <- function(x) {
  parts <- other_responses(round_decision(x))[x$round$products == 1]
  learnt <- Filter(function(part) is_learnt(part$fit, x$round), parts)
  unique(
    vapply(learnt, function(part) part$fit$arguments$response %||% fit_words(part$fit)$noun, "")
  )
}

format_measuring <- function(x) {
  names <- measured_names(x)
  if (length(names) > 0) {
    paste0(
      " Record ", enumerate(names), " for every batch too.",
      if (is.null(x$round$explore) && is.null(x$forecast$found) && !is.null(x$round$subject_to)) {
        " The new blends keep within the limits. With `explore = TRUE` they could test them."
      }
    )
  }
}

# A chance from a few hundred simulations is too imprecise to show decimals.
format_whole_chance <- function(chance) {
  percent <- round(100 * chance)
  if (percent < 1) "under 1%" else if (percent > 99) "over 99%" else paste0(percent, "%")
}
