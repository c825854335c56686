#' Plot a fitted utility or its optimum
#'
#' For three ingredients, this draws a contour plot of the fitted utility over the region, as in
#' [plot_designs()], and marks the best blend. For any other number it draws a trace plot. For a
#' measured response, read that response for the utility. Any process variables are held at their
#' best settings.
#'
#' A latent-class fit gets a panel for each segment. For a mixed logit, the plot shows the mean
#' utility, and the best blend of each of up to 1,000 respondents. Those blends come from the
#' respondents' posterior mean coefficients, which are shrunk towards the population's mean, so they
#' vary less than people's true favourites do.
#'
#' The plot of a [best_mixture()] has the recipe under its title. Blue points show the best blend
#' for each draw from the distribution of the estimates, and so how uncertain the optimum is. If
#' there are several products, each has a panel with the mean utility of the people who prefer it.
#' A limit on another response is drawn as the line on which a blend meets it with exactly the
#' required probability, and the blends that fail any limit are greyed out. If no blend meets all
#' the limits, the plot marks the nearest blend and has no draws.
#'
#' @section Trace plots:
#' Each ingredient has a panel, which shows the utility as that ingredient is changed from its
#' amount in the best blend. The other ingredients keep their ratios above their lower bounds, which
#' is Cox's direction in pseudocomponents. A trace ends at the first limit of the region that it
#' meets, so it may cover only part of the ingredient's range. If the best blend already lies on a
#' limit that the trace would cross at once, the trace keeps to that limit instead. Parts that break
#' the limits of a decision are grey.
#'
#' The shaded band is the pointwise 95% confidence interval that
#' [predict()][predict.mixchoice_fit] gives. For choices, it depends on the `reference`. The two
#' thin lines are the pointwise 95% interval for the difference from the best blend, drawn around
#' the curve. Where the upper line falls below the height of the point, that blend is clearly worse.
#' Neither is drawn for a desirability, for the panels of several products, or for a fit that has no
#' residual degrees of freedom.
#'
#' @inheritSection plot_designs Other regions and the current product
#' @param x The result of [fit_choices()], [fit_mixture()] or [best_mixture()].
#' @param ... Must be empty.
#' @inheritParams plot_designs
#' @inheritParams predict.mixchoice_fit
#' @param by Give `"respondent"` to show each respondent's best blend for a latent-class fit too,
#'   instead of a panel for each segment.
#' @param type Which plot to draw. `"surface"` is the fitted utility, and `"rounds"` is the
#'   [plot of a study's rounds][plot.mixchoice_round]. `"diagnostics"` shows the
#'   [residuals][hatvalues.mixchoice_fit] of a measured response, or the observed against the fitted
#'   shares of choices.
#' @return A ggplot.
#' @family analysis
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

#' @rdname plot.mixchoice_fit
#' @export
plot.mixchoice_optimum <- function(x, ..., breaks = NULL, scale = "proportion", engine = "auto") {
  call <- current_env()
  check_dots_empty(...)
  fit <- check_object(x, "optimum", "the result of best_mixture()")$fit %||%
    abort("{.arg x} was saved without the fit to plot. Call {.fn best_mixture} again.", call)
  as_points <- function(table) t(data.matrix(table))
  best <- as_points(x$mixture)
  draws <- if (ncol(best) == 1) list(x$draws) else x$draws
  surface <- fit_surface(fit)
  # A nearest blend was not chosen among others, so its draws say nothing.
  clouds <- lapply(draws, function(table) {
    if (is.null(x$conflict)) as_points(thin_rows(table, 1000))
  })
  surfaces <- if (ncol(best) == 1) {
    list(fitted_view(surface, x$wishes[[1]]$reference, call, clouds[[1]], best[, 1]))
  } else {
    betas <- follower_means(surface, best, call)
    lapply(seq_along(clouds), function(k) {
      own <- betas[k, , drop = FALSE]
      surface_view(surface$model, own, NULL, call, clouds[[k]], best[, k], NULL, surface$response)
    })
  }
  if (!is.null(x$desirabilities)) {
    surfaces[[1]] <- desirability_view(surfaces[[1]], x$wishes, best[, 1], call)
  }
  for (k in seq_along(surfaces)[!is.null(x$subject_to)]) {
    surfaces[[k]]$slacks <- slacks_around(x$subject_to, best[, k], fit$model$region, call)
  }
  surfaces[[1]]$name <- optimum_name(x)
  surfaces[[1]]$target <- if (is.numeric(x$goal)) x$goal
  if (ncol(best) == 1 && isTRUE(x$cost > 0)) {
    surfaces[[1]]$unlimited <- as_points(x$unlimited)[fit$model$region$ingredients, 1]
  }
  if (length(surfaces) > 1) {
    names(surfaces) <- paste0(
      "product ", seq_along(draws), " (", format_percent(x$shares$share), ")"
    )
  }
  title <- if (is.null(x$desirabilities)) fit_words(fit)$title else "Desirability"
  title <- paste0(title, if (ncol(best) > 1) "\nfor the people\nwho prefer it")
  given <- given_of(fit$model$region, call, fit$model, x[["region"]])
  surface_plot(surfaces, given, title, breaks, check_scale(scale), check_engine(engine), call) +
    optimum_titles(x, fit$model$region)
}

# The mean of a fitted surface, with its 95% bands: the `lower` and `upper` limits that predict()
# gives, and the `margin` of the change from the first alternative.
fitted_view <- function(surface, reference, call, cloud = NULL, best = NULL) {
  bands <- function(at, reference) {
    fitted <- surface_predictions(surface, at, reference, call)
    errors <- sweep(fitted$errors, 2, fitted$errors[1, ])
    se <- standard_errors(surface, errors, unexplained_changes(surface$model, at[, 1], at, call))
    cbind(
      interval_limits(fitted, surface, fitted$errors, "confidence", 0.95),
      margin = critical_value(surface, 0.95, errors) * se
    )
  }
  mean <- average_draws(surface$estimate)
  surface_view(surface$model, mean, reference, call, cloud, best, bands, surface$response)
}

optimum_name <- function(optimum) {
  if (!is.null(optimum$conflict)) {
    return("nearest")
  }
  if (is.numeric(optimum$goal)) {
    return("surest")
  }
  if (identical(optimum$goal, "lowest")) "lowest" else "best"
}

# The recipe of each product, and any limits.
optimum_titles <- function(optimum, region) {
  table <- optimum$mixture
  rounded <- round_blends(table, region)[region$ingredients]
  table[] <- lapply(table, function(x) format_number(as.vector(x), 3))
  table[region$ingredients] <- lapply(rounded, format_number, 12)
  several <- nrow(table) > 1
  limits <- if (length(optimum$limits) > 0) paste("Limits:", toString(optimum$limits))
  lines <- function(width) {
    recipes <- vapply(seq_len(nrow(table)), function(k) {
      wrap_list(paste(names(table), unlist(table[k, ])), width)
    }, "")
    numbers <- if (several) paste0(seq_along(recipes), ": ")
    c(unlist(strsplit(paste0(numbers, recipes), "\n")), strwrap(limits, width))
  }
  # A long recipe is set in smaller type, so that it leaves room for the plot.
  size <- if (length(lines(75)) > 3) 0.7 else 0.85
  list(
    ggplot2::labs(
      title = if (several) "The best range of products" else paste(
        "The", optimum_name(optimum), "blend"
      ),
      subtitle = paste(lines(64 / size), collapse = "\n")
    ),
    ggplot2::theme(plot.subtitle = ggplot2::element_text(size = ggplot2::rel(size)))
  )
}

# For each product, the mean coefficients of the people whose favourite it is.
follower_means <- function(surface, products, call) {
  mean <- average_draws(surface$estimate)
  model <- taste_model(surface$model, surface$response)
  people <- sample_people(model, surface$estimate, 20000, 1, call)$betas
  values <- model_utilities(surface$model, people, products, NULL, call, surface$response)
  favourite <- max.col(values, "first")
  do.call(rbind, lapply(seq_len(ncol(products)), function(k) {
    if (any(favourite == k)) colMeans(people[favourite == k, , drop = FALSE]) else mean
  }))
}
