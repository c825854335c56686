#' Convert between real proportions and pseudocomponents
#'
#' With lower bounds \eqn{L_i}, the L-pseudocomponents of real proportions \eqn{a_i} are
#' \eqn{x_i = (a_i - L_i) / (1 - \sum L_i)}. They lie between 0 and 1 and sum to one. If the region
#' has a `total`, that replaces the 1 in the formula. A fixed ingredient has a pseudocomponent of 0.
#'
#' @param x One mixture as a vector, or a matrix or data frame with a row for each mixture. Named
#'   columns are matched to the ingredients by name, and other columns are left as they are. It is
#'   an error if a mixture has the wrong sum, or is below a lower bound, by more than rounding can
#'   explain. Upper bounds and constraints are not checked.
#' @inheritParams sample_region
#' @return `x` on the other scale.
#' @export
#' @examples
#' region <- mixture_region(c("mango", "blackcurrant", "lemon"), lower = c(0.3, 0.15, 0.1))
#' to_pseudo(c(0.5, 0.3, 0.2), region)
#' from_pseudo(diag(3), region)
to_pseudo <- function(x, region) {
  region <- as_region(region)
  convert_mixtures(x, region, region, proportion_to_pseudo, current_env())
}

#' @rdname to_pseudo
#' @export
from_pseudo <- function(x, region) {
  region <- as_region(region)
  convert_mixtures(x, region, pseudo_bounds(region), pseudo_to_proportion, current_env())
}

convert_mixtures <- function(x, region, bounds, convert, call) {
  table <- as_table(x, "x", call)
  columns <- ingredient_columns(table, region$ingredients, "x", call)
  values <- numeric_columns(table, columns, "x", call)
  check_mixture_rows(values, bounds, "x", call)
  converted <- t(convert(t(values), region))
  if (is.data.frame(x)) {
    x[columns] <- as.data.frame(converted)
  } else if (is.matrix(x)) {
    x[, columns] <- converted
  } else {
    x[columns] <- converted
  }
  x
}

check_scale <- function(scale, call = caller_env()) {
  check_choice(scale, c("proportion", "pseudo"), call = call)
}
