#' Plot a fitted utility or its optimum
#'
#' For three ingredients, the fitted utility over the region, drawn as in [plot_designs()], with the
#' best mixture marked. For any other number each ingredient has a panel: the utility as it moves
#' away from the best mixture while the others keep their ratios as far as the region allows, with
#' a 95% band for the change. Process variables are at their best settings.
#'
#' Segments get a panel each. For random tastes it is the mean utility, with the best blend of each
#' of up to 1,000 respondents. Those come from their expected coefficients, which differ less than
#' their true ones.
#'
#' The result of [best_mixture()] is drawn with the recipe as its title, and the cloud of blends
#' that could be the best. Of several products, each has a panel with the mean utility of the
#' people whose favourite it is. Limits on other responses are drawn as lines that include their
#' margins of doubt, and all that lies outside their window is grey.
#'
#' @param x The result of [fit_choices()], [fit_mixture()] or [best_mixture()].
#' @param ... Must be empty.
#' @inheritParams plot_designs
#' @inheritParams predict.mixchoice_fit
#' @param by `"respondent"` to show each one's best blend for segments too.
#' @param type `"surface"`; `"rounds"` for the [plot of a study's rounds][plot.mixchoice_round]; or
#'   `"diagnostics"` for the [residuals][hatvalues.mixchoice_fit] of measurements, or the observed
#'   and fitted shares of choices.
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
    cloud <- if (!is.null(own)) optimum_points(surface$model, thin_rows(own, 1000), call)$points
    surfaces <- list(fitted_view(surface, reference, call, cloud))
    title <- if (is.null(cloud)) title else "Mean utility"
  } else {
    surfaces <- lapply(seq_along(people$sizes), function(k) {
      fitted_view(class_surface(surface, k), reference, call)
    })
    names(surfaces) <- paste0(names(people$sizes), " (", format_percent(people$sizes), ")")
    title <- "Utility"
  }
  surface_plot(surfaces, title, breaks, check_scale(scale), check_engine(engine), call, "person")
}

#' @rdname plot.mixchoice_fit
#' @export
plot.mixchoice_optimum <- function(x, ..., breaks = NULL, scale = "proportion", engine = "auto") {
  call <- current_env()
  check_dots_empty(...)
  fit <- check_object(x, "optimum", "the result of best_mixture()")$fit %||%
    abort("{.arg x} was saved without its fit. Call {.fn best_mixture} again.", call)
  as_points <- function(table) t(data.matrix(table))
  best <- as_points(x$mixture)
  draws <- if (ncol(best) == 1) list(x$draws) else x$draws
  surface <- fit_surface(fit)
  clouds <- lapply(draws, function(table) as_points(thin_rows(table, 1000)))
  surfaces <- if (ncol(best) == 1) {
    list(fitted_view(surface, x$wishes[[1]]$reference, call, clouds[[1]], best[, 1]))
  } else {
    betas <- follower_means(surface, best, call)
    lapply(seq_along(clouds), function(k) {
      surface_view(surface$model, betas[k, , drop = FALSE], NULL, call, clouds[[k]], best[, k])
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
  title <- paste0(title, if (ncol(best) > 1) "\nof its people")
  surface_plot(surfaces, title, breaks, check_scale(scale), check_engine(engine), call) +
    optimum_titles(x, fit$model$region)
}

# The mean of a fitted surface, with its 95% bands.
fitted_view <- function(surface, reference, call, cloud = NULL, best = NULL) {
  rows <- mean_and_errors(surface)
  errors <- critical_value(surface, 0.95) * rows[-1, , drop = FALSE]
  mean <- rows[1, , drop = FALSE]
  surface_view(surface$model, mean, reference, call, cloud, best, errors, surface$response)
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
  rounded <- round(table[region$ingredients], proportion_digits(region))
  table[] <- lapply(table, function(x) format_number(as.vector(x), 3))
  table[region$ingredients] <- lapply(rounded, format_number, 12)
  recipes <- vapply(seq_len(nrow(table)), function(k) {
    wrap_list(paste(names(table), unlist(table[k, ])), 60)
  }, "")
  several <- length(recipes) > 1
  lines <- c(
    if (several) paste0(seq_along(recipes), ": ", recipes) else recipes,
    if (length(optimum$limits) > 0) wrap_lines(paste("Limits:", toString(optimum$limits)), 60)
  )
  ggplot2::labs(
    title = if (several) "The best range of products" else paste(
      "The", optimum_name(optimum), "blend"
    ),
    subtitle = paste(lines, collapse = "\n")
  )
}

# For each product, the mean coefficients of the people whose favourite it is.
follower_means <- function(surface, products, call) {
  mean <- average_draws(surface$estimate)
  people <- sample_people(surface$model, surface$estimate, 20000, 1, call)$betas
  favourite <- max.col(model_utilities(surface$model, people, products, NULL, call), "first")
  do.call(rbind, lapply(seq_len(ncol(products)), function(k) {
    if (any(favourite == k)) colMeans(people[favourite == k, , drop = FALSE]) else mean
  }))
}
