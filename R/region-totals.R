# Why the rows of a table do not sum to a recipe's total.

# The lines of a message that gives the likely cause. `off` numbers the rows whose `sums` are wrong,
# and `others` has the columns of the table that are not ingredients.
wrong_totals_cause <- function(sums, total, off, others) {
  are_alike <- length(off) > 1 && are_nearly_equal(sums)
  minor <- if (are_alike) missing_column(total - sums, others)
  if (are_alike && is.null(minor)) {
    return(c(i = paste0(
      "Every row sums to about ", format_number(stats::median(sums), 4), ". If that is a whole ",
      "recipe, give it as {.arg total} in {.fn mixture_region}, with the bounds and constraints ",
      "in that unit too. If not, an ingredient is missing."
    )))
  }
  left_out <- minor %||% completing_column(sums, others)
  if (is.null(left_out) && length(off) < max(2, length(sums) / 5)) {
    return(c(i = "That is more than rounding explains. Correct the proportions."))
  }
  ends <- format_number(range(sums), 4)
  c(
    as_bullets(c(
      paste0("The rows' totals vary, from ", ends[[1]], " to ", ends[[2]], "."),
      sprintf("They are all the same with the column \"%s\", which the region lacks.", left_out)
    )),
    i = "If an ingredient is missing, add it to {.fn mixture_region}. If the study has gained or
         dropped it, give the old region as {.arg earlier} there.",
    i = if (is.null(left_out)) {
      "If the amounts were set freely, they are not a mixture. Divide each row by its total, and
       make that total a process variable if it matters."
    }
  )
}

# The name of a column that would make the sums the same; NULL if there is none.
completing_column <- function(sums, others) {
  completes <- function(x) {
    is.atomic(x) && is.null(dim(x)) && are_nearly_equal(sums + parse_numbers(x), sums)
  }
  found <- names(Filter(completes, others))
  if (length(sums) > 2 && length(found) > 0 && !are_nearly_equal(sums)) found[[1]]
}

# Whether some totals are equal, apart from the rounding of amounts of this `size`.
are_nearly_equal <- function(x, size = x) {
  all(is.finite(x)) && diff(range(x)) <= 0.02 * max(abs(size))
}

# The name of a column that holds what the rows are `short` of, with blanks as zeros; else NULL.
missing_column <- function(short, others) {
  makes_up <- function(x) {
    is_amounts <- is.numeric(x) && is.null(dim(x))
    is_amounts && isTRUE(sum(abs(short - replace(x, is.na(x), 0))) < sum(abs(short)) / 5)
  }
  Find(function(name) makes_up(others[[name]]), names(others))
}

# An ingredient that the study has `changed` is zero where it has no column, but it may merely have
# another name. If it is minor, what the rows are `short` of would pass for rounding.
check_truly_unused <- function(changed, short, others, arg, call) {
  is_short <- length(changed) > 0 && isTRUE(max(short) > solver_noise)
  found <- if (is_short) missing_column(short, others)
  if (length(found) > 0) {
    abort(c(
      "The rows of {.arg {arg}} add up only with {.val {found}}, which the region lacks.",
      i = "If that is {.or {.val {changed}}}, rename the column. If not, add it to the region."
    ), call)
  }
}
