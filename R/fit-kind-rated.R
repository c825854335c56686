# Ratings by people in groups or segments, or with random tastes. It replaces some elements of the
# least-squares kind. R/fit-kind.R explains the elements.

rated_fit_kind <- function(is_grouped) {
  plain <- measured_fit_kind()
  utils::modifyList(plain, list(
    surface = function(fit) {
      surface <- if (is_grouped) grouped_surface(fit) else tastes_surface(fit)
      replace(surface, "run_variance", run_variance(fit))
    },
    population = if (is_grouped) grouped_population else tastes_population,
    words = function(fit) replace(plain$words(fit), "title", paste("Mean", fit$response)),
    label = function(fit) {
      people <- if (is_grouped) paste("by", fit$groups) else format_tastes(fit$tastes, fit$model)
      toString(c(plain$label(fit), people))
    },
    differences_cure = "Add a column {.val respondent} that says who gave each rating."
  ))
}

# Adds the elements that a fit to choices has for people who differ.
with_raters_apart <- function(fit, found, runs, sizes, labels, by, call) {
  model <- fitted_model(fit)
  terms <- model_terms(model, full = TRUE)
  means <- matrix(
    fit$coefficients[seq_len(length(sizes) * length(terms))], length(sizes),
    byrow = TRUE, dimnames = list(labels, terms)
  )
  membership <- `dimnames<-`(found$membership, list(runs$person_labels, labels))
  individual <- membership %*% means
  if (length(sizes) == 1) {
    traits <- matrix(found$traits, ncol = nrow(membership))
    directions <- rbind(level_direction(model), t(fit$tastes$directions))
    fit$individual <- individual + crossprod(traits, directions)
    fit$cov <- `dimnames<-`(taste_covariance(found$sds[-1], fit$tastes), list(terms, terms))
    return(fit)
  }
  fit[c("segments", "shares")] <- list(means, stats::setNames(proportions(sizes), labels))
  fit$individual <- if (!is.null(runs$people)) individual
  if (is.null(by)) {
    fit$membership <- membership
    fit$cautions <- segment_cautions(fit, NULL)
    return(fit)
  }
  fit$groups <- by
  fit$by_test <- if (length(found$group_test) > 0) {
    cbind(test = "score", chi_squared_test(found$group_test))
  } else {
    test_rater_groups(fit, call)
  }
  fit
}

# The coefficients of a surface that is one everywhere.
level_direction <- function(model) {
  constant <- unname(unit_weights(model)[model_terms(model, full = TRUE)])
  replace(constant, is.na(constant), 0)
}

# Wald's test that the groups' surfaces differ by no more than a constant.
test_rater_groups <- function(fit, call) {
  terms <- diag(ncol(fit$segments))
  shapes <- t(identified_form(`colnames<-`(terms, colnames(fit$segments)), without_none(fit$model)))
  contrasts <- cbind(-1, diag(nrow(fit$segments) - 1)) %x% shapes
  means <- seq_along(fit$segments)
  statistic <- wald_statistic(
    contrasts %*% fit$coefficients[means], contrasts %*% fit$root[means, ], call
  )
  cbind(test = "Wald", chi_squared_test(c(statistic, nrow(contrasts))))
}
