#' Plot the rounds of a study
#'
#' Shows what was tasted in each round, and where the best blend could still lie after it. Each
#' earlier round is fitted again for that. The last panel is the round that the design plans.
#' `plot(fit, type = "rounds")` draws the same for a fit to a list of tables.
#'
#' With three ingredients, each round has a triangle with its blends and with the best blends of
#' draws from the fit. Otherwise each ingredient and numeric setting has a panel, with the amounts
#' that were tasted and the intervals of the best amount. If people differ, a fit with segments or
#' groups shows a blend for each.
#'
#' @param x The result of [next_round()].
#' @param ... The arguments of [plot_designs()]. The rounds take `scale` and `engine`.
#' @param type `"rounds"`, or `"design"` for the new sets alone, as [plot_designs()] draws them. The
#'   default is the rounds unless an argument is given that only `plot_designs()` has.
#' @return A ggplot.
#' @family plots
#' @export
#' @examples
#' model <- smooth_model(c("mango", "blackcurrant", "lemon"))
#' first <- choice_design(model, n_sets = 6, criterion = "best", seed = 1)
#' liking <- function(blends) -3 * sqrt((blends$mango - 0.6)^2 + (blends$lemon - 0.1)^2)
#' fit <- fit_choices(simulate_choices(first, liking, n_respondents = 60, seed = 1), model)
#' plot(next_round(fit, n_sets = 6, seed = 1), engine = "ggplot2")
plot.mixchoice_round <- function(x, ..., type = NULL) {
  call <- current_env()
  args <- list(...)
  is_plain <- all(rlang::names2(args) %in% c("scale", "engine"))
  type <- check_choice(type %||% if (is_plain) "rounds" else "design", c("rounds", "design"))
  if (type == "design") {
    return(plot_designs(design = x, ...))
  }
  if (!is_plain) {
    abort("A plot of the rounds takes only {.arg scale} and {.arg engine}.", call)
  }
  panels <- round_panels(check_design(x)$round, x$rules, call)
  planned <- list(
    tasted = matrix(x$mixtures, nrow(x$mixtures)), cloud = panels[[length(panels)]]$cloud
  )
  panels[[paste0("Round ", x$round$number, ", planned")]] <- c(planned, is_planned = TRUE)
  scale <- check_scale(args$scale %||% "proportion")
  rounds_plot(panels, x$model$region, scale, check_engine(args$engine %||% "auto"), call)
}

fitted_rounds_plot <- function(fit, scale, engine, call) {
  products <- max(1, length(fit_population(fit)$sizes))
  round <- list(fit = fit, products = products, goal = "highest")
  rounds_plot(round_panels(round, NULL, call), fit$model$region, scale, engine, call)
}

# For each round so far: what was `tasted`, and then the `best` blends and the `cloud` of those that
# could be, all in columns. The last two are NULL if the rounds up to then cannot be fitted.
round_panels <- function(round, rules, call) {
  fit <- round$fit
  rounds <- data_rounds(fit_data(fit, call))
  tested <- fit_kind(fit)$tested(fit, call)
  numbers <- seq_len(max(rounds))
  lapply(stats::setNames(numbers, paste("Round", numbers)), function(k) {
    points <- tryCatch(
      {
        if (k < max(rounds)) {
          round$fit <- quietly_read(
            stats::update(fit, data = fit$data[rounds <= k, , drop = FALSE])
          )
        }
        round$products <- min(round$products, fit_population(round$fit)$most_products %||% 1)
        decision_outlook(round_decision(round, rules, call), 1, call)$points
      },
      mixchoice_error = function(error) NULL
    )
    first <- seq_len(round$products)
    list(
      tasted = t(unique(tested$points[rounds[tested$rows] == k, , drop = FALSE])),
      best = points[, first, drop = FALSE], cloud = points[, -first, drop = FALSE]
    )
  })
}

rounds_plot <- function(panels, region, scale, engine, call) {
  if (free_dimensions(region) != 2) {
    return(amounts_by_round(panels, region, scale))
  }
  mixtures <- function(points) points[seq_along(region$ingredients), , drop = FALSE]
  view <- view_of(region, call, mixtures(do.call(cbind, lapply(panels, `[[`, "tasted"))))
  placed <- function(points) to_view(mixtures(points), view)
  scene <- list(
    designs = panels, noun = "draw",
    points = stack_designs(panels, function(panel) barycentric(placed(panel$tasted))),
    cloud = stack_designs(panels, function(panel) {
      if (!is.null(panel$cloud)) count_places(placed(panel$cloud))
    }),
    notes = c(
      "Dark points are the blends of each round. Blue marks where the best blend could lie after",
      "it, or for a planned round before it.",
      if (length(region$process) > 0) paste0("Not shown: ", enumerate(names(region$process)), ".")
    )
  )
  scene_plot(scene, view, scale, engine, call)
}

amounts_by_round <- function(panels, region, scale) {
  mixture <- seq_along(region$ingredients)
  shown <- which(is_coordinate(region) & region_columns(region) %in% numeric_names(region))
  names <- region_columns(region)[shown]
  long <- function(points, k) {
    if (scale == "pseudo") {
      points[mixture, ] <- proportion_to_pseudo(points[mixture, , drop = FALSE], region)
    }
    data.frame(
      column = factor(names, names), round = k, amount = as.vector(points[shown, ]),
      place = rep(seq_len(ncol(points)), each = length(shown))
    )
  }
  stack <- function(part) {
    known <- which(vapply(panels, function(x) length(x[[part]]) > 0 && !is.null(x$best), NA))
    rounds <- if (part == "tasted") seq_along(panels) else known
    do.call(rbind, lapply(unname(rounds), function(k) long(panels[[k]][[part]], k)))
  }
  tasted <- stack("tasted")
  planned <- vapply(panels, function(panel) isTRUE(panel$is_planned), NA)
  ggplot2::ggplot(tasted, ggplot2::aes(.data$round, .data$amount)) +
    ggplot2::geom_point(
      ggplot2::aes(.data$round - 0.25 + 0.2 * ((.data$place * 0.618) %% 1)), tasted,
      colour = ink, alpha = 0.6, size = 1.2
    ) +
    best_amount_layers(stack("best"), stack("cloud")) +
    ggplot2::scale_x_continuous(
      "Round", seq_along(panels), labels = paste0(
        seq_along(panels), ifelse(planned, "\n(planned)", "")
      ),
      limits = c(0.6, length(panels) + 0.45)
    ) +
    ggplot2::facet_wrap("column", scales = "free_y", labeller = ggplot2::label_wrap_gen(18)) +
    ggplot2::labs(y = amount_title(region, scale)) +
    plot_theme() +
    plot_notes(
      "Dark points are the blends of each round. Blue shows the best amount after it, with the
       ranges that hold 50% and 95% of the draws."
    )
}

# Each of several products has its own intervals, side by side.
best_amount_layers <- function(best, cloud) {
  if (is.null(best)) {
    return(NULL)
  }
  products <- stats::ave(best$place, best$round, FUN = max)
  cloud$place <- (cloud$place - 1) %% products[match(cloud$round, best$round)] + 1
  key <- function(table) paste(table$column, table$round, table$place)
  tails <- tapply(cloud$amount, key(cloud), stats::quantile, c(0.025, 0.25, 0.75, 0.975))
  best[c("least", "lower", "upper", "most")] <- do.call(rbind, tails[key(best)])
  best$round <- best$round + 0.3 * best$place / (products + 1)
  colour <- discrete_colours(1)
  bar <- function(mapping, width) {
    ggplot2::geom_linerange(mapping, best, colour = colour, linewidth = width)
  }
  list(
    bar(ggplot2::aes(ymin = .data$least, ymax = .data$most), 0.6),
    bar(ggplot2::aes(ymin = .data$lower, ymax = .data$upper), 2),
    ggplot2::geom_point(data = best, shape = 21, fill = "white", colour = colour, size = 2)
  )
}
