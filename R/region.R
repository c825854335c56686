#' Describe the mixtures that can be made
#'
#' A mixture gives each ingredient a proportion, and the proportions sum to one. Wherever a region
#' is asked for, ingredient names or a count will do as well.
#'
#' @param ingredients The names of two or more ingredients, or their number, which names them
#'   `x1`, `x2` and so on.
#' @param lower The least proportion of each ingredient: one number for all, one for each, or
#'   named numbers for some. Their sum must be below one.
#' @return A `mixchoice_region`, with elements `ingredients` and `lower`.
#' @family regions
#' @export
#' @examples
#' mixture_region(c("mango", "blackcurrant", "lemon"), lower = c(0.3, 0.15, 0.1))
#' mixture_region(4, lower = c(x2 = 0.2))
mixture_region <- function(ingredients, lower = 0) {
  ingredients <- check_ingredients(ingredients, "ingredients", current_env())
  lower <- check_bounds(lower %||% 0, ingredients, 0, "lower", current_env())
  if (sum(lower) > 1 - 1e-6) {
    abort(c(
      "The bounds in {.arg lower} sum to {format_number(sum(lower), 7)}, which leaves no room to
       vary the mixture.",
      i = "Lower them so that they sum to less than 1."
    ), current_env())
  }
  new_region(ingredients, lower)
}

new_region <- function(ingredients, lower) {
  new_object("region", ingredients = ingredients, lower = lower)
}

as_region <- function(region, arg = caller_arg(region), call = caller_env()) {
  if (!missing(region) && is.atomic(region) && !is.null(region)) {
    ingredients <- check_ingredients(region, arg, call)
    return(new_region(ingredients, check_bounds(0, ingredients, 0, arg, call)))
  }
  check_object(region, "region", "a mixture_region(), ingredient names or a count", arg, call)
}

# These name the other columns of a design table.
reserved_names <- c("choice_set", "alternative", "run")

check_ingredients <- function(x, arg, call) {
  if (is_number(x)) {
    return(paste0("x", seq_len(check_count(x, 2, max_ingredients, arg, call))))
  }
  if (missing(x) || !(is.character(x) || is.factor(x)) || length(x) < 2) {
    abort_must(x, "two or more ingredient names, or their number", arg, call)
  }
  check_ingredient_names(enc2utf8(as.character(x)), arg, call)
}

check_ingredient_names <- function(x, arg, call) {
  if (length(x) > max_ingredients) {
    abort("{.arg {arg}} can name at most {max_ingredients} ingredients, not {length(x)}.", call)
  }
  if (anyNA(x) || !all(validUTF8(x)) || !all(nzchar(trimws(x)))) {
    abort("{.arg {arg}} has a missing, empty or garbled name. Give every ingredient one.", call)
  }
  taken <- x[x %in% reserved_names | grepl(":", x, fixed = TRUE)]
  if (length(taken) > 0) {
    abort(c(
      "{.arg {arg}} cannot use the name {.val {taken[[1]]}}: choose another.",
      i = "{.val {reserved_names}} name the columns of a design, and a colon joins the
           ingredients of a term."
    ), call)
  }
  check_names(x, arg, call)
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

# The share of a mixture that the lower bounds leave free.
region_room <- function(region) {
  1 - sum(region$lower)
}

# The mixture that has as much of one ingredient as the lower bounds allow.
region_vertex <- function(region, ingredient) {
  region$lower + region_room(region) * (region$ingredients == ingredient)
}

#' @export
format.mixchoice_region <- function(x, ...) {
  bounds <- ifelse(x$lower > 0, paste0(" (at least ", format_number(x$lower), ")"), "")
  enumerate(paste0(x$ingredients, bounds))
}

#' @export
print.mixchoice_region <- function(x, ...) {
  writeLines(paste("Mixtures of", count_of(length(x$ingredients), "ingredient")))
  print(data.frame(lower = x$lower, upper = x$lower + region_room(x)), digits = 4)
  invisible(x)
}

#' Sample mixtures uniformly
#'
#' @param region A [mixture_region()], ingredient names or a count.
#' @param n The number of mixtures.
#' @param seed A whole number, which leaves R's own random numbers untouched; or `NULL` to take a
#'   seed from them, so that [set.seed()] works.
#' @return A data frame of real proportions, with a row for each mixture and a column for each
#'   ingredient.
#' @family regions
#' @export
#' @examples
#' sample_region(mixture_region(3, lower = 0.1), 5, seed = 1)
sample_region <- function(region, n, seed = NULL) {
  region <- as_region(region)
  n <- check_count(n, min = 0)
  mixture_table(sample_mixtures(region, n, check_seed(seed), current_env()), region)
}

sample_mixtures <- function(region, n, seed, call) {
  check_memory(6 * n * length(region$ingredients), "n", call)
  run_engine(engine_sample, list(lower = region$lower, n = n, seed = seed), call)
}

# Mixtures stored one after the other, as a data frame.
mixture_table <- function(values, region) {
  names <- region$ingredients
  as.data.frame(matrix(values, ncol = length(names), byrow = TRUE, dimnames = list(NULL, names)))
}
