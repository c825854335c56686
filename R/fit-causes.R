# Why a fit could not be made, where the data show a plainer cause than the engine does.

# The lines of a message about terms that the tested `points` (rows) cannot tell apart. Where only
# differences are seen, one of the blends serves as the baseline.
inestimable_causes <- function(points, model, response) {
  region <- model$region
  units <- t(points) / column_widths(region)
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
    }
  )
  as_bullets(lines)
}

# The same for choices that are separated; NULL if the answers show no plain cause.
separation_cause <- function(answers, model) {
  picked <- answers$chosen == 1 | (answers$kind$name == "count" & answers$chosen > 0)
  picked <- picked & row_weights(answers) > 0
  counts <- tabulate(answers$observation[picked])
  if (answers$kind$ties && length(unique(counts[counts > 0])) == 1) {
    return(tie_cause(any(counts == 2)))
  }
  extreme <- function(marked) length(unique(marked[picked])) == 1
  if (model$no_choice && answers$kind$name %in% c("choice", "count") && extreme(answers$none)) {
    return(c(
      paste0(
        "The none option was ", if (any(answers$none[picked])) "always" else "never",
        " chosen, so its estimate would be infinite."
      ),
      i = "Use {.code firth = TRUE} for finite estimates, or fit a model without a none option."
    ))
  }
  if (!is.null(answers$first) && answers$kind$plain && extreme(answers$first)) {
    c(
      paste0(
        "The alternative that was tasted first was ",
        if (any(answers$first[picked])) "always" else "never",
        " chosen, so the effect of position would be infinite."
      ),
      i = "Check the column {.val position}: it should hold the order of tasting."
    )
  }
}

tie_cause <- function(all_tied) {
  if (all_tied) {
    return(c(
      "Every answer is a tie, so the answers say nothing about which blend is preferred.",
      i = "Check the column {.val chosen}: mark both of a pair only for \"no preference\"."
    ))
  }
  c(
    "{.arg ties} is TRUE, but no answer is a tie, so the chance of one cannot be estimated.",
    i = "Use {.code ties = FALSE}. If there were ties, mark both alternatives of each such pair."
  )
}
