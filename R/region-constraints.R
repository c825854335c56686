# Linear constraints, from formulas to the rows `coefficients %*% proportions <= limit`.

# Returns the `inequalities`, and the `equalities` if there are any.
parse_constraints <- function(constraints, ingredients, process, total, call) {
  if (inherits(constraints, "formula")) {
    constraints <- list(constraints)
  }
  is_one_sided <- function(x) rlang::is_formula(x, lhs = FALSE)
  if (!is.list(constraints %||% list()) || !all(vapply(constraints, is_one_sided, NA))) {
    what <- "a list of formulas such as `~ mango + 2 * lemon <= 0.9`"
    abort_must(constraints, what, "constraints", call)
  }
  rows <- lapply(unname(constraints), function(formula) {
    context <- list(
      ingredients = ingredients, process = process, total = total, env = environment(formula),
      call = call
    )
    parse_comparison(formula[[2]], context)
  })
  rows <- unlist(rows, recursive = FALSE)
  equal <- vapply(rows, `[[`, NA, "equal")
  list(
    inequalities = gather_forms(rows[!equal], ingredients),
    equalities = if (any(equal)) gather_forms(rows[equal], ingredients)
  )
}

gather_forms <- function(rows, ingredients) {
  forms <- t(vapply(rows, `[[`, numeric(length(ingredients) + 1), "form"))
  list(
    coefficients = forms[, -1, drop = FALSE], limit = -forms[, 1],
    label = vapply(rows, `[[`, "", "label")
  )
}

parse_comparison <- function(expr, context) {
  if (rlang::is_call(expr, c("&", "&&", "("))) {
    return(unlist(lapply(as.list(expr)[-1], parse_comparison, context), recursive = FALSE))
  }
  context$label <- deparse1(expr)
  if (!rlang::is_call(expr, c("<=", "<", ">=", ">", "=="), n = 2)) {
    abort(
      "The constraint {.code {context$label}} needs {.code <=}, {.code >=} or {.code ==}.",
      context$call
    )
  }
  settings <- intersect(all.vars(expr), names(context$process))
  if (length(settings) > 0) {
    abort(c(
      "The constraint {.code {context$label}} has {.val {settings}}, but constraints on process
       variables are not supported.",
      i = "Narrow the range in {.arg process}, or list the combinations that are allowed as
           {.arg candidates} in {.fn design_rules}. Give those rules to {.fn best_mixture} too."
    ), context$call)
  }
  form <- linear_form(expr[[2]], context) - linear_form(expr[[3]], context)
  if (!all(is.finite(form)) || all(form[-1] == 0)) {
    abort(
      "The constraint {.code {context$label}} must have finite coefficients, and must depend on at
       least one ingredient.",
      context$call
    )
  }
  form <- form / max(abs(form[-1]))
  if (rlang::is_call(expr, c(">=", ">"))) {
    form <- -form
  }
  equal <- rlang::is_call(expr, "==")
  if (!equal && context$total == 1) {
    warn_if_percent(form, context$label)
  }
  list(list(form = form, label = context$label, equal = equal))
}

# Warns of a constraint that no mixture can break, but that would matter if its limit were meant as
# a percentage.
warn_if_percent <- function(form, label) {
  ends <- range(form[-1])
  in_percent <- ends + form[[1]] / 100
  if (ends[[2]] + form[[1]] < -float_noise && in_percent[[1]] < 0 && in_percent[[2]] > 0) {
    warn(c(
      "Every mixture meets the constraint {.code {label}} with room to spare.",
      i = "Constraints are on proportions, not percentages, unless {.code total = 100}."
    ))
  }
}

# A linear expression as a vector: its constant, and then the coefficient of each ingredient.
linear_form <- function(expr, context) {
  ingredients <- context$ingredients
  if (!any(all.vars(expr) %in% ingredients)) {
    return(c(constant_in(expr, context), numeric(length(ingredients))))
  }
  if (is.symbol(expr)) {
    return(c(0, ingredients == as.character(expr)))
  }
  form <- if (is_arithmetic(expr)) {
    combine_forms(rlang::call_name(expr), lapply(as.list(expr)[-1], linear_form, context))
  }
  form %||% abort(c(
    "The constraint {.code {context$label}} is not linear, because of {.code {deparse1(expr)}}.",
    i = "Only sums of ingredients times numbers are allowed. Write a ratio {.code a / b <= 2} as
         {.code a <= 2 * b}."
  ), context$call)
}

is_arithmetic <- function(expr) {
  rlang::is_call(expr, "sum") || rlang::is_call(expr, c("(", "I", "+", "-"), n = 1) ||
    rlang::is_call(expr, c("+", "-", "*", "/"), n = 2)
}

# Applies an arithmetic operator to linear forms; NULL if the result would not be linear.
combine_forms <- function(operator, forms) {
  constant <- vapply(forms, function(form) isTRUE(all(form[-1] == 0)), NA)
  switch(operator,
    `-` = if (length(forms) == 1) -forms[[1]] else forms[[1]] - forms[[2]],
    `*` = if (any(constant)) forms[[which.max(constant)]][[1]] * forms[[3 - which.max(constant)]],
    `/` = if (constant[[2]]) forms[[1]] / forms[[2]][[1]],
    Reduce(`+`, forms)
  )
}

constant_in <- function(expr, context) {
  value <- tryCatch(eval(expr, context$env), error = function(error) NULL)
  if (!is_number(value)) {
    abort(c(
      "In the constraint {.code {context$label}}, {.code {deparse1(expr)}} is neither an ingredient
       nor a number.",
      i = "The ingredients are {enumerate(context$ingredients)}."
    ), context$call)
  }
  value
}
