# Whether a recommended blend lies within what the study tested.

# A blend is well outside the data if an amount or a setting exceeds its tested range by the
# fraction `range` of its range in the region, or if its leverage is more than `leverage` times the
# highest of a tested blend. Even a good design leaves some corners untested, so the thresholds are
# higher for a study that covers its region.
allowances <- rbind(
  partial = c(range = 0.1, leverage = 3),
  covering = c(range = 1 / 3, leverage = 10)
)
# A study covers its region if the mean leverage there is at most this many times that of its
# blends.
covering_leverage <- 1.6

# The tested blends, as tested() in R/fit-kind.R; NULL if the fit was saved without its data.
tested_blends <- function(fit, call) {
  if (!is.null(fit[["data"]])) fit_kind(fit)$tested(fit, call)
}

# `points` has a column for each recommended blend.
warn_if_untested <- function(points, tested, fit, call) {
  region <- fit$model$region
  points <- structure(t(points), dimnames = list(NULL, region_columns(region)))
  points <- points[!is_current(t(points), fit$model), , drop = FALSE]
  if (nrow(points) == 0) {
    return(invisible())
  }
  tested <- counted_blends(tested, fit$model)
  ranges <- tested_ranges(tested, region)
  in_study <- in_study_region(points, region)
  leverage <- relative_leverage(points, tested, fit$model, call)
  excess <- range_excess(points, ranges, region)
  allowed <- allowances[if (leverage$covers) "covering" else "partial", ]
  outside <- !in_study | excess > allowed[["range"]] | leverage$ratio > allowed[["leverage"]]
  first <- which(outside)[1]
  if (is.na(first)) {
    return(invisible())
  }
  combination <- in_study[[first]] && excess[[first]] < solver_noise
  warn(c(
    "The best blend lies outside what was tested, so its {fit_words(fit)$noun} is an
     extrapolation.",
    x = "It has {format_point(points[first, ], region)}.",
    i = "The study had {format_tested(ranges, region)}.",
    i = if (combination) {
      "Each of these is within its tested range, but their combination is not: its leverage is
       {format_number(leverage$ratio[[first]], 2)} times the highest of a tested blend."
    },
    i = if (combination) {
      "To stay inside, give {.arg region} constraints that describe the tested blends, or list those
       in {.code rules = design_rules(candidates = )}."
    } else {
      "To stay inside, give those ranges as the bounds in {.code region = mixture_region()}, or list
       the tested blends in {.code rules = design_rules(candidates = )}."
    }
  ))
}

# A row for each tested blend that gives information about the surface. The current product gives
# none, because it has a coefficient of its own.
counted_blends <- function(tested, model) {
  if (!is.null(tested)) {
    tested$points[tested$counted & !is_current(t(tested$points), model), , drop = FALSE]
  }
}

# The least and the most of each numeric column, in the data or else in the region.
tested_ranges <- function(tested, region) {
  if (is.null(tested)) {
    settings <- vapply(Filter(is.numeric, region$process), as.vector, numeric(2))
    return(cbind(t(region$reach), settings))
  }
  apply(tested[, numeric_names(region), drop = FALSE], 2, range)
}

# How far each point (a row) passes the tested ranges, as a share of the range in the region.
range_excess <- function(points, ranges, region) {
  values <- t(points[, colnames(ranges), drop = FALSE])
  excess <- pmax(ranges[1, ] - values, values - ranges[2, ])
  apply(excess / column_widths(region)[colnames(ranges)], 2, max)
}

# Whether each point (a row) is in the model's region or in an earlier one.
in_study_region <- function(points, region) {
  inside <- lapply(region_history(region), function(studied) {
    studied$process <- lapply(studied$process, as.vector)
    holds_points(studied, points)
  })
  Reduce(`|`, inside)
}

# The `ratio` of each point's leverage to the highest among the tested ones, and whether the study
# `covers` its region.
relative_leverage <- function(points, tested, model, call) {
  if (is.null(tested)) {
    return(list(ratio = numeric(nrow(points)), covers = TRUE))
  }
  args <- list(
    model = model_args(model_kind(model)$leverage_model(model), "measured"), tested = t(tested),
    at = c(t(points), sample_mixtures(model$region, 500, 1, call))
  )
  leverages <- run_engine("leverages", args, call)
  own <- seq_len(nrow(points))
  list(
    ratio = leverages$at[own] / max(leverages$tested),
    covers = mean(leverages$at[-own]) <= covering_leverage * mean(leverages$tested)
  )
}

format_tested <- function(ranges, region) {
  spans <- paste(colnames(ranges), format_number(ranges[1, ]), "to", format_number(ranges[2, ]))
  enumerate(c(spans[!colnames(ranges) %in% region$dropped], region$constraints$label))
}
