# Choices of people whose tastes differ by a known column. R/fit-kind.R explains the elements.

grouped_fit_kind <- function() {
  alike <- choice_fit_kind()
  utils::modifyList(alike, list(
    name = "groups", surface = grouped_surface,
    population = grouped_population,
    words = function(fit) replace(alike$words(fit), "title", "Mean utility"),
    rows = function(fit, call) known_rows(fit, grouped_surface(fit), call),
    sampler = function(fit, call) known_sampler(fit, grouped_surface(fit), call),
    extras = function(fit) c(alike$extras(fit), fit$groups),
    label = function(fit) choice_label(fit, paste("by", fit$groups)),
    differences_cure = "Add a column {.val respondent} that says who gave each answer.",
    influence = refuse_influence
  ))
}

response_name <- function(fit) {
  if (is.null(fit[["response"]])) "choice" else "measured"
}

grouped_population <- function(fit) {
  list(
    most_products = length(fit$shares), classes = fit$segments, sizes = fit$shares,
    column = fit$groups, people = fit$individual, informing = fit$shares
  )
}

# The groups are segments whose shares have no error.
grouped_surface <- function(fit) {
  means <- seq_along(fit$segments)
  odds <- log(fit$shares[-1] / fit$shares[1])
  root <- rbind(fit$root[means, , drop = FALSE], matrix(0, length(odds), ncol(fit$root)))
  new_fitted_surface(
    fitted_model(fit), response_name(fit), c(fit$coefficients[means], odds), root, fit$tastes
  )
}

# Stores known groups as segments, each with its share of the respondents. `fit_alike()` gives the
# fit without groups.
with_groups <- function(fit, fit_alike, answers, name, call) {
  groups <- levels(answers$group)
  terms <- model_terms(fitted_model(fit))
  means <- seq_len(length(groups) * length(terms))
  fit$groups <- name
  fit$tastes <- segment_tastes(fitted_model(fit), groups, call)
  fit$segments <- matrix(
    fit$coefficients[means], length(groups),
    byrow = TRUE, dimnames = list(groups, terms)
  )
  fit$shares <- proportions(group_sizes(answers, name))
  if (!is.null(answers$labels$respondent)) {
    first <- first_rows(answers)
    fit$individual <- fit$segments[answers$group[first], , drop = FALSE]
    rownames(fit$individual) <- answers$labels$respondent[first]
  }
  fit$by_test <- fit$by_test %||% test_groups(fit, fit_alike, call)
  fit
}

test_groups <- function(fit, fit_alike, call) {
  means <- seq_along(fit$segments)
  contrasts <- cbind(-1, diag(nrow(fit$segments) - 1)) %x% diag(ncol(fit$segments))
  wald <- fit$firth || fit$cluster || !is.null(fit$posterior)
  statistic <- if (wald) {
    wald_statistic(contrasts %*% fit$coefficients[means], contrasts %*% fit$root[means, ], call)
  } else {
    max(0, 2 * (fit$log_likelihood - fit_alike()$log_likelihood))
  }
  data.frame(
    test = if (wald) "Wald" else "likelihood ratio", statistic = statistic, df = nrow(contrasts),
    p_value = stats::pchisq(statistic, nrow(contrasts), lower.tail = FALSE)
  )
}

# The number of people in each group.
group_sizes <- function(answers, name) {
  group <- answers$group[!duplicated(answers$observation)]
  is_tallied <- answers$kind$name == "count" && is.null(answers$labels$respondent)
  if (is_tallied && length(unique(table(group))) > 1) {
    inform(c(
      "The groups of {.val {name}} have tallies for different numbers of sets. Their shares are
       those of the answers, which may not be those of the people.",
      i = "To count people instead, give the same {.val respondent} to all sets that the same people
           answered."
    ))
  }
  c(tapply(people_of_sets(answers), group, sum))
}
