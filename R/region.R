#' Describe the mixtures that can be made
#'
#' A mixture, or blend, gives each ingredient a proportion, and these sum to one or to another
#' `total`. The region is the set of mixtures that the experiment may use.
#'
#' @param ingredients The names of two or more ingredients, or their number, which names them `x1`,
#'   `x2` and so on. A name cannot contain a colon. It must also differ, ignoring case, from the
#'   names of the other columns of a design or a [questionnaire()], such as `block` or `code`.
#' @param lower The lower bounds of the ingredients: one number for all, one for each, or named
#'   numbers for some. Their sum must be below the total.
#' @param upper The upper bounds, in the same forms, by default `total`. Equal bounds fix an
#'   ingredient.
#' @param constraints A list of linear inequalities and equalities in the ingredients, as formulas:
#'   `list(~ mango + 2 * lemon <= 0.9, ~ sugar == 2 * acid)`. Process variables cannot be
#'   constrained.
#' @param process A named list of process variables, such as a temperature or a type of packaging.
#'   Two numbers give the range of a continuous variable in your own units, which a model codes from
#'   -1 to 1. With `process_levels()`, designs, averages and best blends use only the given values.
#'   They are coded in the same way, but two values get no quadratic term. A character vector gives
#'   the levels of a categorical variable. That has sum-to-zero coding: each level but the last has
#'   a coefficient, and the effect of the last is minus their sum.
#' @param total What a recipe sums to, such as 200 (grams) or 100 (percent). Bounds, constraints,
#'   steps, designs, files and plots are then in that unit. Coefficients still refer to proportions
#'   that sum to one.
#' @param earlier The wider region of an earlier study, whose mixtures are then accepted in fixed
#'   sets, designs and answers. New sets, averages and best blends use only this region. It must
#'   have the same total and process variables, and cannot fix further ingredients, add equalities
#'   or drop levels. It may add an ingredient, which was then zero before. It may drop one, which
#'   keeps its column and terms for the earlier blends, and is zero in new ones. No table needs
#'   those columns of zeros.
#' @param ... Two to 100 different numbers, one by one or as a vector.
#' @return A `mixchoice_region`, which [plot()][plot.mixchoice_region] draws. Its element `reach`
#'   has the smallest and the largest amount of each ingredient that all bounds and constraints
#'   together allow. `process_levels()` returns a `mixchoice_levels`.
#' @seealso [sample_region()], [to_pseudo()]
#' @order 1
#' @export
#' @examples
#' mixture_region(c("mango", "blackcurrant", "lemon"), lower = c(60, 30, 20), total = 200)
#' region <- mixture_region(
#'   c("juice", "sugar", "acid"),
#'   lower = c(juice = 0.5), upper = c(acid = 0.2), constraints = list(~ sugar >= 0.5 * acid),
#'   process = list(temperature = c(4, 12), days = process_levels(1, 7), pack = c("can", "bottle"))
#' )
#' region_vertices(region)
mixture_region <- function(ingredients, lower = 0, upper = 1, constraints = NULL, process = NULL,
                           total = 1, earlier = NULL) {
  call <- current_env()
  ingredients <- check_ingredients(ingredients, "ingredients", call)
  if (!is_number(total) || total < 1e-9 || total > 1e9) {
    abort_must(total, "a number from 1e-9 to 1e9", "total", call)
  }
  total <- as.double(total)
  upper <- if (!missing(upper)) upper
  lower <- check_bounds(lower %||% 0, ingredients, 0, total, "lower", call)
  upper <- check_bounds(upper %||% total, ingredients, total, total, "upper", call)
  process <- check_process(process, ingredients, call)
  constraints <- parse_constraints(constraints, ingredients, process, total, call)
  region <- new_object(
    "region",
    ingredients = ingredients, lower = lower, upper = upper,
    constraints = constraints$inequalities, process = process, reach = NULL
  )
  region$total <- if (total != 1) total
  region$equalities <- constraints$equalities
  region <- with_reach(region, call)
  if (is.null(earlier)) region else with_earlier(region, as_region(earlier), call)
}

as_region <- function(region, arg = caller_arg(region), call = caller_env()) {
  if (!missing(region) && is.atomic(region) && !is.null(region)) {
    return(mixture_region(check_ingredients(region, arg, call)))
  }
  check_object(region, "region", "a mixture_region(), ingredient names or a count", arg, call)
}

check_bounds <- function(x, ingredients, default, total, arg, call) {
  x <- check_vector(x, arg, call)
  bounds <- stats::setNames(rep(default, length(ingredients)), ingredients)
  check_known(names(x), ingredients, arg, "the ingredients", call)
  if (is.null(names(x)) && !length(x) %in% c(1, length(bounds))) {
    abort("{.arg {arg}} must have 1 or {length(bounds)} values, or names, not {length(x)}.", call)
  }
  bounds[names(x) %||% ingredients] <- x
  outside <- which(bounds < 0 | bounds > total)[1]
  if (!is.na(outside)) {
    abort(c(
      "{.arg {arg}} must lie between 0 and {total}, but is {bounds[[outside]]} for
       {.val {ingredients[[outside]]}}.",
      i = if (bounds[[outside]] > 0) {
        "Give proportions, not percentages, or say what a recipe sums to in {.arg total}."
      }
    ), call)
  }
  bounds
}

#' @rdname mixture_region
#' @inheritParams sample_region
#' @return `region_vertices()` returns a data frame with the real proportions of each vertex of the
#'   region. It stops with an error if there are over 200,000 vertices, or over 128 bounds and
#'   constraints.
#' @export
region_vertices <- function(region) {
  region <- as_region(region)
  vertices <- vertex_matrix(region, current_env())
  vertices <- vertices[rowSums(vertices[, region$dropped, drop = FALSE]) < float_noise, ]
  as.data.frame(vertices[do.call(order, as.data.frame(-vertices)), , drop = FALSE])
}

vertex_matrix <- function(region, call) {
  pseudo <- run_engine("vertices", list(region = region_args(region), most = 2e5), call)
  if (length(pseudo) == 0) {
    abort("{.arg region} has too many corners to list. {.fn sample_region} can explore it.", call)
  }
  t(engine_to_proportion(pseudo, region))
}

#' @export
format.mixchoice_region <- function(x, ...) {
  ends <- matrix(format_number(x$reach, amount_figures(x)), ncol = 2)
  bounds <- if (is_cut(x)) {
    paste0(" (", ends[, 1], " to ", ends[, 2], ")")
  } else {
    ifelse(x$lower > 0, paste0(" (at least ", ends[, 1], ")"), "")
  }
  bounds[is_fixed(x)] <- paste0(" (fixed at ", ends[is_fixed(x), 1], ")")
  bounds[x$ingredients %in% x$dropped] <- " (dropped)"
  total <- if (!is.null(x$total)) paste(";", format_number(x$total, 7), "in all")
  paste0(enumerate(paste0(x$ingredients, bounds)), total)
}

# The lines that describe a region in a printout.
region_fields <- function(region) {
  labels <- c(region$constraints$label, region$equalities$label)
  c(
    Ingredients = format(region),
    Constraints = if (length(labels) > 0) paste(labels, collapse = "; "),
    Process = format_process(region),
    Earlier = if (!is.null(region$earlier)) format(region$earlier)
  )
}

#' @export
print.mixchoice_region <- function(x, ...) {
  total <- if (!is.null(x$total)) paste(" that sum to", format_number(x$total, 7))
  writeLines(paste0(
    "Mixtures of ", length(x$ingredients) - length(x$dropped), " ingredients", total,
    ", which can reach:"
  ))
  print(as.data.frame(x$reach)[!x$ingredients %in% x$dropped, ], digits = amount_figures(x))
  print_fields(region_fields(x)[-1], Dropped = if (!is.null(x$dropped)) enumerate(x$dropped))
  invisible(x)
}
