# A model's terms. `powers` has a column for each term and a row for each ingredient and process
# variable; for a categorical one it holds a level's number. `blend` says how the ingredients
# combine.

blends <- c(product = 0, difference = 1, minimum = 2, ratio = 3, root = 4)

new_terms <- function(powers, blend = "product") {
  list(powers = powers, blend = rep_len(blend, ncol(powers)))
}

join_terms <- function(parts) {
  new_terms(do.call(cbind, lapply(parts, `[[`, "powers")), unlist(lapply(parts, `[[`, "blend")))
}

standard_terms <- function(region, order, blend, full_cubic, call) {
  q <- length(varying_ingredients(region))
  n <- sum(choose(q, c(seq_len(order), if (full_cubic) 2))) + count_process_terms(region)
  if (n > max_terms) {
    abort(c(
      "This model has {format_count(n)} terms, whose information matrices would not fit in memory.
       The limit is {format_count(max_terms)}.",
      i = "Use a lower {.arg order} or fewer ingredients."
    ), call)
  }
  join_terms(c(
    list(
      ingredient_terms(region, 1),
      if (order > 1) ingredient_terms(region, 2, blend),
      if (full_cubic) ingredient_terms(region, 2, "difference"),
      if (order > 2) ingredient_terms(region, 3, blend)
    ),
    process_terms(region)
  ))
}

# The products of `size` different ingredients.
ingredient_terms <- function(region, size, blend = "product") {
  varying <- which(!is_fixed(region))
  if (size <= length(varying)) {
    new_terms(utils::combn(varying, size, tabulate, nbins = length(region_columns(region))), blend)
  }
}

# The powers of a process variable's main effect: one column if it is numeric, and one for each
# level but the last if it is categorical.
setting_powers <- function(region, name) {
  variable <- region$process[[name]]
  outer(region_columns(region) == name, if (is.numeric(variable)) 1 else seq_along(variable[-1]))
}

cross_powers <- function(slow, fast) {
  slow[, rep(seq_len(ncol(slow)), each = ncol(fast)), drop = FALSE] + as.vector(fast)
}

# As in Becerra and Goos (2023): each variable with each ingredient, pairs of variables, squares.
process_terms <- function(region) {
  settings <- lapply(names(region$process), setting_powers, region = region)
  pairs <- if (length(settings) > 1) {
    utils::combn(settings, 2, function(two) cross_powers(two[[1]], two[[2]]), simplify = FALSE)
  }
  lapply(c(
    lapply(settings, cross_powers, ingredient_terms(region, 1)$powers),
    pairs,
    lapply(settings[has_square(region)], `*`, 2)
  ), new_terms)
}

count_process_terms <- function(region) {
  widths <- vapply(region$process, function(x) if (is.numeric(x)) 1 else length(x) - 1, 1)
  pairs <- (sum(widths)^2 - sum(widths^2)) / 2
  sum(widths) * length(varying_ingredients(region)) + pairs + sum(has_square(region))
}

has_square <- function(region) {
  vapply(region$process, function(x) is.numeric(x) && length(attr(x, "values")) != 2, NA)
}

take_terms <- function(terms, kept) {
  list(
    powers = terms$powers[, kept, drop = FALSE], blend = terms$blend[kept], name = terms$name[kept]
  )
}

name_terms <- function(terms, region) {
  columns <- region_columns(region)
  vapply(seq_along(terms$blend), function(k) {
    used <- which(terms$powers[, k] > 0)
    factors <- unlist(Map(function(name, power) {
      levels <- region$process[[name]]
      if (is.character(levels)) {
        paste0(name, "[", levels[[power]], "]")
      } else {
        paste0(name, if (power > 1) paste0("^", power))
      }
    }, columns[used], terms$powers[used, k]))
    if (terms$blend[[k]] == "difference") {
      factors <- append(factors, paste0("(", factors[[1]], "-", factors[[2]], ")"), 2)
    }
    paste(factors, collapse = ":")
  }, "")
}

# The weights with which the linear terms sum to a constant. They are all 1, unless the region has
# equalities.
unit_weights <- function(model) {
  varying <- varying_ingredients(model$region)
  model$unit %||% stats::setNames(rep(1, length(varying)), varying)
}

# The positions of the linear terms, if they are confounded with a constant that the response cannot
# identify; otherwise NULL. The last ingredient's term comes last.
confounded_terms <- function(model, response) {
  linear <- match(names(unit_weights(model)), model$terms$name)
  if (response_of(response)$relative(model) && length(linear) > 0 && !anyNA(linear)) linear
}

# The names of the linear terms that are confounded in a choice model.
linear_terms <- function(model) {
  model$terms$name[confounded_terms(model, "choice")]
}

# Converts `x`, which has a column for each term of the full form, to the identified form.
identified_form <- function(x, model) {
  linear <- confounded_terms(model, "choice")
  if (is.null(linear)) x else drop_linear_term(x, linear, unname(unit_weights(model)))
}

# Adds the constant that makes the last `linear` coefficient zero, and leaves that one out.
drop_linear_term <- function(x, linear, weights = rep(1, length(linear))) {
  last <- length(linear)
  x[, linear] <- x[, linear] - outer(x[, linear[[last]]], weights / weights[[last]])
  x[, -linear[[last]], drop = FALSE]
}

# The positions of the terms that a response can identify.
identified_terms <- function(model, response) {
  all <- seq_along(model$terms$name)
  all[!all %in% rev(confounded_terms(model, response))[1]]
}

n_terms <- function(model, response) {
  length(identified_terms(model, response))
}

term_names <- function(model, response) {
  model$terms$name[identified_terms(model, response)]
}
