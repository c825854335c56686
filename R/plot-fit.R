#' Plot a fitted utility or its optimum
#'
#' For three ingredients, a ternary plot of the fitted utility with the best mixture marked. For any
#' other number, the utility as each ingredient moves away from the best mixture while the others
#' keep their ratios. Process variables are at their best settings.
#'
#' Segments get a panel each. For random tastes it is the mean utility, with the best blend of each
#' of up to 1,000 respondents. Those come from their expected coefficients, which differ less than
#' their true ones.
#'
#' For the result of [best_mixture()], each product has a panel with the mean utility of the people
#' whose favourite it is, and the cloud of blends that it could be.
#'
#' @param x The result of [fit_choices()] or [best_mixture()].
#' @param ... Must be empty.
#' @inheritParams plot_designs
#' @inheritParams predict.mixchoice_fit
#' @param by `"respondent"` to show each one's best blend for segments too.
#' @return A ggplot.
#' @family analysis
#' @export
#' @examples
#' cocktail <- paper_example("cocktail")
#' simulated <- simulate_choices(cocktail$designs$I, n_respondents = 100, seed = 1)
#' plot(fit_choices(simulated, cocktail$model), engine = "ggplot2")
plot.mixchoice_fit <- function(x, ..., breaks = NULL, scale = "proportion", engine = "auto",
                               reference = NULL, by = NULL) {
  call <- current_env()
  check_dots_empty(...)
  check_fit(x)
  reference <- settle_reference(reference, x$model, call)
  surfaces <- if (is.null(x$segments) || !is.null(by)) {
    people <- if (!is.null(by %||% x$tastes)) individual_tastes(x, by %||% "respondent", call)
    cloud <- if (!is.null(people)) optimum_points(x$model, thin_rows(people, 1000), call)$points
    list(new_surface(utility_fit(x)$model, average_draws(fit_draws(x)), reference, call, cloud))
  } else {
    labels <- paste0(names(x$shares), " (", format_percent(x$shares), ")")
    betas <- stats::setNames(segment_draws(fit_draws(x)), labels)
    lapply(betas, new_surface, model = x$model, reference = reference, call = call)
  }
  title <- if (is.null(surfaces[[1]]$cloud)) "Utility" else "Mean utility"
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
  betas <- follower_means(fit, best, call)
  surfaces <- lapply(seq_along(draws), function(k) {
    cloud <- as_points(thin_rows(draws[[k]], 1000))
    new_surface(utility_fit(fit)$model, betas[k, , drop = FALSE], NULL, call, cloud, best[, k])
  })
  if (length(surfaces) > 1) {
    names(surfaces) <- paste0(
      "product ", seq_along(draws), " (", format_percent(x$shares$share), ")"
    )
  }
  title <- if (is.null(fit$tastes)) "Utility" else "Mean utility"
  title <- paste0(title, if (length(surfaces) > 1) "\nof its people")
  surface_plot(surfaces, title, breaks, check_scale(scale), check_engine(engine), call)
}

# For each product, the mean coefficients of the people whose favourite it is.
follower_means <- function(fit, products, call) {
  mean <- average_draws(fit_draws(fit))
  if (ncol(products) == 1) {
    return(mean)
  }
  people <- sample_people(fit$model, fit_draws(fit), 20000, 1, call)$betas
  favourite <- max.col(model_utilities(fit$model, people, products, NULL, call), "first")
  do.call(rbind, lapply(seq_len(ncol(products)), function(k) {
    if (any(favourite == k)) colMeans(people[favourite == k, , drop = FALSE]) else mean
  }))
}
