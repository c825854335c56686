# The plot of a best blend.

#' @rdname plot.mixchoice_fit
#' @export
plot.mixchoice_optimum <- function(x, ..., breaks = NULL, scale = "proportion", engine = "auto",
                                   type = "surface") {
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
  limits <- c(x$subject_to, Filter(length, list(parity = optimum_parity(x))))
  for (k in seq_along(surfaces)[length(limits) > 0]) {
    surfaces[[k]]$slacks <- slacks_around(limits, best[, k], fit$model$region, call)
  }
  surfaces <- lapply(surfaces, c, list(families = x$families))
  surfaces[[1]]$traces <- check_choice(type, c("surface", "trace")) == "trace"
  surfaces[[1]]$optimised <- setdiff(names(fit$model$region$process), x$held)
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

optimum_name <- function(optimum) {
  if (!is.null(optimum$conflict)) {
    return("nearest")
  }
  if (!is.null(optimum$parity)) {
    return(if (optimum$parity$qualifies) "cheapest" else "recommended")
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
  if (!several) {
    table <- with_setting_intervals(table, optimum, region)
  }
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
        "The", optimum_name(optimum),
        if (isTRUE(optimum$parity$qualifies)) "blend at parity" else "blend"
      ),
      subtitle = paste(lines(64 / size), collapse = "\n")
    ),
    ggplot2::theme(plot.subtitle = ggplot2::element_text(size = ggplot2::rel(size)))
  )
}

# Adds its interval to each numeric setting that was optimised.
with_setting_intervals <- function(table, optimum, region) {
  for (name in setdiff(numeric_names(region), c(region$ingredients, optimum$held))) {
    ends <- unlist(optimum$intervals[name, c("lower", "upper")])
    if (isTRUE(ends[[1]] < ends[[2]])) {
      table[[name]] <- paste0(
        table[[name]], " (", paste(format_number(ends, 3), collapse = " to "), ")"
      )
    }
  }
  table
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
