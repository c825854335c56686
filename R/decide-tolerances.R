#' How exactly a blend must be made
#'
#' Gives the widest ranges around a recommended recipe within which liking stays inside a margin and
#' every limit holds, even if all ingredients and settings drift at once.
#'
#' The ranges grow together, each in proportion to how far it could go alone. They need not be
#' symmetric. A recipe that lies on a limit has no room in that direction. To get some, find the
#' recipe under a slightly tighter limit, and give the real one here.
#'
#' The ranges stay within the region. An ingredient that is absent or fixed has no range, and nor
#' has a process variable that takes only a few values.
#'
#' @param optimum The result of [best_mixture()], for one product.
#' @param margin How much utility, or of the response, may be lost against the recipe itself. For a
#'   target it holds in both directions. If `minimise` found a blend, the default is what the
#'   estimates leave of the margin of parity.
#' @param ... Must be empty.
#' @param chance The probability with which each blend within the ranges keeps to the margin. With
#'   0.5 only its estimate does.
#' @param subject_to,region The limits that must hold, as in [best_mixture()]. By default they are
#'   those of `optimum`.
#' @return A data frame with a row for each ingredient and numeric setting: its `name`, its amount
#'   in the `recipe`, and the `lower` and `upper` ends of its range.
#' @concept analysis
#' @export
#' @examples
#' cocktail <- paper_example("cocktail")
#' simulated <- simulate_choices(cocktail$designs$I, n_respondents = 100, seed = 1)
#' blend_tolerances(best_mixture(fit_choices(simulated, cocktail$model)), margin = 0.2)
blend_tolerances <- function(optimum, margin, ..., chance = 0.9, subject_to = optimum$subject_to,
                             region = optimum[["region"]]) {
  call <- current_env()
  check_dots_empty(...)
  fit <- check_single_optimum(optimum, call)
  is_left <- missing(margin) && isTRUE(optimum$parity$qualifies)
  if (is_left) {
    margin <- max(optimum$parity$margin + optimum$parity$difference, 0)
  }
  margin <- check_positive(margin, zero = TRUE)
  chance <- check_probability(chance)
  check_has_chance(fit, chance, call)
  recipe <- t(data.matrix(optimum$mixture))[, 1]
  limits <- list(region = region, subject_to = subject_to)
  wanted <- check_decision(fit, "highest", 1, limits, NULL, call)
  check_recipe_within(recipe, wanted$subject_to, fit$model$region, call)
  space <- drift_region(recipe, fit$model$region, wanted$region, call)
  check_reaches(wanted$subject_to, space, call)

  liking <- parity_limit(fit, recipe, margin, chance, if (optimum$goal == "lowest") -1 else 1)
  liking$upper <- if (is.numeric(optimum$goal)) margin else liking$upper
  room <- drift_room(recipe, space, optimum$min_amount)
  used <- is_coordinate(space)
  args <- list(
    region = region_args(space), recipe = recipe, threads = default_threads(call),
    limits = lapply(unname(c(list(liking), wanted$subject_to)), limit_args, fit$model$region, call),
    room = t(room / drift_units(space))[, used]
  )
  room[used, ] <- t(matrix(run_engine("tolerances", args, call, "Optimising"), 2)) *
    drift_units(space)[used]
  table <- data.frame(
    name = names(recipe), recipe = recipe, lower = pmax(recipe - room[, 1], drift_ends(space)[, 1]),
    upper = pmin(recipe + room[, 2], drift_ends(space)[, 2]), row.names = names(recipe)
  )[numeric_names(space), ]
  notes <- tolerance_notes(table, space, optimum, margin, chance, wanted$subject_to)
  structure(
    table,
    class = c("mixchoice_tolerances", "data.frame"),
    notes = append(notes, if (is_left) margin_left_note, 1)
  )
}

margin_left_note <- paste(
  "That loss is all that the estimates leave of the margin of parity, so a blend at the edge of",
  "the ranges is less sure of parity than the recipe."
)

# Returns its fit.
check_single_optimum <- function(optimum, call) {
  check_object(optimum, "optimum", "the result of best_mixture()", "optimum", call)
  problem <- if (is.null(optimum$fit)) {
    "was saved without its fit. Call {.fn best_mixture} again."
  } else if (nrow(optimum$mixture) > 1) {
    "is a range of products. For one of them, give its recipe as {.arg at} in {.fn best_mixture}."
  } else if (!is.null(optimum$desirabilities)) {
    "is a compromise between responses. Give its recipe as {.arg at} in {.fn best_mixture}, with the
     fit of the main response, and limits on the others in {.arg subject_to}."
  } else if (!is.null(optimum$conflict)) {
    "does not meet its specification. Loosen a limit, or add runs, and find the blend again."
  }
  if (!is.null(problem)) {
    abort(paste("{.arg optimum}", problem), call)
  }
  check_not_passes(optimum$fit, "fit", call)
}

check_recipe_within <- function(recipe, limits, region, call) {
  for (name in names(limits)) {
    predicted <- predict_response(limits[[name]]$fit, recipe, region, call)
    noise <- 1e-6 * surface_range(fit_surface(limits[[name]]$fit), call)
    if (limit_slack(limits[[name]], predicted) < -noise) {
      abort(c(
        "The recipe itself does not have {format_limits(limits[name])} with the chance required.",
        i = "Give that limit to {.fn best_mixture} too."
      ), call)
    }
  }
}

# The region of the decision, widened to hold a recipe that `at` put outside it.
drift_region <- function(recipe, own, other, call) {
  region <- if (is.null(other)) own else adopt_region(other, own, call)
  if (!is.null(other) && !holds_points(region, t(recipe))) {
    abort(c(
      "The recipe itself is outside {.arg region}.",
      i = "Give that region to {.fn best_mixture} too."
    ), call)
  }
  if (!is.null(region$equalities)) {
    abort(c(
      "No ingredient can drift by itself while {.code {region$equalities$label}} has to hold.",
      i = "Make the ingredients that it ties into one premix."
    ), call)
  }
  region$lower <- pmin(region$lower, recipe[region$ingredients])
  region$upper <- pmax(region$upper, recipe[region$ingredients])
  for (name in names(Filter(is.numeric, region$process))) {
    region$process[[name]][] <- range(region$process[[name]], recipe[[name]])
  }
  with_reach(region, call)
}

# The least and the most of each column, in a row each.
drift_ends <- function(region) {
  settings <- vapply(
    region$process, function(x) if (is.numeric(x)) as.vector(x) else c(1, 1), c(0, 0)
  )
  rbind(cbind(region$lower, region$upper), t(settings))
}

# How far each column may fall and rise at most.
drift_room <- function(recipe, region, least) {
  ends <- drift_ends(region)
  ends[names(least), 1] <- pmax(ends[names(least), 1], least)
  is_free <- c(
    recipe[region$ingredients] > float_noise * region_total(region),
    vapply(region$process, function(x) is.numeric(x) && !is_listed(x), NA)
  )
  pmax(cbind(recipe - ends[, 1], ends[, 2] - recipe), 0) * is_free
}

# The size of the engine's unit for each column.
drift_units <- function(region) {
  settings <- column_widths(region)[-seq_along(region$ingredients)] / 2
  c(rep(region_room(region), length(region$ingredients)), settings)
}

tolerance_notes <- function(table, region, optimum, margin, chance, limits) {
  dosed <- table[varying_ingredients(region), ]
  dosed <- dosed[dosed$recipe > float_noise * region_total(region), ]
  narrowest <- dosed[which.min(dosed$upper - dosed$lower), ]
  widths <- dosed$upper - dosed$lower
  rooms <- cbind(fall = dosed$recipe - dosed$lower, rise = dosed$upper - dosed$recipe)
  is_edge <- apply(rooms, 1, min) <= 0.02 * widths
  least <- arrayInd(which.min(rooms), dim(rooms))
  c(
    paste0(
      "Any blend within all these ranges ", if (is.numeric(optimum$goal)) "moves by" else "loses",
      " at most ", format_fit_margin(signif(margin, 3), optimum$fit),
      " against the recipe, with a chance of ", format_percent(chance),
      if (!is.null(limits)) paste(", and has", enumerate(format_limits(limits))), "."
    ),
    paste0(
      "The ingredient to dose most exactly is ", narrowest$name, ": its range is ",
      format_number(min(widths), 2), " wide, or ", format_percent(min(widths) / narrowest$recipe),
      " of its amount."
    ),
    if (any(is_edge)) {
      paste0(
        "The recipe lies on a limit, so there is no room on one side for ",
        enumerate(dosed$name[is_edge]), "."
      )
    } else if (min(rooms) < min(widths) / 4) {
      paste0(
        "The ranges are lopsided: ", dosed$name[[least[[1]]]], " may ",
        colnames(rooms)[[least[[2]]]], " by only ", format_number(min(rooms), 2), "."
      )
    }
  )
}

#' @export
print.mixchoice_tolerances <- function(x, ...) {
  shown <- as.data.frame(x)
  if (identical(names(shown), c("name", "recipe", "lower", "upper"))) {
    shown <- format_tolerances(shown)
  }
  print(shown, row.names = FALSE)
  if (!is.null(attr(x, "notes"))) {
    print_paragraph(paste(attr(x, "notes"), collapse = " "))
  }
  invisible(x)
}

# The ends are rounded inwards, so that the printed ranges are safe too, but not past the recipe.
format_tolerances <- function(shown) {
  widths <- ifelse(
    shown$upper > shown$lower, shown$upper - shown$lower, pmax(abs(shown$recipe), 1)
  )
  digits <- pmax(2 - floor(log10(widths)), 0)
  text <- function(values) sprintf("%.*f", as.integer(digits), values)
  is_held <- shown$upper == shown$lower
  inwards <- function(end, sign) {
    ifelse(is_held, end, sign * ceiling(zapsmall(sign * end * 10^digits, 12)) / 10^digits + 0)
  }
  recipe <- round(shown$recipe, digits)
  ends <- list(pmin(inwards(shown$lower, 1), recipe), pmax(inwards(shown$upper, -1), recipe))
  shown[-1] <- lapply(c(list(recipe), ends), text)
  shown
}
