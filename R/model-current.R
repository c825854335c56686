# A model's current product, and reading alternatives that may be the current product or may come
# from an earlier study.
#
# `model$current` has the product's recipe in `point`, and the nearest point of the region in
# `like`. Tables and designs hold the recipe. For the engine, the product is marked by setting all
# its ingredients to zero.

with_current <- function(model, current, call) {
  region <- model$region
  point <- read_mixtures(current, open_region(region), "current", call)
  if (nrow(point) != 1) {
    abort("{.arg current} must be one mixture, not {nrow(point)}.", call)
  }
  like <- run_engine("project", list(region = region_args(region), at = point), call)
  model$current <- list(point = point[1, ], like = like)
  names <- make.unique(c(region_columns(region), "current"))
  replace(model, "terms", list(model_kind(model)$with_term(model, names[[length(names)]])))
}

# The name of the current product's own term, which comes last; NULL if there is none.
current_term <- function(model) {
  if (!is.null(model$current)) utils::tail(term_names(model, "measured"), 1)
}

# Whether each alternative is the current product, to within 0.1% of every range and 2% of every
# amount. `points` holds one alternative after another.
is_current <- function(points, model) {
  region <- model$region
  widths <- column_widths(region)
  points <- matrix(points, length(widths))
  if (is.null(model$current)) {
    return(logical(ncol(points)))
  }
  current <- model$current$point
  mixture <- seq_along(region$ingredients)
  slack <- 1e-3 * widths
  own <- slight_share * current[mixture] + amount_slack(region, solver_noise)
  slack[mixture] <- pmin(slack[mixture], own)
  colSums(abs(points - current) > slack) == 0
}

engine_points <- function(points, model) {
  if (!is.null(model$current) && !is.null(points)) {
    columns <- region_columns(model$region)
    points[outer(columns %in% model$region$ingredients, is_current(points, model), `&`)] <- 0
  }
  points
}

# Like read_mixtures(), but also accepts the current product and mixtures of earlier regions. `cure`
# is the advice to add to the error for any other row outside the region.
read_alternatives <- function(x, model, arg, call, scale = "proportion", optional = FALSE,
                              cure = earlier_cure) {
  regions <- c(region_history(model$region), region_history(model$region[["served"]]))
  read <- function(rows, region) {
    tryCatch(
      read_mixtures(rows, region, arg, call, scale, optional),
      mixchoice_outside = function(error) {
        stop(replace(error, "body", list(c(error$body, i = cure))))
      }
    )
  }
  if (scale == "pseudo" || length(regions) + length(model$current) == 1) {
    return(read(x, model$region))
  }
  table <- with_unused_ingredients(
    as_table(x, arg, call), changed_ingredients(model$region), arg, call
  )
  points <- suppressMessages(read(table, open_region(model$region)))
  home <- home_regions(points, regions)
  home[is_current(t(points), model)] <- 0
  for (k in unique(home)) {
    rows <- which(home == k)
    points[rows, ] <- if (k > 0) {
      read(keep_rows(table, rows), regions[[k]])
    } else {
      rep(model$current$point, each = length(rows))
    }
  }
  points
}

# For each alternative (a row), the first of the `regions` that holds it, or else the nearest. One
# that is far from all belongs to the first.
home_regions <- function(points, regions) {
  misses <- vapply(regions, function(region) {
    miss <- region_misses(points[, region$ingredients, drop = FALSE], region)
    miss <- pmin(ifelse(holds_settings(region, points), miss, 1), 0.6)
    replace(miss, holds_points(region, points), 0)
  }, numeric(nrow(points)))
  max.col(-matrix(misses, nrow(points)), "first")
}

earlier_cure <- paste(
  "If it is the current product, declare it as the model's `current`. If it is from an earlier",
  "study, give its region as `earlier` in `mixture_region()`. To look for the best blend there",
  "too, widen the region."
)
current_cure <- "If it is the current product, declare it as the model's `current`."
