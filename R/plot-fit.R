#' Plot a fitted utility or its optimum
#'
#' For three ingredients, this draws the contours of the fitted [utility][mixchoice-package] or
#' response, and marks the best blend. For any other number it draws a trace plot. Process variables
#' are held at their best settings, and a trace plot has a panel for each.
#'
#' A latent-class fit gets a panel for each segment. A mixed logit shows the mean utility, and the
#' best blend of each of up to 1,000 respondents. Those come from posterior means, so they vary less
#' than people's true favourites do.
#'
#' The plot of a [best_mixture()] has a blue point for each draw's best blend. Each of several
#' products has a panel with the mean utility of the people who prefer it. A limit, or parity, is
#' the line on which a blend meets it with exactly the required chance. Blends that fail any are
#' grey.
#'
#' @section Trace plots:
#' Each panel shows the utility as one ingredient moves from its amount in the best blend. The
#' others keep their ratios above their lower bounds, which is Cox's direction in pseudocomponents.
#' A trace ends at the first limit of the region that it meets, or keeps to that limit if it would
#' cross it at once. Parts that break the limits of a decision are grey.
#'
#' The shaded band is the pointwise 95% confidence interval that [predict()][predict.mixchoice_fit]
#' gives. For choices, it depends on the `reference`. The two thin lines are the pointwise 95%
#' interval for the difference from the best blend, drawn around the curve. Where the upper line
#' falls below the height of the point, that blend is clearly worse.
#'
#' @param x A [fit][mixchoice_fit], or the result of [best_mixture()].
#' @param ... Must be empty.
#' @param breaks,scale,engine As in [plot_designs()].
#' @inheritParams predict.mixchoice_fit
#' @param by Give `"respondent"` to show each respondent's best blend for a latent-class fit too,
#'   instead of a panel for each segment.
#' @param type Which plot to draw. `"surface"` is the fitted utility, and `"rounds"` is the
#'   [plot of a study's rounds][plot.mixchoice_round]. `"diagnostics"` shows the
#'   [residuals][hatvalues.mixchoice_fit] of a measured response, or the observed against the fitted
#'   shares of choices. For a best blend, `"trace"` gives a trace plot for three ingredients too.
#' @return A ggplot.
#' @concept analysis
#' @export
#' @examples
#' cocktail <- paper_example("cocktail")
#' simulated <- simulate_choices(cocktail$designs$I, n_respondents = 100, seed = 1)
#' plot(fit_choices(simulated, cocktail$model), engine = "ggplot2")
plot.mixchoice_fit <- function(x, ..., breaks = NULL, scale = "proportion", engine = "auto",
                               reference = NULL, by = NULL, type = "surface") {
  call <- current_env()
  check_dots_empty(...)
  check_fit(x)
  other <- switch(check_choice(type, c("surface", "rounds", "diagnostics")),
    rounds = fitted_rounds_plot(x, check_scale(scale), check_engine(engine), call),
    diagnostics = diagnostics_plot(x, call)
  )
  if (!is.null(other)) {
    return(other)
  }
  reference <- settle_reference(reference, x$model, call)
  surface <- fit_surface(x)
  people <- fit_population(x)
  title <- fit_words(x)$title
  if (is.null(people$classes) || !is.null(by)) {
    own <- if (!is.null(by %||% people)) individual_tastes(x, by %||% "respondent", call)
    cloud <- if (!is.null(own)) {
      optimum_points(surface$model, thin_rows(own, 1000), call, surface$response)$points
    }
    surfaces <- list(fitted_view(surface, reference, call, cloud))
    title <- if (is.null(cloud)) title else paste("Mean", fit_words(x)$noun)
  } else {
    surfaces <- lapply(seq_along(people$sizes), function(k) {
      fitted_view(class_surface(surface, k), reference, call)
    })
    names(surfaces) <- paste0(names(people$sizes), " (", format_percent(people$sizes), ")")
    title <- if (fit_answer(x) == "rating") fit_words(x)$noun else "Utility"
  }
  given <- given_of(x$model$region, call, x$model)
  surface_plot(
    surfaces, given, title, breaks, check_scale(scale), check_engine(engine), call, "person"
  )
}

# The mean of a fitted surface, with its 95% bands: the `lower` and `upper` limits that predict()
# gives, and the `margin` of the change from the first alternative.
fitted_view <- function(surface, reference, call, cloud = NULL, best = NULL) {
  bands <- function(at, reference) {
    fitted <- surface_predictions(surface, at, reference, call)
    errors <- sweep(fitted$errors, 2, fitted$errors[1, ])
    se <- standard_errors(surface, errors, unexplained_changes(surface$model, at[, 1], at, call))
    limits <- interval_limits(fitted, surface, fitted$errors, "confidence", 0.95)
    margin <- if (is.null(surface$link)) critical_value(surface, 0.95, errors) * se else NA_real_
    data.frame(lapply(limits, from_surface_scale, surface), margin = margin)
  }
  mean <- average_draws(surface$estimate)
  view <- surface_view(surface$model, mean, reference, call, cloud, best, bands, surface$response)
  utility <- view$utility
  replace(view, "utility", list(function(mixtures) from_surface_scale(utility(mixtures), surface)))
}
