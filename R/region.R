#' Describe the mixtures that can be made
#'
#' A mixture gives each ingredient a proportion, and the proportions sum to one. Wherever a region
#' is asked for, ingredient names or a count will do as well.
#'
#' @param ingredients The names of two or more ingredients, or their number, which names them
#'   `x1`, `x2` and so on. A name cannot hold a colon, or be that of another column of a design or a
#'   [questionnaire()], such as `block` or `code`, in any letter case.
#' @param lower The least proportion of each ingredient: one number for all, one for each, or
#'   named numbers for some. Their sum must be below one.
#' @param upper The most of each ingredient, in the same forms.
#' @param constraints A list of linear inequalities in the real proportions, as formulas:
#'   `list(~ mango + 2 * lemon <= 0.9, ~ sugar >= 0.5 * acid)`. Equalities and fixed ingredients are
#'   refused, with the way to restate them.
#' @param process A named list of process variables. Two numbers are the range of a continuous one,
#'   in your own units; a model codes it to run from -1 to 1. Text gives the levels of a categorical
#'   one; a model has an effect for each level but the last, which gets minus their sum.
#' @return A `mixchoice_region`. Its element `reach` has the least and the most of each ingredient
#'   that all bounds and constraints together allow.
#' @family regions
#' @export
#' @examples
#' mixture_region(c("mango", "blackcurrant", "lemon"), lower = c(0.3, 0.15, 0.1))
#' region <- mixture_region(
#'   c("juice", "sugar", "acid"),
#'   lower = c(juice = 0.5), upper = c(acid = 0.2), constraints = list(~ sugar >= 0.5 * acid),
#'   process = list(temperature = c(4, 12), pack = c("can", "bottle"))
#' )
#' region
#' region_vertices(region)
mixture_region <- function(ingredients, lower = 0, upper = 1, constraints = NULL, process = NULL) {
  call <- current_env()
  ingredients <- check_ingredients(ingredients, "ingredients", call)
  lower <- check_bounds(lower %||% 0, ingredients, 0, "lower", call)
  if (sum(lower) > 1 - 1e-6) {
    abort(c(
      "The bounds in {.arg lower} sum to {format_number(sum(lower), 7)}, which leaves no room to
       vary the mixture.",
      i = "Lower those of {enumerate(ingredients[lower > 0])} so that they sum to less than 1."
    ), call)
  }
  process <- check_process(process, ingredients, call)
  region <- new_object(
    "region",
    ingredients = ingredients, lower = lower,
    upper = check_bounds(upper %||% 1, ingredients, 1, "upper", call),
    constraints = parse_constraints(constraints, ingredients, process, call), process = process
  )
  reach <- run_engine("reach", list(region = region_args(region)), call)
  region$reach <- round(pseudo_to_proportion(matrix(reach, ncol = 2, byrow = TRUE), region), 12)
  dimnames(region$reach) <- list(ingredients, c("lower", "upper"))
  region
}

as_region <- function(region, arg = caller_arg(region), call = caller_env()) {
  if (!missing(region) && is.atomic(region) && !is.null(region)) {
    return(mixture_region(check_ingredients(region, arg, call)))
  }
  check_object(region, "region", "a mixture_region(), ingredient names or a count", arg, call)
}

check_bounds <- function(x, ingredients, default, arg, call) {
  x <- check_vector(x, arg, call)
  bounds <- stats::setNames(rep(default, length(ingredients)), ingredients)
  unknown <- setdiff(names(x), ingredients)
  if (length(unknown) > 0) {
    abort(c(
      "{.arg {arg}} names {.val {unknown}}, which {?is/are} not among the ingredients.",
      i = "The ingredients are {enumerate(ingredients)}."
    ), call)
  }
  if (is.null(names(x)) && !length(x) %in% c(1, length(bounds))) {
    abort("{.arg {arg}} must have 1 or {length(bounds)} values, or names, not {length(x)}.", call)
  }
  bounds[names(x) %||% ingredients] <- x
  outside <- which(bounds < 0 | bounds > 1)[1]
  if (!is.na(outside)) {
    abort(c(
      "{.arg {arg}} must lie between 0 and 1, but is {bounds[[outside]]} for
       {.val {ingredients[[outside]]}}.",
      i = "Give proportions, not percentages."
    ), call)
  }
  bounds
}

#' @rdname mixture_region
#' @inheritParams sample_region
#' @return `region_vertices()` returns a data frame with the real proportions of each corner of the
#'   region. It refuses a region with over 200,000 corners or 128 bounds and constraints.
#' @export
region_vertices <- function(region) {
  region <- as_region(region)
  vertices <- vertex_matrix(region, current_env())
  as.data.frame(vertices[do.call(order, as.data.frame(-vertices)), , drop = FALSE])
}

vertex_matrix <- function(region, call) {
  pseudo <- run_engine("vertices", list(region = region_args(region), most = 2e5), call)
  if (length(pseudo) == 0) {
    abort("{.arg region} has too many corners to list. {.fn sample_region} can explore it.", call)
  }
  pseudo <- matrix(pseudo, length(region$ingredients), dimnames = list(region$ingredients, NULL))
  t(round(pseudo_to_proportion(pseudo, region), 12))
}

#' @export
format.mixchoice_region <- function(x, ...) {
  ends <- matrix(format_number(x$reach), ncol = 2)
  bounds <- if (is_cut(x)) {
    paste0(" (", ends[, 1], " to ", ends[, 2], ")")
  } else {
    ifelse(x$lower > 0, paste0(" (at least ", ends[, 1], ")"), "")
  }
  enumerate(paste0(x$ingredients, bounds))
}

# The lines that describe a region in a printout.
region_fields <- function(region) {
  labels <- region$constraints$label
  c(
    Ingredients = format(region),
    Constraints = if (length(labels) > 0) paste(labels, collapse = "; "),
    Process = format_process(region)
  )
}

#' @export
print.mixchoice_region <- function(x, ...) {
  writeLines(paste0("Mixtures of ", length(x$ingredients), " ingredients, which can reach:"))
  print(as.data.frame(x$reach), digits = 4)
  print_fields(region_fields(x)[-1])
  invisible(x)
}
