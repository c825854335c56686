# The error messages for the engine's failures.

# `culprits` has the positions of the constraints or the terms that are at fault.
abort_engine <- function(failure, call, culprits = NULL, args = NULL) {
  labels <- find_labels(args, if (failure == "inestimable") "terms" else "inequalities")
  message <- engine_messages()[[failure]] %||% c(
    "The engine failed: {failure}.",
    i = "If no object of mixchoice was edited by hand, this is a bug. Please report it."
  )
  class <- if (failure %in% names(engine_messages())) paste0("mixchoice_", make.names(failure))
  values <- list2env(list(failure = failure, culprits = labels[sort(culprits)]), parent = topenv())
  abort(
    message, call,
    culprits = values$culprits, places = culprits, class = class, .envir = values
  )
}

# Searches a task's nested arguments for the first labels of this kind.
find_labels <- function(args, kind) {
  if (is.list(args)) {
    attr(args, "labels")[[kind]] %||% Find(Negate(is.null), lapply(args, find_labels, kind))
  }
}

engine_messages <- function() {
  list(
    singular = c(
      "No design with an invertible information matrix was found.",
      i = "If the {.arg prior} makes nearly every choice certain, narrow it, or check that its
           coefficients are on the model's scale. If there are {.arg rules}, loosen them.",
      i = paste("If people differ:", tolower(tastes_cure))
    ),
    `too many blends` = c(
      "A smooth fit takes up to 20,000 different blends, and {.arg data} has more.",
      i = "Round the amounts so that nearly equal blends become one, or fit a sample of the rows."
    ),
    `out of memory` = c(
      "The system refused the memory or the threads for this computation.",
      i = "Use fewer draws, choice sets or threads."
    ),
    empty = c(
      "The region is empty: no mixture meets {.code {culprits}} together.",
      i = "The amounts must also sum to the total, including any fixed ingredients. Loosen one of
           these bounds or constraints."
    ),
    flat = c(
      "{.code {culprits}} leave no room: they hold only as equalities.",
      i = "Loosen one of them. If you mean an equality, replace them with one that uses {.code ==}."
    ),
    `too few ingredients` = c(
      "The bounds and constraints leave no room for blends within {.arg max_ingredients}.",
      i = "Allow more ingredients, or raise the upper bounds."
    ),
    `below floors` = c(
      "The bounds and constraints leave no room for blends that meet {.arg min_amount}.",
      i = "Lower the minimum amounts, or widen the region."
    ),
    unmet = "No blend meets the limits in {.arg subject_to}.",
    `hidden variance` =
      "The variance of one of the factors in {.arg random} cannot be estimated from these runs.",
    `too many faces` = c(
      "{.arg max_ingredients} allows too many combinations of ingredients for a region with equality
       constraints.",
      i = "Name fewer ingredients in {.arg among}, or restate the equalities."
    ),
    inestimable = c(
      "The model cannot be estimated: its terms {enumerate(culprits)} are linearly dependent.",
      i = "Leave one of them out with {.arg terms}, use a lower order, or widen the region."
    ),
    `start breaks rules` = c(
      "{.arg start} breaks the {.arg rules}.",
      i = "It has too many different mixtures, recipes or sets, or a set with the same alternative
           twice."
    ),
    separated = c(
      "The choices are separated: for some coefficients, no rejected alternative has a higher
       utility than the chosen one. So the likelihood has no maximum, and the estimates would be
       infinite.",
      i = paste("Fit a smaller model, get more answers, or for finite estimates use", finite_cure)
    ),
    unconverged = c("The fit did not converge.", i = "Use a smaller model, or more answers.")
  )
}

tastes_cure <- "Give each respondent more choice sets, or use fewer segments or random coefficients,
                and avoid segments that are nearly the same or standard deviations that are nearly
                zero."

finite_cure <- "{.code firth = TRUE} or, with {.arg random} or {.arg segments}, a {.arg prior}."
