# A formula in the amounts and settings, as steps that the engine can evaluate and differentiate.
# They hold no environment, so a stored decision does not depend on the session that made it.
#
# The steps are the columns of a matrix. Each has its kind, and then a value, a column of the
# alternative, or the places of two earlier steps. All are counted from zero.

# In the order of FormulaArgs in the binding.
formula_steps <- c(
  "constant", "column", "+", "-", "*", "/", "^", "least", "most", "above", "exp", "log"
)

# Returns its `steps`, the names of the `columns` that they count in, and its `text`.
compile_formula <- function(formula, region, arg, call) {
  expression <- formula[[length(formula)]]
  scope <- list(region = region, env = environment(formula), arg = arg, call = call)
  values <- compile_values(expression, scope)
  if (length(columns_in(expression, region)) == 0 || length(values) != 1) {
    abort(c(
      "{.arg {arg}} must give one number for each blend, which depends on its amounts or settings.",
      i = "It can use {enumerate(region_columns(region))}."
    ), call)
  }
  text <- paste(trim(deparse(expression, 500)), collapse = " ")
  list(steps = values[[1]], columns = region_columns(region), text = text)
}

# As FormulaArgs in the binding, for the alternatives of this region.
formula_args <- function(formula, region) {
  steps <- formula$steps
  is_column <- steps[1, ] == 1
  steps[2, is_column] <- match(formula$columns, region_columns(region))[steps[2, is_column] + 1] - 1
  steps
}

formula_values <- function(formula, points, region, call) {
  args <- list(
    formula = formula_args(formula, region), at = points, n_columns = length(region_columns(region))
  )
  run_engine("formula", args, call)
}

# In `price$sugar`, sugar is no column.
columns_in <- function(expression, region) {
  if (!is.call(expression)) {
    return(if (is.name(expression)) intersect(as.character(expression), region_columns(region)))
  }
  parts <- as.list(expression)[if (rlang::is_call(expression, "$")) 2 else -1]
  unique(unlist(lapply(parts, columns_in, region)))
}

# A list with the steps of each element of the expression's value.
compile_values <- function(expression, scope) {
  region <- scope$region
  used <- columns_in(expression, region)
  if (length(used) == 0) {
    return(lapply(constant_values(expression, NULL, scope), constant_step))
  }
  if (length(used) == 1 && is.character(region$process[[used]])) {
    return(list(level_steps(expression, used, scope)))
  }
  if (is.name(expression)) {
    return(list(column_step(used, region)))
  }
  compile_call(expression, scope)
}

compile_call <- function(expression, scope) {
  name <- deparse1(expression[[1]])
  parts <- lapply(as.list(expression)[-1], compile_values, scope)
  all <- unlist(parts, recursive = FALSE)
  reducing <- c(sum = "+", min = "least", max = "most")
  if (name %in% c("(", "I", "c")) {
    return(all)
  }
  if (name %in% names(reducing) && !any(nzchar(rlang::names2(parts)))) {
    return(list(Reduce(step_of(reducing[[name]]), all)))
  }
  operation <- formula_operations()[[name]]
  fits <- !is.null(operation) && all(lengths(parts) %in% c(1, max(lengths(parts))))
  values <- if (fits) tryCatch(do.call(Map, c(operation, parts)), error = function(error) NULL)
  values %||% abort(c(
    "{.arg {scope$arg}} cannot use {.code {deparse1(expression)}}.",
    i = "The amounts and settings can go into arithmetic, comparisons, {.fn sum}, {.fn min},
         {.fn max}, {.fn pmin}, {.fn pmax}, {.fn abs}, {.fn sqrt}, {.fn exp}, {.fn log} and
         {.fn ifelse}."
  ), scope$call)
}

constant_values <- function(expression, data, scope) {
  what <- "{.code {deparse1(expression)}} in {.arg {scope$arg}}"
  values <- tryCatch(eval(expression, data, scope$env), error = conditionMessage)
  is_number <- is.numeric(values) || is.logical(values)
  if (!is_number || length(values) == 0 || !all(is.finite(values))) {
    abort(c(
      paste(what, "is not a finite number{if (is.null(data)) '' else ' at every level'}."),
      i = if (is.null(data)) {
        "The amounts and settings are {enumerate(region_columns(scope$region))}."
      } else {
        "Give each level a number, as in {.code ifelse({names(data)} == {deparse1(data[[1]])}, 2,
         1)}."
      }
    ), scope$call)
  }
  unname(as.double(values))
}

# A part that depends on one categorical variable alone is evaluated at each of its levels.
level_steps <- function(expression, name, scope) {
  values <- vapply(as.vector(scope$region$process[[name]]), function(level) {
    constant_values(expression, stats::setNames(list(level), name), scope)[[1]]
  }, 1)
  jumps <- lapply(seq_along(values)[-1], function(k) {
    is_later <- step_of("above")(column_step(name, scope$region), constant_step(k - 0.5))
    step_of("*")(is_later, constant_step(values[[k]] - values[[k - 1]]))
  })
  Reduce(step_of("+"), jumps, constant_step(values[[1]]))
}

constant_step <- function(value) {
  cbind(c(0, value, 0))
}

column_step <- function(name, region) {
  cbind(c(1, match(name, region_columns(region)) - 1, 0))
}

# A function that joins the steps of one or two values, and applies an operation to their results.
step_of <- function(operation) {
  function(a, b = a[, 0]) {
    b[2:3, b[1, ] > 1] <- b[2:3, b[1, ] > 1] + ncol(a)
    cbind(a, b, c(match(operation, formula_steps), ncol(a), ncol(a) + ncol(b)) - 1)
  }
}

# R's functions that work element by element, with the names of their arguments.
formula_operations <- function() {
  step <- lapply(stats::setNames(nm = formula_steps), step_of)
  not <- function(x) step$`-`(constant_step(1), x)
  negative <- function(x) step$`-`(constant_step(0), x)
  differs <- function(x, y) step$most(step$above(x, y), step$above(y, x))
  list(
    `+` = function(x, y) if (missing(y)) x else step$`+`(x, y),
    `-` = function(x, y) if (missing(y)) negative(x) else step$`-`(x, y),
    `*` = step$`*`, `/` = step$`/`, `^` = step$`^`,
    `>` = step$above, `<` = function(x, y) step$above(y, x),
    `>=` = function(x, y) not(step$above(y, x)), `<=` = function(x, y) not(step$above(x, y)),
    `!=` = differs, `==` = function(x, y) not(differs(x, y)),
    `&` = step$least, `|` = step$most, `!` = not,
    pmin = function(x, y) step$least(x, y), pmax = function(x, y) step$most(x, y),
    abs = function(x) step$most(x, negative(x)), sqrt = function(x) step$`^`(x, constant_step(0.5)),
    exp = function(x) step$exp(x),
    log = function(x, base) {
      if (missing(base)) step$log(x) else step$`/`(step$log(x), step$log(base))
    },
    ifelse = function(test, yes, no) step$`+`(step$`*`(test, yes), step$`*`(not(test), no))
  )
}
