#' The effect of adding more of each ingredient
#'
#' A Scheffé coefficient is not an ingredient's effect, because more of one means less of the
#' others. This function follows the mean [utility][mixchoice-package] or response along Cox's
#' (1971) direction from a reference blend: one ingredient rises, and the others that can vary fall
#' in proportion to their real amounts.
#'
#' @inheritParams as_prior
#' @param reference A blend, as a named list if it has process settings too. The default is the
#'   centre of the region. Process variables that it leaves out are held at their centre.
#' @param level The coverage of the intervals.
#' @return A data frame with a row for each ingredient that varies:
#'   * `amount`: its amount in the reference blend;
#'   * `effect`, with `se`, `lower` and `upper`: the slope there, per unit of the ingredient;
#'   * `cox`: its linear coefficient in Cox's form of the polynomial, which is the slope times the
#'     amount of the others. Weighted by the amounts, these sum to zero;
#'   * `from` and `to`: the amounts at which the direction leaves the region, and the `change`
#'     between them, with `change_se`.
#' @concept analysis
#' @references
#' Cox, D. R. (1971). A note on polynomial response functions for mixtures. *Biometrika*, 58,
#' 155-159.
#' @export
#' @examples
#' cocktail <- paper_example("cocktail")
#' simulated <- simulate_choices(cocktail$designs$I, n_respondents = 100, seed = 1)
#' fit <- fit_choices(simulated, cocktail$model)
#' mixture_effects(fit, c(mango = 0.5, blackcurrant = 0.3, lemon = 0.2))
mixture_effects <- function(fit, reference = NULL, level = 0.95) {
  call <- current_env()
  region <- check_fit(fit)$model$region
  surface <- fit_surface(fit)
  check_probability(level)
  if (!is.null(region$equalities)) {
    abort(c(
      "Cox's directions would break {.code {region$equalities$label}}.",
      i = "{.fn predict} compares any blends of the region, and {.fn plot} shows them."
    ), call)
  }
  point <- effects_reference(reference, region, call)
  rows <- lapply(which(!is_fixed(region)), function(k) {
    line <- cox_direction(point, k, region)
    # Becker's terms have kinks. At a kink, the slope is taken on the side of a larger amount.
    steps <- 1e-5 * region_widths(region)[[k]] * c(-1, 1)
    if (has_kinks(fit$model)) {
      steps <- steps + if (line$ends[[2]] >= steps[[2]]) steps[[2]] else steps[[1]]
    }
    points <- point + outer(line$direction, c(steps, line$ends))
    changes <- surface_changes(surface, points[, c(1, 3)], points[, c(2, 4)], call)
    values <- changes$change / c(diff(steps), 1)
    se <- changes$se / c(diff(steps), 1)
    margin <- critical_value(surface, level, changes$errors)[[1]]
    data.frame(
      ingredient = region$ingredients[[k]], amount = point[[k]], effect = values[[1]], se = se[[1]],
      lower = values[[1]] - margin * se[[1]], upper = values[[1]] + margin * se[[1]],
      cox = values[[1]] * line$others, from = point[[k]] + line$ends[[1]],
      to = point[[k]] + line$ends[[2]], change = values[[2]], change_se = se[[2]]
    )
  })
  do.call(rbind, unname(rows))
}

effects_reference <- function(reference, region, call) {
  if (is.null(reference)) {
    return(c(region_centre(region, call), process_centre(region)))
  }
  points <- read_mixtures(reference, region, "reference", call, optional = TRUE)
  if (nrow(points) != 1) {
    abort("{.arg reference} must be one mixture, not {nrow(points)}.", call)
  }
  points[1, ]
}

# The `direction` in which an alternative changes when ingredient `k` rises by one unit, the total
# amount of the `others` that fall, and the multiples of the direction at which the line leaves the
# region (`ends`).
cox_direction <- function(point, k, region) {
  mixture <- point[seq_along(region$ingredients)]
  giving <- !is_fixed(region) & seq_along(mixture) != k
  shares <- if (any(mixture[giving] > 0)) mixture * giving else 1 * giving
  direction <- replace(-shares / sum(shares), k, 1)
  list(
    direction = c(direction, numeric(length(region$process))), others = sum(mixture[giving]),
    ends = line_ends(mixture, direction, region)
  )
}

# The number of points at which the surface is evaluated along a line across the region.
line_points <- 41

# A row for each ingredient and process variable, which is moved over its range along a line through
# the centre. The row has the ends `from` and `to`, the `change` in the surface between them with
# its `se`, and the `span` from the lowest value on the line to the highest. For a categorical
# variable the change is from its worst level to its best.
range_effects <- function(surface, call) {
  region <- surface$model$region
  centre <- effects_reference(NULL, region, call)
  crossed <- is_coordinate(region)
  lines <- lapply(which(crossed), crossing_points, centre, region, call)
  mean <- average_draws(surface$estimate)
  rows <- Map(function(points, k) {
    utility <- drop(model_utilities(surface$model, mean, points, NULL, call, surface$response))
    levelled <- is.character(region$process[[region_columns(region)[[k]]]])
    ends <- if (levelled) c(which.min(utility), which.max(utility)) else c(1, ncol(points))
    se <- surface_changes(surface, points[, ends[[1]]], points[, ends[[2]]], call)$se
    amounts <- if (levelled) c(NA_real_, NA_real_) else points[k, ends]
    data.frame(
      from = amounts[[1]], to = amounts[[2]], change = diff(utility[ends]),
      se = se, span = diff(range(utility))
    )
  }, lines, which(crossed))
  `rownames<-`(do.call(rbind, unname(rows)), region_columns(region)[crossed])
}

crossing_points <- function(k, centre, region, call) {
  variable <- region$process[[region_columns(region)[[k]]]]
  if (is.null(variable)) {
    line <- if (is.null(region$equalities)) {
      cox_direction(centre, k, region)
    } else {
      regression_direction(centre, k, region, call)
    }
    steps <- seq(line$ends[[1]], line$ends[[2]], length.out = line_points)
    return(centre + outer(line$direction, steps))
  }
  values <- if (is.character(variable)) {
    seq_along(variable)
  } else {
    attr(variable, "values") %||% seq(variable[[1]], variable[[2]], length.out = line_points)
  }
  points <- matrix(centre, length(centre), length(values))
  points[k, ] <- values
  points
}

# Replaces cox_direction() where that would violate an equality constraint. The other ingredients
# follow their regression on ingredient `k` over the region.
regression_direction <- function(point, k, region, call) {
  mixture <- seq_along(region$ingredients)
  sample <- t(matrix(sample_mixtures(region, 2000, 1, call), length(point))[mixture, ])
  direction <- drop(stats::cov(sample, sample[, k])) / stats::var(sample[, k])
  list(
    direction = c(direction, numeric(length(region$process))),
    ends = line_ends(point[mixture], direction, region)
  )
}
