# Explanations of why a fit failed, where the data show a more specific cause than the engine gives.

# The lines of a message about terms that the tested `points` (rows) cannot tell apart. Where only
# differences are seen, one of the blends serves as the baseline.
inestimable_causes <- function(points, model, response) {
  region <- model$region
  units <- t(points) / point_widths(t(points), region)
  n_blends <- max(group_columns(unique(units, MARGIN = 2), solver_noise))
  needed <- n_terms(model, response) + response_of(response)$relative(model)
  never_vary <- apply(units, 1, function(x) diff(range(x))) < solver_noise
  constant <- region_columns(region)[never_vary & is_coordinate(region)]
  lines <- c(
    if (n_blends < needed) {
      paste0(
        "The data have only ", count_of(n_blends, "different blend"), ", and the model's ",
        count_of(n_terms(model, response), "term"), " need at least ", needed,
        ". Repeating the same blends does not help."
      )
    },
    if (length(constant) > 0 && n_blends > 1) {
      paste0("The data have one value throughout for ", enumerate(constant), ".")
    },
    if (!is.null(model$current) && !any(is_current(t(points), model))) {
      "The model has a current product, but the data do not. Add it, or leave out `current`."
    },
    if (!is.null(region$dropped)) {
      "No blend has both a dropped ingredient and a new one, so leave such `terms` out."
    }
  )
  as_bullets(lines)
}

# The lines of a message about separated choices; NULL if the answers show no simple cause.
separation_cause <- function(answers, model) {
  picked <- answers$chosen == 1 | (answers$kind$name == "count" & answers$chosen > 0)
  picked <- picked & row_weights(answers) > 0
  if (answers$kind$ties) {
    return(tie_cause(tabulate(answers$observation[picked])))
  }
  if (!answers$kind$name %in% c("choice", "count")) {
    return(NULL)
  }
  none <- if (model$no_choice) always_or_never(answers$none[picked])
  first <- always_or_never(answers$first[picked])
  if (!is.null(none)) {
    c(
      paste("The none option was", none, "chosen, so its estimate would be infinite."),
      i = paste("For finite estimates, use", finite_cure),
      i = if (none == "never") "Or drop the none rows, and fit a model without a none option."
    )
  } else if (!is.null(first)) {
    c(
      paste("What was tasted first was", first, "chosen, so its advantage would be infinite."),
      i = "Check the column {.val position}: it should hold the order of tasting."
    )
  }
}

# "always" or "never" if `x` is constant, and otherwise NULL.
always_or_never <- function(x) {
  if (length(unique(x)) == 1) ifelse(x[[1]], "always", "never")
}

# `n_marked` has the number of alternatives that were marked in each set.
tie_cause <- function(n_marked) {
  if (!any(n_marked == 1)) {
    c(
      "Every answer is a tie, so the answers say nothing about which blend is preferred.",
      i = "Check the column {.val chosen}: mark both of a pair only for \"no preference\"."
    )
  } else if (!any(n_marked == 2)) {
    c(
      "{.arg ties} is TRUE, but no answer is a tie, so the chance of one cannot be estimated.",
      i = "Use {.code ties = FALSE}. If there were ties, mark both alternatives of each such pair."
    )
  }
}
