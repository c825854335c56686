#' Plot the rounds of a study
#'
#' Shows the blends of each round, and where the best blend could still lie after it, by refitting
#' the data up to that round. The last panel is the planned round. `plot(fit, type = "rounds")`
#' draws the same without that panel, for a fit to a list of tables.
#'
#' Three ingredients give a triangle with each draw's best blend, and others the 50% and 95%
#' intervals for each best amount. Each segment or group has its own best blend. It is sought within
#' any `region` given to [next_round()], which is outlined. With `minimise`, it is the cheapest
#' blend at parity.
#'
#' @param x The result of [next_round()].
#' @param ... Arguments of [plot_designs()]. The plot of the rounds takes only `scale` and `engine`.
#' @param type `"rounds"` for all the rounds, or `"design"` for the new sets alone, as
#'   [plot_designs()] draws them. The default is `"rounds"`, unless you give an argument that only
#'   `plot_designs()` has. A first round always gets that plot.
#' @return A ggplot.
#' @concept plots
#' @export
#' @examples
#' model <- smooth_model(c("mango", "blackcurrant", "lemon"))
#' first <- next_round(model, n_batches = 6, n_respondents = 60, seed = 1)
#' simulated <- simulate_choices(first, function(blends) 2 * blends$mango, seed = 1)
#' plot(next_round(fit_choices(simulated, model), n_batches = 6, seed = 1), engine = "ggplot2")
plot.mixchoice_round <- function(x, ..., type = NULL) {
  call <- current_env()
  args <- list(...)
  is_plain <- all(rlang::names2(args) %in% c("scale", "engine"))
  type <- check_choice(type %||% if (is_plain) "rounds" else "design", c("rounds", "design"))
  if (type == "design" || is_first_round(check_design(x))) {
    return(plot_designs(design = x, ...))
  }
  if (!is_plain) {
    abort("A plot of the rounds takes only {.arg scale} and {.arg engine}.", call)
  }
  panels <- round_panels(x$round$fit, round_decision(x), call)
  planned <- list(tasted = batch_recipes(x), cloud = panels[[length(panels)]]$cloud)
  panels[[paste0("Round ", x$round$number, ", planned")]] <- planned
  scale <- check_scale(args$scale %||% "proportion")
  engine <- check_engine(args$engine %||% "auto")
  plot <- rounds_plot(panels, x$model$region, design_given(x, call), scale, engine, call)
  with_aim_named(plot, x$round$minimise)
}

with_aim_named <- function(plot, minimise) {
  if (is.null(minimise)) {
    return(plot)
  }
  plot + ggplot2::labs(subtitle = "The best blend is here the cheapest one at parity.")
}

# By default, the decision has a product for each kind of people.
fitted_rounds_plot <- function(fit, scale, engine, call, wanted = NULL) {
  wanted <- wanted %||% list(goal = "highest", products = max(1, length(fit_population(fit)$sizes)))
  given <- given_of(fit$model$region, call, fit$model, wanted[["region"]])
  plot <- rounds_plot(round_panels(fit, wanted, call), fit$model$region, given, scale, engine, call)
  with_aim_named(plot, wanted$minimise)
}

# For each round so far: what was `tasted`, and then the `best` blends and the `cloud` of those that
# could be, all in columns. The last two are NULL if the rounds up to then cannot be fitted.
round_panels <- function(fit, wanted, call) {
  rounds <- data_rounds(fit_data(fit, call))
  tested <- fit_kind(fit)$tested(fit, call)
  numbers <- seq_len(max(rounds))
  names <- attr(fit$data, "round_names")
  names <- if (length(names) == length(numbers)) names else paste("Round", numbers)
  lapply(stats::setNames(numbers, names), function(k) {
    points <- tryCatch(
      {
        if (k < max(rounds)) {
          fit <- quietly_read(stats::update(fit, data = fit$data[rounds <= k, , drop = FALSE]))
        }
        wanted$products <- min(wanted$products, fit_population(fit)$most_products %||% 1)
        possible_decisions(apply_decision(wanted, fit, call), call)
      },
      mixchoice_error = function(error) NULL
    )
    first <- seq_len(wanted$products)
    list(
      tasted = t(unique(tested$points[rounds[tested$rows] == k, , drop = FALSE])),
      best = points[, first, drop = FALSE], cloud = points[, -first, drop = FALSE]
    )
  })
}

possible_decisions <- function(decision, call) {
  if (is.null(decision$minimise)) {
    return(decision_outlook(decision, 1, call)$points)
  }
  request <- list(n_draws = count_outlook_draws(decision), seed = 1)
  cheapest_points(settle_parity(decision, request, call), call)
}

rounds_plot <- function(panels, region, given, scale, engine, call) {
  if (free_dimensions(region) != 2) {
    return(amounts_by_round(panels, region, given, scale))
  }
  mixtures <- function(points) points[seq_along(region$ingredients), , drop = FALSE]
  givens <- lapply(panels, function(panel) given)
  tasted <- mixtures(do.call(cbind, lapply(panels, `[[`, "tasted")))
  view <- view_with_given(region, givens, call, tasted)
  placed <- function(points) to_view(mixtures(points), view)
  scene <- list(
    designs = panels, noun = "draw",
    points = stack_designs(panels, function(panel) barycentric(placed(panel$tasted))),
    cloud = stack_designs(panels, function(panel) {
      if (!is.null(panel$cloud)) count_places(placed(panel$cloud))
    }),
    notes = c(
      "Dark points are the blends of each round. Blue points show where the best blend could lie",
      "after that round, or before it if it is only planned.", hidden_note(names(region$process))
    )
  )
  scene_plot(with_given(scene, givens, view, call), view, scale, engine, call)
}

amounts_by_round <- function(panels, region, given, scale) {
  names <- intersect(region_columns(region)[is_coordinate(region)], numeric_names(region))
  long <- function(points, k) cbind(amount_rows(points, region, names, scale), round = k)
  stack <- function(part) {
    known <- which(vapply(panels, function(x) length(x[[part]]) > 0 && !is.null(x$best), NA))
    rounds <- if (part == "tasted") seq_along(panels) else known
    do.call(rbind, lapply(unname(rounds), function(k) long(panels[[k]][[part]], k)))
  }
  tasted <- stack("tasted")
  tasted$x <- tasted$round - 0.25 + 0.2 * ((tasted$index * 0.618) %% 1)
  tasted$y <- tasted$amount
  labels <- sub("^Round ", "", sub(", planned$", "\n(planned)", names(panels)))
  frame <- amounts_frame(region, names, scale, "y", c(all = 0.6))
  marks <- range_marks(frame, list(all = given))
  best <- product_places(stack("best"))
  frame$labels <- rbind(
    label_rows(in_panels(best, "all"), "point", size = 2),
    label_rows(in_panels(tasted, "all"), "cloud", size = 0.1)
  )
  plot <- new_plot(tasted, ggplot2::aes(.data$round, .data$amount)) +
    marks$layers +
    ggplot2::geom_point(ggplot2::aes(.data$x), tasted, colour = ink, alpha = 0.6, size = 1.2) +
    best_amount_layers(best, stack("cloud")) +
    ggplot2::scale_x_continuous(
      "Round", seq_along(panels), labels = labels, limits = c(0.6, length(panels) + 0.45)
    ) +
    ggplot2::facet_wrap("ingredient", scales = "free_y", labeller = strip_names()) +
    ggplot2::labs(y = amount_title(region, scale)) +
    plot_theme() +
    legends_below() +
    plot_notes(c(
      "Dark points are the blends of each round. The open point is the best amount after that",
      "round, and its bars hold the best amounts of 50% and 95% of the draws.", marks$notes
    ))
  with_frame(plot, frame)
}

# Several products of one round stand side by side.
product_places <- function(best) {
  if (!is.null(best)) {
    products <- stats::ave(best$index, best$round, FUN = max)
    cbind(best, products, x = best$round + 0.3 * best$index / (products + 1), y = best$amount)
  }
}

# Each of several products has its own intervals.
best_amount_layers <- function(best, cloud) {
  if (is.null(best)) {
    return(NULL)
  }
  cloud$index <- (cloud$index - 1) %% best$products[match(cloud$round, best$round)] + 1
  key <- function(table) paste(table$ingredient, table$round, table$index)
  tails <- tapply(cloud$amount, key(cloud), stats::quantile, c(0.025, 0.25, 0.75, 0.975))
  best[c("least", "lower", "upper", "most")] <- do.call(rbind, tails[key(best)])
  best$round <- best$x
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
