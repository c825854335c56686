# Fits with a prior, which include all smooth fits. A fit of another kind can have a prior, and this
# replaces some elements of that kind. R/fit-kind.R explains the elements.

posterior_fit_kind <- function(plain, fit) {
  own <- list(
    # The posterior covariance already allows for the unknown error variance.
    surface = function(fit) replace(plain$surface(fit), "df", Inf),
    label = function(fit) paste0(plain$label(fit), if (!is_smooth(fit$model)) ", with a prior"),
    is_testable = FALSE,
    print_summary_notes = print_class_shares
  )
  if (!is.null(fit$response)) {
    own$influence <- function(fit, call) posterior_influence(fit, plain$surface(fit), call)
  }
  if (is_smooth(fit$model)) {
    own$has_coefficients <- FALSE
    own$print_estimates <- function(fit) print_smooth_estimates(fit, plain$surface(fit))
    own$print_notes <- function(fit) {
      if (!is.null(fit$groups)) print_group_test(fit) else print_choice_notes(fit)
    }
  }
  utils::modifyList(plain, own)
}

print_smooth_estimates <- function(fit, surface) {
  if (!is.null(fit$shares)) {
    best <- lapply(seq_along(fit$shares), function(k) {
      optimum_points(surface$model, class_surface(surface, k)$estimate, NULL)$points
    })
    blends <- mixture_table(do.call(cbind, best), fit$model$region)
    blends <- round_blends(blends, fit$model$region)
    writeLines("The share of people, and the best blend for them:")
    print(data.frame(share = round(fit$shares, 3), blends, check.names = FALSE))
  } else if (!is.null(fit$tastes)) {
    spread <- spread_of_people(surface)
    sentence <- if (spread < 0.01) {
      "The answers show no difference between people."
    } else {
      paste0("A person's utility departs from the mean by about ", format_number(spread, 2), ".")
    }
    writeLines(sentence)
  } else {
    writeLines(strwrap(
      "See summary() for the best blend and what each ingredient does, or plot() the surface.",
      getOption("width")
    ))
  }
  print_shared_estimates(fit)
}

print_shared_estimates <- function(fit) {
  shared <- shared_estimates(fit)
  if (length(shared$coefficients) > 0) {
    print(data.frame(estimate = shared$coefficients, se = sqrt(rowSums(shared$root^2))), digits = 3)
  }
}

# The root mean square, over the region, of the standard deviation between people.
spread_of_people <- function(surface) {
  tastes <- tastes_of(surface$estimate)
  spreads <- utils::tail(as.vector(surface$estimate), length(tastes$deviates))
  departures <- rowsum(t(tastes$directions) * spreads, tastes$deviates)
  at <- sample_mixtures(surface$model$region, 500, 1, NULL)
  reference <- if (!surface$model$no_choice) "average"
  sqrt(mean(colSums(model_utilities(surface$model, departures, at, reference, NULL)^2)))
}
