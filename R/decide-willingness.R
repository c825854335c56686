#' What a blend is worth, in a price or a budget
#'
#' A blend's willingness to pay is the rise in `price` at which people like it as much as the
#' reference at its own price. If people like more of that variable, as they do the size of a
#' budget, it is how much of it they would give up. Either way, a better blend has a positive value.
#' Where people differ, it is the value for their mean utility, which is not the mean of their own
#' values.
#'
#' The interval holds every value that a test of equal utility would not reject. For a model that is
#' linear in the price, that is Fieller's (1954) interval, which keeps its coverage when the effect
#' of the price is weak. It is then lopsided, or even unbounded. Any other model is followed only
#' within the price's range, beyond which a value is `NA` and a limit is infinite.
#'
#' @inheritParams as_prior
#' @param blends The blends to value, in a row each. Numeric settings that they leave out are at
#'   the middle of their ranges. With `shift`, the default is the centre of the region.
#' @param price The name of a numeric process variable.
#' @param ... Must be empty.
#' @param reference The blend to value them against, at the price from which theirs rises. The
#'   default is the model's `current` product, or else the first of `blends`.
#' @param shift Changes of amounts that sum to zero, such as `c(car = -10, bike = 10)`. Each of
#'   `blends` with this shift is then valued against itself without it.
#' @param at A named list of values for columns that `blends` and `reference` leave out, such as the
#'   price to start from. Here or in `blends`, the fit's `covariates` or its column `by` say whom
#'   the values are for.
#' @param level The coverage of the intervals.
#' @return A data frame with a row for each of `blends`: its amounts and settings, the price that it
#'   starts from, whom it is for, and `wtp` with its `lower` and `upper` limits.
#' @references Fieller, E. C. (1954). Some problems in interval estimation. *Journal of the Royal
#'   Statistical Society B*, 16, 175-185.
#' @concept analysis
#' @export
#' @examples
#' region <- mixture_region(c("car", "train", "bike"), process = list(price = c(10, 50)))
#' model <- scheffe_model(region, order = 1)
#' design <- choice_design(model, n_sets = 8, criterion = "D", n_starts = 2, seed = 1)
#' truth <- function(x) x$car + 0.5 * x$train - 0.04 * x$price
#' simulated <- simulate_choices(design, truth, n_respondents = 100, seed = 1)
#' fit <- fit_choices(simulated, model)
#' willingness_to_pay(fit, price = "price", shift = c(bike = -0.1, car = 0.1))
willingness_to_pay <- function(fit, blends, price, ..., reference = NULL, shift = NULL, at = NULL,
                               level = 0.95) {
  call <- current_env()
  check_dots_empty(...)
  model <- check_not_passes(check_fit(fit), "fit", call)$model
  row <- check_price(price, model, call)
  check_probability(level)
  people <- c(covariate_columns(fit), fit_population(fit)$column)
  at <- check_valued_at(at, model$region, people, call)
  if (missing(blends) && is.null(shift)) {
    abort("Give the {.arg blends} to value, or a {.arg shift}.", call)
  }
  if (missing(blends)) {
    blends <- stats::setNames(region_centre(model$region, call), model$region$ingredients)
  }
  pairs <- valued_pairs(blends, reference, shift, at[!names(at) %in% people], row, model, call)
  whom <- valued_for(as_table(blends, "blends", call), at, people, call)
  whose <- whose_rows(fit, whom, NULL, call, "at")
  direction <- price_direction(whose$surfaces[[1]], pairs$to, row, call)
  values <- vapply(seq_len(ncol(pairs$to)), function(k) {
    surface <- whose$surfaces[[whose$part[[k]]]]
    equal_prices(surface, pairs$from[, k], pairs$to[, k], row, level, call)
  }, numeric(3))
  report_prices(values, pairs$from[row, ], direction, model$region$process[[price]], price)
  values <- if (direction > 0) -values[c(1, 3, 2), , drop = FALSE] else values
  table <- cbind(mixture_table(pairs$shown, model$region), whom)
  for (k in 1:3) {
    table <- with_column(table, c("wtp", "lower", "upper")[[k]], values[k, ], model$region)
  }
  table
}

# Returns its place among the region's columns.
check_price <- function(price, model, call) {
  if (missing(price) || !rlang::is_string(price)) {
    abort_must(price, "the name of a numeric process variable", "price", call)
  }
  numeric <- intersect(names(Filter(is.numeric, model$region$process)), used_columns(model))
  check_known(price, numeric, "price", "the numeric process variables in the model's terms", call)
  match(price, region_columns(model$region))
}

check_valued_at <- function(at, region, people, call) {
  if (length(at) > 0 && (!(is.list(at) || is.atomic(at)) || !is_alternative(as.list(at)))) {
    abort_must(at, "a named list of values, such as `list(price = 20)`", "at", call)
  }
  known <- c(names(region$process), people)
  check_known(names(at), known, "at", "the process variables and the covariates", call)
  as.list(at)
}

# For each of the `blends`, the values of those columns of `people` that it or `at` gives.
valued_for <- function(blends, at, people, call) {
  columns <- find_columns(blends, as.character(people), "blends", call)
  whom <- lapply(at[names(at) %in% people], rep, nrow(blends))
  whom[names(columns)[!is.na(columns)]] <- blends[columns[!is.na(columns)]]
  list2DF(whom, nrow(blends))
}

# The alternatives to value (`to`) and those to value them against (`from`), in a column each and at
# the latter's price, and the blends to be `shown` for them.
valued_pairs <- function(blends, reference, shift, settings, row, model, call) {
  read <- function(x, arg) read_valued(x, settings, model, arg, call)
  to <- read(blends, "blends")
  if (!is.null(shift)) {
    if (!is.null(reference)) {
      abort("With {.arg shift}, each blend is its own {.arg reference}. Leave that out.", call)
    }
    return(list(from = to, to = shifted_blends(to, shift, model, call), shown = to))
  }
  from <- if (!is.null(reference)) read(reference, "reference") else model$current$point
  if (is.null(from) && ncol(to) == 1) {
    abort("Give a {.arg reference} to value this blend against, or several {.arg blends}.", call)
  }
  if (NCOL(from) > 1) {
    abort("{.arg reference} must be one blend, not {ncol(from)}.", call)
  }
  from <- matrix(from %||% to[, 1], nrow(to), ncol(to))
  name <- region_columns(model$region)[[row]]
  has_price <- !is.null(optional_cells(as_table(blends, "blends", call), name))
  if (has_price && any(to[row, ] != from[row, ])) {
    inform("Every blend is valued from the reference's {.val {name}}, not from its own.")
  }
  to[row, ] <- from[row, ]
  list(from = from, to = to, shown = to)
}

read_valued <- function(x, settings, model, arg, call) {
  table <- as_table(x, arg, call)
  if (is.null(c(colnames(x), names(x))) && ncol(table) == length(model$region$ingredients)) {
    names(table) <- model$region$ingredients
  }
  lacking <- is.na(find_columns(table, as.character(names(settings)), arg, call))
  table[names(settings)[lacking]] <- settings[lacking]
  process <- model$region$process
  for (name in names(process)[is.na(find_columns(table, names(process), arg, call))]) {
    if (!is.numeric(process[[name]])) {
      abort("Say which {.val {name}} is meant, in {.arg at} or in a column of {.arg {arg}}.", call)
    }
    table[[name]] <- nearest_setting(mean(process[[name]]), process[[name]])
  }
  t(read_alternatives(table, model, arg, call, cure = NULL))
}

shifted_blends <- function(points, shift, model, call) {
  region <- model$region
  shift <- if (rlang::is_bare_list(shift)) unlist(shift) else shift
  if (!is.numeric(shift) || !rlang::is_named(shift) || !all(is.finite(shift))) {
    abort_must(shift, "named changes, such as `c(car = -10, bike = 10)`", "shift", call)
  }
  names <- check_names(names(shift), "shift", call)
  check_known(names, region$ingredients, "shift", "the ingredients", call)
  if (abs(sum(shift)) > solver_noise * region_total(region)) {
    abort("{.arg shift} must sum to zero, so that the total stays, not to {sum(shift)}.", call)
  }
  rownames(points) <- region_columns(region)
  points[names, ] <- points[names, , drop = FALSE] + shift
  outside <- which(!holds_points(region, t(points), solver_noise))
  if (length(outside) > 0) {
    abort(c(
      "{.arg shift} takes row {outside[[1]]} of {.arg blends} out of the region.",
      i = "Shift less. The amounts sum to {region_total(region)}."
    ), call)
  }
  points
}

# One if people like more of the price variable, on average over the `points`, and otherwise minus
# one.
price_direction <- function(surface, points, row, call) {
  ends <- range(surface$model$region$process[[row - length(surface$model$region$ingredients)]])
  low <- high <- points
  low[row, ] <- ends[[1]]
  high[row, ] <- ends[[2]]
  if (mean(surface_changes(surface, low, high, call)$change) > 0) 1 else -1
}

report_prices <- function(values, starts, direction, ends, name) {
  if (direction > 0) {
    inform("People like more {.val {name}}, so {.field wtp} is how much of it they would give up.")
  }
  is_open <- is.infinite(values[2, ]) & is.infinite(values[3, ])
  equal <- starts + values[1, ]
  is_beyond <- !is_open & (is.na(equal) | equal < min(ends) | equal > max(ends))
  if (any(is_open)) {
    warn(c(
      "The answers put no bounds on the value of {sum(is_open)} blend{?s}, so {.field wtp}
       means little.",
      i = "The effect of {.val {name}} is too weak. That takes more answers, or a wider range
           of it."
    ))
  }
  if (any(is_beyond)) {
    warn(
      "{sum(is_beyond)} blend{?s} would be liked as much as the reference only at a {.val {name}}
       outside {min(ends)} to {max(ends)}, where the answers say nothing."
    )
  }
}
